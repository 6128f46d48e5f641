package floorsearch

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/sim"
)

// Plan searches a whole static shop from the best of some controllers. It returns sequences for [follow], with
// their cost in the only future or as planned, and how many moves it made. Moves that are more than one annealing
// needs go to several, each hotter than the last, which share the cores. If ctx ends, it returns the best so far.
func (s *Search) Plan(ctx context.Context, starts []sim.Controller, moves int, seed sim.Seed) (plan *sim.Plan, made int, err error) {
	whole := context.WithoutCancel(ctx)
	for _, start := range starts {
		if math.IsInf(s.Least, 1) {
			s.Offer(whole, start)
		} else {
			s.Offer(ctx, start)
		}
	}
	if math.IsInf(s.Least, 1) {
		return nil, 0, s.err
	}
	runs := make([]*Search, max(1, min(mostRuns, moves/max(1, runLength*s.Steps()*s.Steps()))))
	counts := make([]int, len(runs))
	parallel.Do(ctx, len(runs), func(n int) {
		run := New(s.problem, s.options)
		run.Futures, run.Fixed, run.Cost, run.trial = s.Futures, s.Fixed, s.Cost, append(run.trial, s.Best...)
		run.heating = math.Pow(heatingPerRun, float64(n))
		run.accept(run.price(whole, math.Inf(1)))
		runs[n], counts[n] = run, run.Anneal(ctx, moves/len(runs), seed.At(n).Rand())
	})
	for n, run := range runs {
		made += counts[n]
		if run.Least < s.Least {
			s.Best, s.Least = run.Best, run.Least
		}
	}
	plan, err = s.sequences(whole)
	return plan, made, err
}

// sequences returns what each unit does under the best list. Steps that hold inventory keep their starts.
func (s *Search) sequences(ctx context.Context) (*sim.Plan, error) {
	if math.IsInf(s.run(ctx, s.follower.Follow(s.Best), s.basis()), 1) {
		return nil, s.err
	}
	s.offered.read(s.floor, &s.shape)
	plan := &sim.Plan{Sequences: make([][]int, s.problem.Shop.Units()), Costed: true}
	for _, e := range s.offered.steps {
		if e.Unit >= 0 {
			plan.Sequences[e.Unit] = append(plan.Sequences[e.Unit], e.Operation)
		}
		if s.holds(e.Operation) {
			if plan.Times == nil {
				plan.Times = make([]models.Time, len(s.Best))
			}
			plan.Times[e.Operation] = e.Start
		}
	}
	plan.Cost = s.run(ctx, follow.New(plan), s.basis())
	if math.IsInf(plan.Cost, 1) {
		return nil, s.err
	}
	return plan, nil
}
