package schedule_test

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestPlaceTakesTheUnitThatEndsFirstAndThenIdlesLeast(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 4), shoptest.Job(5, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 0, 1))
	problem.Shop.Machines[0].Units = 2
	g := schedule.GraphOf(problem)
	s := g.Fit(&schedule.Schedule{})
	s.Order = []int{0, 1, 2, 3}
	g.Place(s)
	s.SortByStart()
	if !slices.Equal(s.Unit, []int{0, 1, 1, 0}) || !slices.Equal(s.Order, []int{0, 1, 3, 2}) || s.End[3] != shoptest.T(3) {
		t.Errorf("got %+v", s)
	}
}

func TestTheLatestStartAgreesWithASearchOfAllStarts(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, rapid.IntRange(1, 7).Draw(t, "time")))
		problem.Outages, problem.Failures = shoptest.Outages(t, problem.Shop, 4), []models.Failures{{Restart: rapid.Bool().Draw(t, "restart")}}
		g, from := schedule.GraphOf(problem), shoptest.T(rapid.IntRange(0, 5).Draw(t, "from"))
		for limit := range 60 {
			want := from
			for ready := from; ready < shoptest.T(limit); ready += shoptest.T(1) {
				if _, end := g.Run(0, 0, 0, ready); end <= shoptest.T(limit) {
					want = ready
				}
			}
			if got := g.Latest(0, 0, 0, from, shoptest.T(limit)); got != want {
				t.Fatalf("to end by %d it starts at %v, want %v", limit, got, want)
			}
		}
	})
}

// Job 0 is due at 20, but must leave machine 1 by 17 for job 1. Its first step holds no inventory.
func TestOperationsThatHoldInventoryStartAsLateAsIsHarmless(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 9, 0, 1, 0, 2, 1, 4), shoptest.Job(0, 20, 9, 1, 3))
	problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation {
		return models.NewOperation(op.Machine(), op.Time(), op.Time().Float()-1)
	})
	problem.Objective = models.TotalCost
	g, want := schedule.GraphOf(problem), []models.Time{0, shoptest.T(11), shoptest.T(13), shoptest.T(17)}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, time := range map[string]func(*schedule.Schedule){
		"the quick way": func(s *schedule.Schedule) { g.Delay(s); g.Settle(s) },
		"exactly":       func(s *schedule.Schedule) { g.InsertIdleTime(t.Context(), s) },
		"out of time":   func(s *schedule.Schedule) { g.InsertIdleTime(ended, s) },
	} {
		s := g.Adopt(&schedule.Schedule{}, [][]int{{0, 1}, {2, 3}})
		time(s)
		follower := follow.New(g.Plan(s))
		ran := g.Recorded(shoptest.Run(t, problem, sim.Options{}, follower, sim.Future{}))
		if !slices.Equal(s.Start, want) || !slices.Equal(ran.Start, want) || len(slices.Concat(follower.Left()...)) > 0 {
			t.Errorf("%s: planned %v and ran %v, want %v", name, s.Start, ran.Start, want)
		}
	}
}
