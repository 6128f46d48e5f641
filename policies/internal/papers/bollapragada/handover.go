// Package bollapragada has the methods of Bollapragada and Sadeh, "Proactive Release Procedures for
// Just-in-Time Job Shop Environments, Subject to Machine Failures", Naval Research Logistics 51, 2004.
//
// Each of its three approaches builds a schedule on expected durations. Where the shop is
// disturbed, it hands over only the release dates.
package bollapragada

import (
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// Handover is what the three approaches do with their schedules.
type Handover struct {
	IdleTime IdleTime
	// Rule runs the shop from the release dates. If it is nil, the approach's own method does.
	Rule *dispatch.Rule
	// KeepSchedule runs the schedule itself in a shop without noise and failures, as section 5 does.
	KeepSchedule bool
	// Training is the number of futures on which a best of several is chosen.
	Training int
}

// An automatic Training simulates about so many operations for each candidate, in at most so many futures.
const (
	trainingOperations  = 5000
	mostTrainingFutures = 50
)

// releases turns a schedule into a plan whose Times are the jobs' release dates. If the schedule
// itself is to be run, the plan has its Sequences, and Times goes on with the operations' starts.
func (h *Handover) releases(ctx context.Context, s *setting, timed *schedule.Schedule, seed sim.Seed) *sim.Plan {
	h.IdleTime.insert(ctx, s, timed, seed)
	plan := &sim.Plan{Cost: s.graph.Cost(timed.Start, timed.End), Costed: true}
	for _, job := range s.graph.Jobs {
		plan.Times = append(plan.Times, timed.Start[job.First])
	}
	if h.KeepSchedule && !trial.Disturbed(s.real) {
		plan.Sequences, plan.Times = s.graph.Plan(timed).Sequences, append(plan.Times, make([]models.Time, s.real.Shop.Operations())...)
		for number, op := range s.graph.Nodes(nil) {
			if op != schedule.None {
				plan.Times[len(s.graph.Jobs)+number] = timed.Start[op]
			}
		}
	}
	return plan
}

// execute returns the controller for a plan from [Handover.releases].
func (h *Handover) execute(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if len(plan.Sequences) == 0 {
		return dispatch.WithRelease(h.Rule, dispatch.ReleaseAt(plan.Times))
	}
	starts := plan.Times[len(problem.Shop.Jobs):]
	return &scheduleThenRule{Keyer: h.Rule, Controller: follow.New(&sim.Plan{Sequences: plan.Sequences, Times: starts}), rule: h.Rule, releases: plan.Times}
}

// scheduleThenRule keeps to a schedule until an unannounced outage, and then leaves the shop to a rule.
type scheduleThenRule struct {
	sim.Controller
	sim.Keyer
	rule     *dispatch.Rule
	releases []models.Time
}

func (c *scheduleThenRule) Release(_ *sim.State, job int) models.Time { return c.releases[job] }

// Routing leaves the choice of machines to the schedule. A run keeps its routing to the end.
func (*scheduleThenRule) Routing() sim.Routing { return sim.FirstFree }

func (c *scheduleThenRule) Observe(_ *sim.State, events []sim.Event) {
	if hasFailure(events) {
		c.Controller = c.rule
	}
}

func hasFailure(events []sim.Event) bool {
	return slices.ContainsFunc(events, func(e sim.Event) bool { return e.Kind == sim.Failure })
}

// best returns the plan that costs least when executed. The paper picks on the runs that it
// reports; this picks on training futures.
func (h *Handover) best(ctx context.Context, s *setting, plans []*sim.Plan, execute func(*sim.Plan) sim.Controller, seed sim.Seed) (*sim.Plan, error) {
	if len(plans) == 1 {
		return plans[0], nil
	}
	floor, best, least := trial.New(s.real, false), plans[0], math.Inf(1)
	futures := h.futures(s.real)
	for _, plan := range plans {
		total := 0.0
		for n := 0; n < futures && !math.IsInf(total, 1); n++ {
			if ctx.Err() != nil {
				return best, floor.Err()
			}
			total += floor.Try(execute(plan), sim.Sample(seed.For("training").At(n)))
		}
		if total < least {
			best, least = plan, total
		}
	}
	return best, floor.Err()
}

func (h *Handover) futures(problem *sim.Problem) int {
	switch {
	case !trial.Disturbed(problem):
		return 1
	case h.Training == budget.Auto:
		return budget.Affordable(problem, trainingOperations, mostTrainingFutures)
	}
	return h.Training
}
