package exact

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func byFloor(t *rapid.T, problem *sim.Problem, g *schedule.Graph, s *schedule.Schedule) float64 {
	floor := shoptest.Run(t, problem, sim.Options{}, follow.New(g.Plan(s)), sim.Future{})
	return shoptest.Cost(problem.Shop, problem.Objective, shoptest.Steps(floor.Schedule()))
}

func TestEnumerationEqualsBruteForceWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, random := plantest.Mixed(t, 3, 2, shoptest.Regular...), plantest.Random(t)
		g, want := schedule.GraphOf(problem), shoptest.Optimum(problem, nil)
		for _, order := range []BranchOrder{ByMOD, AtRandom} {
			s := plantest.AtRandom(g, random)
			result := Enumerate(t.Context(), g, s, order, 1e7, random)
			if got := byFloor(t, problem, g, s); !shoptest.Close(got, want) || !result.Proven {
				t.Fatalf("%+v at a cost of %v, where the optimum is %v", result, got, want)
			}
		}
	})
}

// The short job could be done before the urgent one is released, so every active schedule starts
// with it. But it leaves the machine set up for the wrong family.
func TestWithSetupsTheOptimumNeedNotBeActive(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 99, 1, 0, 1), shoptest.Job(2, 3, 1, 0, 1))
	shop := problem.Shop
	for j := range shop.Jobs {
		shop.Jobs[j].Operations[0] = shop.Jobs[j].Operations[0].WithFamily(models.Family(1 + j))
	}
	shop.Families = models.NumberedFamilies(2)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, From: 1, Time: shoptest.T(5)}})
	g, s := byFIFO(t, problem)
	result := Enumerate(t.Context(), g, s, ByMOD, 99, nil)
	if !result.Proven || !slices.Equal(s.Start, []models.Time{shoptest.T(3), shoptest.T(2)}) {
		t.Errorf("got %+v, starting at %v", result, s.Start)
	}
}

// The job's lateness is free, and the second unit's shifts are too short for it.
func TestAJobThatNeverEndsCostsMoreThanAnyOther(t *testing.T) {
	problem, short := shoptest.Problem(shoptest.Job(0, 0, 0, 0, 5)), shoptest.Daily(0, 1)
	shop := problem.Shop
	shop.Machines[0].Units, shop.Jobs[0].Operations[0] = 2, shop.Jobs[0].Operations[0].WithAtClose(models.Avoid)
	short.Machine, short.Unit = 0, 1
	shoptest.WithShifts(shop, shoptest.Daily(0, 8), short)
	g := schedule.GraphOf(problem)
	s := g.Adopt(&schedule.Schedule{}, [][]int{{}, {0}})
	if s.End[0] != models.Horizon {
		t.Fatalf("it ends at %v", s.End[0])
	}
	Enumerate(t.Context(), g, s, ByMOD, 99, nil)
	if s.Unit[0] != 0 || s.End[0] != shoptest.T(5) {
		t.Errorf("got %+v", s)
	}
}
