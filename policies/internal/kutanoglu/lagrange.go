// Package kutanoglu has the method of Kutanoglu and Wu, "Improving Schedule Robustness via
// Stochastic Analysis and Dynamic Adaptation", Lehigh University report 98T-001, 1998.
package kutanoglu

import (
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Lagrange ranks operations by a Lagrangean relaxation with chance constraints, and dispatches by
// that ranking as the shop runs.
type Lagrange struct {
	// Confidence is the chance with which an operation must fit the time allowed for it.
	Confidence float64
	// Resolution is the length of the longest operation after scaling; 0 does not scale.
	Resolution int
	// Iterations that are not positive are the paper's: 100, or 200 beyond 100 operations.
	Iterations int
	// Shift makes due dates earlier in the relaxation (section 4.4.4).
	Shift models.Time

	// The choices of section 4.3, and of step 6.
	ScaledUpperBound, RankByATC, Active, KeepBestLowerBound bool
	ATC                                                     *dispatch.Rule
}

// Check implements [sim.Checker].
func (l *Lagrange) Check(problem *sim.Problem) error {
	_, err := l.period(graph.Of(problem))
	return err
}

// Hedge implements [sim.Hedger] with the subgradient search of Figure 1. The plan's Times hold
// each operation's start and then its end in the Lagrangean schedule.
func (l *Lagrange) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, _ sim.Seed) (*sim.Plan, error) {
	scaled, period, err := l.scale(problem)
	if err != nil {
		return nil, err
	}
	scaledFloor, realFloor := trial.New(scaled, true), trial.New(problem, false)
	target := scaledFloor.Planned(dispatch.New(l.ATC, l.Active))
	if scaledFloor.Err() != nil {
		return nil, scaledFloor.Err()
	}
	r := newRelaxation(scaled.Shop, scaledFloor.State().Now())
	ranking, plan := make([]models.Time, 2*problem.Shop.Operations()), &sim.Plan{Costed: true}
	controller := l.controller(ranking)

	// The schedule of step 3 is the first ranking. It stands if the first bound already meets it.
	for _, e := range scaledFloor.Schedule().Operations {
		ranking[2*e.Operation], ranking[2*e.Operation+1] = e.Start/models.TimeUnit, e.End/models.TimeUnit
	}
	score := func(lower, upper float64) float64 {
		switch {
		case l.KeepBestLowerBound:
			return -lower
		case l.ScaledUpperBound:
			return upper
		}
		return realFloor.Planned(controller)
	}
	alpha, stalled, bestLower, iteration := 2.0, 0, math.Inf(-1), 0
	bestScore := score(bestLower, target)
	plan.Times = slices.Clone(ranking)
	for iteration < l.iterations(r) && (iteration == 0 || ctx.Err() == nil) {
		iteration++
		lower := r.solve(ranking)
		upper := scaledFloor.Planned(controller)
		target = min(target, upper)
		if s := score(lower, upper); s < bestScore {
			bestScore, plan.Times = s, slices.Clone(ranking)
		}
		if stalled++; lower > bestLower {
			bestLower, stalled = lower, 0
		} else if stalled == 3 {
			alpha, stalled = alpha/2, 0
		}
		if !r.step(alpha * (target - lower)) {
			break
		}
	}
	plan.Cost = realFloor.Planned(l.controller(plan.Times))
	// Bounds are those of the scaled problem, turned back into the user's time units.
	plan.Facts = []sim.Fact{
		trial.Count("lower_bound", bestLower*period.Float()), trial.Count("upper_bound", target*period.Float()),
		trial.Count("iterations", iteration), trial.Count("period", period.Float()), trial.Count("periods", r.horizon),
	}
	return plan, realFloor.Err()
}

func (l *Lagrange) iterations(r *relaxation) int {
	const affordableCells = 4e9
	operations := r.shop.Operations()
	switch {
	case l.Iterations > 0:
		return l.Iterations
	case operations <= 100:
		return 100
	}
	return max(10, min(200, affordableCells/(operations*r.span)))
}

// Controller implements [sim.Policy].
func (l *Lagrange) Controller(_ *sim.Problem, plan *sim.Plan) sim.Controller {
	return l.controller(plan.Times)
}

// controller dispatches by a ranking. It binds only between operations that are candidates
// together (section 3.3), and is no precedence constraint.
func (l *Lagrange) controller(ranking []models.Time) sim.Controller {
	if !l.RankByATC {
		// The earliest start also honors every fully ranked pair.
		weak := &dispatch.Rule{Fixed: func(_ *sim.State, w *sim.Waiting) float64 { return float64(ranking[2*w.Operation()]) }}
		return dispatch.New(weak, l.Active)
	}
	return &dispatch.Controller{Rule: l.ATC, Active: l.Active, Narrow: func(_ *sim.State, candidates []sim.Waiting) []sim.Waiting {
		firstEnd := models.Never
		for i := range candidates {
			op := candidates[i].Operation()
			firstEnd = min(firstEnd, max(ranking[2*op]+1, ranking[2*op+1]))
		}
		return slices.DeleteFunc(candidates, func(w sim.Waiting) bool { return ranking[2*w.Operation()] >= firstEnd })
	}}
}
