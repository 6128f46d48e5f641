// Package trial lets a planner try controllers out on the one simulator, and sizes its budgets.
package trial

import (
	"context"
	"fmt"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Floor is a floor for trials. It keeps the first error, so that a search need not check each
// trial; one that fails costs infinitely much.
type Floor struct {
	*sim.Floor
	// Trials counts the runs so far.
	Trials    int
	objective models.Measure
	err       error
}

// New returns a floor for a problem, which keeps schedules if record is set.
func New(problem *sim.Problem, record bool) *Floor { return With(problem, sim.Options{Record: record}) }

// With returns a floor with any options.
func With(problem *sim.Problem, options sim.Options) *Floor {
	return &Floor{Floor: sim.NewFloor(problem, options), objective: problem.Objective}
}

// Err returns the first error of any trial.
func (f *Floor) Err() error { return f.err }

// EndRunOnError is for a controller's floor. It ends the real run with the first error of any trial.
func (f *Floor) EndRunOnError() {
	if f.err != nil {
		panic(fmt.Errorf("in a trial run, %w", f.err))
	}
}

// Trials are short, and one that a time limit cut off would leave the planner with nothing.
var uninterrupted = context.Background()

// Planned returns the objective when all goes as planned.
func (f *Floor) Planned(controller sim.Controller) float64 { return f.Try(controller, sim.Future{}) }

// Try returns the objective in a future.
func (f *Floor) Try(controller sim.Controller, future sim.Future) float64 {
	return f.cost(f.Run(uninterrupted, controller, future))
}

// From returns the objective of going on from a state.
func (f *Floor) From(state *sim.State, controller sim.Controller, future sim.Future) float64 {
	return f.cost(f.Resume(uninterrupted, state, controller, future))
}

// Expected returns the mean objective over a number of futures, the same for the same seed.
// fresh returns a controller that is ready for a run.
func (f *Floor) Expected(fresh func() sim.Controller, seed sim.Seed, futures int) float64 {
	total := 0.0
	for n := range futures {
		total += f.Try(fresh(), sim.Sample(seed.At(n)))
	}
	return total / float64(futures)
}

func (f *Floor) cost(err error) float64 {
	if f.Trials++; err != nil {
		if f.err == nil {
			f.err = err
		}
		return math.Inf(1)
	}
	// A ratio is NaN where there is no work or no weight, and then nothing is at stake.
	if cost := f.Value(f.objective); !math.IsNaN(cost) {
		return cost
	}
	return 0
}

// Disturbed reports whether chance has any part in a problem.
func Disturbed(problem *sim.Problem) bool {
	for m := range problem.Failures {
		if problem.Failures[m].Occur() {
			return true
		}
	}
	return !problem.Noise.IsZero()
}

// Auto in place of a size or a budget asks for one that fits the shop.
const Auto = -1

// Affordable returns how many runs of a static shop, from 1 to most, take about as long as
// simulating so many operations. Long queues make each operation cost more.
func Affordable(shop *models.Shop, operations float64, most int) int {
	queue := float64(len(shop.Jobs)) / float64(len(shop.Machines))
	return int(max(1, min(float64(most), operations/(float64(shop.Operations())*max(1, queue/20)))))
}

// Count is a fact that is a number.
func Count[N int | float64](name string, number N) sim.Fact {
	return sim.Fact{Name: name, Number: float64(number)}
}

// Flag is a fact that is 1 or 0, so that its mean over instances is a share.
func Flag(name string, set bool) sim.Fact {
	if set {
		return Count(name, 1)
	}
	return Count(name, 0)
}
