package maddox

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func failing(up, repair int) models.Failures {
	return models.Failures{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(up)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(repair)},
	}
}

// expect runs a policy from some sequences, with all going as planned, and checks those that result.
func expect(t *testing.T, name string, policy SecondMoment, problem *sim.Problem, from, want [][]int) {
	t.Helper()
	policy.Work = budget.Auto
	floor := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, &sim.Plan{Sequences: from}), sim.Future{})
	if got := shoptest.SequencesOf(floor); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

// relaxed is a job that is never late.
func relaxed(pairs ...int) models.Job { return shoptest.Job(0, 999, 1, pairs...) }

// The urgent job starts exactly as the next one ends.
func TestTheWindowIncludesItsEnd(t *testing.T) {
	problem := shoptest.Problem(relaxed(0, 1), relaxed(0, 4), shoptest.Job(0, 3, 1, 0, 2))
	from, want := [][]int{{0, 1, 2}}, [][]int{{0, 2, 1}}
	expect(t, "without variance", SecondMoment{C: 2}, problem, from, want)
	problem.Noise.Level = 0.1
	expect(t, "with c = 0", SecondMoment{WorstCase: true}, problem, from, want)
	problem.Outages = []models.Outage{{Start: shoptest.T(5), End: shoptest.T(20)}}
	expect(t, "with an outage between them", SecondMoment{}, problem, from, want)
}

// Failures stretch times by 5/3. From time 1 the first unit needs 5 for its next operation, and the
// second 3 x 1.666667 before it gets to the urgent one.
func TestRoundingBreaksNoTieAtTheWindowsEnd(t *testing.T) {
	problem := shoptest.Problem(relaxed(0, 1), relaxed(0, 3), relaxed(0, 1), relaxed(0, 1), relaxed(0, 1), relaxed(0, 1), shoptest.Job(0, 1, 1, 0, 1))
	problem.Shop.Machines[0].Units, problem.Failures = 2, []models.Failures{failing(3, 2)}
	floor := shoptest.Run(t, problem, sim.Options{},
		(&SecondMoment{Work: budget.Auto}).Controller(problem, &sim.Plan{Sequences: [][]int{{0, 1}, {2, 3, 4, 5, 6}}}), sim.Future{})
	if got := shoptest.SequencesOf(floor); got[0][1] != 6 {
		t.Errorf("got %v", got)
	}
}

// The next operation takes 8, or with failures 16 ± 4. The urgent one starts 6 after its end, which is
// 1.5 deviations.
func TestTheWindowGrowsWithTheNextOperationsDeviation(t *testing.T) {
	problem := shoptest.Problem(relaxed(0, 1, 0, 8), relaxed(0, 3), shoptest.Job(0, 1, 1, 0, 1))
	problem.Failures = []models.Failures{failing(2, 2)}
	from := [][]int{{0, 1, 2, 3}}
	expect(t, "outside", SecondMoment{C: 1.49}, problem, from, [][]int{{0, 1, 3, 2}})
	expect(t, "at its end", SecondMoment{C: 1.5}, problem, from, [][]int{{0, 3, 1, 2}})
}

// After the first job comes a short one, due at 3, and a long one, due at 11 and ten times as dear.
// That order has a best case of 0, and the other of 8. With deviations of 1 and 4 their worst cases
// are 0.5 + 10 x 2.5 and 8.7 + 10 x 1.2.
func TestEachBoundDecidesForItself(t *testing.T) {
	problem := shoptest.Problem(relaxed(0, 1), shoptest.Job(0, 3, 1, 0, 2), shoptest.Job(0, 11, 10, 0, 8))
	problem.Noise = models.Noise{Distribution: models.Lognormal, Level: 0.5}
	shortFirst, longFirst := [][]int{{0, 1, 2}}, [][]int{{0, 2, 1}}
	for _, from := range [][][]int{shortFirst, longFirst} {
		expect(t, "best case", SecondMoment{}, problem, from, shortFirst)
		expect(t, "worst case", SecondMoment{WorstCase: true}, problem, from, longFirst)
	}
}

// All are late and equally long, so any of the last three gains by going first, and the dearest most.
func TestTheBestReplacementWinsAndATieChangesNothing(t *testing.T) {
	late := func(weight float64) models.Job { return shoptest.Job(0, 0, weight, 0, 2) }
	problem := shoptest.Problem(late(1), late(1), late(2), late(9), late(2))
	problem.Noise.Level = 0.1
	expect(t, "", SecondMoment{C: 1000}, problem, [][]int{{0, 1, 2, 3, 4}}, [][]int{{0, 3, 2, 4, 1}})
}

// On machine 0 the first job is followed by A and then B, as on machine 1. B is the urgent one.
func TestSuccessorsMoveUpWithAReplacement(t *testing.T) {
	problem := shoptest.Problem(relaxed(0, 1), relaxed(0, 4, 1, 4), shoptest.Job(0, 5, 1, 0, 2, 1, 2))
	from := [][]int{{0, 1, 3}, {2, 4}}
	expect(t, "alone, B's move only delays both", SecondMoment{}, problem, from, from)
	expect(t, "with its successor it is on time", SecondMoment{UpdateSuccessors: true}, problem, from, [][]int{{0, 3, 1}, {4, 2}})
}

