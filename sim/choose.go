package sim

import (
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// call lists a machine for the next round of choices, if it has a choice to make.
func (f *Floor) call(number int32) {
	if m := &f.state.machines[number]; m.free > 0 && len(m.queue) > 0 && !m.called {
		m.called = true
		f.called = append(f.called, number)
	}
}

// chooseAll is one round of choices: machines in order, and their units in order.
func (f *Floor) chooseAll() {
	round := f.called
	switch {
	case len(round) == 2:
		round[0], round[1] = min(round[0], round[1]), max(round[0], round[1])
	case len(round) > 2:
		slices.Sort(round)
	}
	// A machine that leaves a unit waiting stays on the list, and so chooses again after any event.
	waiting := 0
	for _, number := range round {
		m := &f.state.machines[number]
		for u := m.first; u < m.last && len(m.queue) > 0; u++ {
			if unit := &f.state.units[u]; unit.job == idle && !unit.down {
				f.ask(m, int(u))
			}
		}
		if m.called = m.free > 0 && len(m.queue) > 0; m.called {
			round[waiting] = number
			waiting++
		}
	}
	f.called = f.called[:waiting]
}

func (f *Floor) ask(m *machine, number int) {
	decision := f.controller.Choose(&f.state, number, m.queue)
	switch {
	case decision.action == startAction && uint64(decision.value) < uint64(len(m.queue)):
		f.start(m, number, int(decision.value))
	case decision.action == waitAction && models.Time(decision.value) >= f.state.now:
		c := &f.clocks[number]
		if until := min(models.Time(decision.value), models.Never); until != c.end {
			c.end = until
			f.calendar.Set(number, min(c.end, c.change))
		}
	case decision.action == startAction:
		f.illegal(number, fmt.Sprintf("starts position %d of a queue of %d", decision.value, len(m.queue)))
	case decision.action == waitAction:
		f.illegal(number, fmt.Sprintf("waits until %v, which is past", models.Time(decision.value)))
	default:
		f.illegal(number, "neither starts nor waits")
	}
}

func (f *Floor) start(m *machine, number, position int) {
	s := &f.state
	w, u, c := &m.queue[position], &s.units[number], &f.clocks[number]
	index := w.job
	j := &s.jobs[index]
	if j.status != Queued || j.op != w.op || j.machine != u.machine {
		f.illegal(number, "starts an operation that is not waiting there; the queue must not be changed")
		return
	}
	j.status, j.unit = Started, int32(number)
	if j.op == j.first {
		j.Start = s.now
	}
	if j.holds {
		holding := s.ops[j.op].Holding()
		if j.op == j.first {
			j.FirstHolding = holding
		}
		j.Holding += holding
		j.Deferred += holding * float64(s.now-j.Start)
	}
	u.job, u.since, u.worked, u.lostAttempt = index, s.now, 0, 0
	c.actual = w.time
	if f.noisy {
		c.actual = f.actualTime(index, j.op, 0)
	}
	c.end = s.now + c.actual
	if c.failure.onBusyClock {
		f.readBusyClock(number)
	}
	f.calendar.Set(number, min(c.end, c.change))
	if f.options.Record {
		f.record(number, w.ready)
	}
	m.free--
	m.work -= w.time
	last := len(m.queue) - 1
	*w = m.queue[last]
	m.queue = m.queue[:last]
}

// actualTime draws an operation's working time, given that it is longer than seen.
func (f *Floor) actualTime(index, op int32, seen models.Time) models.Time {
	s := &f.state
	if f.options.Actual != nil {
		if actual, ok := f.options.Actual[int(op)]; ok {
			return max(actual, seen)
		}
	}
	planned := s.ops[op].Time()
	if !f.future.sampled {
		return max(planned, seen)
	}
	noise := &s.problem.Noise
	draw := f.future.times
	if !noise.Correlated {
		draw = draw.At(f.jobStream(index)).At(int(op - s.jobs[index].first))
	}
	variate := noise.Of(planned)
	return variate.Beyond(seen, draw.Uniform())
}

// serial identifies a job for good, where its index may be used again.
func (s *State) serial(index int32) int {
	if s.problem.Shop.Arrivals != nil {
		return int(s.jobs[index].rank)
	}
	return int(index)
}

func (f *Floor) record(number int, ready models.Time) {
	s := &f.state
	u, c := &s.units[number], &f.clocks[number]
	j := &s.jobs[u.job]
	c.record = len(f.schedule.Operations)
	f.schedule.Operations = append(f.schedule.Operations, models.Execution{
		Job: s.serial(u.job), Step: int(j.op - j.first), Operation: int(j.op),
		Machine: int(u.machine), Unit: number, Planned: f.plannedTime(j.op), Actual: c.actual,
		Ready: ready, Start: s.now, End: models.Never,
	})
}
