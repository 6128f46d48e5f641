package kutanoglu

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// cheapest tries every start of every operation in every pool, well beyond the horizon, and steps
// through the stops one period at a time. If only is set, it tries only that schedule.
func cheapest(r *relaxation, job *models.Job, step, ready int, only ranking) float64 {
	if step == len(job.Operations) {
		return job.Weight * float64(max(0, ready-periods(job.Due)))
	}
	op, least := job.Operations[step], math.Inf(1)
	for _, p := range r.poolsOf[op.Machine()] {
		for start := ready; start <= max(ready, r.horizon)+2; start++ {
			cost, end := 0.0, start
			for left := periods(op.Time()); left > 0; end++ {
				if end >= r.horizon {
					left--
				} else if !p.closed[end] {
					left, cost = left-1, cost+p.multipliers[end]
				}
			}
			if only == nil || start == int(only.start(step)) && end == int(only.end(step)) {
				least = min(least, cost+cheapest(r, job, step+1, end, only))
			}
		}
	}
	return least
}

func TestTheJobProgramIsExact(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 1, 3)
		problem.Outages = shoptest.Outages(t, problem.Shop, 4)
		r := newRelaxation(problem, shoptest.T(rapid.IntRange(0, 18).Draw(t, "makespan")))
		capacity := 0.0
		for _, p := range r.pools {
			for period, closed := range p.closed {
				if !closed {
					p.multipliers[period] = float64(rapid.IntRange(0, 12).Draw(t, "multiplier")) / 2
					capacity += p.units * p.multipliers[period]
				}
			}
		}
		job, schedule := &problem.Shop.Jobs[0], newRanking(problem.Shop.Operations())
		got, want := r.solve(schedule)+capacity, cheapest(r, job, 0, periods(job.Release), nil)
		if achieved := cheapest(r, job, 0, periods(job.Release), schedule); got != want || achieved != want {
			t.Fatalf("got %v with a schedule that costs %v, want %v", got, achieved, want)
		}
	})
}

// Jobs of 2 and 1 periods both start at once, on a machine that stops in period 1. The first ends
// at 3 and the second at 1, which costs 3 + 2. Over the horizon of 7 the subgradient is 1, 0 (closed),
// 0, and -1 four times, so a reach of 15 raises the first multiplier by 15 / 5.
func TestOneSubgradientStepByHand(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 2, 0, 1))
	problem.Outages = []models.Outage{outage(0, 1, 2, 0)}
	r, schedule := newRelaxation(problem, shoptest.T(5)), newRanking(2)
	p := r.pools[0]
	if bound := r.solve(schedule); bound != 5 || !slices.Equal(schedule, ranking{0, 3, 0, 1}) || !slices.Equal(p.excess, []float64{1, 0, 0, -1, -1, -1, -1}) {
		t.Fatalf("bound %v, schedule %v, subgradient %v", bound, schedule, p.excess)
	}
	if r.step(0) || !r.step(15) || !slices.Equal(p.multipliers, []float64{3, 0, 0, 0, 0, 0, 0}) {
		t.Fatalf("multipliers %v", p.multipliers)
	}
	// The first job now waits and ends at 4, for less than 3 + 3. The second stays and pays 2 + 3.
	if bound := r.solve(schedule); bound != 4+5-3 || !slices.Equal(schedule, ranking{2, 4, 0, 1}) || !slices.Equal(p.excess, []float64{0, 0, 0, 0, -1, -1, -1}) {
		t.Errorf("bound %v, schedule %v, subgradient %v", bound, schedule, p.excess)
	}
}

func TestTheMultipliersStayWhereCapacityIsUsedExactly(t *testing.T) {
	r := newRelaxation(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1)), 0)
	if r.solve(newRanking(1)); r.step(1) {
		t.Errorf("multipliers %v", r.pools[0].multipliers)
	}
}

func TestAnOperationWithTimeToSpareStartsAtOnce(t *testing.T) {
	schedule := newRanking(2)
	newRelaxation(shoptest.Problem(shoptest.Job(1, 50, 1, 0, 2, 1, 3)), shoptest.T(20)).solve(schedule)
	if !slices.Equal(schedule, ranking{1, 3, 3, 6}) {
		t.Errorf("got %v", schedule)
	}
}

// The horizon is 13 and the job takes 5 more. Its first machine has two timetables.
func TestCellsCountEveryPoolOfAnOperation(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2, 1, 3))
	problem.Shop.Machines[0].Units, problem.Outages = 3, []models.Outage{{Unit: 1, Start: 0, End: shoptest.T(1)}}
	if cells := newRelaxation(problem, shoptest.T(10)).cells(); cells != (2+1)*18 {
		t.Errorf("got %v", cells)
	}
}

func TestTheBoundNeverExceedsTheOptimumOfTheRelaxedProblem(t *testing.T) {
	raised := 0
	shoptest.Property(t, func(t *rapid.T) {
		problem, l := shoptest.Awkward(t, 3, 2), headline()
		shoptest.Disturb(t, problem)
		l.Resolution, l.Shift = rapid.IntRange(0, 10).Draw(t, "resolution"), shoptest.T(rapid.IntRange(0, 9).Draw(t, "shift"))
		if l.Resolution == 0 {
			problem = problem.Undisturbed()
		}
		scaled := scale(t, l, problem)
		lower, optimum := shoptest.Fact(t, shoptest.Prepare(t, l, problem), "lower_bound"), shoptest.Optimum(scaled.Problem, nil)*scaled.period.Float()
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

// Without scaling, a lone job's bound is its true cost, whatever stops each unit has.
func TestTheBoundOfALoneJobIsItsCostWithStops(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, l := shoptest.Awkward(t, 1, 4), headline()
		problem.Outages, l.Resolution = shoptest.Outages(t, problem.Shop, 4), 0
		// The relaxation lets an operation of length zero pass a unit that is stopped.
		problem = &sim.Problem{Objective: problem.Objective, Outages: problem.Outages, Shop: problem.Shop.MapOperations(func(op models.Operation) models.Operation {
			return op.WithTime(op.Time() + models.TimeUnit)
		})}
		if got, want := shoptest.Fact(t, shoptest.Prepare(t, l, problem), "lower_bound"), shoptest.Optimum(problem, nil); !shoptest.Close(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
