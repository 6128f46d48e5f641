package optimize

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// Small shops are enumerated, so the annealer is tried on its own.
func TestTheAnnealerFindsTheOptimumAndPricesItRightly(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.SmallProblem(t)
		problem.Outages = nil
		if problem.Objective == models.TardyFraction {
			problem.Objective = models.Makespan // the annealer prices a count with a little more
		}
		for m := range problem.Shop.Machines {
			problem.Shop.Machines[m].Units = 1
		}
		g := schedule.GraphOf(problem)
		start := g.Recorded(shoptest.Run(t, problem, sim.Options{}, dispatch.LPT, sim.Future{}))
		if len(g.Ops) == 0 {
			return
		}
		a := NewAnnealer(g, TimerOf(g, nil), sim.NewSeed(1).Rand())
		a.Begin(Solution{Order: start.Order})
		a.Cool(t.Context(), 5000, 5, 0.1, 0)
		start.Order = a.Best.Order
		g.Place(start)
		floor := shoptest.Run(t, problem, sim.Options{}, follow.New(g.Plan(start)), sim.Future{})
		got, want := shoptest.Cost(problem.Shop, problem.Objective, floor.Schedule().Operations), shoptest.Optimum(problem, nil)
		if !shoptest.Close(got, want) || !shoptest.Close(a.Least, g.Cost(start.Start, start.End)) {
			t.Fatalf("cost %v, priced %v, where the optimum is %v", got, a.Least, want)
		}
	})
}

// spy shows each price that an annealer asks for, and each order that it accepts.
type spy struct {
	Evaluator
	priced   func(order []int, limit, cost float64)
	accepted func()
}

func (s spy) Price(solution *Solution, from int, limit float64) float64 {
	cost := s.Evaluator.Price(solution, from, limit)
	s.priced(solution.Order, limit, cost)
	return cost
}

func (s spy) Accept() (*schedule.Graph, []int, []models.Time) {
	if s.accepted != nil {
		s.accepted()
	}
	return s.Evaluator.Accept()
}

// annealerOf returns an annealer that has begun with the operations job by job.
func annealerOf(problem *sim.Problem) *Annealer {
	g := schedule.GraphOf(problem)
	a, order := NewAnnealer(g, TimerOf(g, nil), sim.NewSeed(1).Rand()), make([]int, len(g.Ops))
	for op := range order {
		order[op] = op
	}
	a.Begin(Solution{Order: order})
	return a
}

func costOf(g *schedule.Graph, order []int) float64 {
	s := g.Fit(&schedule.Schedule{})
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
		a := annealerOf(problem)
		least := a.cost
		a.Evaluator = spy{Evaluator: a.Evaluator, priced: func(order []int, _, cost float64) {
			if want := costOf(a.Graph, order); !shoptest.Close(cost, want) {
				t.Fatalf("%v is priced %v, and costs %v", order, cost, want)
			}
			least = min(least, cost)
		}}
		made := a.Cool(t.Context(), 150, 2, 0.1, 0)
		if !shoptest.Close(a.Least, least) || !shoptest.Close(costOf(a.Graph, a.Best.Order), least) || !shoptest.Close(a.cost, costOf(a.Graph, a.current.Order)) || made != 150 && least > 0 {
			t.Fatalf("after %d moves it keeps %v at %v, and has seen %v", made, a.Best.Order, a.Least, least)
		}
	})
}

// Of two late jobs, the one is late by 2 at time 4, and the other by 9 at time 9.
func TestACountOfLateJobsIsGuidedByHowLateTheyAre(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 2, 1, 0, 4), shoptest.Job(0, 0, 1, 0, 5), shoptest.Job(0, 10, 1, 0, 1))
	problem.Objective = models.TardyFraction
	for _, problem.Outages = range [][]models.Outage{nil, {{Start: shoptest.T(50), End: shoptest.T(60)}}} {
		if got, want := annealerOf(problem).cost, (2+(2.0/6+9.0/18)/3)/3; !shoptest.Close(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// Two jobs cost 14 in one order and 16 in the other, and a delay costs 2 x 2.
func TestAWorseOrderIsAcceptedByTheMetropolisRule(t *testing.T) {
	const moves, hot, cold = 40_000, 2.0, 0.125
	a := annealerOf(shoptest.Problem(shoptest.Job(0, 0, 2.5, 0, 2), shoptest.Job(0, -2, 1.5, 0, 2)))
	var uphill []bool // whether each move from the better order to the worse was accepted
	pending := false
	a.Evaluator = spy{a.Evaluator, func(_ []int, _, cost float64) {
		if pending = cost > a.cost+1; pending {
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
	a.Cool(t.Context(), moves, hot, cold, 0)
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
		a, counts, orders := annealerOf(problem), map[[2]int]float64{}, map[[8]int]bool{}
		a.Undirected = 0
		for range 3000 {
			from, to := a.propose()
			if slices.Index(a.trial.Order, from) < slices.Index(a.trial.Order, to-1) {
				t.Fatalf("%v leaves %d before %d", a.trial.Order, from, to-1)
			}
			counts[[2]int{from, to - 1}]++
			orders[[8]int(a.trial.Order)] = true
			copy(a.trial.Order, a.current.Order)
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

func TestTheAnnealerKeepsItsOrderSortedByTime(t *testing.T) {
	a := annealerOf(shoptest.Problem(shoptest.Job(9, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 1, 1), shoptest.Job(5, 0, 1, 2, 1)))
	a.Undirected = 1
	sorted := 0
	a.Evaluator = spy{Evaluator: a.Evaluator, priced: func(order []int, limit, _ float64) {
		if math.IsInf(limit, 1) && slices.Equal(order, []int{1, 2, 0}) {
			sorted++
		}
	}}
	// Every order costs the same, so each move that changes it is accepted.
	if a.Cool(t.Context(), 2000, 1, 1, 0); sorted < 3 || sorted > 2000/100 {
		t.Errorf("it sorted the order %d times", sorted)
	}
}

func TestTemperaturesFallWithTheRootOfTooFewMoves(t *testing.T) {
	if few, enough := Damping(1250, 100), Damping(1e6, 100); few != 0.5 || enough != 1 {
		t.Errorf("a quarter of the moves gives %v, and plenty gives %v", few, enough)
	}
}
