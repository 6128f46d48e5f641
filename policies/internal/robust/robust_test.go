package robust

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/plantest"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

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
	fragile, hedged := meanCost(t, &search.Search{Moves: 100}, problem, 400), meanCost(t, &Robust{Effort: 0.05}, problem, 400)
	// A sample of 16 futures is sometimes kind to the first way.
	if math.Abs(fragile-27.5) > 6 || hedged < 9 || hedged > 15 {
		t.Errorf("search costs %v and robust %v, not 27.5 and 10", fragile, hedged)
	}
}

// The plan has the second machine wait for the urgent job, whose first machine then breaks.
func TestRobustStopsWaitingForAJobThatIsStuck(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 4, 10, 0, 2, 1, 2), shoptest.Job(0, 9, 1, 1, 5))
	problem.Objective = models.WeightedTardiness
	repair := models.Spell{Distribution: models.Constant, Mean: shoptest.T(20)}
	problem.Failures = []models.Failures{{Up: models.Spell{Distribution: models.Constant, Mean: shoptest.T(1000)}, Repair: repair}, {}}
	policy, options := &Robust{Effort: 0.05}, sim.Options{Unannounced: []models.Outage{{Start: shoptest.T(1), End: shoptest.T(21)}}}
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
	// A start at 85 + x costs 15 - x + x²/2, which is 14.5 at best. Robust takes the second earliest
	// of 16 sampled starts, so x / 10 is Beta(2, 15). When that time comes it samples again, and waits
	// on if the new start is later. The last of a rising run of uniform draws has the density v exp(v).
	want, second := 0.0, distuv.Beta{Alpha: 2, Beta: 15}
	for v := 0.0005; v < 1; v += 0.001 {
		x := 10 * second.Quantile(v)
		want += (15 - x + x*x/2) * v * math.Exp(v) * 0.001
	}
	// The standard error is about 0.1.
	if cost := meanCost(t, &Robust{Effort: 0.02}, problem, 2000); math.Abs(cost-want) > 0.3 {
		t.Errorf("the mean cost is %v, not %v", cost, want)
	}
}

func TestPrioritiesAreFeasibleAndNoWorseThanTheirRules(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 5, 4)
		problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
		order := solutionOf(shoptest.Prepare(t, &Robust{Effort: 0.001}, problem))
		cost := func(c sim.Controller, future sim.Future) float64 {
			return shoptest.Run(t, problem, sim.Options{}, c, future).Value(problem.Objective)
		}
		// With work to spare, it revises at its first choice.
		if got, rule := cost(newPrioritizer(problem, order, 0, 1e9), sim.Future{}), cost(search.StartingRules(problem.Shop)[0], sim.Future{}); got > rule && !shoptest.Close(got, rule) {
			t.Fatalf("cost %v, and %v by the rule", got, rule)
		}
		shoptest.Disturb(t, problem)
		cost(newPrioritizer(problem, order, 0, 1e7), sim.Sample(1))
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
	if hedged, atc := meanCost(t, &Robust{Effort: 0.01}, problem, 20), meanCost(t, &dispatch.Policy{Rule: dispatch.ATC(3, 2)}, problem, 20); hedged > 1.2*atc {
		t.Errorf("robust costs %v, and ATC %v", hedged, atc)
	}
}

// The shop is that of the fragile optimum above.
func TestRobustHedgesItsOrderBeforeTheRun(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 1, 0, 10), shoptest.Job(0, 20, 10, 0, 10))
	if plan := shoptest.Prepare(t, &Robust{Effort: 0.01}, problem); !slices.Equal(plan.Sequences[0], []int{0, 1}) || plan.Cost != 0 || !plan.Costed {
		t.Errorf("without noise the plan is %+v", plan)
	}
	problem.Noise = models.Noise{Distribution: models.Bimodal, Level: 0.5}
	// The cost has a standard deviation of 7 in one future, and the plan has 32.
	if plan := shoptest.Prepare(t, &Robust{Effort: 0.02}, problem); !slices.Equal(plan.Sequences[0], []int{1, 0}) || math.Abs(plan.Cost-10) > 4 || !plan.Costed {
		t.Errorf("with noise the plan is %+v", plan)
	}
}

// Failures at fixed times make every future the same, so a plan's cost is that of its runs.
func TestRobustRunsALargeShopInTheWayThatTrainedBest(t *testing.T) {
	ways := map[string]bool{}
	for jobs := 3; jobs < 15; jobs++ {
		problem, policy := plantest.RandomShop(jobs, 4), &Robust{Effort: 0.001}
		problem.Failures = []models.Failures{plantest.Clockwork(100, 20*jobs), plantest.Clockwork(170, 30), {}, {}}
		plan := shoptest.Prepare(t, policy, problem)
		cost := func(c sim.Controller) float64 {
			return shoptest.Run(t, problem, sim.Options{}, c, sim.Sample(1)).Value(problem.Objective)
		}
		controller, way := policy.Controller(problem, plan), plan.Facts[0].Text
		_, isRule := controller.(*dispatch.Rule)
		if ways[way] = true; isRule != (way == "rule") || isRule && !shoptest.Close(cost(controller), plan.Cost) || !plan.Costed {
			t.Errorf("%d jobs: the plan %+v is run by %T", jobs, plan, controller)
		}
		for _, rule := range search.StartingRules(problem.Shop) {
			if schedule.Below(cost(rule), plan.Cost) {
				t.Errorf("%d jobs: %s costs %v, and a rule %v", jobs, way, plan.Cost, cost(rule))
			}
		}
	}
	if len(ways) != 3 {
		t.Errorf("the ways were %v", ways)
	}
}

