package robust

import (
	"slices"

	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// prioritizer runs a large static shop. It takes the order in force for priorities, and so never
// holds a unit back for an order that has gone stale. It revises the order on planned times.
type prioritizer struct {
	reviser
	floor  *trial.Floor
	byRank priorities
	rules  []sim.Controller
}

// newPrioritizer is given the starting rule that did best in training.
func newPrioritizer(problem *sim.Problem, solution optimize.Solution, bestRule int, work float64) *prioritizer {
	const usualRules = 2
	g, rules := graphOf(problem), search.StartingRules(problem.Shop)
	c := &prioritizer{reviser: newReviser(g, nil, work/float64(max(1, len(g.Ops)))), floor: trial.New(problem, true)}
	c.byRank, c.rules, c.damped = priorities{&c.reviser}, slices.Clone(rules[:usualRules]), true
	if g.Detailed() && bestRule >= usualRules {
		c.rules = append(c.rules, rules[bestRule])
	}
	c.rules = append(c.rules, c.byRank)
	c.adopt(solution)
	return c
}

func (c *prioritizer) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if (len(queue) > 1 || c.isElsewhere(queue[0].Operation(), unit)) && c.affords(s, priorityFutures) {
		c.replan(s)
	}
	return c.byRank.startFirst(s, unit, queue)
}

// replan starts from the best of what the order in force and some rules would do from here. The
// revised order is kept only if it does better still as priorities.
func (c *prioritizer) replan(s *sim.State) {
	g := c.graph
	g.Load(s)
	c.floor.StopWith(s.Context())
	var best optimize.Solution
	var least float64
	for _, rule := range c.rules {
		cost := c.floor.From(s, rule, sim.Future{})
		c.floor.EndRunOnError()
		endRunWithContext(s)
		if best.Order == nil || cost <= least {
			best, least = optimize.SolutionOf(g, g.Recorded(c.floor.Floor)), cost
		}
	}
	c.credit -= c.samplingCost(len(c.rules) + 1)
	c.annealer.Evaluator = optimize.TimerOf(g, nil)
	revised := c.revise(s, best, 1)
	c.adopt(c.annealer.Sorted(revised))
	cost := c.floor.From(s, c.byRank, sim.Future{})
	if cost > least {
		c.adopt(best)
	}
	endRunWithContext(s)
}
