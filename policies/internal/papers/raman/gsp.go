// Package raman has the methods of Raman and Talbot, "The job shop tardiness problem: A
// decomposition approach", European Journal of Operational Research 69, 1993.
package raman

import (
	"context"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// GSP is the global scheduling procedure: MOD dispatching, on operation due dates that have been
// revised machine by machine from the bottleneck down.
type GSP struct {
	// Schedules bounds the first plan, and ReplanSchedules each later one.
	Schedules, ReplanSchedules int
	// Breadth is ν(m) of the busiest machine: the most intervals searched for one operation.
	Breadth int
	// Rolling plans again at each random arrival, failure and repair (section 6).
	Rolling bool
	// OnVariation plans again when an operation has taken more or less than its planned time (section 7).
	OnVariation bool
	// ReplanWork bounds all later plans of a replication together, in simulated operations.
	ReplanWork int
}

// The automatic budgets, in simulated operations, of which a core does 5 to 10 million a second.
const (
	autoPlanWork, mostAutoSchedules = 1e8, 1e6
	autoReplanWork                  = 3e7
	// The paper's dynamic shops need less than half of this, so their runs may be of any length.
	autoWorkPerArrival = 2e5
)

// Plan implements [sim.Planner]. The plan's Values are the operations' due dates, in ticks of clock time.
func (p *GSP) Plan(ctx context.Context, problem *sim.Problem, _ sim.Seed) (*sim.Plan, error) {
	if problem.Shop.Arrivals != nil {
		return &sim.Plan{}, nil
	}
	r := newReviser(schedule.GraphOf(problem), problem, p.Breadth)
	r.simulate = func() float64 { return r.floor.Planned(r.rule) }
	limit := p.Schedules
	if limit == budget.Auto {
		limit = budget.Affordable(problem, autoPlanWork, mostAutoSchedules)
	}
	r.begin(limit)
	r.floor.StopWith(ctx)
	initial := r.cost
	passes := r.revise()
	return &sim.Plan{Values: r.due, Cost: r.cost, Costed: true, Facts: []sim.Fact{
		fact.Count("initial_cost", initial), fact.Count("passes", passes),
		fact.Count("schedules", r.floor.Trials), fact.Flag("limit_reached", r.spent()),
	}}, r.floor.Err()
}

// Controller implements [sim.Policy].
func (p *GSP) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return newRolling(p, problem, plan)
}
