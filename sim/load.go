package sim

import (
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// load begins a run. It copies a state into the floor's own buffers, and draws its hidden side anew.
func (f *Floor) load(ctx context.Context, from *State, controller Controller, future Future) {
	s := &f.state
	f.copyState(from)
	s.ctx, f.controller, f.future = ctx, controller, future
	f.keyer, _ = controller.(Keyer)
	if future.sampled && f.streams.machines == nil {
		f.streams = streamsOf(s.problem.Shop)
	}
	future.policy.restart(&f.source)
	f.open, f.operations, f.proven, f.err = 0, 0, false, nil
	f.watchdog, f.round.called = watchdog{}, f.round.called[:0]
	f.calendar.Clear(int64(models.Never))
	for number := range f.clocks {
		u := &s.units[number]
		f.clocks[number] = clock{number: number, unit: u, machine: &s.machines[u.machine], end: models.Never, change: models.Never}
	}
	f.points.clear()
	for _, feature := range f.all {
		feature.begin(&f.points)
	}
	if lifecycle, ok := controller.(Lifecycle); ok {
		lifecycle.Begin(s)
	}
}

// copyState takes all that has happened from a state, and the problem from the floor's own.
func (f *Floor) copyState(from *State) {
	s, own := &f.state, &f.initial
	s.problem, s.has, s.tables, s.meanTime = own.problem, own.has, own.tables, own.meanTime
	s.now, s.totals, s.ops = from.now, from.totals, from.ops
	s.jobs, s.units = append(s.jobs[:0], from.jobs...), append(s.units[:0], from.units...)
	s.routes, s.inWait = append(s.routes[:0], from.routes...), append(s.inWait[:0], from.inWait...)
	if from != own || s.has&models.Alternatives != 0 || f.times.reveals() || s.problem.Shop.Arrivals != nil {
		f.ownOps = append(f.ownOps[:0], from.ops...)
		s.ops = f.ownOps
	}
	if s.machines == nil {
		s.machines = make([]machine, len(from.machines))
	}
	for number := range s.machines {
		m := &s.machines[number]
		buffer := m.queue[:0]
		*m = from.machines[number]
		m.queue, m.long, m.called = slices.Grow(append(buffer, m.queue...), 1), nil, false
	}
}

// rejoin takes up the operations that the state has in progress and in queues.
func (f *Floor) rejoin() {
	s := &f.state
	for number := range f.clocks {
		c := &f.clocks[number]
		if c.unit.job == idle {
			continue
		}
		u := *c.unit // its Since must stay as it is
		s.account(&u, number)
		c.actual = s.tables[number].Seconds.Add(u.setup, f.times.current(u.job, max(u.worked-u.setup, u.lostAttempt)))
		if !u.down {
			c.end = s.endOfWork(&u, number, c.actual)
			f.reschedule(c)
		}
	}
	for at := f.points.rejoined.first; at != nil; at = at.next {
		at.feature.rejoined()
	}
	for number := range s.machines {
		queue := s.machines[number].queue
		for i := range queue {
			f.key(&queue[i])
		}
		f.round.call(&s.machines[number])
	}
}

// admitKnownJobs counts the jobs that the run must finish, and plans the pending releases.
func (f *Floor) admitKnownJobs() {
	for index := range f.state.jobs {
		j := &f.state.jobs[index]
		if j.status == Done {
			continue
		}
		j.measured = true
		f.open++
		if j.status == Unreleased && !f.assemblies.blocks(index) {
			f.releases.plan(int32(index))
		}
	}
	f.rescheduleTimers()
}
