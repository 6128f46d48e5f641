// Package kutanoglu has the method of Kutanoglu and Wu, "Improving Schedule Robustness via
// Stochastic Analysis and Dynamic Adaptation", Lehigh University report 98T-001, 1998.
//
// Each operation is allowed the time that it fits with some confidence, and time is cut into
// periods. Machine capacity is replaced by a price for each machine and period, so that each job
// can be scheduled alone. A subgradient search raises the prices where jobs overlap. The start
// times of its best round rank the operations, and the shop dispatches by that ranking.
package kutanoglu

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// Lagrange ranks operations by a Lagrangean relaxation with chance constraints, and dispatches by
// that ranking as the shop runs.
type Lagrange struct {
	// Confidence is the chance with which an operation must fit the time allowed for it.
	Confidence float64
	// MeanTimes allows each operation its mean time instead, as the paper's rival does.
	MeanTimes bool
	// Resolution is the length of the longest operation after scaling; 0 does not scale.
	Resolution int
	// Iterations that are not positive are the paper's, or fewer on a large shop.
	Iterations int
	// Shift makes due dates earlier in the relaxation (section 4.4.4).
	Shift models.Time

	// The choices of section 4.3, and of step 6.
	ScaledUpperBound, RankByATC, Active, KeepBestLowerBound bool
	ATC                                                     *dispatch.Rule

	// Fallback runs plain ATC in place of the ranking if that costs less on Training futures.
	// It is not in the paper.
	Fallback bool
	Training int
}

// Automatic training uses mostFutures, or as many as simulate trainingOperations.
const mostFutures, trainingOperations = 200, 1e6

const (
	zeroBoundWarning = "The relaxation's lower bound stayed at 0, so its ranking says little; a larger shift may help."
	stopsWarning     = "The relaxation leaves out the later stops, because they are too many or too far off."
)

// Check implements [sim.Checker].
func (l *Lagrange) Check(problem *sim.Problem) error {
	_, err := l.period(schedule.GraphOf(problem), nil, 0)
	return err
}

// Hedge implements [sim.Hedger]. The plan's Times hold the ranking, or nothing for plain ATC.
func (l *Lagrange) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	scaled, err := l.scale(ctx, problem)
	if err != nil {
		return nil, err
	}
	search, err := l.newSubgradient(problem, scaled)
	if err != nil {
		return nil, err
	}
	if err := search.run(ctx); err != nil {
		return nil, err
	}
	plan, floor := &sim.Plan{Times: search.kept, Costed: true}, search.realFloor
	fellBack := l.Fallback && l.atcCostsLess(ctx, floor, problem, search.kept, seed)
	if fellBack {
		plan.Times = nil
	}
	plan.Cost, plan.Facts = floor.Planned(l.Controller(problem, plan)), facts(scaled, search, fellBack)
	return plan, floor.Err()
}

// atcCostsLess compares plain ATC with a ranking on the same futures. If ctx ends before the first
// of them, ATC is the safer choice.
func (l *Lagrange) atcCostsLess(ctx context.Context, floor *trial.Floor, problem *sim.Problem, r ranking, seed sim.Seed) bool {
	ranked := l.controller(r)
	if !trial.Disturbed(problem) {
		return floor.Planned(l.ATC) < floor.Planned(ranked)
	}
	futures := l.Training
	if futures == budget.Auto {
		futures = budget.Affordable(problem, trainingOperations, mostFutures)
	}
	saving, tried := 0.0, 0
	for ; tried < futures && ctx.Err() == nil && floor.Err() == nil && !math.IsInf(saving, 0) && !math.IsNaN(saving); tried++ {
		future := sim.Sample(seed.At(tried))
		saving += floor.Try(ranked, future) - floor.Try(l.ATC, future)
	}
	return saving > 0 || tried == 0
}

func facts(scaled *scaledProblem, search *subgradient, fellBack bool) []sim.Fact {
	// Bounds are those of the scaled problem, turned back into the user's time units.
	lower, period := max(0, search.lower), scaled.period.Float()
	facts := []sim.Fact{
		fact.Count("lower_bound", lower*period), fact.Count("upper_bound", search.upper*period),
		fact.Count("iterations", search.iterations), fact.Count("period", period), fact.Count("periods", search.relaxation.horizon),
		fact.Flag("fell_back", fellBack),
	}
	switch {
	case scaled.lacksStops:
		facts = append(facts, sim.Fact{Name: "warning", Text: stopsWarning})
	case lower < rounding:
		facts = append(facts, sim.Fact{Name: "warning", Text: zeroBoundWarning})
	}
	return facts
}

// Controller implements [sim.Policy].
func (l *Lagrange) Controller(_ *sim.Problem, plan *sim.Plan) sim.Controller {
	if len(plan.Times) == 0 {
		return l.ATC
	}
	return l.controller(plan.Times)
}
