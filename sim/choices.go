package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// round is the choices of one instant.
type round struct {
	// called lists the machines that choose. It has room for all. During a round a machine may call only itself.
	called []*machine
	// units has each unit's number, and ordered those of one machine in another order.
	units, ordered []int32
	// chooser is the unit from which some gates keep a part of the queue.
	chooser  *clock
	limiting []gate
	admits   func(models.Task) bool
}

func newRound(f *Floor) round {
	r := round{called: make([]*machine, 0, len(f.initial.machines)), admits: f.admits}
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
		r.called[len(r.called)-1] = m
	}
}

// chooseAll is one round: machines in order, and their free units in turn.
func (f *Floor) chooseAll() {
	for at := f.points.settled.first; at != nil; at = at.next {
		at.feature.settled()
	}
	called := f.round.called
	switch {
	case len(called) == 2: // a unit that has finished, and its job's next machine
		first, second := called[0], called[1]
		if second.number < first.number {
			first, second = second, first
		}
		called[0], called[1] = first, second
	case len(called) > 2:
		slices.SortFunc(called, func(a, b *machine) int { return int(a.number - b.number) })
	}
	f.round.called = f.round.called[:0]
	for _, m := range called {
		f.state.held, m.called = 0, false
		// Most machines have one unit, which may start anything in a short queue.
		switch c := &f.clocks[m.first]; {
		case !m.hasChoice():
		case m.last-m.first > 1 || m.mayHaveIndex() || f.points.gates.first != nil && f.askGates(c) != toAll:
			f.offerInTurn(m)
		default:
			f.start(c, f.controller.Choose(&f.state, c.number, m.queue), len(m.queue))
		}
		f.round.call(m) // a machine that leaves a unit idle chooses again after any event
	}
}

// offerInTurn lets the free units of a machine choose.
func (f *Floor) offerInTurn(m *machine) {
	units := f.round.units[m.first:m.last]
	if m.free > 1 && m.stops {
		units = f.byNextStop(m)
	}
	for i := 0; i < len(units) && m.hasChoice(); i++ {
		c := &f.clocks[units[i]]
		if c.unit.isFree() {
			f.offer(c)
		}
	}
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
	s, m, given := &f.state, c.machine, f.askGates(c)
	admitted := func(w *Waiting) bool { return f.admits(s.task(c.number, w)) }
	var decision Decision
	asked, offered := false, len(m.queue)
	switch {
	case given == toNone:
	case f.indexes.covers(m) && given == toAll:
		decision, asked = m.long.Choose(s, c.number, nil)
		f.indexes.readAhead(m, decision)
	case m.long != nil:
		decision, asked = m.long.Choose(s, c.number, f.round.admits)
	default:
		if given == toSome {
			offered = m.putFirst(admitted)
		}
		asked = offered > 0
		if asked {
			decision = f.controller.Choose(s, c.number, m.queue[:offered])
		}
	}
	if asked || given == toAll {
		f.start(c, decision, offered)
		if given == toAll || c.unit.job != idle || !slices.ContainsFunc(m.queue, func(w Waiting) bool { return !admitted(&w) }) {
			return
		}
	}
	for _, g := range f.round.limiting {
		g.keptIdle(c, asked)
	}
}

// askGates returns the least access that any gate gives a unit.
func (f *Floor) askGates(c *clock) access {
	r, least := &f.round, toAll
	r.limiting = r.limiting[:0]
	for at := f.points.gates.first; at != nil; at = at.next {
		if given := at.feature.access(c); given != toAll {
			least, r.chooser, r.limiting = min(least, given), c, append(r.limiting, at.feature)
		}
	}
	return least
}

func (f *Floor) admits(task models.Task) bool {
	return !slices.ContainsFunc(f.round.limiting, func(g gate) bool { return !g.admits(f.round.chooser, task) })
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
