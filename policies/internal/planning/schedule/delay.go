package schedule

import (
	"slices"
	"sort"

	"github.com/shopsim/shopsim/models"
)

// Latest returns the latest start on a unit at which an operation ends by a limit. It is no
// earlier than from, and only if even that is too late does the operation not end in time.
func (g *Graph) Latest(op, unit int, setup, from, limit models.Time) models.Time {
	inTime := func(ready models.Time) bool {
		_, end := g.Run(op, unit, setup, ready)
		return end <= limit
	}
	// The timetable knows one length for a task, so whether the planned one fits a shift is tried after it.
	task, _ := g.task(op, unit, setup)
	task.AtClose = min(task.AtClose, models.Continue)
	latest := g.Timetable(unit).Latest(from, limit, task)
	if inTime(latest) {
		return latest
	}
	return from + models.Time(sort.Search(int(latest-from), func(later int) bool { return !inTime(from + models.Time(later) + 1) }))
}

// Delay starts each operation of a timed schedule as late as it can without delaying any delivery.
// It is a quick way to insert idle time, and optimal unless lateness is cheaper than inventory.
func (g *Graph) Delay(s *Schedule) {
	for unit := range s.edge {
		s.edge[unit] = models.Never
	}
	if !g.detailed {
		g.delayChains(s)
		return
	}
	for _, op := range slices.Backward(s.Order) {
		unit, limit := s.Unit[op], models.Never
		if g.After(op) == None {
			limit = max(s.End[op], g.Jobs[g.Ops[op].Job].Due)
		}
		for next := range g.Successors(op) {
			limit = min(limit, s.Start[next])
		}
		if unit != None {
			limit = min(limit, s.edge[unit])
		}
		s.Start[op], s.End[op] = g.Run(op, unit, s.Setup[op], g.Latest(op, unit, s.Setup[op], s.Start[op], limit))
		if unit != None {
			s.edge[unit] = s.Start[op]
		}
	}
	for _, op := range s.Order {
		if !g.canDelay(op) {
			ready, _ := g.Ready(op, s.End)
			s.Start[op], s.End[op] = g.Run(op, None, 0, ready)
		}
	}
}

// canDelay reports whether a plan can hold an operation back. A wait begins as soon as it is
// ready, unless its job is yet to be released.
func (g *Graph) canDelay(op int) bool {
	o := &g.Ops[op]
	return !o.IsWait() || g.whole && o.Number != None && op == g.Jobs[o.Job].First && g.underWay[o.Job] == None
}

// DelayGain is the holding cost that is saved for each tick that an operation is held back: its
// own, and that of the waits that follow it at once.
func (g *Graph) DelayGain(op int) float64 {
	if !g.canDelay(op) {
		return 0
	}
	gain := g.Ops[op].Holding
	for next := g.After(op); next != None && g.Ops[next].IsWait(); next = g.After(next) {
		gain += g.Ops[next].Holding
	}
	return gain
}

// Settle moves back each operation that gains nothing by its delay.
func (g *Graph) Settle(s *Schedule) { g.forward(s, true) }
