package trial

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// hundred has a hundred jobs of length 1 that are due at once, and so costs 5,050.
func hundred() *sim.Problem {
	var jobs []models.Job
	for range 100 {
		jobs = append(jobs, shoptest.Job(0, 0, 1, 0, 1))
	}
	return shoptest.Problem(jobs...)
}

func TestATrialThatIsCutOffIsNoError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	floor := New(hundred(), false)
	floor.StopWith(ctx)
	if cost := floor.Expected(func() sim.Controller { return dispatch.FIFO }, 1, 3); cost != 5050 || floor.Stopped() {
		t.Errorf("got %v", cost)
	}
	cancel()
	if cost := floor.Planned(dispatch.FIFO); !math.IsInf(cost, 1) || !floor.Stopped() || floor.Err() != nil || floor.Trials != 4 {
		t.Errorf("got %v and %v after %d trials", cost, floor.Err(), floor.Trials)
	}
	floor.EndRunOnError()
}

type idler struct{}

func (idler) Choose(*sim.State, int, []sim.Waiting) sim.Decision { return sim.Wait() }

func TestAFailedTrialIsKeptAndEndsTheRun(t *testing.T) {
	floor := New(hundred(), false)
	cost := floor.Planned(idler{})
	floor.Planned(dispatch.FIFO)
	if !math.IsInf(cost, 1) || floor.Err() == nil || !floor.Stopped() {
		t.Errorf("got %v and %v", cost, floor.Err())
	}
	defer func() {
		if recover() == nil {
			t.Error("the run went on")
		}
	}()
	floor.EndRunOnError()
}

func TestNothingIsAtStakeWithoutWork(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 0))
	problem.Objective = models.NormalizedTardiness
	if cost := New(problem, false).Planned(dispatch.FIFO); cost != 0 {
		t.Errorf("got %v", cost)
	}
}

// The machine's only shift ends at 8, and a job of length 1 that is released at 9 misses it.
func TestATrialThatCannotFinishIsAnErrorOnlyIfNoneDoes(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1))
	shoptest.WithShifts(problem.Shop, shoptest.Once(0, 0, 0, 8))
	late := dispatch.WithRelease(dispatch.FIFO, dispatch.ReleaseAt([]models.Time{shoptest.T(9)}))
	floor := New(problem, false)
	if cost := floor.Try(late, sim.Future{}); !math.IsInf(cost, 1) || !errors.Is(floor.Err(), sim.ErrCannotFinish) {
		t.Errorf("at first it gives %v and %v", cost, floor.Err())
	}
	floor.Try(dispatch.FIFO, sim.Future{})
	if cost := floor.Try(late, sim.Future{}); !math.IsInf(cost, 1) || floor.Stopped() || floor.Unfinished() == nil {
		t.Errorf("after a run that finished it gives %v and %v", cost, floor.Err())
	}
	if floor.Planned(late); !errors.Is(floor.Err(), sim.ErrCannotFinish) {
		t.Errorf("a run that must finish gives %v", floor.Err())
	}
}
