package budget

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

func TestABudgetIsReleasedInEqualShares(t *testing.T) {
	b := New(100, 4)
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
		if got := Affordable(shoptest.Problem(jobs...), c.operations, 99); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
