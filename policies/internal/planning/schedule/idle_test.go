package schedule_test

import (
	"context"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// In dearToHold the first job is cheap to make late and dear to hold. It runs 0-1 on machine 0, and waits for
// machine 1 until 5. The second follows it on machine 0, and would be late if it were moved.
func dearToHold() (*schedule.Graph, *schedule.Schedule) {
	problem := shoptest.Problem(shoptest.Job(0, 6, 1, 0, 1, 1, 1), shoptest.Job(0, 2, 1, 0, 1), shoptest.Job(0, 5, 9, 1, 5))
	problem.Objective, problem.Shop.Jobs[0].Operations[0] = models.TotalCost, models.NewOperation(0, shoptest.T(1), 3)
	g, s := schedule.GraphOf(problem), &schedule.Schedule{}
	g.Arrange(s, [][]int{{0, 2}, {3, 1}})
	return g, s
}

func TestIdleTimeMayMakeAJobLateUnlessTheContextHasEnded(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for ctx, want := range map[context.Context]float64{t.Context(): 3*2 + 4, ended: 3 * 6} {
		g, s := dearToHold()
		g.InsertIdleTime(ctx, s)
		if got := g.Cost(s.Start, s.End); !shoptest.Close(got, want) {
			t.Errorf("context %v: got %v, want %v", ctx.Err(), got, want)
		}
	}
}

// Without work for a search, no job is made late.
func TestIdleTimeKeepsToItsWork(t *testing.T) {
	for work, want := range map[float64]float64{100: 3*2 + 4, 0: 3 * 6} {
		g, s := dearToHold()
		g.InsertIdleTimeWithin(t.Context(), s, work)
		if got := g.Cost(s.Start, s.End); !shoptest.Close(got, want) {
			t.Errorf("with a work of %v it costs %v, want %v", work, got, want)
		}
	}
}
