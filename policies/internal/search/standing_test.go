package search

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestARevisionStartsFromTheOrderInForceWithNewJobsLast(t *testing.T) {
	o := newStanding(graph.Of(randomShop(5, 1)), nil, 0)
	o.adopt([]int{3, 0, 2})
	if got := o.inForce(); !slices.Equal(got, []int{3, 0, 2, 1, 4}) {
		t.Errorf("got %v", got)
	}
}

// Setting up takes 60 for each operation, and twice that with 200 jobs to a machine. A move takes
// 60 and one for each operation. The credit is three wages.
func TestARevisionSpendsHalfItsCreditOrMakesEnoughMoves(t *testing.T) {
	for _, c := range []struct {
		jobs        int
		wage, spent float64
	}{{3, 1e6, 180 + 4*3*3*63}, {10, 1000, 600 + 12*70}, {200, 20_000, 24_000 + 23*260}} {
		problem := randomShop(c.jobs, 1)
		problem.Objective = models.MeanFlowTime
		g := graph.Of(problem)
		o := newStanding(g, evaluatorOf(g, nil), c.wage)
		shoptest.Run(t, problem, sim.Options{}, watcher(func(s *sim.State) {
			if s.Now() == 0 {
				o.revise(s, o.inForce(), 1)
				if o.affords(s, 0) {
					t.Error("it would revise twice at one instant")
				}
			}
		}), sim.Future{})
		if got := 3*c.wage - o.credit; got != c.spent {
			t.Errorf("%+v: it spent %v", c, got)
		}
	}
}
