package wu

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

func pfsl(first int, ordered bool) *PFSL {
	return &PFSL{First: first, Ordered: ordered, Dives: 2, OpenNodes: 1e6, Nodes: 1e6, Beta: trial.Auto, Training: 20, Rule: dispatch.ATC(3, 2)}
}

func smallProblem(t *rapid.T) *sim.Problem {
	problem := shoptest.Awkward(t, 3, 3)
	if rapid.Bool().Draw(t, "many short jobs") {
		problem = shoptest.Awkward(t, 4, 2)
	}
	problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
	return problem
}

func TestEveryLowerBoundIsValid(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, ordered := smallProblem(t), rapid.Bool().Draw(t, "ordered")
		g := graph.Of(problem)
		b := newBounder(g, ordered)
		var subset []int
		for b.place(subset); rapid.IntRange(0, 5).Draw(t, "more") > 0; b.place(subset) {
			if j := rapid.IntRange(0, len(g.Jobs)-1).Draw(t, "job"); b.Next[j] < g.Jobs[j].End {
				subset = append(subset, b.Next[j])
			}
		}
		optimum := shoptest.Optimum(problem, func(op int, placed []models.Execution) bool {
			earlier := subset
			if i := slices.Index(subset, op); i >= 0 && ordered {
				earlier = subset[:i]
			} else if i >= 0 {
				earlier = nil
			}
			return !slices.ContainsFunc(earlier, func(other int) bool {
				return g.Ops[other].Machine == g.Ops[op].Machine && !slices.ContainsFunc(placed, func(e models.Execution) bool { return e.Operation == other })
			})
		})
		if chain := []float64{b.lb1(), b.lb2(), b.lb3(), optimum + 1e-9}; !slices.IsSorted(chain) {
			t.Fatalf("LB1, LB2, LB3 and the optimum are %v for %v", chain, subset)
		}
	})
}

func TestBoundsOfHandWorkedShops(t *testing.T) {
	// As printed, LB3 would be 10 here, but the optimum is 0.
	b := newBounder(graph.Of(shoptest.Problem(shoptest.Job(0, 100, 1, 0, 10, 1, 1), shoptest.Job(0, 1, 1, 0, 1))), true)
	if b.place(nil); b.lb3() != 0 {
		t.Errorf("LB3 is %v", b.lb3())
	}
	// Times 2, 3, 4 and 5 on one machine, the last two due at 5. With the first two ahead, paths
	// open the machine at 3 and their work at 5; one of the others ends at 14, and then the rest at 9.
	b = newBounder(graph.Of(shoptest.Problem(shoptest.Job(0, 9, 1, 0, 2), shoptest.Job(0, 9, 1, 0, 3), shoptest.Job(0, 5, 1, 0, 4), shoptest.Job(0, 5, 1, 0, 5))), false)
	b.place([]int{0, 1})
	if got := []float64{b.lb1(), b.lb2(), b.lb3()}; !slices.EqualFunc(got, []float64{2 + 3, 4 + 5, 4 + 9}, shoptest.Close) {
		t.Errorf("got %v", got)
	}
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

func TestIATCIsNoWorseThanATCAndKeepsItsSequences(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := shoptest.Awkward(t, 6, 4), &IATC{K: 3, Iterations: 3}
		plan, floor := shoptest.Execute(t, policy, problem)
		atc := shoptest.Run(t, problem, sim.Options{}, dispatch.ATC(3, 2), sim.Future{})
		if got := floor.Value(problem.Objective); got != plan.Cost || got > atc.Value(problem.Objective) {
			t.Fatalf("planned %v, ran %v, and ATC has %v", plan.Cost, got, atc.Value(problem.Objective))
		}
		shoptest.Disturb(t, problem)
		if floor = shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Sample(1)); !reflect.DeepEqual(graph.SequencesOf(floor), plan.Sequences) {
			t.Fatal("it left its sequences")
		}
	})
}
