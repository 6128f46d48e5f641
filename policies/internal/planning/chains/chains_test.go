package chains

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// awkward draws a shop with all that the annealer covers, and with revisits and operations of length zero.
func awkward(t *rapid.T, jobs, steps int, outages bool, objectives ...models.Measure) (*sim.Problem, *schedule.Graph) {
	problem := shoptest.Awkward(t, jobs, steps)
	problem.Objective, problem.Shop.Machines = rapid.SampledFrom(objectives).Draw(t, "objective"), models.NumberedMachines(len(problem.Shop.Machines))
	shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, models.Waits|models.WorkInProgress))
	if outages {
		shoptest.Disturb(t, problem)
		problem = problem.Undisturbed()
	}
	g := schedule.GraphOf(problem)
	if !Applies(g) {
		t.Fatal("the annealer does not apply")
	}
	return problem, g
}

func annealerAtRandom(t *rapid.T, g *schedule.Graph) *annealer {
	timer, random := newTimer(g), plantest.Random(t)
	return newAnnealer(timer, timer.stepsOf(plantest.AtRandom(g, random).Order), random)
}

// byGraph checks that some steps are an order of the graph's operations, and returns what the graph says that it costs.
func placed(g *schedule.Graph, order []int) *schedule.Schedule {
	s := g.Fit(&schedule.Schedule{})
	s.Order = order
	g.Place(s)
	return s
}

func byGraph(t *rapid.T, a *annealer, steps []step) float64 {
	order := a.orderOf(steps)
	plantest.CheckOrder(t, a.graph, order)
	if !slices.Equal(a.stepsOf(order), steps) {
		t.Fatalf("%v has a job's steps out of order", steps)
	}
	timed := placed(a.graph, order)
	return a.graph.Cost(timed.Start, timed.End)
}

var convex = []models.Measure{models.WeightedTardiness, models.MeanFlowTime, models.Makespan, models.MaxTardiness}

// Without outages, no move is rejected early that its true cost would let pass.
func TestEachMoveIsPricedAsByTheGraphOrRightlyRejected(t *testing.T) {
	dear, rejected := 0, 0
	shoptest.Property(t, func(t *rapid.T) {
		_, g := awkward(t, 7, 4, rapid.Bool().Draw(t, "outages"), convex...)
		a := annealerAtRandom(t, g)
		for range 5 {
			for ; a.at < len(a.order); a.advance() {
				if !a.propose() {
					continue
				}
				want := byGraph(t, a, slices.Concat(a.order[:a.at], a.stretch, a.order[a.at+len(a.stretch):]))
				if schedule.Below(a.cost, want) {
					dear++
					if math.IsInf(a.price(a.cost), 1) {
						rejected++
					}
				}
				limit := want + 1e-9
				if g.HasStops() {
					limit = math.Inf(1)
				}
				got := a.price(limit)
				if !shoptest.Close(got, want) {
					t.Fatalf("it is priced %v, and costs %v", got, want)
				}
				if a.random.IntN(2) == 0 {
					a.accept(got)
				}
			}
			want := byGraph(t, a, a.order)
			a.settle()
			if !shoptest.Close(a.cost, want) {
				t.Fatalf("sorting changed the cost from %v to %v", want, a.cost)
			}
			a.moveJob(math.Inf(1))
			if want := byGraph(t, a, a.order); !shoptest.Close(a.cost, want) {
				t.Fatalf("after a job's move it is priced %v, and costs %v", a.cost, want)
			}
		}
	})
	if rejected*2 < dear || dear == 0 {
		t.Errorf("only %d of %d worse moves were rejected early", rejected, dear)
	}
}

func TestCompactPutsEachStepInTheFirstGapThatItFits(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 6, 4)
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithTime(op.Time() + shoptest.T(1)) })
		problem.Shop.Machines = models.NumberedMachines(3)
		problem.Outages = shoptest.Outages(t, problem.Shop, 2)
		g := schedule.GraphOf(problem)
		a := annealerAtRandom(t, g)
		order, ready := a.orderOf(a.order), slices.Clone(a.initial)
		begins, want := make([]models.Time, len(order)), make([]models.Time, len(order))
		for i, s := range a.order {
			for begins[i] = ready[s.job]; ; begins[i] += shoptest.T(1) {
				_, want[i] = g.Run(order[i], g.Ops[order[i]].Machine, 0, begins[i])
				overlaps := false
				for k, other := range a.order[:i] {
					overlaps = overlaps || other.machine == s.machine && begins[k] < want[i] && begins[i] < want[k]
				}
				if !overlaps {
					break
				}
			}
			ready[s.job] = want[i]
		}
		a.compact(a.order, slices.Clone(a.initial), a.trialEnds)
		if !slices.Equal(a.trialEnds, want) {
			t.Fatalf("%v ends at %v, want %v", a.order, a.trialEnds, want)
		}
	})
}

