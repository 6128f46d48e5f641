package raman

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestPlansRunAsPlannedWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 5, 3, plantest.Objectives()...)
		problem.Outages = nil
		gsp := replanning(true, true)
		gsp.Schedules = 20
		for _, policy := range []sim.Policy{gsp, &Probabilistic{Rule: dispatch.MOD, Bias: 1, Schedules: 5}} {
			plan := shoptest.Prepare(t, policy, problem)
			controller := policy.Controller(problem, plan)
			if got := shoptest.Run(t, problem, sim.Options{}, controller, sim.Future{}).Value(problem.Objective); math.Abs(got-plan.Cost) > 1e-9*got {
				t.Fatalf("%T planned %v and ran %v", policy, plan.Cost, got)
			}
			if c, ok := controller.(*rolling); ok && c.reviser != nil {
				t.Fatal("GSP planned again without any news")
			}
		}
	})
}

// The shop is open from 0 to 8. On the second day job 0 must leave machine 0 by 26, since its last 8
// hours reach over the night. So it goes before job 1, which is shorter and due at 31.
func TestOperationDueDatesCountInOpenTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(24, 50, 1, 0, 2, 1, 8), shoptest.Job(24, 31, 1, 0, 1))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	policy := &GSP{Schedules: 1, Breadth: 1}
	plan, floor := shoptest.Execute(t, policy, problem)
	if !slices.Equal(inUnits(plan.Values), []float64{26, 50, 31}) || floor.Value(problem.Objective) != 0 {
		t.Errorf("got %+v", plan)
	}
	arriving := looseDueDates(nil, problem.Shop, sim.InitialState(problem).Job(0))
	if !slices.Equal(inUnits(arriving), []float64{26, 50}) {
		t.Errorf("an arriving job gets %v", arriving)
	}
}

// On the second day both jobs are overdue, so MOD takes the shorter. On the clock their due dates
// would seem to lie ahead of the open time, and the earlier would go first.
func TestMODComparesDueDatesWithOpenTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(24, 20, 1, 0, 4), shoptest.Job(24, 22, 1, 0, 1))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	if plan, floor := shoptest.Execute(t, &GSP{Schedules: 1, Breadth: 1}, problem); plan.Cost != 3+9 || floor.Value(problem.Objective) != 3+9 {
		t.Errorf("planned %v and ran %v", plan.Cost, floor.Value(problem.Objective))
	}
}

// The first step is due after 4 open hours of 22. The other two share the rest, and get 9 each.
func TestDueDatesAreSpreadOverOpenTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 54, 1, 0, 1, 0, 2, 0, 2))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	r := newReviser(schedule.GraphOf(problem), problem, 1)
	r.spread(stretch{end: 3, hours: r.hoursOf(0), to: 22e6}, 4e6)
	if got := inUnits(r.due); !slices.Equal(got, []float64{4, 29, 54}) {
		t.Errorf("got %v", got)
	}
}

// MOD puts the short job first, which makes the heavy assembly 1 late. Only tardy jobs are revised.
func TestAComponentThatDelaysItsAssemblyIsTardy(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 4, 9, 0, 4), shoptest.Job(0, 5, 9, 1, 1), shoptest.Job(0, 3, 1, 0, 1))
	problem.Shop.Jobs[0].Component, problem.Shop.Jobs[1].After = true, []int{0}
	r := newReviser(schedule.GraphOf(problem), problem, 1)
	r.simulate = func() float64 { return r.floor.Planned(r.rule) }
	if r.begin(1); r.due[0] != 4e6 || !slices.EqualFunc(r.tardiness, []float64{9, 9, 0}, shoptest.Close) {
		t.Errorf("due dates %v, tardiness %v", r.due, r.tardiness)
	}
}
