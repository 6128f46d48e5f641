package bollapragada

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func startCost(k task, start float64) float64 {
	return k.early*max(0, k.target-start) + k.late*max(0, start-k.target)
}

// cheapestTiming tries every whole start of each task in an order.
func cheapestTiming(tasks []task, order []int) float64 {
	const horizon = 60
	var by [horizon]float64 // the least cost with the machine free by each time
	for _, i := range order {
		var next [horizon]float64
		least := math.Inf(1)
		for end := range next {
			if start := end - int(tasks[i].time); start >= 0 {
				least = min(least, by[start]+startCost(tasks[i], float64(start)))
			}
			next[end] = least
		}
		by = next
	}
	return by[horizon-1]
}

func TestTheOneMachineSolverEqualsBruteForce(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		number := func(least, most int) float64 { return float64(rapid.IntRange(least, most).Draw(t, "number")) }
		tasks := make([]task, 7-rapid.IntRange(1, 6).Draw(t, "fewer"))
		for i := range tasks {
			tasks[i] = task{time: number(0, 5), target: number(-5, 20), early: number(0, 4), late: number(0, 6)}
		}
		exact, hurried := oneMachine{budget: 1e6}, oneMachine{budget: 1}
		order := exact.solve(tasks)
		want := math.Inf(1)
		for _, other := range combin.Permutations(len(tasks), len(tasks)) {
			want = min(want, cheapestTiming(tasks, other))
		}
		if got := cheapestTiming(tasks, order); got != want || exact.bestCost != want {
			t.Fatalf("%v costs %v and is said to cost %v, want %v", order, got, exact.bestCost, want)
		}
		if order = hurried.solve(tasks); cheapestTiming(tasks, order) != hurried.bestCost {
			t.Fatal("local search misstates its cost")
		}
	})
}

func TestTheClosedFormMatchesMonteCarloWithinItsBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	tasks := []task{
		{time: 10, variance: 9, target: 1, early: 1, late: 5}, {time: 6, variance: 16, target: 13, early: 2, late: 3},
		{time: 8, variance: 1, target: 15, early: 0, late: 7}, {time: 3, target: 26, early: 4, late: 0},
	}
	sample := make([]float64, 200_000)
	for n := range sample {
		start := 0.0
		for _, k := range tasks {
			sample[n] += startCost(k, start)
			start += k.time + math.Sqrt(k.variance)*random.NormFloat64()
		}
	}
	mean, sd := stat.MeanStdDev(sample, nil)
	got := sequenceCost(tasks, []int{0, 1, 2, 3})
	if math.Abs(got.expected-mean) > 4*sd/math.Sqrt(float64(len(sample))) || got.lower != 1+2*3+7+4*2 {
		t.Errorf("got %+v, and Monte Carlo gives %v", got, mean)
	}
	for target := -20.0; target <= 20; target++ {
		if b := expectedCost(&task{target: target, early: 2, late: 7}, 0, 3); b.lower > b.expected+1e-9 || b.expected > b.upper+1e-9 {
			t.Errorf("at %v: %+v", target, b)
		}
	}
}

func holding(problem *sim.Problem, rate float64) *sim.Problem {
	problem.Objective = models.TotalCost
	for _, job := range problem.Shop.Jobs {
		job.Operations[0] = models.NewOperation(job.Operations[0].Machine(), job.Operations[0].Time(), rate)
	}
	return problem
}

