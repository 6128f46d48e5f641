package dispatch

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Controller applies a rule to the candidates that a plan and the kind of schedule leave it.
type Controller struct {
	*Rule
	// Active adds the operations on their way that are in Giffler and Thompson's conflict set.
	// If one of them wins, the unit is held for it.
	Active bool
	// Narrow, if set, removes candidates in place and returns the rest. If none is left, the
	// unit waits.
	Narrow func(s *sim.State, candidates []sim.Waiting) []sim.Waiting

	candidates []sim.Waiting
}

// Choose implements [sim.Controller].
func (c *Controller) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	choice, limit := ChoiceOf(s, unit), models.Never
	c.candidates = append(c.candidates[:0], queue...)
	if c.Active {
		limit = c.addConflicts(choice)
	}
	candidates := c.candidates
	if c.Narrow != nil {
		candidates = c.Narrow(s, candidates)
	}
	// Each idle unit before this one is already held for one of the best on their way.
	for held := s.UnitsHeld(); len(candidates) > 0; held-- {
		winner := c.Pick(choice, candidates)
		if position := Position(queue, candidates[winner].Operation()); position >= 0 {
			return sim.Start(position)
		} else if held == 0 {
			break
		}
		candidates = slices.Delete(candidates, winner, winner+1)
	}
	return sim.WaitUntil(limit)
}

// addConflicts adds the operations that could start before any other could be complete. It
// returns how long the unit may be held: until a waiting operation would have been done, had it
// started when the unit came free. So a job that is late on its way cannot keep it idle for long.
func (c *Controller) addConflicts(choice Choice) models.Time {
	s := choice.State
	ready := func(w *sim.Waiting) models.Time { return s.OpenTime(choice.Machine, w.Ready()) }
	free, patience := s.OpenTime(choice.Machine, s.Unit(choice.Unit).Since), models.Never
	for i := range c.candidates {
		patience = min(patience, max(free, ready(&c.candidates[i]))+c.candidates[i].Time())
	}
	if patience <= choice.Now() {
		return models.Never
	}
	queued, firstEnd, limit := len(c.candidates), patience, s.Hours(choice.Machine).Reach(patience)
	all := s.Approaching(c.candidates, choice.Machine, limit, c.Rule)
	for i := queued; i < len(all); i++ {
		// The tick keeps an operation of length zero from shutting itself out.
		firstEnd = min(firstEnd, ready(&all[i])+max(1, all[i].Time()))
	}
	c.candidates = all[:queued]
	for _, w := range all[queued:] {
		if ready(&w) < firstEnd {
			c.candidates = append(c.candidates, w)
		}
	}
	return limit
}

// Position returns where an operation stands in a queue, or -1.
func Position(queue []sim.Waiting, operation int) int {
	for i := range queue {
		if queue[i].Operation() == operation {
			return i
		}
	}
	return -1
}

// New returns a controller for a rule, non-delay or active.
func New(rule *Rule, active bool) Keyed {
	if active {
		return &Controller{Rule: rule, Active: true}
	}
	return rule
}

// Keyed is a controller that applies a rule.
type Keyed interface {
	sim.Controller
	sim.Keyer
}
