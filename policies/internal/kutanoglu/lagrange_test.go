package kutanoglu

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func headline() *Lagrange {
	return &Lagrange{Confidence: 0.8, Resolution: 10, Active: true, ATC: dispatch.ATC(3, 2)}
}

// cheapest tries every start of every operation, well beyond the horizon.
func cheapest(r *relaxation, job *models.Job, step, ready int, only []models.Time) float64 {
	if step == len(job.Operations) {
		return job.Weight * float64(max(0, ready-periods(job.Due)))
	}
	op, least := job.Operations[step], math.Inf(1)
	for start := ready; start <= max(ready, r.horizon)+2; start++ {
		if only != nil && start != int(only[2*step]) {
			continue
		}
		cost := cheapest(r, job, step+1, start+periods(op.Time()), only)
		for t := start; t < min(start+periods(op.Time()), r.horizon); t++ {
			cost += r.multipliers[op.Machine()][t]
		}
		least = min(least, cost)
	}
	return least
}

func TestTheJobProgramIsExact(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		shop := shoptest.Awkward(t, 1, 4).Shop
		r := newRelaxation(shop, shoptest.T(rapid.IntRange(0, 18).Draw(t, "makespan")))
		for _, multipliers := range r.multipliers {
			for period := range multipliers {
				multipliers[period] = float64(rapid.IntRange(0, 12).Draw(t, "multiplier")) / 2
			}
		}
		job, schedule := &shop.Jobs[0], make([]models.Time, 2*shop.Operations())
		r.solve(schedule)
		got, want := r.solveJob(job, schedule), cheapest(r, job, 0, periods(job.Release), nil)
		if achieved := cheapest(r, job, 0, periods(job.Release), schedule); got != want || achieved != want {
			t.Fatalf("got %v with a schedule that costs %v, want %v", got, achieved, want)
		}
	})
}

func TestTheBoundNeverExceedsTheOptimumOfTheRelaxedProblem(t *testing.T) {
	raised := 0
	shoptest.Property(t, func(t *rapid.T) {
		problem, l := shoptest.Awkward(t, 4, 2), headline()
		shoptest.Disturb(t, problem)
		l.Resolution, l.Shift = rapid.IntRange(0, 10).Draw(t, "resolution"), shoptest.T(rapid.IntRange(0, 9).Draw(t, "shift"))
		if l.Resolution == 0 {
			problem = problem.Undisturbed()
		}
		scaled, period, err := l.scale(problem)
		if err != nil {
			t.Fatal(err)
		}
		lower, optimum := shoptest.Fact(t, shoptest.Prepare(t, l, problem), "lower_bound"), shoptest.Optimum(scaled, nil)*period.Float()
		if lower > optimum+1e-6 {
			t.Fatalf("the bound is %v and the optimum %v", lower, optimum)
		}
		if l.Iterations = 1; lower > shoptest.Fact(t, shoptest.Prepare(t, l, problem), "lower_bound") {
			raised++
		}
	})
	if raised < 5 {
		t.Errorf("the search raised the bound in only %d shops", raised)
	}
}

// Uniform on 50 ± 20 and 100 ± 40 gives 62 and 124 at 80%, so a period is 12.4.
func TestScalingAdjustsTimesAndShiftsDueDates(t *testing.T) {
	problem, l := shoptest.Problem(shoptest.Job(0, 300, 2, 0, 50, 0, 100, 0, 1, 0, 0)), headline()
	problem.Noise.Level, l.Shift = 0.4, shoptest.T(52)
	scaled, period, _ := l.scale(problem)
	if want := shoptest.Job(0, 20, 2, 0, 5, 0, 10, 0, 1, 0, 0); period != models.TimeOf(12.4) ||
		scaled.Shop.Jobs[0].Due != want.Due || !slices.Equal(scaled.Shop.Jobs[0].Operations, want.Operations) {
		t.Errorf("got %+v with period %v", scaled.Shop.Jobs[0], period)
	}
}

// ATC prefers job 2, then 1, then 0. The ranking overlaps 0 with 1, and puts 2 clear behind both.
func TestFullRankingBindsATCOnlyAmongCandidates(t *testing.T) {
	for _, c := range []struct {
		atc     bool
		release int
		want    []int
	}{{false, 0, []int{0, 1, 2}}, {true, 0, []int{1, 0, 2}}, {true, 1, []int{2, 1, 0}}} {
		problem := shoptest.Problem(shoptest.Job(c.release, 0, 1, 0, 2), shoptest.Job(c.release, 0, 2, 0, 2), shoptest.Job(0, 0, 3, 0, 2))
		l := &Lagrange{RankByATC: c.atc, ATC: dispatch.ATC(3, 2)}
		var order []int
		for _, e := range shoptest.Run(t, problem, sim.Options{}, l.controller([]models.Time{0, 2, 1, 3, 3, 5}), sim.Future{}).Schedule().Operations {
			order = append(order, e.Job)
		}
		if !slices.Equal(order, c.want) {
			t.Errorf("%+v: got %v", c, order)
		}
	}
}

func TestALongHorizonIsScaledOrRefused(t *testing.T) {
	l := headline()
	l.Resolution, l.Iterations = 0, 2
	plan := shoptest.Prepare(t, l, shoptest.Problem(shoptest.Job(0, 1, 1, 0, 1e9), shoptest.Job(0, 1, 1, 0, 1)))
	if periods := shoptest.Fact(t, plan, "periods"); periods > mostPeriods {
		t.Errorf("%v periods", periods)
	}
	if err := l.Check(shoptest.Problem(shoptest.Job(0, 1, 1, 0, 1), shoptest.Job(1e9, 1, 1, 0, 1))); err == nil || !strings.Contains(err.Error(), "horizon") {
		t.Errorf("got %v", err)
	}
}

func TestARankingIsNeverKeptOverABetterFirstSchedule(t *testing.T) {
	if plan, _ := shoptest.Execute(t, headline(), shoptest.Problem(shoptest.Job(0, 100, 1, 0, 5), shoptest.Job(0, 5, 9, 0, 5))); plan.Cost != 0 {
		t.Errorf("got %+v", plan)
	}
}
