package raman

import (
	"context"

	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/enumerate"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Exact is the implicit enumeration of section 4. Its order's rule also gives the first schedule.
type Exact struct {
	graph.Static
	Order enumerate.Order
	Nodes int
}

// A node takes time in proportion to the shop's operations. These limits come to a few seconds.
const mostAutoNodes, autoNodeWork = 20_000_000, 1_000_000_000

var firstRules = map[enumerate.Order]*dispatch.Rule{enumerate.ByMOD: dispatch.MOD, enumerate.ByMDD: dispatch.MDD, enumerate.AtRandom: dispatch.Random}

// Plan implements [sim.Planner].
func (p *Exact) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	g, floor, nodes := graph.Of(problem), trial.New(problem, true), p.Nodes
	floor.Planned(firstRules[p.Order])
	if floor.Err() != nil {
		return nil, floor.Err()
	}
	if nodes == trial.Auto {
		nodes = min(mostAutoNodes, autoNodeWork/max(1, len(g.Ops)))
	}
	schedule := g.Recorded(floor.Floor)
	result := enumerate.Improve(ctx, g, schedule, p.Order, nodes, seed.Rand())
	plan := g.Plan(schedule)
	plan.Facts = []sim.Fact{trial.Count("nodes", result.Nodes), trial.Flag("limit_reached", !result.Complete), trial.Flag("proven", result.Proven)}
	return plan, nil
}
