package optimize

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

// checker fails on a solution that is none, or that is priced wrongly.
type checker struct {
	Evaluator
	t *rapid.T
	g *schedule.Graph
}

func (c checker) Price(s *Solution, from int, limit float64) float64 {
	placed := make([]bool, len(c.g.Ops))
	for _, op := range s.Order {
		if placed[op] || slices.ContainsFunc(slices.Collect(c.g.Predecessors(op)), func(before int) bool { return !placed[before] }) {
			c.t.Fatalf("%v is no order", s.Order)
		}
		placed[op] = true
	}
	cost, timed := c.Evaluator.Price(s, from, limit), s.Time(c.g, &schedule.Schedule{})
	if !slices.Equal(c.g.PoolsOf(timed), s.Pools) || !c.g.Flat && !shoptest.Close(cost, c.g.Cost(timed.Start, timed.End)) {
		c.t.Fatalf("%+v is priced %v, and runs as %+v", s, cost, timed)
	}
	return cost
}

// Small shops are enumerated first, so the annealer is tried on its own.
func TestAnnealingAloneNearlyAlwaysFindsTheOptimumWithEveryFeature(t *testing.T) {
	improvable, missed := 0, 0
	shoptest.Property(t, func(t *rapid.T) {
		problem, random := plantest.Mixed(t, 4, 2, shoptest.Regular...), plantest.Random(t)
		g := schedule.GraphOf(problem)
		start, optimum := plantest.AtRandom(g, random), &schedule.Schedule{}
		optimum.Set(start)
		Enumerate(t.Context(), g, optimum, ByMOD, 1e5, nil)
		want := g.Cost(optimum.Start, optimum.End)
		a := NewAnnealer(g, checker{TimerOf(g, nil), t, g}, random)
		a.Begin(SolutionOf(g, start))
		a.Cool(t.Context(), 2000, hotForSum, coldForSum, want)
		if schedule.Below(want, g.Cost(start.Start, start.End)) {
			improvable++
		}
		if got := byFloor(t, problem, g, a.Best.Time(g, &schedule.Schedule{})); got > want+1e-9 {
			missed++
		}
	})
	if t.Log(missed, "of", improvable); missed*20 > improvable {
		t.Errorf("it missed the optimum of %d shops, of %d that began above it", missed, improvable)
	}
}

// Operations 0 and 3 are of one family. The first can run on either machine, and the last only on machine 1.
func TestAnOperationJoinsItsFamilyOnAnotherMachine(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 1, 1), shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 1, 1))
	jobs := problem.Shop.Jobs
	jobs[0].Operations[0] = models.NewChoice([]models.Option{{Machine: 0, Time: 1}, {Machine: 1, Time: 1}}, 0).WithFamily(1)
	jobs[3].Operations[0] = jobs[3].Operations[0].WithFamily(1)
	m, joined := &Mover{Graph: schedule.GraphOf(problem), Random: sim.NewSeed(1).Rand()}, 0
	for range 50 {
		order := []int{0, 1, 2, 3}
		m.Pools = []int{0, 1, 0, 1}
		if m.JoinFamily(order, 0) {
			if joined++; !slices.Equal(order, []int{1, 2, 3, 0}) || m.Pools[0] != 1 {
				t.Fatalf("got %v in the pools %v", order, m.Pools)
			}
		}
	}
	if joined == 0 {
		t.Error("it never joined")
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
