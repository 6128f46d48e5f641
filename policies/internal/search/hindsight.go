package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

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
	return (&Search{Moves: h.Moves}).Plan(ctx, problem, seed)
}

// Controller implements [sim.Policy].
func (h *Hindsight) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return &prophet{Follower: graph.Follow(plan), policy: h, problem: problem, plan: plan}
}

type prophet struct {
	*graph.Follower
	policy  *Hindsight
	problem *sim.Problem
	plan    *sim.Plan
}

// Foresee implements [sim.Prophet].
func (p *prophet) Foresee(ctx context.Context, options sim.Options, future sim.Future) (proven bool, err error) {
	options.Record = true
	floor, planned := trial.With(p.problem, options), graph.Of(p.problem)
	floor.StopWith(ctx)
	best, least := bestRun(planned, floor, future, append(p.policy.Rivals(p.problem), graph.Follow(p.plan)))
	if floor.Stopped() {
		return false, cmp.Or(floor.Err(), ctx.Err())
	}
	plan, moves := planned.Plan(best), p.policy.Moves
	actual, exact := p.asItWillBe(floor, options, future, plan)
	g := graph.Of(actual)
	if moves == trial.Auto {
		moves = movesFor(actual, g) / 10
	}
	g.Time(best)
	// A fixed seed will do, since nothing is drawn from it but moves.
	_, proven = optimize(ctx, g, best, moves, sim.NewSeed(0).Rand())
	// The graph may lack outages, so only the floor can say what the new schedule costs.
	found := g.Plan(best)
	if cost := floor.Try(graph.Follow(found), future); cost < least {
		plan, least = found, cost
	}
	p.Reset(plan.Sequences, plan.Times)
	return least == 0 || proven && exact && !graph.Below(found.Cost, least), cmp.Or(floor.Err(), ctx.Err())
}

// asItWillBe returns the replication as a problem without chance in it. It is exact, as far as
// it goes, unless failures depend on the schedule; then it has those that the plan would meet.
func (p *prophet) asItWillBe(floor *trial.Floor, options sim.Options, future sim.Future, plan *sim.Plan) (actual *sim.Problem, exact bool) {
	floor.Try(graph.Follow(plan), future)
	exact = !slices.ContainsFunc(p.problem.Failures, func(f models.Failures) bool { return f.Occur() && f.BusyClock })
	if end := floor.State().Now(); exact {
		// A run that starts late shows the failures after this one's end too.
		floor.Try(dispatch.WithRelease(dispatch.FIFO, func(*sim.State, int) models.Time { return end / 2 }), future)
	}
	shop := *p.problem.Shop
	shop.Jobs = slices.Clone(shop.Jobs)
	for j := range shop.Jobs {
		shop.Jobs[j].Operations = slices.Clone(shop.Jobs[j].Operations)
	}
	for _, e := range floor.Schedule().Operations {
		op := &shop.Jobs[e.Job].Operations[e.Step]
		*op = op.WithTime(e.Actual)
	}
	actual = &sim.Problem{Shop: &shop, Objective: p.problem.Objective, Failures: p.problem.Failures, Outages: slices.Concat(p.problem.Outages, options.Unannounced)}
	machines := graph.Remaining(actual).Machines
	for _, d := range floor.Schedule().Downtimes {
		if m := floor.State().MachineOf(d.Unit); d.End > d.Start {
			actual.Outages = append(actual.Outages, models.Outage{Machine: m, Unit: d.Unit - machines[m].First, Start: d.Start, End: d.End})
		}
	}
	return actual, exact
}
