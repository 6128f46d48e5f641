package raman

import (
	"math"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// Three jobs wait for one machine. They take 2, 4 and 1, and are due at 1, 3 and -2.
func TestTheChancesOfGoingFirst(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 2), shoptest.Job(0, 3, 1, 0, 4), shoptest.Job(0, -2, 1, 0, 1))
	for name, c := range map[string]struct {
		policy Probabilistic
		odds   [3]float64
	}{
		"1 / n²":                     {Probabilistic{Rule: dispatch.SPT, Bias: 2}, [3]float64{1. / 4, 1. / 9, 1}},
		"1 / n, with ties as listed": {Probabilistic{Rule: dispatch.FIFO, Bias: 1}, [3]float64{1, 1. / 2, 1. / 3}},
		"1 / p":                      {Probabilistic{Rule: dispatch.SPT, Priority: Plain}, [3]float64{1. / 2, 1. / 4, 1}},
		"p":                          {Probabilistic{Rule: dispatch.LPT, Priority: Plain}, [3]float64{2, 4, 1}},
		"only the overdue":           {Probabilistic{Rule: dispatch.EDD, Priority: Plain}, [3]float64{0, 0, 1}},
		"all indexes zero":           {Probabilistic{Rule: dispatch.FIFO, Priority: Plain}, [3]float64{1, 1, 1}},
		"ATC without slack is w / p": {Probabilistic{Rule: dispatch.ATC(3, 2), Priority: Logarithmic}, [3]float64{1. / 2, 1. / 4, 1}},
	} {
		const runs = 4000
		floor, sampler := trial.New(problem, true), c.policy.sampler(c.policy.Rule, 3, sim.NewSeed(1).Rand())
		var first [3]float64
		for range runs {
			floor.Planned(sampler)
			first[floor.Schedule().Operations[0].Job]++
		}
		for job, odds := range c.odds {
			want := odds / (c.odds[0] + c.odds[1] + c.odds[2])
			if got := first[job] / runs; math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/runs) {
				t.Errorf("%s: job %d went first in %v of the runs, want %v", name, job, got, want)
			}
		}
	}
}

func TestPrioritiesAtZeroAndInfinity(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range [][2]float64{{1, 0}, {inf, 1}, {inf, -inf}, {-1, -inf}, {0, -1}} {
		if got := Plain(c[0], c[1]); got != 0 {
			t.Errorf("%v beside %v has priority %v", c[0], c[1], got)
		}
	}
}

func TestSamplingKeepsTheBestAndStopsAtItsBudgetOrAtNoCost(t *testing.T) {
	for _, c := range []struct {
		jobs            []models.Job
		budget          int
		cost, schedules float64
	}{
		{cheapFirst(0, 1), 1, 11, 1},
		{cheapFirst(0, 1), 50, 4, 50},
		{cheapFirst(0, 1), budget.Auto, 4, 10_000},
		{[]models.Job{shoptest.Job(0, 9, 1, 0, 1)}, 50, 0, 1},
	} {
		problem := shoptest.Problem(c.jobs...)
		plan, floor := shoptest.Execute(t, &Probabilistic{Rule: dispatch.MOD, Bias: 2, Schedules: c.budget}, problem)
		if !plan.Costed || floor.Value(problem.Objective) != c.cost || shoptest.Fact(t, plan, "schedules") != c.schedules {
			t.Errorf("a budget of %d: %+v", c.budget, plan)
		}
	}
}
