// Package trial lets a planner try controllers out on the one simulator.
package trial

import (
	"cmp"
	"context"
	"errors"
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
	Trials int
	ctx    context.Context
	err    error
	// unfinished says why the last trial could not finish, and anyFinished that some trial did.
	unfinished  error
	anyFinished bool
}

// New returns a floor for a problem, which keeps schedules if record is set.
func New(problem *sim.Problem, record bool) *Floor { return With(problem, sim.Options{Record: record}) }

// With returns a floor with any options.
func With(problem *sim.Problem, options sim.Options) *Floor {
	return &Floor{Floor: sim.NewFloor(problem, options), ctx: context.Background()}
}

// Err returns the first error of any trial. That the shop cannot finish in [Floor.Try] is one only
// while no trial has finished.
func (f *Floor) Err() error {
	if f.anyFinished {
		return f.err
	}
	return cmp.Or(f.err, f.unfinished)
}

// Unfinished returns why the shop could not finish in the last trial, or nil.
func (f *Floor) Unfinished() error { return f.unfinished }

// EndRunOnError is for a controller's floor. It ends the real run with the first error of any trial.
func (f *Floor) EndRunOnError() {
	if err := f.Err(); err != nil {
		panic(fmt.Errorf("in a trial run, %w", err))
	}
}

// StopWith makes later trials end when a context does. One that is cut off costs infinitely much,
// and is no error. A planner calls it once it has a first plan to fall back on.
func (f *Floor) StopWith(ctx context.Context) { f.ctx = ctx }

// Stopped reports whether further trials are useless: one has failed, or the context has ended.
func (f *Floor) Stopped() bool { return f.Err() != nil || f.ctx.Err() != nil }

// Planned returns the objective when all goes as planned. The run must finish, so that its schedule can be read.
func (f *Floor) Planned(controller sim.Controller) float64 {
	return f.mustFinish(f.Try(controller, sim.Future{}))
}

// Try returns the objective in a future. It is infinite if the shop cannot finish so, though it may
// under another controller.
func (f *Floor) Try(controller sim.Controller, future sim.Future) float64 {
	return f.cost(f.Run(f.ctx, controller, future))
}

// From returns the objective of going on from a state. The run must finish.
func (f *Floor) From(state *sim.State, controller sim.Controller, future sim.Future) float64 {
	return f.mustFinish(f.cost(f.Resume(f.ctx, state, controller, future)))
}

func (f *Floor) mustFinish(cost float64) float64 {
	f.err = cmp.Or(f.err, f.unfinished)
	return cost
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
	f.Trials, f.unfinished = f.Trials+1, nil
	if err != nil {
		if errors.Is(err, sim.ErrCannotFinish) {
			f.unfinished = err
		} else if f.ctx.Err() == nil {
			f.err = cmp.Or(f.err, err)
		}
		return math.Inf(1)
	}
	f.anyFinished = true
	return CostOf(f.Floor)
}

// CostOf returns the objective of a floor's last run. A ratio is NaN where there is no work or no weight, and then
// nothing is at stake.
func CostOf(floor *sim.Floor) float64 {
	cost := floor.Value(floor.State().Problem().Objective)
	if math.IsNaN(cost) {
		return 0
	}
	return cost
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
