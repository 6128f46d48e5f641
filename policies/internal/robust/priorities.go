package robust

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/schedule/follow"
	"github.com/shopsim/shopsim/sim"
)

// priorities dispatches without holding a unit back: the window's operations in its order, and then
// the others by a rule.
type priorities struct {
	*dispatch.Rule
	release dispatch.ReleaseRule
	// ranks and units are by the floor's operation numbers. Ranks count from 1, and 0 is outside the window.
	ranks, units []int
	candidates   []sim.Waiting
}

// Routing implements [sim.Routed]. An operation waits at all its machines, so that a revision can move it.
func (*priorities) Routing() sim.Routing { return sim.FirstFree }

// pick returns the position of the window's first operation that is meant for a unit, or else of its first
// that this unit would end sooner than its own. If there is neither, it is byRule.
func (p *priorities) pick(s *sim.State, unit int, queue []sim.Waiting) (position int, until models.Time) {
	if position := p.firstOn(unit, queue); position != schedule.None {
		return position, models.Never
	}
	sooner := func(w *sim.Waiting) bool { return endIfNext(s, unit, w) < endIfNext(s, p.units[w.Operation()], w) }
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
	for i := range queue {
		if p.ranks[queue[i].Operation()] > 0 {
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
