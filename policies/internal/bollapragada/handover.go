// Package bollapragada has the methods of Bollapragada and Sadeh, "Proactive Release Procedures for
// Just-in-Time Job Shop Environments, Subject to Machine Failures", Naval Research Logistics 51, 2004.
//
// Each of its three approaches builds a schedule on expected durations, and hands over only the
// release dates.
package bollapragada

import (
	"cmp"
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/duration"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// IdleTime says on which durations idle time is inserted before the hand-over (A.4).
type IdleTime string

// The choices.
const (
	NoIdleTime       IdleTime = "none"
	ExpectedIdleTime IdleTime = "expected"
	SampledIdleTime  IdleTime = "sampled"
)

// Handover is what the three approaches do with their schedules.
type Handover struct {
	IdleTime IdleTime
	// Rule runs the shop from the release dates. If it is nil, the approach's own method does.
	Rule *dispatch.Rule
	// Training is the number of futures on which a best of several is chosen.
	Training int
}

// byRule executes a plan, whose Times are release dates.
func (h *Handover) byRule(plan *sim.Plan) sim.Controller {
	return dispatch.WithRelease(h.Rule, dispatch.ReleaseAt(plan.Times))
}

// setting is a problem as the planners see it.
type setting struct {
	real      *sim.Problem
	durations *duration.Model
	// These two have expected durations for times, and no disturbances.
	graph *graph.Graph
	floor *trial.Floor
}

func newSetting(problem *sim.Problem) *setting {
	s := &setting{real: problem, durations: duration.New(problem)}
	expected := s.durations.Expected()
	s.graph, s.floor = graph.Of(expected), trial.New(expected, true)
	return s
}

// releases turns a schedule into a plan whose Times are release dates.
func (h *Handover) releases(ctx context.Context, s *setting, schedule *graph.Schedule, seed sim.Seed) *sim.Plan {
	h.insertIdleTime(ctx, s, schedule, seed)
	plan := &sim.Plan{Cost: s.graph.Cost(schedule.Start, schedule.End), Costed: true}
	for _, job := range s.graph.Jobs {
		plan.Times = append(plan.Times, schedule.Start[job.First])
	}
	return plan
}

func (h *Handover) insertIdleTime(ctx context.Context, s *setting, schedule *graph.Schedule, seed sim.Seed) {
	switch h.IdleTime {
	case ExpectedIdleTime:
		s.graph.InsertIdleTime(ctx, schedule)
	case SampledIdleTime:
		// One sample would pass its luck on to the release dates, so they are averaged over several.
		const samples = 10
		mean, random := make([]models.Time, len(schedule.Start)), seed.For("durations").Rand()
		for range samples {
			sampled := graph.Of(s.real)
			sampled.Retime(func(machine int, planned models.Time) models.Time {
				return s.threePoint(machine, planned, random.Float64())
			})
			sampled.InsertIdleTime(ctx, schedule)
			for op := range mean {
				mean[op] += schedule.Start[op] / samples
			}
		}
		copy(schedule.Start, mean)
		s.graph.Settle(schedule)
	case NoIdleTime:
	}
}

// threePoint draws one of A.4's three durations. The paper fitted their chances and does not give
// them. Here a repair is added with the chance of a failure, and a standard deviation to a quarter
// of the rest.
func (s *setting) threePoint(machine int, planned models.Time, draw float64) models.Time {
	failures, fails := s.real.FailuresOf(machine), 0.0
	if failures.Occur() {
		fails = -math.Expm1(-float64(planned) / float64(failures.Up.Mean))
	}
	switch _, sd := s.durations.Moments(machine, planned); {
	case draw < fails:
		return planned + failures.Repair.Mean
	case draw < fails+(1-fails)/4:
		return planned + sd
	}
	return planned
}

// best returns the plan that costs least when executed. The paper picks on the runs that it
// reports; this picks on training futures.
func (h *Handover) best(ctx context.Context, s *setting, policy sim.Policy, plans []*sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	futures := h.Training
	if !trial.Disturbed(s.real) {
		futures = 1
	} else if futures == trial.Auto {
		futures = trial.Affordable(s.real.Shop, 5000, 50)
	}
	floor, best, least := trial.New(s.real, false), plans[0], math.Inf(1)
	for _, plan := range plans {
		if len(plans) == 1 || ctx.Err() != nil {
			break
		}
		if cost := floor.Expected(func() sim.Controller { return policy.Controller(s.real, plan) }, seed.For("training"), futures); cost < least {
			best, least = plan, cost
		}
	}
	return best, cmp.Or(s.floor.Err(), floor.Err())
}
