// Package trial lets a planner try controllers out on the one simulator.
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
	ctx       context.Context
	err       error
}

// New returns a floor for a problem, which keeps schedules if record is set.
func New(problem *sim.Problem, record bool) *Floor { return With(problem, sim.Options{Record: record}) }

// With returns a floor with any options.
func With(problem *sim.Problem, options sim.Options) *Floor {
	return &Floor{Floor: sim.NewFloor(problem, options), objective: problem.Objective, ctx: context.Background()}
}

// Err returns the first error of any trial.
func (f *Floor) Err() error { return f.err }

// EndRunOnError is for a controller's floor. It ends the real run with the first error of any trial.
func (f *Floor) EndRunOnError() {
	if f.err != nil {
		panic(fmt.Errorf("in a trial run, %w", f.err))
	}
}

// StopWith makes later trials end when a context does. One that is cut off costs infinitely much,
// and is no error. A planner calls it once it has a first plan to fall back on.
func (f *Floor) StopWith(ctx context.Context) { f.ctx = ctx }

// Stopped reports whether further trials are useless: one has failed, or the context has ended.
func (f *Floor) Stopped() bool { return f.err != nil || f.ctx.Err() != nil }

// Planned returns the objective when all goes as planned.
func (f *Floor) Planned(controller sim.Controller) float64 { return f.Try(controller, sim.Future{}) }

// Try returns the objective in a future.
func (f *Floor) Try(controller sim.Controller, future sim.Future) float64 {
	return f.cost(f.Run(f.ctx, controller, future))
}

// From returns the objective of going on from a state.
func (f *Floor) From(state *sim.State, controller sim.Controller, future sim.Future) float64 {
	return f.cost(f.Resume(f.ctx, state, controller, future))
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
	f.Trials++
	if err != nil {
		if !f.Stopped() {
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
	return !problem.Noise.IsZero() || problem.Shop.Features()&models.Ranges != 0
}
