package sim

import (
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// call lists a machine for the next round of choices, if it has a choice to make.
func (f *Floor) call(m *machine) {
	if m.free > 0 && len(m.queue) > 0 && !m.called {
		m.called = true
		f.called = f.called[:len(f.called)+1] // it has room for all
		f.called[len(f.called)-1] = m.number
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
	f.apply(&f.clocks[number], f.controller.Choose(&f.state, number, m.queue), len(m.queue))
}

// apply carries out a unit's decision on the first operations of its machine's queue.
func (f *Floor) apply(c *clock, decision Decision, offered int) {
	s, m := &f.state, c.machine
	queue, position := m.queue, uint(decision.value)
	if decision.action != startAction || position >= uint(offered) {
		f.leaveIdle(c.number, decision, offered)
		return
	}
	w := &queue[position]
	j := &s.jobs[w.job]
	if !m.offers(j, w) && !f.claim(c, j, w) {
		return
	}
	ready, planned := w.ready, w.time
	c.take(w, s.now)
	j.start(c.number, s.now)
	m.count(w, s.now)
	m.remove(queue, w)
	if f.elaborate || c.end > m.plainUntil {
		f.begin(c, ready)
	}
	if f.handsOver {
		s.describeNext(j, &c.sequel)
		c.expect(planned)
	}
	f.reschedule(c)
}

// offers reports whether an entry of the queue is that of a job which waits there, and nowhere else.
func (m *machine) offers(j *job, w *Waiting) bool {
	return j.status == Queued && j.op == w.op && j.machine == m.number
}

func (c *clock) take(w *Waiting, now models.Time) {
	u := c.unit
	u.job, u.since, u.worked, u.lostAttempt = w.job, now, 0, 0
	c.actual, c.end = w.time, now+w.time
}

func (j *job) start(unit int, now models.Time) {
	began := j.Start
	if j.op == j.first {
		began = now
	}
	j.status, j.unit, j.Start = Started, int32(unit), began
}

// count books the start of an operation.
func (m *machine) count(w *Waiting, now models.Time) {
	m.free, m.started, m.waited = m.free-1, m.started+1, m.waited+float64(now-w.ready)
}

// claim takes an operation that is about to start out of its other queues, and reports whether it was waiting.
func (f *Floor) claim(c *clock, j *job, w *Waiting) bool {
	if j.status != Queued || j.op != w.op || !f.takeFromAllQueues(w.job, c.machine.number) {
		f.illegal(c.number, "starts an operation that is not waiting there; the queue must not be changed")
		return false
	}
	return true
}

// begin does what a start needs beyond its planned time on a plain machine.
func (f *Floor) begin(c *clock, ready models.Time) {
	s := &f.state
	m, number, index := c.machine, c.number, c.unit.job
	j := &s.jobs[index]
	if f.holds {
		s.addHolding(j)
	}
	if f.noisy {
		c.actual = f.actualTime(index, j.op, 0)
		c.end = s.now + c.actual
	}
	if f.detailed && (f.prepares || c.end > m.plainUntil) {
		f.prepare(m, number)
	}
	if c.failure.onBusyClock {
		f.readBusyClock(number)
	}
	if f.options.Record {
		f.record(number, ready)
	}
}

// leaveIdle carries out a decision that starts nothing.
func (f *Floor) leaveIdle(number int, decision Decision, offered int) {
	switch {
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
		f.reschedule(c)
	}
}

// remove takes an operation out of the queue, and puts the last one in its place.
func (m *machine) remove(queue []Waiting, w *Waiting) {
	m.queue, m.work = m.queue[:len(queue)-1], m.work-w.time
	*w = queue[len(queue)-1]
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
