package robust

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/plantest"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestEitherWayIsFeasibleWithEveryFeatureWhileItRevises(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 4, 3, plantest.Objectives()...)
		shoptest.Disturb(t, problem)
		solution := solutionOf(shoptest.Prepare(t, &Robust{Effort: 0.001}, problem.Undisturbed()))
		options, work := sim.Options{Unannounced: shoptest.Outages(t, problem.Shop, 2)}, rapid.SampledFrom([]float64{0, 3e4, 3e5}).Draw(t, "work")
		shoptest.Run(t, problem, options, newReplanner(problem, solution, work), sim.Sample(1))
		shoptest.Run(t, problem, options, newPrioritizer(problem, solution, 0, 5*work), sim.Sample(1))
	})
}

// eitherMachine has one job, due at 0, with the given options.
func eitherMachine(options ...models.Option) *sim.Problem {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs[0].Operations[0] = models.NewChoice(options, 0)
	return problem
}

// As planned machine 0 is quicker, 4 against 5. But there the mean is 9 with the range, and 12 with the failures.
func TestRobustChoosesAMachineByItsSampledTimes(t *testing.T) {
	quick, slow := models.Option{Machine: 0, Time: shoptest.T(4)}, models.Option{Machine: 1, Time: shoptest.T(5)}
	failing := eitherMachine(quick, slow)
	failing.Failures = []models.Failures{{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(2)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(4)},
	}, {}}
	quick.Min, quick.Max, quick.Ranged = shoptest.T(3), shoptest.T(20), true
	for name, problem := range map[string]*sim.Problem{"failures": failing, "a range": eitherMachine(quick, slow)} {
		if got := meanCost(t, &Robust{Effort: 0.2}, problem, 10); !shoptest.Close(got, 5) {
			t.Errorf("with %s the mean cost is %v", name, got)
		}
	}
}

// The job is released at 2, when the machine that the plan gave it is down until 50.
func TestEitherWayMovesWorkOffAMachineThatIsDown(t *testing.T) {
	problem := eitherMachine(models.Option{Machine: 0, Time: shoptest.T(4)}, models.Option{Machine: 1, Time: shoptest.T(5)})
	problem.Shop.Jobs[0].Release, problem.Failures = shoptest.T(2), []models.Failures{plantest.Clockwork(1, 49), {}}
	solution := optimize.Solution{Order: []int{0}, Pools: []int{0}}
	for name, c := range map[string]sim.Controller{"sequences": newReplanner(problem, solution, 1e6), "priorities without work": newPrioritizer(problem, solution, 0, 0)} {
		if got := shoptest.Run(t, problem, sim.Options{}, c, sim.Sample(1)).Value(problem.Objective); got != 7 {
			t.Errorf("%s: the job ends at %v", name, got)
		}
	}
}

// The machine works 8 hours a day. An operation of 20 fails twice on average, for 3 each, however
// many nights it spans. The wait is triangular with a mean of 5. The running step has up to 6
// left, and 2 on average.
func TestAFutureHasRangesWaitsAndRepairsInOpenTime(t *testing.T) {
	const count = 1000
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 20, 0, 1), shoptest.Job(0, 0, 1, 1, 7))
	shop := problem.Shop
	shop.Jobs[0].Operations[1] = models.NewWait(models.Option{Time: shoptest.T(2), Min: shoptest.T(1), Max: shoptest.T(12), Ranged: true}, 0)
	shop.Jobs[1].Operations[0] = models.NewChoice([]models.Option{{Machine: 1, Time: shoptest.T(1), Min: shoptest.T(1), Max: shoptest.T(7), Ranged: true}}, 0)
	shop.Jobs[1].Running, shop.Jobs[1].Worked = true, shoptest.T(1)
	shoptest.WithShifts(shop, shoptest.Daily(0, 8))
	problem.Failures = []models.Failures{{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(10)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(3)},
	}, {}}
	f := newFutures(problem, graphOf(problem), count)
	f.sample(t.Context(), nil, 1)
	var means [4]float64
	for _, g := range f.graphs {
		for i, time := range []models.Time{g.Ops[0].Time, g.Ops[1].Time, g.Free[1], g.Jobs[1].Ready} {
			means[i] += time.Float() / count
		}
	}
	// The standard errors are 0.14 at most.
	for i, want := range []float64{26, 5, 2, 2} {
		if math.Abs(means[i]-want) > 0.4 {
			t.Errorf("the means are %v", means)
		}
	}
}

// At time 1 two jobs of each of two families wait, listed in turns. The order in force
// would take them as listed, with four setups. The rule needs two.
func TestOnArrivalsARevisionStartsFromTheRuleIfThatIsBetter(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(1, 0, 1, 0, 1), shoptest.Job(1, 0, 1, 0, 1), shoptest.Job(1, 0, 1, 0, 1), shoptest.Job(1, 0, 1, 0, 1))
	shop := problem.Shop
	for j := range shop.Jobs {
		shop.Jobs[j].Operations[0] = shop.Jobs[j].Operations[0].WithFamily(models.Family(1 + j%2))
	}
	shop.Families = models.NumberedFamilies(2)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(5)}})
	c := newDynamicController(problem, 0)
	var got []int
	shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
		if got == nil {
			c.graph.Load(s)
			c.congestion.reset(s)
			got = c.startingSolution(s).Order
		}
	}), sim.Future{})
	if !slices.Equal(got, []int{0, 2, 1, 3}) {
		t.Errorf("it starts from %v", got)
	}
}
