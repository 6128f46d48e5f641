package robust

import (
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// prioritizer runs a large static shop. It takes the order in force for priorities, and so never
// holds a unit back for an order that has gone stale. It revises the order on planned times.
type prioritizer struct {
	reviser
	floor  *trial.Floor
	byRank *dispatch.Rule
	rules  []*dispatch.Rule
}

func newPrioritizer(problem *sim.Problem, order []int, work float64) *prioritizer {
	g := schedule.GraphOf(problem)
	c := &prioritizer{reviser: newReviser(g, nil, work/float64(max(1, len(g.Ops)))), floor: trial.New(problem, true)}
	c.byRank = &dispatch.Rule{Live: func(_ dispatch.Choice, a *sim.Waiting) float64 { return float64(c.rank(a.Operation())) }}
	c.rules, c.damped = search.StartingRules(problem.Shop)[:2], true
	c.rules = append(c.rules, c.byRank)
	c.adopt(order)
	return c
}

func (c *prioritizer) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if len(queue) > 1 && c.affords(s, priorityFutures) {
		c.replan(s)
	}
	return c.start(queue, c.byRank.Pick(dispatch.ChoiceOf(s, unit), queue))
}

// replan starts from the best of what the order in force and some rules would do from here. The
// revised order is kept only if it does better still as priorities.
func (c *prioritizer) replan(s *sim.State) {
	g := c.graph
	g.Load(s)
	c.floor.StopWith(s.Context())
	var best *schedule.Schedule
	var least float64
	for _, rule := range c.rules {
		cost := c.floor.From(s, rule, sim.Future{})
		c.floor.EndRunOnError()
		endRunWithContext(s)
		if best == nil || cost <= least {
			best, least = g.Recorded(c.floor.Floor), cost
		}
	}
	c.credit -= c.samplingCost(len(c.rules) + 1)
	c.annealer.Evaluator = optimize.TimerOf(g, nil)
	revised := c.revise(s, best.Order, 1)
	c.adopt(c.annealer.Sorted(revised))
	cost := c.floor.From(s, c.byRank, sim.Future{})
	if cost > least {
		c.adopt(best.Order)
	}
	endRunWithContext(s)
}
