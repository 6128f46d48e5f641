package search

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

func smallProblem(t *rapid.T) *sim.Problem {
	problem := shoptest.Awkward(t, 3, 2)
	problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
	return problem
}

func TestSearchProvesTheOptimumOfASmallShop(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := smallProblem(t)
		plan, floor := shoptest.Execute(t, &Search{Moves: 100_000}, problem)
		got, want := shoptest.Cost(problem.Shop, problem.Objective, floor.Schedule().Operations), shoptest.Optimum(problem, nil)
		if !shoptest.Close(got, want) || shoptest.Fact(t, plan, "proven") != 1 {
			t.Fatalf("cost %v and facts %v, where the optimum is %v", got, plan.Facts, want)
		}
	})
}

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

func hindsight() *Hindsight {
	return &Hindsight{Moves: 100_000, Rivals: func(*sim.Problem) []sim.Controller { return []sim.Controller{dispatch.FIFO, dispatch.SPT} }}
}

func TestHindsightIsTheOptimumOfWhatHappens(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := smallProblem(t), hindsight()
		options := sim.Options{Foresight: sim.SeesAll, Unannounced: shoptest.Outages(t, problem.Shop, 2), Actual: map[int]models.Time{}}
		known, shop := *problem, *problem.Shop
		known.Shop, known.Outages, shop.Jobs = &shop, slices.Concat(problem.Outages, options.Unannounced), slices.Clone(shop.Jobs)
		for j := range shop.Jobs {
			ops := slices.Clone(shop.Jobs[j].Operations)
			for i := range ops {
				ops[i] = ops[i].WithTime(shoptest.T(rapid.IntRange(0, 6).Draw(t, "actual")))
				options.Actual[len(options.Actual)] = ops[i].Time()
			}
			shop.Jobs[j].Operations = ops
		}
		floor := shoptest.Run(t, problem, options, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Future{})
		got, want := shoptest.Cost(&shop, problem.Objective, floor.Schedule().Operations), shoptest.Optimum(&known, nil)
		if !shoptest.Close(got, want) || !floor.Proven() {
			t.Fatalf("cost %v (proven: %v), where the optimum is %v", got, floor.Proven(), want)
		}
	})
}

func TestNothingBeatsAProvenHindsightAndNoRivalBeatsAny(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := smallProblem(t)
		shoptest.Disturb(t, problem)
		future := sim.Sample(sim.NewSeed(rapid.Int64().Draw(t, "seed")))
		run := func(policy sim.Policy, foresight sim.Foresight) (float64, bool) {
			floor := shoptest.Run(t, problem, sim.Options{Foresight: foresight}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), future)
			return floor.Value(problem.Objective), floor.Proven()
		}
		floor, proven := run(hindsight(), sim.SeesAll)
		rivals := []sim.Policy{&dispatch.Policy{Rule: dispatch.SPT}, &Search{Moves: 100_000}}
		if proven {
			rivals = append(rivals, &Robust{Effort: 0.1}, &dispatch.Policy{Rule: dispatch.LPT})
		}
		for _, rival := range rivals {
			if cost, _ := run(rival, sim.Blind); cost < floor && !shoptest.Close(cost, floor) {
				t.Fatalf("%T costs %v, and hindsight %v", rival, cost, floor)
			}
		}
	})
}

func meanCost(t *testing.T, policy sim.Policy, problem *sim.Problem, runs int) (mean float64) {
	plan := shoptest.Prepare(t, policy, problem)
	for n := range runs {
		floor := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Sample(sim.NewSeed(9).At(n)))
		mean += floor.Value(problem.Objective) / float64(runs)
	}
	return mean
}

