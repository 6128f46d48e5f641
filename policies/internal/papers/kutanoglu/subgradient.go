package kutanoglu

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

const (
	// The settings of section 4.1.
	firstAlpha, stallsPerHalving      = 2, 3
	smallShop                         = 100 // operations
	smallIterations, largerIterations = 100, 200

	// Automatic iterations are fewer where they would pass either budget: the relaxation's cells,
	// or the operations that one floor simulates.
	affordableCells, affordableOperations = 4e9, 1e7
)

// subgradient is the search of Figure 1.
type subgradient struct {
	*Lagrange
	relaxation             *relaxation
	scaledFloor, realFloor *trial.Floor

	// The best bounds so far, on the scaled problem.
	lower, upper       float64
	alpha              float64
	stalls, iterations int

	current, kept ranking
	keptScore     float64
}

// newSubgradient does steps 3 and 4. ATC's schedule is the first ranking, and stands unless a
// later one scores better.
func (l *Lagrange) newSubgradient(problem *sim.Problem, scaled *scaledProblem) (*subgradient, error) {
	s := &subgradient{
		Lagrange: l, scaledFloor: trial.New(scaled.Problem, true), realFloor: trial.New(problem, false),
		lower: math.Inf(-1), alpha: firstAlpha, current: newRanking(problem.Shop.Operations()),
	}
	s.upper = s.scaledFloor.Planned(dispatch.New(l.ATC, l.Active))
	if err := s.scaledFloor.Err(); err != nil {
		return nil, err
	}
	makespan := s.scaledFloor.State().Now()
	if scaled.openFor != nil { // on the scaled floor all work pauses, which may be quicker
		makespan = max(makespan, scaled.length*models.TimeUnit)
	}
	s.relaxation = newRelaxation(scaled.Problem, makespan)
	s.relaxation.openFor = scaled.openFor
	s.upper = s.upperBound(s.upper)
	for _, e := range s.scaledFloor.Schedule().Operations {
		s.current.set(e.Operation, periods(e.Start), periods(e.End))
	}
	s.kept, s.keptScore = slices.Clone(s.current), s.score(s.lower, s.upper)
	return s, nil
}

// upperBound returns the bound that the scaled floor's last run gives, which had some cost there.
func (s *subgradient) upperBound(cost float64) float64 {
	if s.relaxation.openFor == nil || s.scaledFloor.Err() != nil {
		return cost
	}
	return s.relaxation.retime(s.scaledFloor.Schedule())
}

// run does step 5, until the bounds meet, the iterations are spent or ctx ends.
func (s *subgradient) run(ctx context.Context) error {
	for most := s.mostIterations(); s.iterations < most && ctx.Err() == nil; {
		s.iterations++
		lower := s.relaxation.solve(s.current)
		s.record(lower, s.upperBound(s.scaledFloor.Planned(s.controller(s.current))))
		if !s.relaxation.step(s.alpha * (s.upper - lower)) {
			break
		}
	}
	return cmp.Or(s.scaledFloor.Err(), s.realFloor.Err())
}

func (s *subgradient) mostIterations() int {
	if s.Iterations > 0 {
		return s.Iterations
	}
	shop, most := s.relaxation.shop, largerIterations
	if shop.Operations() <= smallShop {
		most = smallIterations
	}
	return min(budget.Affordable(&sim.Problem{Shop: shop}, affordableOperations, most), max(1, affordableCells/s.relaxation.cells()))
}

// record takes in the bounds of the current ranking (steps 5.3 and 5.4).
func (s *subgradient) record(lower, upper float64) {
	if score := s.score(lower, upper); score < s.keptScore {
		s.keptScore = score
		copy(s.kept, s.current)
	}
	s.upper = min(s.upper, upper)
	s.stalls++
	if lower > s.lower {
		s.lower, s.stalls = lower, 0
	} else if s.stalls == stallsPerHalving {
		s.alpha, s.stalls = s.alpha/2, 0
	}
}

// score is what step 6 minimizes, for the current ranking.
func (s *subgradient) score(lower, upper float64) float64 {
	switch {
	case s.KeepBestLowerBound:
		return -lower
	case s.ScaledUpperBound:
		return upper
	}
	return s.realFloor.Planned(s.controller(s.current))
}
