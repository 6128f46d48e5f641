package robust

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/floorsearch"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/sim"
)

// listController follows a list, which the general optimizer revises before a choice.
type listController struct {
	floorsearch.Follower
	list   floorsearch.List
	search *floorsearch.Search
	// incumbent runs the list in force on the search's floor.
	incumbent floorsearch.Follower
	rule      *Rule
	// plan has the releases, and runs the shop until there is a list. It is nil on random arrivals.
	plan       *follow.Follower
	samples    bool        // lists are priced in sampled futures
	congestion *congestion // nil but on random arrivals

	// Each operation that starts adds an allowance of work, in operations simulated. So a run keeps to its budget
	// however many choices it has, and a large shop saves up for fewer revisions.
	allowance, credit float64
	revisedAt         models.Time
}

func newListController(problem *sim.Problem, rule *Rule, allowance float64) *listController {
	c := &listController{search: floorsearch.New(problem, sim.Options{}), rule: rule, allowance: allowance, revisedAt: -1}
	c.Rule = rule.Rule.For(problem)
	c.incumbent.Rule, c.credit = c.Rule, firstAllowances*allowance
	return c
}

// Release implements [sim.Releaser].
func (c *listController) Release(s *sim.State, job int) models.Time {
	if c.plan == nil {
		return 0
	}
	return c.plan.Release(s, job)
}

func (c *listController) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if c.plan != nil && c.revisedAt < 0 || c.hasChoice(s, queue) && c.affords(s) {
		c.revise(s)
	}
	position, until := c.Take(s, unit, queue)
	if position < 0 && c.freeHeldUp(s, unit, queue) {
		position, until = c.Follow(c.list).Take(s, unit, queue)
	}
	if position < 0 {
		return sim.WaitUntil(min(until, nextLook(s, unit)))
	}
	if op := queue[position].Operation(); op < len(c.list) {
		c.list[op] = floorsearch.Entry{} // a later job may take the number
	}
	c.credit += c.allowance
	return sim.Start(position)
}

// hasChoice is false on random arrivals if only one operation waits, and has no other machine.
func (c *listController) hasChoice(s *sim.State, queue []sim.Waiting) bool {
	job := s.Job(queue[0].Job())
	return len(queue) > 1 || job.Operations[job.Step].Options() > 1 || c.plan != nil
}

func (c *listController) affords(s *sim.State) bool {
	runs := runsToBegin
	if c.samples {
		runs *= leastRevisionFutures
	}
	return c.revisedAt != s.Now() && c.credit >= runs*c.runWork(s)
}

// runWork is that of one run from a state, as of the last revision.
func (c *listController) runWork(s *sim.State) float64 {
	return budget.RunWork(c.search.Steps(), s.Jobs(), len(s.Problem().Shop.Machines)) + float64(s.Jobs()+s.Units())*floorWorkToCopy
}

// revise anneals the list in force or, if that is better, one of what the rule would do. It spends only a share of the
// credit, since more choices may come before the next allowance.
func (c *listController) revise(s *sim.State) {
	search, ctx := c.search, s.Context()
	search.StartFrom(s)
	runs, size := c.credit*revisionShare/c.runWork(s), float64(search.Steps())
	search.Runs, search.Futures = 0, nil
	if c.samples {
		search.Futures = sample(sim.Seed(s.Rand().Uint64()), int(max(leastRevisionFutures, min(mostRevisionFutures, runs/runsPerFuture))))
	}
	if c.congestion != nil {
		c.congestion.reset(s)
	}
	if c.plan != nil && c.revisedAt < 0 {
		search.Offer(ctx, c.plan)
	} else {
		search.Offer(ctx, c.incumbent.Follow(c.list))
	}
	search.Offer(ctx, c.rule.Controller(s.Problem(), nil))
	moves := (runs - float64(search.Runs)) / max(1, float64(len(search.Futures))*pricedShare)
	search.Anneal(ctx, int(min(moves, listLength*size*size)), s.Rand())
	endRunWithContext(s)
	c.list = c.list[:0]
	if !math.IsInf(search.Least, 1) { // else the shop cannot finish as expected, and the rule takes over
		c.list = append(c.list, search.Best...)
	}
	c.Follow(c.list)
	c.credit, c.revisedAt = c.credit-float64(search.Runs)*c.runWork(s), s.Now()
}

// freeHeldUp ends waiting that may be in vain, and reports whether there was any. A unit takes over the operations
// of units that have long overrun. Nothing is awaited while any has, or once a list for a random shop is old.
func (c *listController) freeHeldUp(s *sim.State, unit int, queue []sim.Waiting) (freed bool) {
	allOverrun := func(units floorsearch.Units) bool {
		for u := units.First; u < units.End; u++ {
			if overrunOn(s, s.Problem(), u) <= s.MeanTime() {
				return false
			}
		}
		return true
	}
	for i := range queue {
		if op := queue[i].Operation(); op < len(c.list) && c.list[op].Units.End > 0 && allOverrun(c.list[op].Units) {
			entry := &c.list[op]
			entry.Units, entry.Awaited, freed = floorsearch.Units{First: unit, End: unit + 1}, false, true
		}
	}
	age := s.OpenNow(s.MachineOf(unit)) - s.OpenTime(s.MachineOf(unit), c.revisedAt)
	inVain := (c.samples || c.plan == nil) && age > s.MeanTime().Scale(listLife)
	for u := 0; u < s.Units() && !inVain; u++ {
		inVain = allOverrun(floorsearch.Units{First: u, End: u + 1})
	}
	for op := 0; inVain && op < len(c.list); op++ {
		if entry := &c.list[op]; entry.Awaited && entry.Units.First == unit {
			entry.Awaited, freed = false, true
		}
	}
	return freed
}
