package wu

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func pfsl(first int, ordered bool) *PFSL {
	return &PFSL{First: first, Ordered: ordered, Dives: 2, OpenNodes: 1e6, Nodes: 1e6, Beta: budget.Auto, Training: 20, Rule: dispatch.ATC(3, 2)}
}

func smallProblem(t *rapid.T) *sim.Problem {
	problem := shoptest.Awkward(t, 3, 3)
	if rapid.Bool().Draw(t, "many short jobs") {
		problem = shoptest.Awkward(t, 4, 2)
	}
	problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
	return problem
}

func TestWithEveryOperationFirstPFSLIsOptimal(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := smallProblem(t)
		_, floor := shoptest.Execute(t, pfsl(problem.Shop.Operations(), true), problem)
		if got, want := floor.Value(problem.Objective), shoptest.Optimum(problem, nil); !shoptest.Close(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestAnySplitBracketsTheOptimumAndKeepsItsPromise(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := smallProblem(t)
		policy := pfsl(rapid.IntRange(0, problem.Shop.Operations()).Draw(t, "first"), rapid.Bool().Draw(t, "ordered"))
		policy.Nodes, policy.OpenNodes = rapid.IntRange(1, 200).Draw(t, "nodes"), rapid.IntRange(1, 20).Draw(t, "open")
		plan, floor := shoptest.Execute(t, policy, problem)
		lower, optimum := shoptest.Fact(t, plan, "lower_bound"), shoptest.Optimum(problem, nil)
		if lower > optimum+1e-9 || floor.Value(problem.Objective) != plan.Cost || len(plan.Sequences[0]) != policy.First {
			t.Fatalf("the optimum is %v, and the plan %+v ran at %v", optimum, plan, floor.Value(problem.Objective))
		}
	})
}

func TestWithNoOperationFirstPFSLIsATC(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := shoptest.Awkward(t, 6, 4), pfsl(0, rapid.Bool().Draw(t, "ordered"))
		shoptest.Disturb(t, problem)
		got := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Sample(1))
		if want := shoptest.Run(t, problem, sim.Options{}, policy.Rule, sim.Sample(1)); !reflect.DeepEqual(got.Schedule(), want.Schedule()) {
			t.Fatal("the schedules differ")
		}
	})
}

func TestBetaWeighsTheBounds(t *testing.T) {
	plan := &sim.Plan{Sequences: [][]int{{0}, {1}, {2}}, Values: []float64{9, 10, 4, 12, 0, 20}}
	for beta, want := range map[float64]int{1: 0, 0.5: 1, 0.25: 2} {
		if got, _ := (&PFSL{Beta: beta}).Hedge(t.Context(), &sim.Problem{}, plan, 0); got.Sequences[0][0] != want {
			t.Errorf("β = %v picks %v", beta, got.Sequences)
		}
	}
}

// Each plan's bounds are made so that one LC(β) equals the costs of 110, 130 and 150.
func TestTheStudyPicksTheBetaThatCorrelatesBest(t *testing.T) {
	problem := threeJobs()
	problem.Noise.Minimum = 1 // counts as noise, and changes no time
	for want, bounds := range map[float64][]float64{
		0.25: {100, 140, 100, 220, 145, 165},
		0.5:  {105, 115, 100, 160, 145, 155},
		0.75: {95, 115, 40, 160, 135, 155},
	} {
		plan, err := pfsl(1, true).Hedge(t.Context(), problem, &sim.Plan{Sequences: [][]int{{2}, {1}, {0}}, Values: bounds}, 1)
		if err != nil || shoptest.Fact(t, plan, "beta") != want || !shoptest.Close(shoptest.Fact(t, plan, "correlation"), 1) || plan.Cost != bounds[1] || !plan.Costed {
			t.Errorf("β = %v: got %+v, %v", want, plan, err)
		}
	}
}

func TestWithoutACorrelationTheStudyTakesTheLargestBeta(t *testing.T) {
	plan := &sim.Plan{Sequences: make([][]int, 3), Values: []float64{1, 10, 2, 20, 3, 30}}
	for _, c := range []struct {
		costs       []float64
		correlation float64
	}{{[]float64{5, 5, 5}, 0}, {[]float64{3, 2, 1}, 0}, {[]float64{1, 2}, 0}, {[]float64{1, 2, 3}, 1}} {
		if beta, r := bestBeta(plan, c.costs); beta != 0.875 || !shoptest.Close(r, c.correlation) {
			t.Errorf("%v: got %v and %v", c.costs, beta, r)
		}
	}
}

