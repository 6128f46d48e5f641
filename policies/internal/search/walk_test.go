package search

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

// Small shops are enumerated, so the walk is tried on its own.
func TestTheWalkFindsTheOptimumAndPricesItRightly(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := smallProblem(t)
		problem.Outages = nil
		if problem.Objective == models.TardyFraction {
			problem.Objective = models.Makespan // the walk prices a count with a little more
		}
		for m := range problem.Shop.Machines {
			problem.Shop.Machines[m].Units = 1
		}
		g := graph.Of(problem)
		start, _ := bestRun(g, trial.New(problem, true), sim.Future{}, []sim.Controller{dispatch.LPT})
		if len(g.Ops) == 0 {
			return
		}
		w := newWalk(g, evaluatorOf(g, nil), sim.NewSeed(1).Rand())
		w.begin(start.Order)
		w.cool(t.Context(), 5000, 5, 0.1, 0)
		start.Order = w.best
		g.Place(start)
		floor := shoptest.Run(t, problem, sim.Options{}, graph.Follow(g.Plan(start)), sim.Future{})
		got, want := shoptest.Cost(problem.Shop, problem.Objective, floor.Schedule().Operations), shoptest.Optimum(problem, nil)
		if !shoptest.Close(got, want) || !shoptest.Close(w.least, g.Cost(start.Start, start.End)) {
			t.Fatalf("cost %v, priced %v, where the optimum is %v", got, w.least, want)
		}
	})
}

// spy shows each price that a walk asks for, and each order that it accepts.
type spy struct {
	evaluator
	priced   func(order []int, limit, cost float64)
	accepted func()
}

func (s spy) price(order []int, from int, limit float64) float64 {
	cost := s.evaluator.price(order, from, limit)
	s.priced(order, limit, cost)
	return cost
}

func (s spy) accept() (*graph.Graph, []int, []models.Time) {
	if s.accepted != nil {
		s.accepted()
	}
	return s.evaluator.accept()
}

// walkOf returns a walk that has begun with the operations job by job.
func walkOf(problem *sim.Problem) *walk {
	g := graph.Of(problem)
	w, order := newWalk(g, evaluatorOf(g, nil), sim.NewSeed(1).Rand()), make([]int, len(g.Ops))
	for op := range order {
		order[op] = op
	}
	w.begin(order)
	return w
}

func costOf(g *graph.Graph, order []int) float64 {
	s := g.Fit(&graph.Schedule{})
	s.Order = order
	g.Place(s)
	if g.HasInventory() {
		g.Delay(s)
	}
	return g.Cost(s.Start, s.End)
}

func TestEachMoveIsPricedAsIfFromScratchAndTheBestIsKept(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 6, 4)
		problem.Objective = rapid.SampledFrom([]models.Measure{models.WeightedTardiness, models.Makespan, models.MeanFlowTime, models.TotalCost}).Draw(t, "objective")
		if rapid.Bool().Draw(t, "plain") {
			problem.Shop.Machines = models.NumberedMachines(3)
		} else {
			problem.Outages = shoptest.Outages(t, problem.Shop, 2)
		}
		w := walkOf(problem)
		least := w.cost
		w.leaps = 5 * leapShare(w.Graph)
		w.evaluator = spy{evaluator: w.evaluator, priced: func(order []int, _, cost float64) {
			if want := costOf(w.Graph, order); !shoptest.Close(cost, want) {
				t.Fatalf("%v is priced %v, and costs %v", order, cost, want)
			}
			least = min(least, cost)
		}}
		made := w.cool(t.Context(), 150, 2, 0.1, 0)
		if !shoptest.Close(w.least, least) || !shoptest.Close(costOf(w.Graph, w.best), least) || !shoptest.Close(w.cost, costOf(w.Graph, w.order)) || made != 150 && least > 0 {
			t.Fatalf("after %d moves it keeps %v at %v, and has seen %v", made, w.best, w.least, least)
		}
	})
}

