package robust

import (
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/sim"
)

// adopt puts the window's tasks in force.
func (c *controller) adopt() {
	c.monitor.changed = true
	for _, number := range c.ranked {
		c.ranks[number], c.next[c.units[number]] = 0, schedule.None
	}
	c.ranked = c.ranked[:0]
	for at, t := range slices.Backward(c.window.Tasks) {
		if number := c.graph.Ops[t.Op].Number; t.Unit != schedule.None {
			c.ranks[number], c.units[number], c.next[t.Unit] = at+1, t.Unit, number
			c.ranked = append(c.ranked, number)
		}
	}
}

// fillIfDue fills the window when a part of it has started. A plan costs little to fill it from, and
// the lookahead must be paid for.
func (c *controller) fillIfDue(s *sim.State) {
	w := c.window
	if !w.HasRest() || c.sinceFill*fillsPerWindow < w.Size || c.disturbed && c.credit < creditToBegin*c.loadWork {
		return
	}
	w.Work, c.sinceFill = 0, 0
	w.DropStarted()
	if c.disturbed {
		if c.lookahead.noteOutages(s) {
			w.Truncate(keptInOutage * s.Units()) // the others were admitted for a shop with more capacity
			c.adopt()
		}
		w.Fill(c.lookahead.run(s, w.Reach()))
		c.credit -= c.slowdown * lookaheadWork(c.graph, len(c.lookahead.bookings), c.lookahead.scanned)
	} else {
		w.Fill(c.plan.Next(w))
	}
	c.credit -= w.Work
	c.adopt()
}

// revise anneals the window, with one more operation of a queue if outsider is not None. It spends
// only a share of the credit, since more choices may come before the next allowance.
func (c *controller) revise(s *sim.State, unit int, queue []sim.Waiting, outsider int) {
	w := c.window
	w.DropStarted()
	if outsider != schedule.None {
		w.Admit(window.Task{Op: c.nodes[queue[outsider].Operation()], Unit: unit})
	}
	c.present.forget()
	w.Work = 0
	w.Load(sim.Seed(s.Rand().Uint64()))
	w.Work += workToDraw * float64(c.present.draws)
	c.loadWork = w.Work
	size := leastSize + float64(len(w.Tasks))
	w.Anneal(s.Context(), min(c.credit*revisionShare-c.loadWork, revisionLength*size*size*size), revisionHot, revisionCold)
	endRunWithContext(s)
	for i := range queue[:min(len(queue), mostTriedFirst)] {
		w.TryFirst(window.Task{Op: c.nodes[queue[i].Operation()], Unit: unit})
	}
	for i, start := range w.NotBefore() {
		if t := w.Tasks[i]; t.Unit != schedule.None {
			c.notBefore[c.graph.Ops[t.Op].Number] = start
		}
	}
	c.adopt()
	c.credit, c.revisedAt, c.sinceRevision = c.credit-w.Work, s.Now(), 0
}

// endRunWithContext ends a run whose context has ended, so that no decision rests on work cut short.
func endRunWithContext(s *sim.State) {
	if err := s.Context().Err(); err != nil {
		panic(err)
	}
}
