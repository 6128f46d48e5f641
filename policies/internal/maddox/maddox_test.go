package maddox

import (
	"math"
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

func boundOf(problem *sim.Problem, sequences [][]int, sd ...float64) float64 {
	g := graph.Of(problem)
	for i := range sd {
		sd[i] *= float64(models.TimeUnit)
	}
	return (&worstCase{tolerance: 1e-7, sweeps: 200}).bound(g, g.Adopt(&graph.Schedule{}, sequences), sd, math.Inf(1))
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
			cost := floor.Try(graph.Follow(plan), sim.Sample(sim.NewSeed(1).At(n)))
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
		g := graph.Of(problem)
		s, sd := g.Recorded(shoptest.Run(t, problem, sim.Options{}, dispatch.FIFO, sim.Future{})), make([]float64, len(g.Ops))
		for op := range sd {
			sd[op] = float64(shoptest.T(rapid.IntRange(0, 3).Draw(t, "sd")))
		}
		w := &worstCase{tolerance: 1e-3, sweeps: 100}
		g.Jobs[len(g.Jobs)-1].Weight = 1
		w.bound(g, s, sd, math.Inf(1))
		w.gather(g, s, sd, len(g.Ops)-1, g.Jobs[len(g.Jobs)-1].Due)
		upper := w.solve()
		if _, lower, _ := w.paths(); upper < lower-1 || upper > 1.01*lower+1e3 {
			t.Fatalf("the bound is %v and its dual %v", upper, lower)
		}
	})
}

// On machine 0 the first job is followed by A and then B, as on machine 1. B is the urgent one.
func TestReplacements(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 99, 1, 0, 1), shoptest.Job(0, 99, 1, 0, 4, 1, 4), shoptest.Job(0, 5, 1, 0, 2, 1, 2))
	problem.Noise = models.Noise{Level: 0.01}
	run := func(policy *SecondMoment, sequences ...[]int) [][]int {
		return graph.SequencesOf(shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, &sim.Plan{Sequences: sequences}), sim.Future{}))
	}
	for _, c := range []struct {
		name   string
		policy SecondMoment
		want   [][]int
	}{
		{"B is outside the window", SecondMoment{UpdateSuccessors: true}, [][]int{{0, 1, 3}, {2, 4}}},
		{"alone, B's move only delays both", SecondMoment{C: 2}, [][]int{{0, 1, 3}, {2, 4}}},
		{"with its successor it is on time", SecondMoment{C: 2, UpdateSuccessors: true}, [][]int{{0, 3, 1}, {4, 2}}},
		{"also in the worst case", SecondMoment{C: 2, UpdateSuccessors: true, WorstCase: true}, [][]int{{0, 3, 1}, {4, 2}}},
	} {
		if got := run(&c.policy, []int{0, 1, 3}, []int{2, 4}); !slices.EqualFunc(got, c.want, slices.Equal) {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
	// The urgent job waits behind a long one on the second unit, and swaps with the next on the first.
	problem = shoptest.Problem(shoptest.Job(0, 99, 1, 0, 1), shoptest.Job(0, 99, 1, 0, 9), shoptest.Job(0, 99, 1, 0, 6), shoptest.Job(0, 3, 1, 0, 2))
	problem.Shop.Machines[0].Units = 2
	if got := run(&SecondMoment{}, []int{0, 1}, []int{2, 3}); !slices.EqualFunc(got, [][]int{{0, 3}, {2, 1}}, slices.Equal) {
		t.Errorf("got %v", got)
	}
	// A unit with nothing left takes it over.
	if got := run(&SecondMoment{}, []int{0}, []int{2, 3, 1}); !slices.Equal(got[0][:2], []int{0, 3}) {
		t.Errorf("got %v", got)
	}
}