// The second job is the dearest and books 4-10 and 10-12. The first must then end by 4 on machine
// 0. The third cannot be on time, and takes the first gap that it fits.
func TestBackwardSchedulingBooksTheDearestJobFirst(t *testing.T) {
	g := graph.Of(holding(shoptest.Problem(shoptest.Job(0, 9, 1, 0, 3), shoptest.Job(0, 12, 5, 0, 6, 1, 2), shoptest.Job(0, 5, 0, 0, 2)), 1))
	current := &graph.Schedule{End: slices.Repeat([]models.Time{shoptest.T(20)}, 4)}
	if got, want := backward(g, current), []models.Time{shoptest.T(1), shoptest.T(4), shoptest.T(10)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// With 10% more time for repairs: 100 - 22 - 2 x 11 x ln 4, and x 4 in the linear form.
func TestJustInTimeStartsFollowBothFormulas(t *testing.T) {
	problem := holding(shoptest.Problem(shoptest.Job(0, 100, 6, 0, 10, 1, 10)), 2)
	problem.Failures = slices.Repeat([]models.Failures{{
		Up: models.Spell{Distribution: models.Exponential, Mean: shoptest.T(50)}, Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(5)},
	}}, 2)
	for linear, want := range map[bool]float64{false: 78 - 22*math.Log(4), true: 78 - 22*4} {
		tasks := (&Proactive{K: 2, Linear: linear}).tasksOf(newSetting(problem), PBH2)
		if got := tasks[0].target / 1e6; math.Abs(got-want) > 1e-5 || !shoptest.Close(tasks[1].late/tasks[1].early, 3) {
			t.Errorf("got %v and %+v, want %v", got, tasks[1], want)
		}
	}
}

func TestThereAreThe39Combinations(t *testing.T) {
	count := map[string]int{}
	for _, c := range combinations {
		rule, release, _ := strings.Cut(c.name, ", ")
		count[strings.Fields(rule)[0]+"/"+strings.Fields(release)[0]]++
	}
	for name, want := range map[string]int{
		"exp_et/own": 4, "exp_et/immediate": 4, "edd/aqt": 4, "edd/immediate": 1, "wspt/aqt": 4, "wspt/immediate": 1, "srpt/aqt": 4,
		"srpt/immediate": 1, "wcovert/immediate": 4, "wcovert/aqt": 4, "atc/immediate": 4, "atc/aqt": 4,
	} {
		if count[name] != want || len(combinations) != 39 {
			t.Errorf("%s: %d of %d", name, count[name], len(combinations))
		}
	}
}

// Work 10, due at 100, weight 3 and holding 1: AQT leaves 10 x (1 + 2), and EXP-ET 10 + 2 x 10 x 3 / 4.
func TestReleaseRules(t *testing.T) {
	for want, rule := range map[int]dispatch.ReleaseRule{70: dispatch.AQT(2), 75: dispatch.ExpETRelease(2), 0: nil} {
		floor := shoptest.Run(t, holding(shoptest.Problem(shoptest.Job(0, 100, 3, 0, 10)), 1), sim.Options{}, dispatch.WithRelease(dispatch.FIFO, rule), sim.Future{})
		if got := floor.State().Job(0).Start; got != shoptest.T(want) {
			t.Errorf("started at %v, want %d", got, want)
		}
	}
}

func TestAnnealingFindsTheOptimumOfSmallShops(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 3, 3)
		problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
		policy := &Anneal{Runs: 3, Hot: 700, Cold: 6.25, Cooling: 0.85, Moves: 60}
		plan, floor := shoptest.Execute(t, policy, problem)
		if got, want := floor.Value(problem.Objective), shoptest.Optimum(problem, nil); !shoptest.Close(got, want) || !shoptest.Close(plan.Cost, want) {
			t.Fatalf("planned %v and ran %v, want %v", plan.Cost, got, want)
		}
	})
}

// Two jobs of length 5 on one machine, both due at 20: one is held for 10 and the other for 5.
func TestAllThreeReleaseJustInTime(t *testing.T) {
	handover := Handover{IdleTime: ExpectedIdleTime, Rule: dispatch.ATC(2, 0)}
	for _, policy := range []sim.Policy{
		&BestOf39{handover}, &Anneal{Handover: handover, Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 5},
		&Proactive{Handover: handover, Heuristics: []Heuristic{PBH1, PBH2, PBH3, PBH4}, Iterations: 2, K: 2, Nodes: 100},
	} {
		_, floor := shoptest.Execute(t, policy, holding(shoptest.Problem(shoptest.Job(0, 20, 5, 0, 5), shoptest.Job(0, 20, 5, 0, 5)), 1))
		if got := floor.Value(models.TotalCost); got != 15 {
			t.Errorf("%T costs %v", policy, got)
		}
	}
}
