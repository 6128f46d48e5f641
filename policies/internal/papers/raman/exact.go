package raman

import (
	"context"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/exact"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// Exact is the implicit enumeration of section 4. Its order's rule also gives the first schedule.
type Exact struct {
	follow.Static
	Order exact.BranchOrder
	Nodes int
}

// A node takes time in proportion to the shop's operations. These limits come to a few seconds.
const mostAutoNodes, autoNodeWork = 20_000_000, 1_000_000_000

var firstRules = map[exact.BranchOrder]*dispatch.Rule{exact.ByMOD: dispatch.MOD, exact.ByMDD: dispatch.MDD, exact.AtRandom: dispatch.Random}

// Plan implements [sim.Planner].
func (p *Exact) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	g, floor, nodes := schedule.GraphOf(problem), trial.New(problem, true), p.Nodes
	floor.Planned(firstRules[p.Order])
	if floor.Err() != nil {
		return nil, floor.Err()
	}
	if nodes == budget.Auto {
		nodes = int(float64(min(mostAutoNodes, autoNodeWork/max(1, len(g.Ops)))) / search.NodeSlowdown(problem, g))
	}
	best := g.Recorded(floor.Floor)
	result := exact.Enumerate(ctx, g, best, p.Order, nodes, seed.Rand())
	plan := g.Plan(best)
	plan.Facts = []sim.Fact{fact.Count("nodes", result.Nodes), fact.Flag("limit_reached", !result.Complete), fact.Flag("proven", result.Proven)}
	return plan, nil
}
