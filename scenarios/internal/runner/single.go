package runner

import (
	"context"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// Future returns what chance brings in one of an instance's replications, counted from 0.
func Future(instance *spec.Instance, replication int) sim.Future {
	return sim.Sample(instance.Seed.For("replications").At(replication))
}

// RunAsPlanned has a policy plan an instance's problem, or a part of it, and runs that plan on the planned times.
func RunAsPlanned(ctx context.Context, instance *spec.Instance, policy *spec.Policy, problem *sim.Problem, workers int) (*sim.Floor, error) {
	spare := make(spareCores, workers)
	for range workers - 1 {
		spare.give()
	}
	ctx, c := spare.offer(ctx), &Cell{Instance: instance, Policy: policy, part: problem}
	plan, err := planner{}.final(ctx, c)
	if err != nil {
		return nil, err
	}
	floor := sim.NewFloor(problem, sim.Options{Record: true})
	if err := guard(func() error { return floor.Run(ctx, policy.Policy.Controller(problem, &plan.Plan), sim.Future{}) }); err != nil {
		return nil, &Failure{Cell: c, Err: err}
	}
	return floor, nil
}

// mostPlanClosings bounds the closed stretches of a plan's chart.
const mostPlanClosings = 50_000

// Describe returns the trace of a floor's last run, without its policy and levels.
func Describe(floor *sim.Floor) *results.Trace {
	state := floor.State()
	trace := describeRun(state.Problem().Shop, &recording{Schedule: *floor.Schedule(), End: state.Now()})
	addClosedTime(trace, state.Problem().Shop, min(state.Now(), models.Horizon), mostPlanClosings)
	return trace
}
