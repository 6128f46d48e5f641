package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// round is the choices of one instant.
type round struct {
	// called lists the machines that choose. It has room for all.
	called []int32
	// units has each unit's number, and ordered those of one machine in another order.
	units, ordered []int32
	// chooser is the unit from which some gates keep a part of the queue.
	chooser  *clock
	limiting []gate
	admits   func(models.Task) bool
}

func newRound(f *Floor) round {
	r := round{called: make([]int32, 0, len(f.initial.machines)), admits: f.admits}
	for number := range int32(len(f.initial.units)) {
		r.units = append(r.units, number)
	}
	return r
}

// call lists a machine for the next round, if it has a choice to make.
func (r *round) call(m *machine) {
	if m.hasChoice() && !m.called {
		m.called = true
		r.called = r.called[:len(r.called)+1]
		r.called[len(r.called)-1] = m.number
	}
}

// chooseAll is one round: machines in order, and their free units in turn.
func (f *Floor) chooseAll() {
	for _, feature := range f.points.settled {
		feature.settled()
	}
	s, called := &f.state, f.round.called
	switch {
	case len(called) == 2: // a unit that has finished, and its job's next machine
		called[0], called[1] = min(called[0], called[1]), max(called[0], called[1])
	case len(called) > 2:
		slices.Sort(called)
	}
	// A machine that leaves a unit waiting stays on the list, and so chooses again after any event.
	waiting := 0
	for _, number := range called {
		m := &s.machines[number]
		s.held = 0
		for _, unit := range f.inTurn(m) {
			if !m.hasChoice() {
				break
			}
			if c := &f.clocks[unit]; c.unit.isFree() {
				f.offer(c)
			}
		}
		m.called = m.hasChoice()
		if m.called {
			called[waiting] = number
			waiting++
		}
	}
	f.round.called = called[:waiting]
}

// inTurn returns a machine's units in the order in which they choose.
func (f *Floor) inTurn(m *machine) []int32 {
	if m.free > 1 && m.stops {
		return f.byNextStop(m)
	}
	return f.round.units[m.first:m.last]
}

// byNextStop returns a machine's free units, the one whose next known stop is latest first.
func (f *Floor) byNextStop(m *machine) []int32 {
	s, r := &f.state, &f.round
	r.ordered = append(r.ordered[:0], r.units[m.first:m.last]...)
	r.ordered = slices.DeleteFunc(r.ordered, func(number int32) bool { return !s.units[number].isFree() })
	slices.SortStableFunc(r.ordered, func(a, b int32) int {
		return cmp.Compare(s.tables[b].NextStop(s.now), s.tables[a].NextStop(s.now))
	})
	return r.ordered
}

// offer lets a free unit choose among the operations that every gate admits.
func (f *Floor) offer(c *clock) {
	m := c.machine
	if len(f.points.gates) > 0 {
		if least := f.askGates(c); least != toAll {
			f.offerSome(c, least)
			return
		}
	}
	if f.indexes.covers(m) {
		decision, _ := m.long.Choose(&f.state, c.number, nil)
		f.apply(c, decision, len(m.queue))
		return
	}
	f.apply(c, f.controller.Choose(&f.state, c.number, m.queue), len(m.queue))
}

// askGates returns the least access that any gate gives a unit.
func (f *Floor) askGates(c *clock) access {
	r, least := &f.round, toAll
	r.limiting = r.limiting[:0]
	for _, g := range f.points.gates {
		if given := g.access(c); given != toAll {
			least, r.chooser, r.limiting = min(least, given), c, append(r.limiting, g)
		}
	}
	return least
}

func (f *Floor) admits(task models.Task) bool {
	return !slices.ContainsFunc(f.round.limiting, func(g gate) bool { return !g.admits(f.round.chooser, task) })
}

// offerSome is offer for a unit that may not start everything.
func (f *Floor) offerSome(c *clock, given access) {
	s, m := &f.state, c.machine
	admitted := func(w *Waiting) bool { return f.admits(s.task(c.number, w)) }
	var decision Decision
	asked, offered := false, len(m.queue)
	switch {
	case given == toNone:
	case f.indexes.covers(m):
		decision, asked = m.long.Choose(s, c.number, f.round.admits)
	default:
		offered = m.putFirst(admitted)
		asked = offered > 0
		if asked {
			decision = f.controller.Choose(s, c.number, m.queue[:offered])
		}
	}
	if asked {
		f.apply(c, decision, offered)
		if c.unit.job != idle || !slices.ContainsFunc(m.queue, func(w Waiting) bool { return !admitted(&w) }) {
			return
		}
	}
	for _, g := range f.round.limiting {
		g.keptIdle(c, asked)
	}
}

// apply carries out a unit's decision on the first operations of its machine's queue.
func (f *Floor) apply(c *clock, decision Decision, offered int) {
	if decision.action != startAction || uint64(decision.value) >= uint64(offered) {
		f.leaveIdle(c, decision, offered)
		return
	}
	w := &c.machine.queue[decision.value]
	if j := &f.state.jobs[w.job]; j.status != Queued || j.op != w.op || w.machine != c.machine.number {
		f.illegal(c.number, "starts an operation that is not waiting there; the queue must not be changed")
		return
	}
	f.start(c, int(decision.value))
}

// leaveIdle carries out a decision that starts nothing.
func (f *Floor) leaveIdle(c *clock, decision Decision, offered int) {
	switch {
	case decision.action == waitAction && models.Time(decision.value) >= f.state.now:
		f.state.held++
		f.askAgainAt(c, min(models.Time(decision.value), models.Never))
	case decision.action == startAction:
		f.illegal(c.number, fmt.Sprintf("starts position %d of a queue of %d", decision.value, offered))
	case decision.action == waitAction:
		f.illegal(c.number, fmt.Sprintf("waits until %v, which is past", models.Time(decision.value)))
	default:
		f.illegal(c.number, "neither starts nor waits")
	}
}

// askAgainAt sets when an idle unit is woken.
func (f *Floor) askAgainAt(c *clock, until models.Time) {
	if until != c.end {
		c.end = until
		f.reschedule(c)
	}
}
