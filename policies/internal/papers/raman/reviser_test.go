package raman

import (
	"context"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// begun returns a reviser after step 1. From then on cost stands in for the simulation.
func begun(problem *sim.Problem, breadth int, cost func(r *reviser) float64) *reviser {
	r := newReviser(schedule.GraphOf(problem), problem, breadth)
	r.simulate = func() float64 { return r.floor.Planned(r.rule) }
	r.begin(1e6)
	r.simulate = func() float64 { return cost(r) }
	return r
}

func inUnits(ticks []float64) (units []float64) {
	for _, x := range ticks {
		units = append(units, x/float64(models.TimeUnit))
	}
	return units
}

// Job 0 is due first on machine 0, so the jobs end at 7 and 6.
func TestTheFirstScheduleIsMODOnTheLoosestDueDates(t *testing.T) {
	r := begun(shoptest.Problem(shoptest.Job(0, 6, 1, 0, 2, 1, 5), shoptest.Job(0, 3, 2, 0, 4)), 1, nil)
	if !slices.Equal(inUnits(r.due), []float64{1, 6, 3}) || r.cost != 7 || r.horizon != 7e6 || !slices.EqualFunc(r.tardiness, []float64{1, 6}, shoptest.Close) {
		t.Errorf("due dates %v, cost %v, horizon %v, tardiness %v", r.due, r.cost, r.horizon, r.tardiness)
	}
}

// The loads are 2, 9, and 12 on two units. On machine 1 the second job is the most tardy, and the last is on time.
func TestMachinesGoByLoadAndJobsByTardiness(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 1, 1, 1, 1), shoptest.Job(0, 0, 1, 1, 3),
		shoptest.Job(0, 99, 1, 1, 4), shoptest.Job(0, 0, 1, 2, 12))
	problem.Shop.Machines[2].Units = 2
	var order []int
	r := begun(problem, 9, func(r *reviser) float64 {
		for op, frozen := range r.frozen {
			if frozen && !slices.Contains(order, op) {
				order = append(order, op)
			}
		}
		return r.cost
	})
	if passes := r.revise(); passes != 1 || !slices.Equal(order, []int{3, 1, 2, 5, 0}) {
		t.Errorf("%d passes took the operations %v", passes, order)
	}
}

// cheapFirst is two jobs that MOD takes in the wrong order. That costs 11 x scale, and the other 4 x scale.
func cheapFirst(machine, scale int) []models.Job {
	return []models.Job{shoptest.Job(0, scale, 1, machine, 2*scale), shoptest.Job(0, 3*scale, 5, machine, 3*scale)}
}

// Six schedules mend one machine: the first, three for its dear job in vain, and two for its cheap one.
func TestAShortBudgetGoesToTheBottleneck(t *testing.T) {
	problem := shoptest.Problem(slices.Concat(cheapFirst(0, 1), cheapFirst(1, 2))...)
	for schedules, want := range map[int]float64{1: 11 + 22, 6: 11 + 8, budget.Auto: 4 + 8} {
		plan, _ := shoptest.Execute(t, &GSP{Schedules: schedules, Breadth: 1}, problem)
		if reached := shoptest.Fact(t, plan, "limit_reached") == 1; plan.Cost != want || shoptest.Fact(t, plan, "initial_cost") != 33 || reached != (schedules != budget.Auto) {
			t.Errorf("%d schedules: %+v", schedules, plan)
		}
	}
}

// MOD runs X, Y, Z for 89. The first pass makes Y due at 9 and then X too, which gives Z, X, Y for 65.
// The second brings Y forward to 6, which gives Z, Y, X for 62. The third gains nothing.
func TestPassesGoOnWhileTheyGain(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 3, 0, 3), shoptest.Job(0, 0, 8, 0, 4))
	plan, floor := shoptest.Execute(t, &GSP{Schedules: 1e6, Breadth: 100}, problem)
	if floor.Value(problem.Objective) != 62 || shoptest.Fact(t, plan, "passes") != 3 || !slices.Equal(inUnits(plan.Values), []float64{9, 6, 0}) {
		t.Errorf("got %+v", plan)
	}
}

// Section 3.3.1, for times 2, 6, 4, 1, 3 and a due date of 40, with the third operation due at 20.
func TestDueDatesAreSpreadInProportion(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 40, 1, 0, 2, 0, 6, 1, 4, 0, 1, 0, 3))
	r := newReviser(schedule.GraphOf(problem), problem, 1)
	r.spread(stretch{first: 0, op: 2, end: 5, to: 40e6}, 20e6)
	if want := []float64{4, 16, 20, 25, 40}; !slices.Equal(inUnits(r.due), want) {
		t.Errorf("got %v", r.due)
	}
}

