package kutanoglu

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func headline() *Lagrange {
	return &Lagrange{Confidence: 0.8, Resolution: 10, Active: true, ATC: dispatch.ATC(3, 2), Training: budget.Auto}
}

func warning(plan *sim.Plan) string {
	if i := slices.IndexFunc(plan.Facts, func(f sim.Fact) bool { return f.Name == "warning" }); i >= 0 {
		return plan.Facts[i].Text
	}
	return ""
}

func jobOrder(floor *sim.Floor) (order []int) {
	for _, e := range floor.Schedule().Operations {
		order = append(order, e.Job)
	}
	return order
}

// The machine works 6 hours a day, so the jobs end at 6, 30 and 54. Without the stops all would be
// on time in the order listed, which in truth costs 16 + 2 x 24. Job 2 before job 1 costs 40.
func TestShiftsDecideTheRanking(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 6, 9, 0, 6), shoptest.Job(0, 14, 1, 0, 6), shoptest.Job(0, 30, 2, 0, 6))
	problem.Outages = []models.Outage{outage(0, 6, 24, 24)}
	plan, floor := shoptest.Execute(t, headline(), problem)
	if !slices.Equal(jobOrder(floor), []int{0, 2, 1}) || plan.Cost != 40 || !plan.Costed || warning(plan) != "" {
		t.Errorf("got %v from %+v", jobOrder(floor), plan)
	}
	// Job 1 alone could end at 6, so any bound above 0 comes from the multipliers.
	if lower := shoptest.Fact(t, plan, "lower_bound"); lower < 30 || lower > 40+1e-9 || shoptest.Fact(t, plan, "upper_bound") != 40 {
		t.Errorf("got %+v", plan.Facts)
	}
}

// ATC prefers job 2, then 1, then 0. The ranking overlaps 0 with 1, and puts 2 clear behind both.
func TestFullRankingBindsATCOnlyAmongCandidates(t *testing.T) {
	overlapping := ranking{0, 2, 1, 3, 3, 5}
	for _, c := range []struct {
		atc     bool
		release int
		ranking ranking
		want    []int
	}{
		{false, 0, overlapping, []int{0, 1, 2}},
		{true, 0, overlapping, []int{1, 0, 2}},
		{true, 1, overlapping, []int{2, 1, 0}},
		{false, 0, ranking{2, 3, 0, 9, 1, 2}, []int{1, 2, 0}}, // by start, not by end
		{true, 0, ranking{0, 0, 0, 2, 1, 3}, []int{1, 0, 2}},  // no length still overlaps its period
	} {
		problem := shoptest.Problem(shoptest.Job(c.release, 0, 1, 0, 2), shoptest.Job(c.release, 0, 2, 0, 2), shoptest.Job(0, 0, 3, 0, 2))
		l := &Lagrange{RankByATC: c.atc, ATC: dispatch.ATC(3, 2)}
		if order := jobOrder(shoptest.Run(t, problem, sim.Options{}, l.controller(c.ranking), sim.Future{})); !slices.Equal(order, c.want) {
			t.Errorf("%+v: got %v", c, order)
		}
	}
}

// urgentArrival costs 3 x 9 if the long job starts at once, and nothing if the machine is held.
func urgentArrival() *sim.Problem {
	return shoptest.Problem(shoptest.Job(0, 99, 1, 0, 10), shoptest.Job(1, 3, 3, 0, 2))
}

func TestOnlyActiveExecutionHoldsAMachine(t *testing.T) {
	for _, byATC := range []bool{false, true} {
		for active, want := range map[bool]float64{true: 0, false: 27} {
			l := headline()
			l.Active, l.RankByATC = active, byATC
			if plan, floor := shoptest.Execute(t, l, urgentArrival()); plan.Cost != want || floor.Value(models.WeightedTardiness) != want {
				t.Errorf("active %v, by ATC %v: got %+v", active, byATC, plan)
			}
		}
	}
}

func TestABoundThatStaysZeroIsReported(t *testing.T) {
	plan, _ := shoptest.Execute(t, headline(), shoptest.Problem(shoptest.Job(0, 100, 1, 0, 5), shoptest.Job(0, 5, 9, 0, 5)))
	// ATC's schedule has no late job, so the first bound meets it and ends the search.
	if plan.Cost != 0 || warning(plan) != zeroBoundWarning || shoptest.Fact(t, plan, "iterations") != 1 {
		t.Errorf("got %+v", plan)
	}
}

func TestTheFallbackKeepsWhicheverCostsLess(t *testing.T) {
	// Due dates 1,000 earlier make both jobs late, so that the ranking puts the heavy one first,
	// and the other ends about 10 late. Plain ATC sees that the heavy one has time.
	misled := shoptest.Problem(shoptest.Job(0, 20, 1, 0, 10), shoptest.Job(0, 500, 9, 0, 20))
	for _, c := range []struct {
		problem        *sim.Problem
		fallback       bool
		fellBack, cost float64
	}{
		{misled, true, 1, 0},
		{misled, false, 0, 10},
		{urgentArrival(), true, 0, 0},
		{shoptest.Problem(shoptest.Job(0, 0, 1, 0, 5)), true, 0, 5}, // a tie
	} {
		for _, level := range []float64{0, 0.1} {
			l, problem := headline(), *c.problem
			l.Fallback, l.Shift, l.ScaledUpperBound, problem.Noise.Level = c.fallback, shoptest.T(1000), true, level
			plan, floor := shoptest.Execute(t, l, &problem)
			if shoptest.Fact(t, plan, "fell_back") != c.fellBack || plan.Cost != c.cost || floor.Value(problem.Objective) != c.cost {
				t.Errorf("%+v at level %v: got %+v", c, level, plan)
			}
		}
	}
}

// As planned the ranking is on time, like ATC. With noise its second job is late half the time.
func TestTheFallbackJudgesOnSampledFutures(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 1, 0, 10), shoptest.Job(0, 500, 1, 0, 10))
	problem.Noise.Level = 0.5
	for training, runs := range map[int]int{30: 60, budget.Auto: 2 * mostFutures} {
		l, floor := headline(), trial.New(problem, false)
		if l.Training = training; !l.atcCostsLess(t.Context(), floor, problem, ranking{1, 2, 0, 1}, 1) || floor.Trials != runs {
			t.Errorf("training %d: the ranking was kept, or %d runs are not %d", training, floor.Trials, runs)
		}
	}
}

func TestAnEndedContextLeavesPlainATCAtOnce(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	problem, l := urgentArrival(), headline()
	problem.Noise.Level, l.Fallback, l.Iterations, l.Training = 0.5, true, 1e6, 1e6
	plan, err := l.Hedge(ctx, problem, nil, 1)
	if err != nil {
		t.Fatal(err)
	}
	// The period is that of the planned times, so no quantile was worked out.
	for fact, want := range map[string]float64{"iterations": 0, "fell_back": 1, "lower_bound": 0, "period": 1} {
		if got := shoptest.Fact(t, plan, fact); got != want {
			t.Errorf("%s is %v", fact, got)
		}
	}
}

func TestAMachineThatNeverOpensIsAnError(t *testing.T) {
	problem := urgentArrival()
	problem.Outages = []models.Outage{outage(0, 0, 24, 24)}
	if _, err := headline().Hedge(t.Context(), problem, nil, 1); !errors.Is(err, sim.ErrCannotFinish) {
		t.Errorf("got %v", err)
	}
}
