package robust

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/sim"
)

// entrant is one way to run a shop, with its costs in the training futures so far.
type entrant struct {
	number int
	fresh  func() sim.Controller
	costs  []float64
	// failed says that it could not finish in some future. Such a run is slow, and no further one can save it.
	failed atomic.Bool
}

func (e *entrant) mean() (cost float64, known bool) {
	if len(e.costs) == 0 || slices.Contains(e.costs, math.Inf(1)) {
		return 0, false
	}
	return floats.Sum(e.costs) / float64(len(e.costs)), true
}

// race returns the best of so many controllers, by successive halving: each round drops the worse
// half, and gives the others more futures. It simulates about so many operations. Where those are too
// few for all controllers, the first ones run. If ctx ends, it returns the leader so far.
func race(ctx context.Context, problem *sim.Problem, count int, fresh func(int) sim.Controller, operations float64, seed sim.Seed) (*entrant, error) {
	runs, most := budget.Affordable(problem, operations, count*mostTrainingFutures), mostTrainingFutures
	if !trial.Disturbed(problem) {
		most = 1
	}
	field := make([]*entrant, min(count, max(1, runs/2)))
	for i := range field {
		field[i] = &entrant{number: i, fresh: func() sim.Controller { return fresh(i) }}
	}
	for futures, rounds := 0, bits.Len(uint(len(field)-1)); len(field) > 1 && futures < most; field = field[:(len(field)+1)/2] {
		futures = min(most, futures+max(1, runs/rounds/len(field)))
		if err := train(ctx, problem, field, futures, seed); err != nil || ctx.Err() != nil {
			return field[0], err
		}
		slices.SortStableFunc(field, func(a, b *entrant) int { return cmp.Compare(floats.Sum(a.costs), floats.Sum(b.costs)) })
	}
	return field[0], nil
}

// train runs each entrant until it has so many futures. One that cannot finish, or is cut off, costs infinitely much.
func train(ctx context.Context, problem *sim.Problem, field []*entrant, futures int, seed sim.Seed) error {
	const futuresPerTask = 4 // making a floor takes about as long as a run
	done := len(field[0].costs)
	size := min(futuresPerTask, max(1, len(field)/2))
	tasks := (futures - done + size - 1) / size
	for _, e := range field {
		e.costs = append(e.costs, slices.Repeat([]float64{math.Inf(1)}, futures-done)...)
	}
	errs := make([]error, len(field)*tasks)
	parallel.Do(ctx, len(errs), func(task int) {
		if ctx.Err() != nil || field[task/tasks].failed.Load() {
			return
		}
		e, first, floor := field[task/tasks], done+task%tasks*size, trial.New(problem, false)
		floor.StopWith(ctx)
		for n := first; n < min(futures, first+size) && !floor.Stopped(); n++ {
			e.costs[n] = floor.Try(e.fresh(), sim.Sample(seed.At(n)))
			if floor.Unfinished() != nil {
				e.failed.Store(true) // another entrant may get through
				return
			}
		}
		errs[task] = floor.Err()
	})
	return cmp.Or(errs...)
}
