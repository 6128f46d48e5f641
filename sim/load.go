package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// load copies a state into the floor's own buffers, and draws its hidden side anew.
func (f *Floor) load(from *State, controller Controller, future Future) {
	s := &f.state
	s.problem, s.tables, s.meanTime = f.initial.problem, f.initial.tables, f.initial.meanTime
	if s.walksRoutes = f.initial.walksRoutes; f.initial.cursors != nil {
		s.cursors = append(s.cursors[:0], f.initial.cursors...)
	}
	s.details, s.inWait = append(s.details[:0], from.details...), append(s.inWait[:0], from.inWait...)
	s.now, s.totals = from.now, from.totals
	s.jobs = append(s.jobs[:0], from.jobs...)
	if s.ops = from.ops; from != &f.initial || f.changesOperations() {
		f.ownOps = append(f.ownOps[:0], from.ops...)
		s.ops = f.ownOps
	}
	s.units = append(s.units[:0], from.units...)
	s.releases = s.releases[:0]
	if s.machines == nil {
		s.machines = make([]machine, len(from.machines))
	}
	for number := range s.machines {
		m := &s.machines[number]
		buffer := m.queue[:0]
		*m = from.machines[number]
		m.queue, m.long, m.called = slices.Grow(append(buffer, m.queue...), 1), nil, false
	}

	f.controller, f.future = controller, future
	if future.sampled && f.streams.machines == nil {
		f.streams = streamsOf(s.problem.Shop)
	}
	f.keyer, _ = controller.(Keyer)
	f.releaser, _ = controller.(Releaser)
	f.observer, _ = controller.(Observer)
	f.router, _ = controller.(Router)
	f.indexer, _ = controller.(Indexer)
	s.routing = EarliestFinish
	if routed, ok := controller.(Routed); ok && f.router == nil {
		s.routing = routed.Routing()
	}
	f.routes.clear()
	future.policy.restart(&f.source)
	f.events, f.called = f.events[:0], f.called[:0]
	f.open, f.operations, f.proven, f.err = 0, 0, false, nil
	f.noisy = f.options.Actual != nil || future.sampled && (!s.problem.Noise.IsZero() || f.features&models.Ranges != 0)
	f.schedule.Operations = f.schedule.Operations[:0]
	f.schedule.Waits = f.schedule.Waits[:0]
	f.schedule.Downtimes = f.schedule.Downtimes[:0]
	f.schedule.Due = f.schedule.Due[:0]
	f.stream.close()
	f.calendar.Clear(int64(models.Never))
	f.booksEnds = f.timed || f.options.Record || f.observer != nil
	f.handsOver = !f.routed && f.routes.followers == nil && f.observer == nil
	f.elaborate = f.options.Record || f.noisy || f.prepares || f.holds
	for number := range s.units {
		if f.resetClock(number); f.clocks[number].failure.onBusyClock {
			f.handsOver, f.elaborate = false, true
		}
	}
	if f.lifecycle, _ = controller.(Lifecycle); f.lifecycle != nil {
		f.lifecycle.Begin(s)
	}
}

func (f *Floor) changesOperations() bool {
	return f.features&models.Alternatives != 0 || f.options.Foresight == SeesTimes || f.initial.problem.Shop.Arrivals != nil
}

// rejoin takes up the operations that a copied state has in progress and in queues.
func (f *Floor) rejoin() {
	s := &f.state
	for number := range s.units {
		u, c := &s.units[number], &f.clocks[number]
		if u.down && f.options.Record {
			f.recordDowntime(number)
		}
		if u.job == idle {
			continue
		}
		before := *u // its Since must stay as it is
		s.account(u, number)
		c.actual = s.tables[number].Seconds.Add(u.setup, f.shownOrDrawn(u.job, max(u.worked-u.setup, u.lostAttempt)))
		if !u.down {
			c.end = f.endOfWork(number)
			f.reschedule(c)
		}
		if f.options.Record {
			f.record(number, s.now)
		}
		*u = before
	}
	if f.routed {
		f.rejoinRoutes()
	}
	for number := range s.machines {
		queue := s.machines[number].queue
		for i := 0; f.keyer != nil && i < len(queue); i++ {
			queue[i].key = f.keyer.Key(s, &queue[i])
		}
		f.call(&s.machines[number])
	}
}

// shownOrDrawn returns the actual time of a job's current step, given that it is longer than seen.
func (f *Floor) shownOrDrawn(index int32, seen models.Time) models.Time {
	op := f.state.jobs[index].op
	if !f.noisy {
		return max(f.state.ops[op].Time(), seen)
	}
	return f.actualTime(index, op, seen)
}

// admitKnownJobs counts the jobs that the run must finish, and plans the pending releases.
func (f *Floor) admitKnownJobs() {
	s := &f.state
	for index := range s.jobs {
		j := &s.jobs[index]
		if f.options.Record && s.problem.Shop.Arrivals == nil {
			f.schedule.Due = append(f.schedule.Due, j.Due)
		}
		if j.status == Done {
			continue
		}
		j.measured = true
		f.open++
		if j.status == Unreleased && !f.isBlocked(index) {
			f.planRelease(int32(index))
		}
	}
	f.planAdmission()
}