// The replacement is operation 7. It has passed 1, so of that job only 2 and 3 yield, and nothing of the job 4, 5.
func TestOnlySuccessorsOfOvertakenOperationsYield(t *testing.T) {
	problem := shoptest.Problem(relaxed(1, 1, 0, 1, 1, 1, 1, 1), relaxed(1, 1, 1, 1), relaxed(1, 1, 0, 1, 1, 1))
	u := newUpdater(&SecondMoment{}, problem, &sim.Plan{})
	u.Graph, u.ctx, u.replaced = schedule.GraphOf(problem), t.Context(), [][]int{{7, 1}, {0, 4, 5, 2, 6, 3, 8}}
	if changed := u.updateSuccessors(7, []int{1}); !changed || !slices.Equal(u.replaced[1], []int{0, 4, 5, 8, 6, 3, 2}) {
		t.Errorf("got %v", u.replaced)
	}
	if u.updateSuccessors(7, []int{1}) {
		t.Errorf("nothing was left to interchange, but got %v", u.replaced)
	}
}

func TestReplacementsAcrossUnits(t *testing.T) {
	problem := shoptest.Problem(relaxed(0, 1), relaxed(0, 9), relaxed(0, 6), shoptest.Job(0, 3, 1, 0, 2))
	problem.Shop.Machines[0].Units = 2
	expect(t, "a swap", SecondMoment{}, problem, [][]int{{0, 1}, {2, 3}}, [][]int{{0, 3}, {2, 1}})
	expect(t, "a unit with nothing left takes the next", SecondMoment{}, problem, [][]int{{0}, {2, 3, 1}}, [][]int{{0, 3}, {2, 1}})
	expect(t, "but none behind it", SecondMoment{}, problem, [][]int{{0}, {2, 1, 3}}, [][]int{{0, 1}, {2, 3}})
}

// crowded has so many late jobs on one machine, each dearer than the one before.
func crowded(jobs int) (*sim.Problem, *sim.Plan) {
	var list []models.Job
	plan := &sim.Plan{Sequences: [][]int{nil}}
	for j := range jobs {
		list, plan.Sequences[0] = append(list, shoptest.Job(0, 0, float64(1+j), 0, 2)), append(plan.Sequences[0], j)
	}
	problem := shoptest.Problem(list...)
	problem.Noise.Level = 0.1
	return problem, plan
}

func TestUpdatesKeepToTheirBudget(t *testing.T) {
	const jobs = 40
	problem, plan := crowded(jobs)
	for _, worst := range []bool{false, true} {
		for _, work := range []int{0, 1000, 3000} {
			u := newUpdater(&SecondMoment{WorstCase: worst, C: 1e6, Work: work}, problem, plan)
			shoptest.Run(t, problem, sim.Options{}, u, sim.Future{})
			// A bound that has begun still takes one look at each job's operations.
			allowance := 15 * jobs
			if worst {
				allowance = 4 * jobs * jobs
			}
			if spent := int(u.budget.Spent()); spent < work*9/10 || spent > work+min(work*9, allowance) {
				t.Errorf("worst case %v: %d spent of %d", worst, spent, work)
			}
		}
	}
}

// Every update swaps two jobs, and a quarter of the work that they need is granted.
func TestAShortBudgetLastsToTheEndOfTheRun(t *testing.T) {
	problem, plan := crowded(40)
	u := newUpdater(&SecondMoment{Work: 2500}, problem, plan)
	got := shoptest.SequencesOf(shoptest.Run(t, problem, sim.Options{}, u, sim.Future{}))[0]
	if slices.IsSorted(got[:10]) || slices.IsSorted(got[30:]) || !slices.IsSorted(got[3:7]) {
		t.Errorf("got %v", got)
	}
}

func TestUpdatesStopWithTheRunsContext(t *testing.T) {
	problem, plan := crowded(20)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	u := newUpdater(&SecondMoment{WorstCase: true, C: 1e6, Work: budget.Auto}, problem, plan)
	looks := 0
	u.worst.spend = func(work int) bool {
		looks++
		cancel()
		return u.spend(work)
	}
	floor := sim.NewFloor(problem, sim.Options{Record: true})
	if err := floor.Run(ctx, u, sim.Future{}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	// The bounds of the current schedule and of one replacement look once at each of 19 jobs.
	if looks == 0 || looks > 2*19 || !slices.IsSorted(shoptest.SequencesOf(floor)[0]) {
		t.Errorf("%d looks gave %v", looks, shoptest.SequencesOf(floor))
	}
}

func TestAPlanIsMadeEvenIfItsContextHasEnded(t *testing.T) {
	problem, _ := crowded(5)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	policy := &SecondMoment{WorstCase: true, ATC: dispatch.ATC(3, 2)}
	plan, err := policy.Hedge(ctx, problem, &sim.Plan{}, 1)
	if err != nil || !slices.Equal(plan.Sequences[0], []int{4, 3, 2, 1, 0}) {
		t.Fatalf("got %+v, %v", plan, err)
	}
	if cut, whole := shoptest.Fact(t, plan, "worst_case"), shoptest.Fact(t, shoptest.Prepare(t, policy, problem), "worst_case"); cut <= whole {
		t.Errorf("the bound is %v when cut short, and %v otherwise", cut, whole)
	}
}
