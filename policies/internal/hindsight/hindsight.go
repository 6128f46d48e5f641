// Package hindsight is a yardstick: the best schedule found for each replication with its future
// known, as in the wait-and-see solution of stochastic programming.
//
//  1. Before the runs, plan for the planned times with [search].
//  2. In each replication, run that plan, and every rule under every routing, in the future to come, and take the best
//     of those that finish.
//  3. Read the actual times, on every machine that could run an operation, and the breakdowns. They make
//     a problem without chance.
//  4. Search on from the best schedule, in that problem.
//  5. Run the result in the same future, and execute it if it is better. It is proven optimal if
//     the search proved it and the breakdowns do not depend on the schedule.
//
// On a shop with a feature that the window does not handle, the general optimizer takes the place of steps 3 to 5. Its
// floor runs the future to come.
package hindsight

import (
	"cmp"
	"context"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/floorsearch"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// moveDivisor turns the moves of a search into those of one replication.
const moveDivisor = 10

// operationWork is the least that a window does for each operation. It is near what robust has, which
// would otherwise catch up on a large shop.
const operationWork = 7e5

// Hindsight optimizes each replication with its actual times and outages known.
type Hindsight struct {
	// Moves are those of each replication.
	Moves int
	// Rivals returns the rules that it must never be worse than.
	Rivals func(*sim.Problem) []sim.Controller
}

// Foresight implements [sim.Seer].
func (*Hindsight) Foresight() sim.Foresight { return sim.SeesAll }

// Plan implements [sim.Planner]. The best schedule for the planned times is one more rival.
func (h *Hindsight) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	return (&search.Search{Moves: h.Moves}).Plan(ctx, problem, seed)
}

// Controller implements [sim.Policy].
func (h *Hindsight) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return &controller{Follower: follow.New(plan), policy: h, problem: problem, plan: plan}
}

type controller struct {
	*follow.Follower
	policy  *Hindsight
	problem *sim.Problem
	plan    *sim.Plan
}

// Foresee implements [sim.Prophet].
func (c *controller) Foresee(ctx context.Context, options sim.Options, future sim.Future) (proven bool, err error) {
	starts := append(c.policy.Rivals(c.problem), follow.New(c.plan))
	if window.Handles(c.problem.Shop) {
		return c.foreseeOnGraph(ctx, options, future, starts)
	}
	return c.foreseeOnFloor(ctx, options, future, starts)
}

// seed is fixed, since nothing is drawn from it but moves.
var seed = sim.NewSeed(0)

func (c *controller) foreseeOnFloor(
	ctx context.Context, options sim.Options, future sim.Future, starts []sim.Controller,
) (proven bool, err error) {
	moves := c.policy.Moves
	if moves == budget.Auto {
		moves = search.Moves(c.problem) / moveDivisor
	}
	s := floorsearch.New(c.problem, options)
	s.Futures = []sim.Future{future}
	plan, _, err := s.Plan(ctx, starts, moves, seed)
	if err != nil {
		return false, err
	}
	c.Reset(plan.Sequences, plan.Times)
	return plan.Cost == 0, ctx.Err()
}

func (c *controller) foreseeOnGraph(
	ctx context.Context, options sim.Options, future sim.Future, starts []sim.Controller,
) (proven bool, err error) {
	options.Record = true
	floor, planned := trial.With(c.problem, options), schedule.GraphOf(c.problem)
	floor.StopWith(ctx)
	best, least := search.BestRun(planned, floor, future, starts)
	if floor.Stopped() {
		return false, cmp.Or(floor.Err(), ctx.Err())
	}
	plan, moves := planned.Plan(best), c.policy.Moves
	known, exact := withOutages(c.problem, floor, options, future, plan)
	if floor.Stopped() {
		return false, cmp.Or(floor.Err(), ctx.Err())
	}
	g, err := actualGraph(ctx, c.problem, known, options, future)
	if err != nil {
		return false, err
	}
	g.EndStepsAs(floor.Schedule())
	if moves == budget.Auto {
		moves = search.MovesFor(known, g) / moveDivisor
		if search.Rolls(g) {
			moves = max(moves, int(operationWork/search.WindowWork(g)))
		}
	}
	g.Time(best)
	_, proven = search.Improve(ctx, g, best, moves, seed.Rand())
	// The graph may lack outages, so only the floor can say what the new schedule costs.
	found := g.Plan(best)
	cost := floor.Try(follow.New(found), future)
	if cost < least {
		plan, least = found, cost
	}
	c.Reset(plan.Sequences, plan.Times)
	return least == 0 || proven && exact && !schedule.Below(found.Cost, least), cmp.Or(floor.Err(), ctx.Err())
}