func TestTheStudySimulatesEachSolutionOnTheSameFutures(t *testing.T) {
	problem, plan := threeJobs(), &sim.Plan{Sequences: [][]int{{2}, {0}, {2}}}
	problem.Noise.Level = 0.1
	for training, runs := range map[int]int{40: 120, budget.Auto: 300} {
		p, floor := pfsl(1, true), trial.New(problem, false)
		p.Training = training
		costs := p.simulate(t.Context(), floor, problem, plan, 1)
		// A run's cost has a standard deviation below 6.
		if floor.Trials != runs || costs[0] != costs[2] || costs[0] == 110 || costs[0] < 106 || costs[0] > 114 || costs[1] < 146 || costs[1] > 154 {
			t.Errorf("got %v from %d runs", costs, floor.Trials)
		}
	}
}

func TestTheShortlistKeepsWhatSomeBetaCouldPickAndASample(t *testing.T) {
	var solutions []*node
	for i := range 80 {
		solutions = append(solutions, &node{op: int32(i), lower: 50, upper: float64(100 + i)})
	}
	solutions[3].lower, solutions[5].lower, solutions[7].lower = 40, 45, 30
	var odd []int32
	kept := shortlist(solutions)
	for _, n := range kept {
		if n.op%2 == 1 {
			odd = append(odd, n.op)
		}
	}
	if len(kept) != 40+2 || !slices.Equal(odd, []int32{3, 7}) {
		t.Errorf("kept %d, with %v", len(kept), odd)
	}
}

// ATC prefers job 2, then 1, then 0. Job 0 comes late, and the machine waits for it.
func TestTheFirstSubsetGoesBeforeTheRest(t *testing.T) {
	for _, c := range []struct {
		ordered bool
		release int
		want    []int
	}{{true, 0, []int{0, 1, 2}}, {false, 0, []int{1, 0, 2}}, {true, 50, []int{0, 1, 2}}, {false, 50, []int{1, 0, 2}}} {
		problem := threeJobs()
		problem.Shop.Jobs[0].Release = shoptest.T(c.release)
		controller := pfsl(2, c.ordered).Controller(problem, &sim.Plan{Sequences: [][]int{{0, 1}}})
		if got := shoptest.SequencesOf(shoptest.Run(t, problem, sim.Options{}, controller, sim.Future{})); !slices.Equal(got[0], c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestTheFirstSubsetFitsTheShop(t *testing.T) {
	for operations, want := range map[int]float64{1: 0, 5: 2, 40: 12, 60: 15} {
		p := pfsl(budget.Auto, true)
		p.Nodes = 1
		if got := shoptest.Fact(t, shoptest.Prepare(t, p, alike(operations)), "first"); got != want {
			t.Errorf("%d operations: got %v", operations, got)
		}
	}
	if err := pfsl(4, true).Check(threeJobs()); err == nil || pfsl(3, true).Check(threeJobs()) != nil {
		t.Errorf("got %v", err)
	}
}

// The queue of 2,000 jobs makes a run cost as much as 200,000 operations, so 100 are affordable.
func TestAutomaticNodesShrinkOnALargeShop(t *testing.T) {
	p := pfsl(budget.Auto, true)
	p.Nodes = budget.Auto
	if got := p.mostNodes(alike(2000)); got != 100 {
		t.Errorf("got %d", got)
	}
}

func TestAnEndedContextLeavesATCsScheduleAtOnce(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	problem, p := alike(6), pfsl(2, true)
	plan, err := p.Plan(ctx, problem, 1)
	if err != nil || shoptest.Fact(t, plan, "nodes") != 2 || shoptest.Fact(t, plan, "limit_reached") != 1 {
		t.Fatalf("got %+v, %v", plan, err)
	}
	if floor := trial.New(problem, false); len(p.simulate(ctx, floor, problem, plan, 1)) > 0 || floor.Trials > 0 {
		t.Errorf("the study made %d runs", floor.Trials)
	}
	if plan, err = (&IATC{K: 3, Iterations: 1e6}).Plan(ctx, problem, 1); err != nil || shoptest.Fact(t, plan, "schedules") != 1 || plan.Cost != 21 {
		t.Errorf("got %+v, %v", plan, err)
	}
}

func TestAMachineThatNeverOpensIsAnError(t *testing.T) {
	problem := threeJobs()
	problem.Noise.Level, problem.Outages = 0.1, []models.Outage{{End: 1, Every: 1}}
	_, searched := pfsl(1, true).Plan(t.Context(), problem, 1)
	_, studied := pfsl(1, true).Hedge(t.Context(), problem, &sim.Plan{Sequences: [][]int{{0}}, Values: []float64{0, 1}}, 1)
	_, iterated := (&IATC{K: 3, Iterations: 1}).Plan(t.Context(), problem, 1)
	for _, err := range []error{searched, studied, iterated} {
		if !errors.Is(err, sim.ErrCannotFinish) {
			t.Errorf("got %v", err)
		}
	}
}
