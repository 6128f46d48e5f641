package maddox

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func unlimited(int) bool { return true }

func boundOf(problem *sim.Problem, sequences [][]int, sd ...float64) float64 {
	g := schedule.GraphOf(problem)
	for i := range sd {
		sd[i] *= float64(models.TimeUnit)
	}
	hours, _ := problem.Shop.Hours.Shop()
	return (&worstCase{hours: hours, tolerance: 1e-7, sweeps: 200, spend: unlimited}).bound(g, g.Adopt(&schedule.Schedule{}, sequences), sd, math.Inf(1))
}

// Means 10, 6, 7, 4 and deviations 3, 4, 1, 2, on paths 1-2-4 and 1-3-4, due at 24. The third is a job of its own.
func TestTheWorstCaseOfTheWorkedExample(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 24, 1, 0, 10, 1, 6, 0, 4), shoptest.Job(0, 0, 0, 0, 7))
	if got := boundOf(problem, [][]int{{0, 3, 2}, {1}}, 3, 4, 2, 1); math.Abs(got-3.1172) > 5e-5 {
		t.Errorf("got %v", got)
	}
}

// For one operation it is Scarf's bound.
func TestTheWorstCaseOfOneOperation(t *testing.T) {
	for _, due := range []int{-50, 0, 9, 10, 30, 5000} {
		late := float64(10 - due)
		if got, want := boundOf(shoptest.Problem(shoptest.Job(0, due, 1, 0, 10)), [][]int{{0}}, 3), (late+math.Hypot(3, late))/2; math.Abs(got-want) > 1e-4 {
			t.Errorf("due at %d: got %v, want %v", due, got, want)
		}
	}
}

// scarf bounds the expected excess over zero of a time with this mean and deviation.
func scarf(mean, sd float64) float64 { return (mean + math.Hypot(mean, sd)) / 2 }

// On one path the worst case is full correlation, so means and deviations add up.
func TestTheWorstCaseOfEachKindOfObjective(t *testing.T) {
	held := shoptest.Job(0, 14, 2)
	held.Operations = []models.Operation{models.NewOperation(0, shoptest.T(10), 5)}
	for _, c := range []struct {
		name      string
		objective models.Measure
		jobs      []models.Job
		want      float64
	}{
		{"late and weighted", models.WeightedTardiness, []models.Job{shoptest.Job(0, 6, 3, 0, 10)}, 3 * scarf(4, 3)},
		{"released later", models.WeightedTardiness, []models.Job{shoptest.Job(5, 11, 1, 0, 10)}, scarf(4, 3)},
		{"behind another", models.TotalTardiness, []models.Job{shoptest.Job(0, 14, 1, 0, 10), shoptest.Job(0, 20, 1, 0, 2)}, scarf(-4, 3) + scarf(-8, 6)},
		{"largest", models.MaxTardiness, []models.Job{shoptest.Job(0, 6, 1, 0, 10), shoptest.Job(0, 12, 1, 0, 2)}, 4 + scarf(0, 3) + scarf(-4, 6)},
		{"share, on time", models.TardyFraction, []models.Job{shoptest.Job(0, 16, 1, 0, 10)}, scarf(0, 3) / 6},
		{"share, just on time", models.TardyFraction, []models.Job{shoptest.Job(0, 10, 1, 0, 10)}, 1},
		{"share, late", models.TardyFraction, []models.Job{shoptest.Job(0, 9, 1, 0, 10)}, 1},
		{"with inventory", models.TotalCost, []models.Job{held}, 5*14 + (2+5)*scarf(-4, 3)},
	} {
		problem := shoptest.Problem(c.jobs...)
		problem.Objective = c.objective
		if got := boundOf(problem, [][]int{[]int{0, 1}[:len(c.jobs)]}, 3, 3); math.Abs(got-c.want) > 1e-3 {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// At a flow of 0.2, √(x(1 - x)) is 0.4, its slope 0.75, and that falls by 1 / (4 x 0.4³).
func TestTheMarginIsTheSlopeOfTheDual(t *testing.T) {
	if value, fall := margin(2, 0.2); !shoptest.Close(value, 1.5) || !shoptest.Close(fall, 7.8125) {
		t.Errorf("got %v and %v", value, fall)
	}
}

func TestABoundStopsEarlyAndStaysValid(t *testing.T) {
	g := schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 14, 1, 0, 10), shoptest.Job(0, 6, 1, 1, 10)))
	s, sd := g.Adopt(&schedule.Schedule{}, [][]int{{0}, {1}}), []float64{3e6, 3e6}
	exact := scarf(-4, 3) + scarf(4, 3)
	bound := func(tolerance float64, sweeps int, affordable bool, cutoff float64) (value float64, booked []int) {
		w := &worstCase{tolerance: tolerance, sweeps: sweeps, spend: func(work int) bool {
			booked = append(booked, work)
			return affordable
		}}
		return w.bound(g, s, sd, cutoff), booked
	}
	// Each job takes a look at both operations, and one at its three nodes.
	if value, booked := bound(0, 50, false, math.Inf(1)); value < exact || !slices.Equal(booked, []int{5, 5}) {
		t.Errorf("without a budget: %v after %v", value, booked)
	}
	if value, booked := bound(0, 1, true, math.Inf(1)); value < exact || len(booked) != 4 || booked[1] <= 3 || booked[2] != 5 {
		t.Errorf("in one sweep: %v after %v", value, booked)
	}
	if value, booked := bound(1e-3, 50, true, math.Inf(1)); value < exact-1e-9 || value > 1.002*exact || len(booked) > 10 {
		t.Errorf("to a tolerance: %v after %v", value, booked)
	}
	if value, booked := bound(0, 50, true, 3); value < 3 || len(booked) > 0 {
		t.Errorf("with a cutoff below the best case of 4: %v after %v", value, booked)
	}
}