// Of two late jobs, the one is late by 2 at time 4, and the other by 9 at time 9.
func TestACountOfLateJobsIsGuidedByHowLateTheyAre(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 2, 1, 0, 4), shoptest.Job(0, 0, 1, 0, 5), shoptest.Job(0, 10, 1, 0, 1))
	problem.Objective = models.TardyFraction
	for _, problem.Outages = range [][]models.Outage{nil, {{Start: shoptest.T(50), End: shoptest.T(60)}}} {
		if got, want := walkOf(problem).cost, (2+(2.0/6+9.0/18)/3)/3; !shoptest.Close(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// Two jobs cost 14 in one order and 16 in the other, and a delay costs 2 x 2.
func TestAWorseOrderIsAcceptedByTheMetropolisRule(t *testing.T) {
	const moves, hot, cold = 40_000, 2.0, 0.125
	w := walkOf(shoptest.Problem(shoptest.Job(0, 0, 2.5, 0, 2), shoptest.Job(0, -2, 1.5, 0, 2)))
	var uphill []bool // whether each move from the better order to the worse was accepted
	pending := false
	w.evaluator = spy{w.evaluator, func(_ []int, _, cost float64) {
		if pending = cost > w.cost+1; pending {
			uphill = append(uphill, false)
		}
	}, func() {
		if pending {
			uphill[len(uphill)-1] = true
		}
	}}
	share := func(of []bool) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(of), func(accepted bool) bool { return !accepted }))) / float64(len(of))
	}
	w.cool(t.Context(), moves, hot, cold, 0)
	// A share of 1,000 has a standard error of 0.016 at most, and the temperature moves by a tenth meanwhile.
	for temperature, got := range map[float64]float64{hot: share(uphill[:1000]), cold: share(uphill[len(uphill)-1000:])} {
		if want := math.Exp(-2 / (4 * temperature)); math.Abs(got-want) > 0.05 {
			t.Errorf("at %v it accepts %v of worse orders, want %v", temperature, got, want)
		}
	}
}

// Machine 0 runs operations 0, 1 and 2 back to back, until 6. Machine 1 runs 3 from 6 and 4 from 7.
// Operation 5 comes later and waits for nothing, and 7 waits for 6 on machine 2.
func TestMovesReverseArcsOnTheCriticalPathsOfJobsThatCost(t *testing.T) {
	job := shoptest.Job
	problem := shoptest.Problem(job(0, 99, 1, 0, 2), job(0, 99, 1, 0, 2), job(0, 99, 1, 0, 2, 1, 1), job(0, 0, 1, 1, 1), job(7, 7, 1, 0, 1),
		job(0, 99, 1, 2, 1), job(0, 0, 1, 2, 1))
	for objective, want := range map[models.Measure][][2]int{
		models.WeightedTardiness: {{0, 1}, {0, 2}, {1, 2}, {3, 4}, {6, 7}},
		models.MaxTardiness:      {{0, 1}, {0, 2}, {1, 2}, {3, 4}},
	} {
		problem.Objective = objective
		w, counts, orders := walkOf(problem), map[[2]int]float64{}, map[[8]int]bool{}
		w.blind = 0
		for range 3000 {
			from, to := w.propose()
			if slices.Index(w.trial, from) < slices.Index(w.trial, to-1) {
				t.Fatalf("%v leaves %d before %d", w.trial, from, to-1)
			}
			counts[[2]int{from, to - 1}]++
			orders[[8]int(w.trial)] = true
			copy(w.trial, w.order)
		}
		if len(counts) != len(want) || slices.ContainsFunc(want, func(pair [2]int) bool { return counts[pair] == 0 }) {
			t.Errorf("%v: it reverses %v, want %v", objective, counts, want)
		}
		// Half of operation 2's moves go on to the start of its block, and either end may move.
		if ratio := counts[[2]int{0, 2}] / counts[[2]int{0, 1}]; math.Abs(ratio-0.5) > 0.12 || !orders[[8]int{2, 0, 1, 3, 4, 5, 6, 7}] || !orders[[8]int{1, 2, 0, 3, 4, 5, 6, 7}] {
			t.Errorf("%v: it reverses %v, and gives %v", objective, counts, orders)
		}
	}
}

func TestTheWalkKeepsItsOrderSortedByTime(t *testing.T) {
	w := walkOf(shoptest.Problem(shoptest.Job(9, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 1, 1), shoptest.Job(5, 0, 1, 2, 1)))
	w.blind, w.leaps = 1, 0
	sorted := 0
	w.evaluator = spy{evaluator: w.evaluator, priced: func(order []int, limit, _ float64) {
		if math.IsInf(limit, 1) && slices.Equal(order, []int{1, 2, 0}) {
			sorted++
		}
	}}
	// Every order costs the same, so each move that changes it is accepted.
	if w.cool(t.Context(), 2000, 1, 1, 0); sorted < 3 || sorted > 2000/100 {
		t.Errorf("it sorted the order %d times", sorted)
	}
}
