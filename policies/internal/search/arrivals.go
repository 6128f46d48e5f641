package search

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/sim"
)

// openShop runs a shop with random arrivals, on an order of the jobs present. It never holds a
// unit back, and takes planned times: what is yet to arrive matters more than their spread.
type openShop struct {
	standing
	crowded *crowded
	// The rule dispatches jobs that there was no work to put in the order.
	*dispatch.Rule
}

func newOpenShop(problem *sim.Problem, wage float64) *openShop {
	g := graph.Remaining(problem)
	c := &openShop{crowded: &crowded{graph: g}, Rule: startingRules(problem.Shop)[0]}
	c.standing = newStanding(g, c.crowded, wage)
	c.walk.blind = 0.4 // work that waits counts on any path
	return c
}

func (c *openShop) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if len(queue) > 1 && c.affords(s, 1) {
		c.graph.Load(s)
		c.crowded.reset(s)
		c.adopt(c.revise(s, c.inForce(), 1))
	}
	first := 0
	for i := range queue {
		switch rank := c.rank(queue[i].Operation()); {
		case rank == 0:
			return c.start(queue, c.Pick(dispatch.ChoiceOf(s, unit), queue))
		case rank < c.rank(queue[first].Operation()):
			first = i
		}
	}
	return c.start(queue, first)
}

// crowded adds a charge for the work left waiting, which is in the way of jobs yet to arrive. The
// charge levels off after some two operations' time: they will fill later gaps themselves.
type crowded struct {
	timer
	graph        *graph.Graph
	now          models.Time
	rate, toMean float64
}

func (c *crowded) reset(s *sim.State) {
	c.timer, c.now, c.toMean = evaluatorOf(c.graph, c.timer), s.Now(), 1/float64(max(1, s.MeanTime()))
	c.rate = 1.5 * c.graph.DelayCost() * c.toMean
}

func (c *crowded) price(order []int, from int, limit float64) float64 {
	cost, waiting := c.timer.price(order, from, limit), 0.0
	for op, end := range c.ends()[:len(order)] {
		time := c.graph.Ops[op].Time
		wait := float64(end-time/2-c.now) * c.toMean
		waiting += float64(time) * wait / (1 + wait/2)
	}
	return cost + c.rate*waiting
}
