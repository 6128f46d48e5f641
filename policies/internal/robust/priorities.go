package robust

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// priorities dispatches without holding a unit back: the window's operations in its order, and then
// the others by a rule.
type priorities struct {
	*dispatch.Rule
	release dispatch.ReleaseRule
	// follower has the plan, and problem is the one that the controller believes in.
	follower follow.Follower
	problem  *sim.Problem
	graph    *schedule.Graph
	// ranks and units are by the floor's operation numbers. Ranks count from 1, and 0 is outside the window.
	ranks, units []int
	candidates   []sim.Waiting
}

// Routing implements [sim.Routed]. An operation waits at all its machines, so that a revision can move it.
func (*priorities) Routing() sim.Routing { return sim.FirstFree }

// Release implements [sim.Releaser]. A job that begins with a wait is released as planned.
func (p *priorities) Release(s *sim.State, job int) models.Time { return p.follower.Release(s, job) }

// pick returns the position of the window's first operation that is meant for a unit, or else of its first
// that this unit would end sooner than its own. If there is neither, it is byRule.
func (p *priorities) pick(s *sim.State, unit int, queue []sim.Waiting) (position int, until models.Time) {
	if position := p.firstOn(unit, queue); position != schedule.None {
		return position, models.Never
	}
	sooner := func(w *sim.Waiting) bool {
		own := p.units[w.Operation()]
		there := postponed(endIfNext(s, own, w), s.Timetable(own).Hours, overrunOn(s, p.problem, own), 0.5)
		return endIfNext(s, unit, w) < there && !p.isSaferElsewhere(s, unit, w)
	}
	if position := p.first(queue, sooner); position != schedule.None {
		return position, models.Never
	}
	return p.byRule(s, unit, queue)
}

func (p *priorities) firstOn(unit int, queue []sim.Waiting) int {
	return p.first(queue, func(w *sim.Waiting) bool { return p.units[w.Operation()] == unit })
}

// first returns the position of the window's first operation that meets a condition, or None.
func (p *priorities) first(queue []sim.Waiting, meets func(*sim.Waiting) bool) int {
	return follow.First(queue, p.ranks, func(w *sim.Waiting) bool { return p.ranks[w.Operation()] > 0 && meets(w) })
}

// byRule returns the position of the rule's choice among the operations outside the window. If there is
// none, it says when the release rule lets one in.
func (p *priorities) byRule(s *sim.State, unit int, queue []sim.Waiting) (position int, until models.Time) {
	p.candidates, until = p.candidates[:0], models.Never
	hasOutages := !s.Timetable(unit).Stops.IsZero()
	for i := range queue {
		if p.ranks[queue[i].Operation()] > 0 || hasOutages && p.isSaferElsewhere(s, unit, &queue[i]) {
			continue
		}
		if job := queue[i].Job(); p.release != nil && s.Job(job).Step == 0 {
			if release := p.release(s, job); release > s.Now() {
				until = min(until, release)
				continue
			}
		}
		p.candidates = append(p.candidates, queue[i])
	}
	if len(p.candidates) == 0 {
		return schedule.None, until
	}
	return dispatch.Position(queue, p.candidates[p.Pick(dispatch.ChoiceOf(s, unit), p.candidates)].Operation()), until
}

// endIfNext estimates when a unit would end a waiting operation, if it took no other first.
func endIfNext(s *sim.State, unit int, w *sim.Waiting) models.Time {
	job, table := s.Job(w.Job()), s.Timetable(unit)
	step := job.Operations[job.Step]
	option := step.OptionOn(s.MachineOf(unit))
	task := models.Task{Setup: s.SetupTime(unit, w), Time: step.Option(option).Time, AtClose: step.AtClose()}
	return table.Finish(table.Start(s.FreeAt(unit), task), task)
}

// isSaferElsewhere reports whether an operation could be caught by a very long outage on a unit, and not on
// some other. Only some others are tried.
func (p *priorities) isSaferElsewhere(s *sim.State, unit int, w *sim.Waiting) bool {
	until := longOutageAhead(s, unit, w)
	if until == 0 {
		return false
	}
	job, tried := s.Job(w.Job()), 0
	for step, option := job.Operations[job.Step], 0; option < step.Options(); option++ {
		machine := p.graph.Machines[step.Option(option).Machine]
		for other := machine.First; other < machine.End && tried < mostUnitsTried; other, tried = other+1, tried+1 {
			if longOutageAhead(s, other, w) == 0 && endIfNext(s, other, w) < until {
				return true
			}
		}
	}
	return false
}

// longOutageAhead returns the end of a unit's next outage if that is very long, and so near that an operation
// might run into it. Otherwise it returns 0.
func longOutageAhead(s *sim.State, unit int, w *sim.Waiting) models.Time {
	start, end := s.Timetable(unit).Stops.Next(s.Now())
	if end-start < s.MeanTime().Scale(longOutage) || endIfNext(s, unit, w)+w.Time().Scale(outageMargin) < start {
		return 0
	}
	return min(end, models.Horizon)
}