// With repairs as long as up times, the operation takes 20 on average, with a variance of 10 x 5² / 5.
func TestThePlanIsOnExpectedDurations(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 16, 1, 0, 10))
	problem.Failures = []models.Failures{failing(5, 5)}
	plan := shoptest.Prepare(t, &SecondMoment{WorstCase: true, ATC: dispatch.ATC(3, 2)}, problem)
	best, worst := shoptest.Fact(t, plan, "best_case"), shoptest.Fact(t, plan, "worst_case")
	if !plan.Costed || !shoptest.Close(best, 4) || math.Abs(worst-scarf(4, math.Sqrt(50))) > 0.01 {
		t.Errorf("got %+v", plan)
	}
}

func TestOnlyTheWorstCaseHasASizeLimit(t *testing.T) {
	for _, operations := range []int{1000, 1001} {
		problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 1, 1, 0, 1)}, operations)...)
		for _, worst := range []bool{false, true} {
			if err := (&SecondMoment{WorstCase: worst}).Check(problem); (err != nil) != (worst && operations == 1001) {
				t.Errorf("%d operations, worst case %v: %v", operations, worst, err)
			}
		}
	}
}

func TestTheBoundsBracketMonteCarlo(t *testing.T) {
	policy := &SecondMoment{WorstCase: true, ATC: dispatch.ATC(3, 2)}
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 6, 4)
		problem.Objective = rapid.SampledFrom(append([]models.Measure{models.TotalCost}, shoptest.Regular...)).Draw(t, "objective")
		plan := shoptest.Prepare(t, policy, problem)
		if worst := shoptest.Fact(t, plan, "worst_case"); !shoptest.Close(worst, plan.Cost) {
			t.Fatalf("without variance the bounds are %v and %v", plan.Cost, worst)
		}
		problem.Noise = models.Noise{
			Distribution: rapid.SampledFrom([]models.Distribution{models.Lognormal, models.Bimodal}).Draw(t, "shape"),
			MTBF:         shoptest.T(20), MTTR: shoptest.T(rapid.IntRange(1, 9).Draw(t, "mttr")), Correlated: rapid.Bool().Draw(t, "correlated"),
		}
		plan = shoptest.Prepare(t, policy, problem)
		const futures = 2000
		floor, sum, squares := trial.New(problem, false), 0.0, 0.0
		for n := range futures {
			cost := floor.Try(follow.New(plan), sim.Sample(sim.NewSeed(1).At(n)))
			sum, squares = sum+cost/futures, squares+cost*cost/futures
		}
		// The worst case can be attained, so the estimate is allowed its sampling error.
		slack := 4*math.Sqrt(max(0, squares-sum*sum)/futures) + 1e-5
		if worst := shoptest.Fact(t, plan, "worst_case"); sum > worst+slack || sum < plan.Cost-slack && problem.Objective == models.WeightedTardiness {
			t.Fatalf("%v ± %v is not from %v to %v", sum, slack, plan.Cost, worst)
		}
	})
}

func TestTheBoundConvergesOnItsDual(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 10, 6)
		g := schedule.GraphOf(problem)
		s, sd := g.Recorded(shoptest.Run(t, problem, sim.Options{}, dispatch.FIFO, sim.Future{})), make([]float64, len(g.Ops))
		for op := range sd {
			sd[op] = float64(shoptest.T(rapid.IntRange(0, 3).Draw(t, "sd")))
		}
		w := &worstCase{tolerance: 1e-3, sweeps: 100, spend: unlimited}
		g.Jobs[len(g.Jobs)-1].Weight = 1
		w.bound(g, s, sd, math.Inf(1))
		w.gather(g, s, sd, len(g.Ops)-1, g.Jobs[len(g.Jobs)-1].Due)
		upper := w.solve()
		if _, lower, _ := w.paths(); upper < lower-1 || upper > 1.01*lower+1e3 {
			t.Fatalf("the bound is %v and its dual %v", upper, lower)
		}
	})
}