// Job 0 is late. Job 1 runs first, but is due at 9 and could run from 7 to 9.
func TestAStepWithSlackIsLessUrgent(t *testing.T) {
	timer := newTimer(schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4, 1, 2), shoptest.Job(0, 9, 1, 1, 2), shoptest.Job(0, 0, 1, 2, 10))))
	a := newAnnealer(timer, timer.stepsOf([]int{2, 0, 1, 3}), nil)
	a.sortByUrgency()
	if last := a.urgent[3]; last.job != 1 || last.key != shoptest.T(8) || a.urgent[0].key != shoptest.T(2) {
		t.Errorf("got %v", a.urgent)
	}
}

// Job 0 goes first on all of 12 machines in a row, and the heavy job 1 should. No short stretch can make up for that.
func TestAWholeJobPassesAnother(t *testing.T) {
	var route []int
	for machine := range 12 {
		route = append(route, machine, 5)
	}
	timer := newTimer(schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 60, 1, route...), shoptest.Job(0, 60, 9, route...))))
	a := newAnnealer(timer, timer.stepsOf(timer.graph.JobByJob()), sim.NewSeed(1).Rand())
	a.cool(t.Context(), 1000, 1e-9, 1e-9, 0)
	if !shoptest.Close(a.least, 5) {
		t.Errorf("it costs %v", a.least)
	}
}

func TestItFindsTheOptimumOfASmallShop(t *testing.T) {
	improvable, missed := 0, 0
	shoptest.Property(t, func(t *rapid.T) {
		problem, g := awkward(t, 3, 2, true, shoptest.Regular...)
		random, want := plantest.Random(t), shoptest.Optimum(problem, nil)
		start := plantest.AtRandom(g, random)
		run := population.Run{Origin: population.Origin(random.IntN(3)), Moves: 1000, Random: random}
		run.Start.Order, run.Mate.Order = start.Order, plantest.AtRandom(g, random).Order
		best, made := Method{g, run.Moves}.Improve(t.Context(), run)
		floor := shoptest.Run(t, problem, sim.Options{}, follow.New(g.Plan(placed(g, best.Order))), sim.Future{})
		got := shoptest.Cost(problem.Shop, problem.Objective, shoptest.Steps(floor.Schedule()))
		if !g.Flat && !shoptest.Close(got, best.Cost) || made > run.Moves {
			t.Fatalf("after %d moves it costs %v, and is priced %v", made, got, best.Cost)
		}
		if schedule.Below(want, g.Cost(start.Start, start.End)) {
			improvable++
		}
		if schedule.Below(want, got) {
			missed++
		}
	})
	if missed*20 > improvable || improvable == 0 {
		t.Errorf("it missed %d optima of %d", missed, improvable)
	}
}

// The rise that the Metropolis rule allows is exponential, with the temperature for its mean.
func TestAWorseOrderMayBeAccepted(t *testing.T) {
	const draws, temperature = 10_000, 3
	a, mean := &annealer{pricer: pricer{cost: 7}, random: sim.NewSeed(1).Rand()}, 0.0
	for range draws {
		mean += (a.limit(temperature) - a.cost) / draws
	}
	if math.Abs(mean/temperature-1) > 4/math.Sqrt(draws) {
		t.Errorf("the mean rise is %v", mean)
	}
}

// Of three jobs on one machine, the parents differ only in the last two, so job 0 stays first in their children.
func TestARunBeginsWhereItsOriginSays(t *testing.T) {
	m, random := Method{Graph: schedule.GraphOf(plantest.RandomShop(3, 1))}, sim.NewSeed(1).Rand()
	for origin, want := range map[population.Origin]int{population.AtStart: 1, population.BetweenParents: 2, population.Anywhere: 6} {
		orders := map[[3]int]bool{}
		for range 200 {
			begun, _ := m.Improve(t.Context(), population.Run{
				Origin: origin, Start: population.Solution{Order: []int{0, 1, 2}}, Mate: population.Solution{Order: []int{0, 2, 1}}, Random: random,
			})
			orders[[3]int(begun.Order)] = true
		}
		if len(orders) != want {
			t.Errorf("runs of origin %d begin at %v", origin, orders)
		}
	}
}
