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
		f.state.held = 0
		switch {
		case f.state.now >= m.plainUntil:
			f.chooseInTurn(m)
		case m.free > 0 && len(m.queue) > 0:
			f.ask(m, int(m.first))
		}
		if m.called = m.free > 0 && len(m.queue) > 0; m.called {
			round[waiting] = number
			waiting++
		}
	}
	f.called = f.called[:waiting]
}

// chooseInTurn lets the free units of a group, or of a machine with hours, choose.
func (f *Floor) chooseInTurn(m *machine) {
	if m.timetabled {
		f.chooseByTimetable(m)
		return
	}
	for u := m.first; u < m.last && len(m.queue) > 0; u++ {
		if unit := &f.state.units[u]; unit.job == idle && !unit.down {
			f.ask(m, int(u))
		}
	}
}

// ask offers a unit its machine's whole queue.
func (f *Floor) ask(m *machine, number int) {
	if f.isIndexed(m) {
		f.offerIndexed(m, number, nil)
		return
	}
	f.apply(m, number, f.controller.Choose(&f.state, number, m.queue), len(m.queue))
}

// apply carries out a unit's decision on the first operations of its machine's queue.
func (f *Floor) apply(m *machine, number int, decision Decision, offered int) {
	switch {
	case decision.action == startAction && uint64(decision.value) < uint64(offered):
		f.start(m, number, int(decision.value))
	case decision.action == waitAction && models.Time(decision.value) >= f.state.now:
		f.state.held++
		f.askAgainAt(number, min(models.Time(decision.value), models.Never))
	case decision.action == startAction:
		f.illegal(number, fmt.Sprintf("starts position %d of a queue of %d", decision.value, offered))
	case decision.action == waitAction:
		f.illegal(number, fmt.Sprintf("waits until %v, which is past", models.Time(decision.value)))
	default:
		f.illegal(number, "neither starts nor waits")
	}
}

// askAgainAt sets when an idle unit is woken.
func (f *Floor) askAgainAt(number int, until models.Time) {
	if c := &f.clocks[number]; until != c.end {
		c.end = until
		f.calendar.Set(number, min(c.end, c.change))
	}
}

func (f *Floor) start(m *machine, number, position int) {
	s := &f.state
	w, u, c := &m.queue[position], &s.units[number], &f.clocks[number]
	index := w.job
	j := &s.jobs[index]
	if j.status != Queued || j.op != w.op || j.machine != u.machine && !f.takeFromAllQueues(index, u.machine) {
		f.illegal(number, "starts an operation that is not waiting there; the queue must not be changed")
		return
	}
	j.status, j.unit = Started, int32(number)
	if j.op == j.first {
		j.Start = s.now
	}
	if j.holds {
		s.addHolding(j)
	}
	u.job, u.since, u.worked, u.lostAttempt = index, s.now, 0, 0
	c.actual = w.time
	if f.noisy {
		c.actual = f.actualTime(index, j.op, 0)
	}
	c.end = s.now + c.actual
	if f.detailed && (f.prepares || c.end > m.plainUntil) {
		f.prepare(m, number)
	}
	if c.failure.onBusyClock {
		f.readBusyClock(number)
	}
	f.calendar.Set(number, min(c.end, c.change))
	if f.options.Record {
		f.record(number, w.ready)
	}
	m.free--
	m.started, m.waited = m.started+1, m.waited+float64(s.now-w.ready)
	s.remove(m, position)
}

func (s *State) remove(m *machine, position int) {
	if m.long != nil {
		s.leaveIndex(m, position)
	}
	last := len(m.queue) - 1
	m.work -= m.queue[position].time
	m.queue[position] = m.queue[last]
	m.queue = m.queue[:last]
}

// addHolding books the inventory that a job's step adds as it begins.
func (s *State) addHolding(j *job) {
	holding := s.ops[j.op].Holding()
	if j.op == j.first {
		j.FirstHolding = holding
	}
	j.Holding += holding
	j.Deferred += holding * float64(s.now-j.Start)
}

// prepare sets a unit up for the operation that it has taken, and times that by its hours.
func (f *Floor) prepare(m *machine, number int) {
	s := &f.state
	u, c := &s.units[number], &f.clocks[number]
	j, detail := &s.jobs[u.job], &s.details[u.job]
	op := &s.ops[j.op]
	m.setups, detail.setup = m.setups-detail.setup, 0
	if u.setup = 0; op.Family() != models.NoFamily {
		u.setup, u.family = s.problem.Shop.Setups.Time(int(u.machine), u.family, op.Family()), op.Family()
		c.actual = s.tables[number].Seconds.Add(u.setup, c.actual)
		m.setUp += float64(u.setup)
		if j.measured {
			s.totals.AddSetup(u.setup, s.problem.Shop.Seconds)
		}
	}
	u.unattended, u.resumeAt = op.AtClose() != models.Pause, s.now
	c.end = f.endOfWork(number)
}

// endOfWork returns when a unit's operation ends if nothing interrupts it. Its time must be booked up to now.
func (f *Floor) endOfWork(number int) models.Time {
	s := &f.state
	u, actual := &s.units[number], f.clocks[number].actual
	if !u.timed {
		return s.now + actual - u.worked
	}
	seconds := s.tables[number].Seconds
	left := seconds.Add(actual, -u.worked)
	if u.unattended || s.tables[number].Hours == nil {
		return seconds.Add(max(s.now, u.resumeAt), left)
	}
	return s.cursors[u.cursor].after(s.now, left)
}

// actualTime draws a step's working time on its machine, given that it is longer than seen.
func (f *Floor) actualTime(index, op int32, seen models.Time) models.Time {
	s := &f.state
	if f.options.Actual != nil {
		if actual, ok := f.options.Actual[int(op)]; ok {
			return max(actual, seen)
		}
	}
	if !f.future.sampled {
		return max(s.ops[op].Time(), seen)
	}
	noise := &s.problem.Noise
	draw := f.future.times
	if !noise.Correlated {
		draw = draw.At(f.jobStream(index)).At(int(op-s.jobs[index].first) + f.stepsDone(index))
	}
	variate := noise.OfOperation(s.ops[op])
	return variate.Beyond(seen, draw.Uniform())
}

// stepsDone keeps a step's draw the same when those before it are marked as done.
func (f *Floor) stepsDone(index int32) int {
	if jobs := f.state.problem.Shop.Jobs; f.detailed && int(index) < len(jobs) {
		return jobs[index].StepsDone
	}
	return 0
}
