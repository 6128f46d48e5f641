package floorsearch

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

var fifo = []sim.Controller{dispatch.FIFO}

// solved returns the plan of a search from FIFO, and the floor on which it has been followed as planned.
func solved(t shoptest.Failer, s *Search, moves int) (*sim.Plan, *sim.Floor) {
	t.Helper()
	plan, _, err := s.Plan(parallel.WithCores(context.Background(), 1), fifo, moves, 1)
	if err != nil {
		t.Fatal(err)
	}
	return plan, shoptest.Run(t, s.problem, sim.Options{}, follow.New(plan), sim.Future{})
}

func TestItFindsTheOptimumOfASmallShopWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 3, 2, shoptest.Regular...)
		s := New(problem, sim.Options{})
		s.Fixed = rapid.Bool().Draw(t, "fixed")
		plan, floor := solved(t, s, 4000)
		got, want := shoptest.Cost(problem.Shop, problem.Objective, shoptest.Steps(floor.Schedule())), shoptest.Optimum(problem, nil)
		if !shoptest.Close(got, want) || !shoptest.Close(plan.Cost, floor.Value(problem.Objective)) && plan.Cost != 0 {
			t.Fatalf("it costs %v and is priced %v, where the optimum is %v", got, plan.Cost, want)
		}
	})
}

// The long job is there first. Only a unit that waits for the urgent one has both on time.
func TestAUnitIsKeptFreeWhereThatPays(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 99, 1, 0, 9), shoptest.Job(1, 2, 1, 0, 1))
	if plan, _ := solved(t, New(problem, sim.Options{}), 100); plan.Cost != 0 || !slices.Equal(plan.Sequences[0], []int{1, 0}) {
		t.Errorf("got %+v", plan)
	}
}

// Started at 95 and 98, the steps hold inventory for 5 and 2.
func TestWorkThatHoldsInventoryStartsJustInTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 100, 9, 0, 3, 1, 2))
	problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithHolding(1) })
	problem.Objective = models.TotalCost
	if plan, floor := solved(t, New(problem, sim.Options{}), 300); plan.Cost != 7 || floor.Value(models.TotalCost) != 7 {
		t.Errorf("got %+v", plan)
	}
}

// As planned, the first job then the second is on time, and the other way round costs 2. But each
// time is 5 or 15: the first way costs 27.5 on average, and the other 10.
func TestAListIsChosenByItsMeanCostOverTheFutures(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 1, 0, 10), shoptest.Job(0, 20, 10, 0, 10))
	problem.Noise = models.Noise{Distribution: models.Bimodal, Level: 0.5}
	s := New(problem, sim.Options{})
	for n := range 200 {
		s.Futures = append(s.Futures, sim.Sample(sim.NewSeed(1).At(n)))
	}
	if plan, _ := solved(t, s, 20); !slices.Equal(plan.Sequences[0], []int{1, 0}) || math.Abs(s.Least-10) > 1.5 {
		t.Errorf("got %v, at a mean of %v", plan.Sequences, s.Least)
	}
	s.Runs = 0
	s.trial = slices.Clone(s.Best)
	s.accept(s.price(t.Context(), math.Inf(1)))
	s.trial[0].Priority, s.trial[1].Priority = s.trial[1].Priority, s.trial[0].Priority
	if cost := s.price(t.Context(), 0); !math.IsInf(cost, 1) || s.Runs > 200+50 {
		t.Errorf("the worse list is priced %v, after %d runs in all", cost, s.Runs)
	}
}

// A list that deadlocked in some future would fail the run.
func TestEveryMoveGivesAListThatRunsInAnyFuture(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 5, 3, plantest.Objectives()...)
		shoptest.Disturb(t, problem)
		s := New(problem, sim.Options{})
		s.Fixed, s.random = rapid.Bool().Draw(t, "fixed"), plantest.Random(t)
		s.Offer(t.Context(), dispatch.FIFO)
		for n := 0; n < 20 && s.Steps() > 0; n++ {
			s.change()
			shoptest.Run(t, problem, sim.Options{}, new(Follower).Follow(s.trial), sim.Sample(sim.Seed(n)))
			s.accept(s.price(t.Context(), math.Inf(1)))
		}
	})
}

func TestAnOfferIsNeverPricedAboveItsOwnRun(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 5, 3, plantest.Objectives()...)
		rule := &dispatch.Policy{Rule: dispatch.ATC(2, 1), Active: true, Routing: sim.Routing(rapid.IntRange(0, 3).Draw(t, "routing"))}
		own := shoptest.Run(t, problem, sim.Options{}, rule.Controller(problem, nil), sim.Future{}).Value(problem.Objective)
		s := New(problem, sim.Options{})
		if s.Offer(t.Context(), rule.Controller(problem, nil)); s.Least > own && !shoptest.Close(s.Least, own) {
			t.Fatalf("the rule costs %v, and its list %v", own, s.Least)
		}
	})
}

func TestAPlanIsTheSameOnAnyNumberOfCoresAndSurvivesItsContext(t *testing.T) {
	problem := plantest.RandomShop(4, 3)
	plan := func(cores int) *sim.Plan {
		plan, made, err := New(problem, sim.Options{}).Plan(parallel.WithCores(t.Context(), cores), fifo, 12_000, 1)
		if err != nil || made != 12_000 {
			t.Fatal(made, err)
		}
		return plan
	}
	if one, four := plan(1), plan(4); !reflect.DeepEqual(one, four) {
		t.Errorf("got %v and %v", one, four)
	}
	cut, made, err := New(problem, sim.Options{}).Plan(plantest.After(t, 0), fifo, 1e15, 1)
	if want := shoptest.Run(t, problem, sim.Options{}, dispatch.FIFO, sim.Future{}).Value(problem.Objective); err != nil || made > 0 || cut.Cost != want {
		t.Errorf("got %+v and %v after %d moves, where FIFO costs %v", cut, err, made, want)
	}
}

func TestItSaysWhyTheShopCannotFinish(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1))
	problem.Outages = []models.Outage{{End: models.Never}}
	if _, _, err := New(problem, sim.Options{}).Plan(t.Context(), fifo, 9, 1); !errors.Is(err, sim.ErrCannotFinish) {
		t.Error("got", err)
	}
}

// The first free machine takes each job, as under the rule. So a list stays good when a machine is late.
func TestAListBindsNoOperationToAMachineWithoutNeed(t *testing.T) {
	either := models.NewChoice([]models.Option{{Machine: 0, Time: shoptest.T(2)}, {Machine: 1, Time: shoptest.T(2)}}, 0)
	problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 1, 2)}, 3)...)
	problem.Shop = problem.Shop.MapOperations(func(models.Operation) models.Operation { return either })
	s := New(problem, sim.Options{})
	s.Offer(t.Context(), dispatch.WithRouting(dispatch.FIFO, sim.FirstFree))
	late := sim.Options{Actual: map[int]models.Time{0: shoptest.T(9)}}
	if end := shoptest.Run(t, problem, late, new(Follower).Follow(s.Best), sim.Future{}).State().Job(2).Finish; end != shoptest.T(4) {
		t.Errorf("the third job ends at %v", end)
	}
}