func startsOf(floor *sim.Floor) (starts []float64) {
	for j := range floor.State().Jobs() {
		starts = append(starts, floor.State().Job(j).Start.Float())
	}
	return starts
}

// The order is from the last job to the first, and the last is released at 1.
func TestWithoutWorkSequencesWaitAndPrioritiesDoNot(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 3), shoptest.Job(1, 0, 1, 0, 4))
	for _, c := range []struct {
		way, units int
		want       []float64
	}{{bySequence, 1, []float64{8, 5, 1}}, {byPriority, 1, []float64{7, 0, 3}}, {bySequence, 2, []float64{3, 0, 1}}, {bySequence, 3, []float64{0, 0, 1}}} {
		problem.Shop.Machines[0].Units = c.units
		controller := (&Robust{}).Controller(problem, &sim.Plan{Sequences: [][]int{{2, 1, 0}}, Values: []float64{float64(c.way)}})
		if got := startsOf(shoptest.Run(t, problem, sim.Options{}, controller, sim.Future{})); !slices.Equal(got, c.want) {
			t.Errorf("%+v: the jobs start at %v", c, got)
		}
	}
}

// On one machine with all jobs present, some order without waiting is optimal.
func TestWithWorkToSpareEitherWayMendsABadOrder(t *testing.T) {
	problem, random := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1)), sim.NewSeed(1).Rand()
	beatsRules := 0
	for range 20 {
		problem.Shop.Jobs = nil
		for range 6 {
			problem.Shop.Jobs = append(problem.Shop.Jobs, shoptest.Job(0, random.IntN(30), float64(1+random.IntN(5)), 0, 1+random.IntN(9)))
		}
		want := shoptest.Optimum(problem, nil)
		for _, way := range []float64{bySequence, byPriority} {
			controller := (&Robust{Effort: 1}).Controller(problem, &sim.Plan{Sequences: [][]int{{0, 1, 2, 3, 4, 5}}, Values: []float64{way}})
			if got := shoptest.Run(t, problem, sim.Options{}, controller, sim.Future{}).Value(problem.Objective); got != want {
				t.Errorf("way %v costs %v, where the optimum is %v", way, got, want)
			}
		}
		if rules, _ := search.BestRun(schedule.GraphOf(problem), trial.New(problem, true), sim.Future{}, search.StartingRules(problem.Shop)); schedule.Below(want, schedule.GraphOf(problem).Cost(rules.Start, rules.End)) {
			beatsRules++
		}
	}
	if beatsRules < 3 {
		t.Errorf("only %d shops needed more than a rule", beatsRules)
	}
}

func arrivingJobs() *sim.Problem {
	return &sim.Problem{Objective: models.MeanFlowTime, Shop: &models.Shop{Machines: models.NumberedMachines(1), Arrivals: &models.Arrivals{
		Routing: models.Routing{Machines: 1, Operations: [2]int{1, 1}, Times: [2]int{1, 99}},
		MeanGap: shoptest.T(60), Measured: 200, Due: &models.WorkContent{Factor: 6},
	}}}
}

// Shortest first gives the jobs present their least flow time, where the starting rule goes by due dates.
func TestOnRandomArrivalsRobustOrdersTheJobsPresentOrFallsBackOnARule(t *testing.T) {
	problem := arrivingJobs()
	flow := func(policy sim.Policy) float64 { return meanCost(t, policy, problem, 2) }
	spt, wmod := flow(&dispatch.Policy{Rule: dispatch.SPT}), flow(&dispatch.Policy{Rule: dispatch.WMOD})
	if got := flow(&Robust{Effort: 0.1}); math.Abs(got-spt) > (wmod-spt)/20 {
		t.Errorf("the flow time is %v, against %v for SPT and %v for WMOD", got, spt, wmod)
	}
	if got := flow(&Robust{}); math.Abs(got-wmod) > (wmod-spt)/20 {
		t.Errorf("without work the flow time is %v, against %v for WMOD", got, wmod)
	}
}

// At time 3 jobs of 2 and 6 wait, and none can be late. The mean time is 4, and so is the cost of
// a delay. Their middles come 1/4 and 5/4 of a mean time from now.
func TestWorkLeftWaitingIsChargedFor(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(3, 99, 1, 0, 2), shoptest.Job(3, 99, 1, 0, 6))
	c, prices := &congestion{graph: schedule.NewGraph(problem)}, []float64{}
	shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
		if s.Now() == shoptest.T(3) {
			c.graph.Load(s)
			c.reset(s)
			prices = append(prices, c.Price(&optimize.Solution{Order: []int{0, 1}}, 0, math.Inf(1)))
		}
	}), sim.Future{})
	if want := 1.5 * (2*0.25/(1+0.25/2) + 6*1.25/(1+1.25/2)); len(prices) != 1 || !shoptest.Close(prices[0], want) {
		t.Errorf("got %v, want %v", prices, want)
	}
}

// Priorities and revisions both take the order for one in time.
func TestAHedgedOrderIsSortedByStart(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(9, 99, 1, 0, 1), shoptest.Job(0, 99, 1, 1, 1), shoptest.Job(5, 99, 1, 2, 1))
	problem.Noise.Level = 0.1
	plan, err := (&Robust{Effort: 0.1}).Hedge(t.Context(), problem, &sim.Plan{Sequences: [][]int{{0, 1, 2}}}, 1)
	if err != nil || !slices.Equal(plan.Sequences[0], []int{1, 2, 0}) {
		t.Errorf("got %+v and %v", plan, err)
	}
}
