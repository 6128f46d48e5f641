// Package maddox has the method of Maddox and Birge, "Using Second Moment Information in Stochastic
// Scheduling", University of Michigan technical report 96-1, 1996.
package maddox

import (
	"context"
	"fmt"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// SecondMoment keeps a whole schedule, and each time an operation ends asks whether another should
// take the next place on that unit (section 2).
type SecondMoment struct {
	// WorstCase judges schedules by the upper bound on expected tardiness, and not by the lower.
	WorstCase bool
	// C widens the set of replacements by so many standard deviations.
	C float64
	// UpdateSuccessors also tries each replacement with its job's later operations moved up.
	UpdateSuccessors bool
	// Work bounds all updates of a replication together, in operations timed.
	Work int
	ATC  *dispatch.Rule
}

const (
	// autoWork takes a core a few seconds.
	autoWork = 2e8
	// mostForWorstCase is the size beyond which autoWork pays for hardly any update.
	mostForWorstCase = 1000
	// The worst case is solved to this relative gap, or for so many sweeps.
	boundTolerance, boundSweeps = 1e-3, 30
)

// With these features a bound is only an estimate, and is not reported. A delay may reach into
// closed time, what is left of work in progress counts as certain, and failures in a setup do not count.
const (
	breakBestCase  = models.Shifts | models.WorkInProgress
	breakWorstCase = breakBestCase | models.Changeovers
)

// Check implements [sim.Checker].
func (p *SecondMoment) Check(problem *sim.Problem) error {
	if operations := problem.Shop.Operations(); p.WorstCase && operations > mostForWorstCase {
		return fmt.Errorf(`the worst-case bound is too slow for %d operations; its limit is %d, and bound = "best_case" has none`, operations, mostForWorstCase)
	}
	return nil
}

// Hedge implements [sim.Hedger]. The plan is ATC's schedule on expected durations.
func (p *SecondMoment) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, _ sim.Seed) (*sim.Plan, error) {
	expected := duration.New(problem).Expected()
	floor := trial.New(expected, true)
	plan := &sim.Plan{Cost: floor.Planned(p.ATC), Costed: true}
	if floor.Err() != nil {
		return nil, floor.Err()
	}
	g, features := schedule.GraphOf(expected), problem.Shop.Features()
	plan.Sequences = adapt.Sequences(g, floor.Floor)
	if features&breakBestCase == 0 {
		plan.Facts = append(plan.Facts, fact.Count("best_case", plan.Cost))
	}
	if p.WorstCase && features&breakWorstCase == 0 {
		u := newUpdater(p, problem, plan)
		// The first schedule's bound is no update, and does not depend on their budget.
		u.Graph, u.ctx, u.budget = g, ctx, budget.New(autoWork, 1)
		u.describe()
		plan.Facts = append(plan.Facts, fact.Count("worst_case", u.judge(u.Recorded(floor.Floor), math.Inf(1))))
	}
	return plan, nil
}

// Controller implements [sim.Policy].
func (p *SecondMoment) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return newUpdater(p, problem, plan)
}
