package sim

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
)

func initialState(problem *Problem) State {
	shop := problem.Shop
	s := State{
		problem:  problem,
		stops:    models.UnitStops(shop, problem.Outages),
		meanTime: shop.MeanTime(),
		jobs:     make([]job, len(shop.Jobs)),
		ops:      make([]models.Operation, 0, shop.Operations()),
	}
	for number, m := range shop.Machines {
		first, units := int32(len(s.units)), int32(m.Units)
		s.machines = append(s.machines, machine{first: first, last: first + units, free: units})
		for range units {
			s.units = append(s.units, unit{machine: int32(number), job: idle})
		}
	}
	byRelease := make([]int, len(shop.Jobs))
	for index := range shop.Jobs {
		listed, first := &shop.Jobs[index], int32(len(s.ops))
		s.ops = append(s.ops, listed.Operations...)
		work := listed.Work()
		s.jobs[index] = job{
			Delivery: models.Delivery{Release: listed.Release, Due: listed.Due, Work: work, Weight: listed.Weight},
			work:     work, left: work, first: first, op: first, last: int32(len(s.ops)),
			status: Unreleased, measured: true,
		}
		byRelease[index] = index
	}
	slices.SortStableFunc(byRelease, func(a, b int) int {
		return cmp.Compare(shop.Jobs[a].Release, shop.Jobs[b].Release)
	})
	for rank, index := range byRelease {
		s.jobs[index].rank = int32(rank)
	}
	return s
}

// load copies a state into the floor's own buffers, and draws its hidden side anew.
func (f *Floor) load(from *State, controller Controller, future Future) {
	s := &f.state
	s.problem, s.stops, s.meanTime = f.initial.problem, f.initial.stops, f.initial.meanTime
	s.now, s.totals = from.now, from.totals
	s.jobs = append(s.jobs[:0], from.jobs...)
	s.ops = append(s.ops[:0], from.ops...)
	s.units = append(s.units[:0], from.units...)
	s.releases = s.releases[:0]
	if s.machines == nil {
		s.machines = make([]machine, len(from.machines))
	}
	for number := range s.machines {
		m := &s.machines[number]
		buffer := m.queue[:0]
		*m = from.machines[number]
		m.queue, m.called = append(buffer, m.queue...), false
	}

	f.controller, f.future = controller, future
	if future.sampled && f.streams.machines == nil {
		f.streams = streamsOf(s.problem.Shop)
	}
	f.keyer, _ = controller.(Keyer)
	f.releaser, _ = controller.(Releaser)
	f.observer, _ = controller.(Observer)
	future.policy.restart(&f.source)
	f.events, f.called = f.events[:0], f.called[:0]
	f.open, f.operations, f.proven, f.err = 0, 0, false, nil
	f.noisy = f.options.Actual != nil || future.sampled && !s.problem.Noise.IsZero()
	f.schedule.Operations = f.schedule.Operations[:0]
	f.schedule.Downtimes = f.schedule.Downtimes[:0]
	f.schedule.Due = f.schedule.Due[:0]
	f.stream.close()
	f.calendar.Clear(models.Never)
	for number := range s.units {
		f.resetClock(number)
	}
}

// rejoin takes up the operations that a copied state has in progress and in queues.
func (f *Floor) rejoin() {
	s := &f.state
	for number := range s.units {
		u, c := s.units[number], &f.clocks[number]
		if u.down && f.options.Record {
			f.recordDowntime(number)
		}
		if u.job == idle {
			continue
		}
		u.account(s.now)
		c.actual = f.actualTime(u.job, s.jobs[u.job].op, max(u.worked, u.lostAttempt))
		if !u.down {
			c.end = s.now + c.actual - u.worked
			f.calendar.Set(number, min(c.end, c.change))
		}
		if f.options.Record {
			f.record(number, s.now)
		}
	}
	for number := range s.machines {
		queue := s.machines[number].queue
		for i := 0; f.keyer != nil && i < len(queue); i++ {
			queue[i].key = f.keyer.Key(s, &queue[i])
		}
		f.call(int32(number))
	}
}

// admitKnownJobs counts the jobs that the run must finish, and plans the pending releases.
func (f *Floor) admitKnownJobs() {
	s := &f.state
	if f.options.Foresight == SeesTimes {
		f.revealTimes()
	}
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
		if j.status == Unreleased {
			f.planRelease(int32(index))
		}
	}
	f.planAdmission()
}
