package robust

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// replanner runs a static shop. Each pool keeps to the order in force, which is revised over
// fresh futures before a choice.
type replanner struct {
	reviser
	futures   *futures
	lists     [][]int       // by pool: the floor's numbers of the operations yet to start
	notBefore []models.Time // by the floor's numbers
}

func newReplanner(problem *sim.Problem, solution optimize.Solution, work float64) *replanner {
	g, count := graphOf(problem), 1
	if trial.Disturbed(problem) {
		count = affordableFutures(revisionFutures, len(g.Ops), work/leastRevisions)
	}
	c := &replanner{futures: newFutures(problem, g, count), lists: make([][]int, len(g.Free)), notBefore: make([]models.Time, problem.Shop.Operations())}
	c.reviser = newReviser(g, c.futures, work/float64(max(1, len(g.Ops))))
	c.damped = revisesSeldom(work, len(g.Ops))
	if g.HasInventory() {
		c.credit = max(c.credit, creditToBegin*c.samplingCost(count)) // the first revision sets the start times
	}
	c.setSequences(solution)
	return c
}

func (c *replanner) setSequences(solution optimize.Solution) {
	c.adopt(solution)
	for pool := range c.lists {
		c.lists[pool] = c.lists[pool][:0]
	}
	for _, op := range solution.Order {
		o := &c.graph.Ops[op]
		if o.IsWait() {
			continue
		}
		pool := c.graph.Machines[o.Machine].First
		if solution.Pools != nil {
			pool = solution.Pools[op]
		}
		c.lists[pool] = append(c.lists[pool], o.Number)
	}
}

func (c *replanner) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	pool, waiting := c.graph.PoolOf(unit), queue[0].Operation()
	hasChoice := len(c.lists[pool.First]) > 1 || len(queue) > 1 || c.isElsewhere(waiting, unit) || c.notBefore[waiting] > 0 || c.revisedAt < 0
	if hasChoice && c.affords(s, len(c.futures.graphs)) {
		c.replan(s)
	}
	// Each idle unit of the pool stands for one of the first operations on its list.
	list, until := c.lists[pool.First], models.Never
	for i, op := range list[:min(len(list), idleUnits(s, pool))] {
		switch position := dispatch.Position(queue, op); {
		case position < 0:
		case c.notBefore[op] > s.Now():
			until = min(until, c.notBefore[op])
		default:
			copy(list[1:], list[:i])
			c.lists[pool.First] = list[1:]
			return c.start(queue, position)
		}
	}
	return sim.WaitUntil(until)
}

func idleUnits(s *sim.State, pool schedule.Pool) (idle int) {
	for unit := pool.First; unit < pool.End; unit++ {
		if u := s.Unit(unit); u.Job < 0 && !u.Down {
			idle++
		}
	}
	return idle
}

func (c *replanner) replan(s *sim.State) {
	c.graph.Load(s)
	c.futures.sample(s.Context(), s, sim.Seed(s.Rand().Uint64()))
	c.futures.sandbox.EndRunOnError()
	endRunWithContext(s)
	solution := c.revise(s, c.current(), len(c.futures.graphs))
	for op, start := range c.futures.timetable(solution) {
		if o := &c.graph.Ops[op]; !o.IsWait() {
			c.notBefore[o.Number] = start
		}
	}
	c.setSequences(solution)
}
