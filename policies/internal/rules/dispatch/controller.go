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
	choice, patience := ChoiceOf(s, unit), models.Never
	if c.Active {
		free := freeSince(choice)
		for i := range queue {
			patience = min(patience, earliestEnd(choice, free, &queue[i]))
		}
	}
	return c.decide(choice, queue, patience, nil)
}

// IndexQueue implements [sim.Indexer].
func (c *Controller) IndexQueue(s *sim.State, machine int, spare sim.QueueIndex) sim.QueueIndex {
	if c.Narrow != nil || !c.Active {
		return nil
	}
	return c.indexQueue(s, machine, spare, c)
}

// decide starts an operation of a queue, or holds the unit. That may be until patience ends: when a waiting operation
// would have been done, had it started as the unit came free. So a job that is late on its way cannot keep the unit
// idle for long. long is the round, if this is a choice from a long queue.
func (c *Controller) decide(choice Choice, queue []sim.Waiting, patience models.Time, long *round) sim.Decision {
	s, limit := choice.State, models.Never
	c.candidates = append(c.candidates[:0], queue...)
	if c.Active && patience > choice.Now() {
		limit = c.addConflicts(choice, patience)
	}
	candidates := c.candidates
	if c.Narrow != nil {
		candidates = c.Narrow(s, candidates)
	}
	// Each idle unit before this one is already held for one of the best on their way.
	for held := s.UnitsHeld(); len(candidates) > 0; held-- {
		var winner int
		if long != nil {
			winner = long.pick(candidates)
		} else {
			winner = c.Pick(choice, candidates)
		}
		if position := Position(queue, candidates[winner].Operation()); position >= 0 {
			return sim.Start(position)
		} else if held == 0 {
			break
		}
		candidates = slices.Delete(candidates, winner, winner+1)
	}
	return sim.WaitUntil(limit)
}

// freeSince returns when the unit came free, in open time.
func freeSince(c Choice) models.Time { return c.State.OpenTime(c.Machine, c.State.Unit(c.Unit).Since) }

func earliestEnd(c Choice, free models.Time, w *sim.Waiting) models.Time {
	return max(free, c.State.OpenTime(c.Machine, w.Ready())) + w.Time()
}

// addConflicts adds the operations that could start before any other could be complete. It
// returns the instant at which patience ends.
func (c *Controller) addConflicts(choice Choice, patience models.Time) models.Time {
	s := choice.State
	ready := func(w *sim.Waiting) models.Time { return s.OpenTime(choice.Machine, w.Ready()) }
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

// StartOrWait starts the operation at a position of the queue or, if the position is -1, waits at most until a time.
func StartOrWait(position int, until models.Time) sim.Decision {
	if position < 0 {
		return sim.WaitUntil(until)
	}
	return sim.Start(position)
}

// New returns a controller for a rule, non-delay or active.
func New(rule *Rule, active bool) Keyed {
	switch {
	case active:
		return &Controller{Rule: rule, Active: true}
	case rule.ranksByKey() && rule.Fixed != nil:
		return (*byKey)(rule)
	}
	return (*nonDelay)(rule)
}

// Keyed is a controller that applies a rule.
type Keyed interface {
	sim.Controller
	sim.Keyer
	sim.Indexer
}

// nonDelay applies a rule and does nothing else. A Rule itself is no [sim.Indexer], or else a controller
// that embeds one would be passed over in long queues.
type nonDelay Rule

func (n *nonDelay) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if len(queue) == 1 {
		return sim.Start(0)
	} else if n.scan != nil {
		return sim.Start(n.scan(ChoiceOf(s, unit), queue))
	}
	return sim.Start((*Rule)(n).Pick(ChoiceOf(s, unit), queue))
}

func (n *nonDelay) Key(s *sim.State, w *sim.Waiting) float64 { return (*Rule)(n).Key(s, w) }

func (n *nonDelay) IndexQueue(s *sim.State, machine int, spare sim.QueueIndex) sim.QueueIndex {
	return (*Rule)(n).indexQueue(s, machine, spare, nil)
}

// byKey is nonDelay for a rule whose index is fixed, with nothing between the floor and the scan.
type byKey Rule

func (k *byKey) Choose(_ *sim.State, _ int, queue []sim.Waiting) sim.Decision {
	best := leaderOf(queue[0].Key(), queue[0].Rank(), 0)
	for i := 1; i < len(queue); i++ {
		best = best.or(leaderOf(queue[i].Key(), queue[i].Rank(), i))
	}
	return sim.Start(best.position())
}

func (k *byKey) Key(s *sim.State, w *sim.Waiting) float64 { return k.Fixed(s, w) }

func (k *byKey) IndexQueue(s *sim.State, machine int, spare sim.QueueIndex) sim.QueueIndex {
	return (*Rule)(k).indexQueue(s, machine, spare, nil)
}
