package robust

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/optimize"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestARevisionStartsFromTheOrderInForceWithNewJobsLast(t *testing.T) {
	r := newReviser(schedule.GraphOf(plantest.RandomShop(5, 1)), nil, 0)
	r.adopt(optimize.Solution{Order: []int{3, 0, 2}})
	if got := r.current().Order; !slices.Equal(got, []int{3, 0, 2, 1, 4}) {
		t.Errorf("got %v", got)
	}
}

// Setting up takes 60 for each operation, and twice that with 200 jobs to a machine. A move takes
// 60 and one for each operation. The credit is three allowances.
func TestARevisionSpendsHalfItsCreditOrMakesEnoughMoves(t *testing.T) {
	for _, c := range []struct {
		jobs             int
		allowance, spent float64
	}{{3, 1e6, 180 + 4*3*3*63}, {10, 1000, 600 + 12*70}, {200, 20_000, 24_000 + 23*260}} {
		problem := plantest.RandomShop(c.jobs, 1)
		problem.Objective = models.MeanFlowTime
		g := schedule.GraphOf(problem)
		r := newReviser(g, optimize.TimerOf(g, nil), c.allowance)
		shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
			if s.Now() == 0 {
				r.revise(s, r.current())
				if r.affords(s) {
					t.Error("it would revise twice at one instant")
				}
			}
		}), sim.Future{})
		if got := 3*c.allowance - r.credit; got != c.spent {
			t.Errorf("%+v: it spent %v", c, got)
		}
	}
}

// Job 0 is in force on its slow machine. It waits for job 2, and that and job 1 are new.
func TestTheSolutionInForceKeepsItsPoolsAndPlacesNewJobs(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs = []models.Job{timesOnBoth(0, 9, 1), timesOnBoth(0, 1, 4), timesOnBoth(0, 3, 2)}
	problem.Shop.Jobs[0].After = []int{2}
	r := newReviser(schedule.GraphOf(problem), nil, 0)
	r.adopt(optimize.Solution{Order: []int{0}, Pools: []int{0}})
	if got := r.current(); !slices.Equal(got.Order, []int{2, 0, 1}) || !slices.Equal(got.Pools, []int{0, 1, 1}) {
		t.Errorf("got %+v", got)
	}
	if r.isElsewhere(0, 0) || !r.isElsewhere(0, 1) || !r.isElsewhere(1, 0) || r.rank(0) != 1 || r.rank(schedule.None) != 0 {
		t.Errorf("the ranks are %v and the pools %v", r.ranks, r.pools)
	}
}
