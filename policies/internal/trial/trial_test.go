package trial

import (
	"context"
	"math"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestABudgetIsReleasedInEqualShares(t *testing.T) {
	b := NewBudget(100, 4)
	for i, step := range []struct {
		advance              bool
		spend                float64
		available, exhausted bool
	}{
		{false, 24, true, false}, {false, 1, false, false}, {false, 35, false, false}, // 60 spent of 25
		{true, 0, false, false}, {true, 0, true, false}, // of 50, and of 75
		{true, 39, true, false}, {true, 1, false, true}, {true, 0, false, true},
	} {
		if step.advance {
			b.Advance()
		}
		b.Spend(step.spend)
		if b.Available() != step.available || b.Exhausted() != step.exhausted {
			t.Errorf("step %d: %+v", i, b)
		}
	}
}

func TestLongQueuesMakeRunsLessAffordable(t *testing.T) {
	for _, c := range []struct {
		jobs       int
		operations float64
		want       int
	}{{10, 1000, 50}, {40, 800, 10}, {80, 3200, 10}, {10, 1, 1}, {10, 1e9, 99}} {
		var jobs []models.Job
		for range c.jobs {
			jobs = append(jobs, shoptest.Job(0, 0, 1, 0, 1, 1, 1))
		}
		if got := Affordable(shoptest.Problem(jobs...).Shop, c.operations, 99); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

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