// The job is released at 1 and due at 40, and its five operations take 2 each. Another job ends at 60.
// Nothing gains, so the due dates stay at 32, 34, 36, 38 and 40.
func TestFrozenDueDatesBoundLaterSearches(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(1, 40, 1, 0, 2, 0, 2, 0, 2, 0, 2, 0, 2), shoptest.Job(0, 0, 1, 1, 60))
	var tried [][]float64
	r := begun(problem, 1, func(r *reviser) float64 {
		tried = append(tried, inUnits(r.due[:5]))
		return r.cost
	})
	r.frozen = make([]bool, len(r.Ops))
	for _, c := range []struct {
		op        int
		low, high []float64
	}{
		{3, []float64{3, 5, 7, 9, 40}, []float64{20, 39, 58, 60, 40}},      // up to the makespan
		{0, []float64{3, 19.5, 36, 38, 40}, []float64{36, 36, 36, 38, 40}}, // up to the start of the frozen one
		{2, []float64{32, 34, 36, 38, 40}, []float64{32, 34, 36, 38, 40}},  // between two
		{4, []float64{32, 34, 36, 38, 40}, []float64{32, 34, 36, 38, 60}},
	} {
		tried = nil
		r.reassign(c.op, 1)
		if len(tried) != 3 || !slices.Equal(tried[0], c.low) || !slices.Equal(tried[1], c.high) {
			t.Errorf("operation %d: tried %v", c.op, tried)
		}
	}
}

// The mean time is 50, so the finest step is 1.
func TestTheSearchHalvesIntervalsUntilTheyAreFlat(t *testing.T) {
	dip := func(from, to float64) func(float64) float64 {
		return func(x float64) float64 {
			if x >= from && x <= to {
				return 1
			}
			return 2
		}
	}
	for _, c := range []struct {
		name    string
		cost    func(x float64) float64
		breadth int
		tried   []float64
		best    float64
	}{
		{"flat", dip(3, 3), 99, []float64{0, 16, 8}, 0},
		{"a step down", dip(11, 16), 99, []float64{0, 16, 8, 4, 12, 10, 14, 9, 11}, 16},
		{"a step up", dip(0, 5), 99, []float64{0, 16, 8, 4, 12, 2, 6, 5, 7}, 0},
		{"a dip, with three intervals", dip(7, 9), 3, []float64{0, 16, 8, 4, 12}, 8},
	} {
		var tried []float64
		r := begun(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 50)), 1, func(r *reviser) float64 {
			tried = append(tried, r.due[0]/1e6)
			return c.cost(r.due[0] / 1e6)
		})
		best, least := r.search(stretch{end: 1}, 0, 16e6, c.breadth)
		if !slices.Equal(tried, c.tried) || best != c.best*1e6 || least != c.cost(c.best) {
			t.Errorf("%s: tried %v, and found %v at %v", c.name, tried, least, best)
		}
	}
}

// No interval is ever flat, so each search takes its two ends and ν(m) middles: 8, 2 and at least 1.
func TestBreadthFollowsAMachinesLoad(t *testing.T) {
	trials := 0.0
	r := begun(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 40), shoptest.Job(0, 0, 1, 1, 10), shoptest.Job(0, 0, 1, 2, 1), shoptest.Job(900, 999, 1, 2, 1)), 8,
		func(r *reviser) float64 {
			trials++
			return r.cost + trials
		})
	r.revise()
	if trials != 10+4+3 {
		t.Errorf("%v trials", trials)
	}
}

func TestPlannersStopWithTheirContextAndKeepTheirFirstSchedule(t *testing.T) {
	problem := shoptest.Problem(slices.Repeat(cheapFirst(0, 1), 40)...)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	want := shoptest.Run(t, problem, sim.Options{}, looseMOD, sim.Future{}).Value(problem.Objective)
	for _, planner := range []sim.Planner{&GSP{Schedules: 999, Breadth: 9}, &Probabilistic{Rule: looseMOD, Schedules: 999}} {
		plan, err := planner.Plan(ctx, problem, 1)
		if err != nil || plan.Cost != want || shoptest.Fact(t, plan, "schedules") != 1 {
			t.Errorf("%T: %+v, %v", planner, plan, err)
		}
	}
}
