// Package robust optimizes the sequences of the next operations for their mean cost over sampled
// futures (sample average approximation), and does so again before each choice.
//
//  1. Plan: a short [search] on the planned times gives sequences.
//  2. Hedge: anneal the first [window] of them over futures sampled from the start.
//  3. If the shop is larger than a window, race the dispatching rules on training futures. The winner
//     says which operations enter the window next, and what a delay costs beyond it.
//  4. Run: before a choice, sample new futures from the present state and anneal the window. Each unit
//     keeps to its sequence. Each operation that starts pays for more such work.
//  5. If the winning rule does clearly better than that on training futures, it runs the shop alone.
//
// If nothing is random and the shop is larger than a window, steps 4 and 5 are done once, in planning. The run
// keeps to the best schedule that they met, until something departs from it.
// With fixed sequences, step 2 rolls along the whole plan, and the later steps fall away.
//
// On random arrivals, and on a shop with a feature that the window does not handle, the general optimizer,
// [floorsearch], takes the window's place. On arrivals it orders the jobs present, on their planned times. Queued work
// is then penalized, because it will delay jobs that arrive later.
package robust

import (
	"context"

	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// Robust optimizes sequences over sampled futures: once before the shop runs, and again as it runs.
type Robust struct {
	Effort float64
	// Fixed keeps the sequences as they were planned.
	Fixed bool
	// Rules returns the rules that it chooses among, with the likeliest first.
	Rules func(*sim.Problem) []Rule
}

// Rule is a dispatching rule with its parameters, and a name for plans.csv.
type Rule struct {
	Name string
	dispatch.Policy
}

func bookingsOf(g *schedule.Graph, plan *sim.Plan) []window.Booking {
	return window.BookingsOf(g, g.Adopt(&schedule.Schedule{}, plan.Sequences))
}

// Plan implements [sim.Planner].
func (r *Robust) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	if problem.Shop.Arrivals != nil {
		return &sim.Plan{}, nil
	}
	moves := 0
	if !r.Fixed || !window.Handles(problem.Shop) { // a graph's fixed sequences are searched on the mean times, which only Hedge knows
		moves = r.moves(problem)
	}
	plan, err := (&search.Search{Moves: moves}).Plan(ctx, problem, seed)
	if err != nil {
		return nil, err
	}
	plan.Facts = nil
	return plan, nil
}

// Hedge implements [sim.Hedger].
func (r *Robust) Hedge(ctx context.Context, problem *sim.Problem, plan *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	switch {
	case problem.Shop.Arrivals != nil:
		return plan, nil
	case !window.Handles(problem.Shop):
		return r.hedgeOnFloor(ctx, problem, plan, seed)
	case r.Fixed:
		return r.fix(ctx, problem, plan, seed)
	}
	g, hedged := schedule.GraphOf(problem), *plan
	if trial.Disturbed(problem) {
		roll := r.roll(problem, g, hedgeWork)
		roll.FirstOnly = true
		rolled := roll.Run(ctx, g, bookingsOf(g, plan), seed.For("training"))
		timed := rolled.Schedule(g)
		g.Delay(timed)
		g.Settle(timed)
		hedged = *g.Plan(timed)
		hedged.Times = g.StartTimes(rolled.NotBefore) // for the releases, which no revision can move
	}
	if len(g.Ops) <= window.SizeFor(g) && keepsUp(g, r.allowance(g)) {
		return &hedged, nil
	}
	return r.withBestStrategy(ctx, problem, g, &hedged, seed)
}

// Controller implements [sim.Policy].
func (r *Robust) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	switch {
	case problem.Shop.Arrivals != nil:
		return r.controllerOnArrivals(problem)
	case r.Fixed:
		return follow.New(plan)
	case !window.Handles(problem.Shop):
		return r.controllerOnFloor(problem, plan, strategyOf(plan))
	}
	g := schedule.GraphOf(problem)
	return r.controller(problem, g, plan, strategyOf(plan), r.allowance(g))
}

func (r *Robust) controller(problem *sim.Problem, g *schedule.Graph, plan *sim.Plan, st strategy, allowance float64) sim.Controller {
	bookings := bookingsOf(g, plan)
	rule := st.ruleOf(r.rules(problem, g, bookings))
	if st.ruleAlone {
		return rule.Controller(problem, nil)
	}
	c := newController(problem, g, rule.Policy, bookings, allowance)
	c.follower.Reset(plan.Sequences, plan.Times)
	c.keepsPlan = st.keepsPlan && !c.disturbed
	return c
}