// As planned, the first job then the second is on time, and the other way round costs 2. But each
// time is 5 or 15: the first way costs 2.5 + 10 x 2.5 = 27.5 on average, and the other 10.
func TestRobustGivesUpAnOptimumThatIsFragile(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 1, 0, 10), shoptest.Job(0, 20, 10, 0, 10))
	problem.Objective, problem.Noise = models.WeightedTardiness, models.Noise{Distribution: models.Bimodal, Level: 0.5}
	fragile, robust := meanCost(t, &Search{Moves: 100}, problem, 400), meanCost(t, &Robust{Effort: 10}, problem, 400)
	// A sample of 16 futures is sometimes kind to the first way.
	if math.Abs(fragile-27.5) > 6 || robust < 9 || robust > 15 {
		t.Errorf("search costs %v and robust %v, not 27.5 and 10", fragile, robust)
	}
}

// The plan has the second machine wait for the urgent job, whose first machine then breaks.
func TestRobustStopsWaitingForAJobThatIsStuck(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 4, 10, 0, 2, 1, 2), shoptest.Job(0, 9, 1, 1, 5))
	problem.Objective = models.WeightedTardiness
	repair := models.Spell{Distribution: models.Constant, Mean: shoptest.T(20)}
	problem.Failures = []models.Failures{{Up: models.Spell{Distribution: models.Constant, Mean: shoptest.T(1000)}, Repair: repair}, {}}
	policy, options := &Robust{Effort: 10}, sim.Options{Unannounced: []models.Outage{{Start: shoptest.T(1), End: shoptest.T(21)}}}
	floor := shoptest.Run(t, problem, options, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Sample(1))
	if start := floor.State().Job(1).Start; start != shoptest.T(1) {
		t.Errorf("the other job starts at %v, not at the breakdown", start)
	}
}

// One operation, uniform on 5 to 15 and due at 100, holds inventory at a ninth of the cost of
// lateness. The newsvendor starts it at 100 less the 90% quantile, 86.
func TestRobustReleasesNearTheNewsvendorsTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 100, 9, 0, 10))
	problem.Shop.Jobs[0].Operations[0] = models.NewOperation(0, shoptest.T(10), 1)
	problem.Objective, problem.Noise.Level = models.TotalCost, 0.5
	// Its cost is 14 for inventory, and 10 for each of the 0.05 time units that it is late on average.
	if cost := meanCost(t, &Robust{Effort: 100}, problem, 400); math.Abs(cost-14.5) > 0.6 {
		t.Errorf("the mean cost is %v, not 14.5", cost)
	}
}

func TestPrioritiesAreFeasibleAndNoWorseThanTheirRules(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 5, 4)
		problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
		order := shoptest.Prepare(t, &Robust{Effort: 0.001}, problem).Sequences[0]
		cost := func(c sim.Controller, future sim.Future) float64 {
			return shoptest.Run(t, problem, sim.Options{}, c, future).Value(problem.Objective)
		}
		// With work to spare, it revises at its first choice.
		if got, rule := cost(newPrioritizer(problem, order, 1e9), sim.Future{}), cost(startingRules(problem.Shop)[0], sim.Future{}); got > rule && !shoptest.Close(got, rule) {
			t.Fatalf("cost %v, and %v by the rule", got, rule)
		}
		shoptest.Disturb(t, problem)
		cost(newPrioritizer(problem, order, 1e7), sim.Sample(1))
	})
}

// Kept to as sequences, the order of this shop costs several times as much as dispatching.
func TestRobustKeepsUpWithDispatchingOnAShopTooLargeToRevise(t *testing.T) {
	shop := generate.Random(models.Routing{Machines: 10, Operations: [2]int{10, 10}, Times: [2]int{1, 99}}, 100, sim.NewSeed(1).Rand())
	for j := range shop.Jobs {
		shop.Jobs[j].Due = shoptest.T(1000 + 50*j)
	}
	problem := &sim.Problem{Shop: shop, Objective: models.WeightedTardiness, Noise: models.Noise{Level: 0.6}}
	problem.Failures = slices.Repeat([]models.Failures{{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(1350)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(150)},
	}}, 10)
	if robust, atc := meanCost(t, &Robust{Effort: 0.01}, problem, 20), meanCost(t, &dispatch.Policy{Rule: dispatch.ATC(3, 2)}, problem, 20); robust > 1.2*atc {
		t.Errorf("robust costs %v, and ATC %v", robust, atc)
	}
}
