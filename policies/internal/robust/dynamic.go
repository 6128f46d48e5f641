package robust

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/optimize"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// dynamicController runs a shop with random arrivals, on an order of the jobs present. It takes that
// for priorities, and goes by planned times: what is yet to arrive matters more than their spread.
type dynamicController struct {
	reviser
	congestion *congestion
	// The rule dispatches jobs that there was no work to put in the order.
	*dispatch.Rule
	// floor tries that rule out, in a detailed shop.
	floor *trial.Floor
}

// allowanceOnArrivals shares a replication's work among the operations that it is expected to have.
func (r *Robust) allowanceOnArrivals(problem *sim.Problem) float64 {
	a := problem.Shop.Arrivals
	operations := (a.Warmup + a.Measured) * (a.Routing.Operations[0] + a.Routing.Operations[1]) / 2
	return r.Effort * arrivalsWork / float64(max(1, operations)) / search.Slowdown(problem)
}

func newDynamicController(problem *sim.Problem, allowance float64) *dynamicController {
	g := schedule.NewGraph(problem)
	c := &dynamicController{congestion: &congestion{graph: g}, Rule: search.FirstRule(problem.Shop)}
	if rules := search.SetupRules(problem.Shop); rules != nil {
		c.Rule = rules[len(rules)-1]
	}
	c.reviser = newReviser(g, c.congestion, allowance)
	c.annealer.Undirected = undirectedOnArrivals
	if g.Detailed() {
		c.floor, c.damped = trial.New(problem, true), true
	}
	return c
}

func (c *dynamicController) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if (len(queue) > 1 || c.isElsewhere(queue[0].Operation(), unit)) && c.affords(s) {
		c.graph.Load(s)
		c.congestion.reset(s)
		c.adopt(c.revise(s, c.startingSolution(s)))
	}
	for i := range queue {
		if c.rank(queue[i].Operation()) == 0 {
			return c.start(queue, c.Pick(dispatch.ChoiceOf(s, unit), queue))
		}
	}
	if position := c.pick(s, unit, queue); position != schedule.None {
		return c.start(queue, position)
	}
	return sim.Wait()
}

// startingSolution is the one in force. A detailed shop has too few moves to work new jobs in from the
// end of that, and so takes what the rule would do from here if that is better.
func (c *dynamicController) startingSolution(s *sim.State) optimize.Solution {
	inForce := c.current()
	if c.floor == nil {
		return inForce
	}
	c.floor.StopWith(s.Context())
	c.floor.From(s, dispatch.WithRouting(c.Rule, sim.FirstFree), sim.Future{})
	c.floor.EndRunOnError()
	endRunWithContext(s)
	byRule := optimize.SolutionOf(c.graph, c.graph.Recorded(c.floor.Floor))
	inForceCost, ruleCost := c.congestion.Price(&inForce, 0, math.Inf(1)), c.congestion.Price(&byRule, 0, math.Inf(1))
	if ruleCost < inForceCost {
		return byRule
	}
	return inForce
}

// congestion penalizes queued work, because it will delay jobs that arrive later.
type congestion struct {
	optimize.Timer
	graph        *schedule.Graph
	hours        *models.Hours // the shop's, in which waits count
	now          models.Time
	rate, toMean float64
}

func (c *congestion) reset(s *sim.State) {
	c.hours, _ = s.Problem().Shop.Hours.Shop()
	c.Timer, c.now, c.toMean = optimize.TimerOf(c.graph, c.Timer), c.hours.OpenTime(s.Now()), 1/float64(max(1, s.MeanTime()))
	c.rate = congestionRate * c.graph.DelayCost() * c.toMean
}

func (c *congestion) Price(solution *optimize.Solution, from int, limit float64) float64 {
	cost, waiting := c.Timer.Price(solution, from, limit), 0.0
	for op, end := range c.Ends()[:len(solution.Order)] {
		time := c.graph.Ops[op].Time
		wait := float64(c.hours.OpenTime(end)-time/2-c.now) * c.toMean
		waiting += float64(time) * wait / (1 + wait/congestionReach)
	}
	return cost + c.rate*waiting
}
