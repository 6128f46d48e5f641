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

// WithCores returns a context in which policies may use so many cores beside the caller's.
func WithCores(ctx context.Context, cores int) context.Context {
	spare := make(spareCores, cores+1)
	for range cores {
		spare.give()
	}
	return spare.offer(ctx)
}

// Prepare has a policy plan an instance's problem, or a part of it.
func Prepare(ctx context.Context, instance *spec.Instance, policy *spec.Policy, problem *sim.Problem) (*sim.Plan, error) {
	plan, err := planner{}.final(ctx, &Cell{Instance: instance, Policy: policy, part: problem})
	if err != nil {
		return nil, err
	}
	return &plan.Plan, nil
}

// RunAsPlanned prepares a plan likewise, and runs it on the planned times.
func RunAsPlanned(ctx context.Context, instance *spec.Instance, policy *spec.Policy, problem *sim.Problem) (*sim.Floor, error) {
	plan, err := Prepare(ctx, instance, policy, problem)
	if err != nil {
		return nil, err
	}
	floor := sim.NewFloor(problem, sim.Options{Record: true})
	if err := guard(func() error { return floor.Run(ctx, policy.Policy.Controller(problem, plan), sim.Future{}) }); err != nil {
		return nil, &Failure{Cell: &Cell{Instance: instance, Policy: policy}, Err: err}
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
