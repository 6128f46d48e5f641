package policies_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// world is all that decides what happens in a run, apart from the controller.
type world struct {
	problem *sim.Problem
	options sim.Options
	future  sim.Future
}

// watchedSource is a controller's random stream. It notes the first draw after time 0.
type watchedSource struct {
	rand.PCG
	state    *sim.State
	inMidRun models.Time
}

func (w *watchedSource) Uint64() uint64 {
	if now := w.state.Now(); now > 0 {
		w.inMidRun = min(w.inMidRun, now)
	}
	return w.PCG.Uint64()
}

// run gives the controller the same random stream in every world. It returns the schedule, and
// when the controller first drew in mid-run.
func (w world) run(t shoptest.Failer, controller sim.Controller) (*models.Schedule, models.Time) {
	w.options.Record = true
	floor := sim.NewFloor(w.problem, w.options)
	source := &watchedSource{PCG: *rand.NewPCG(1, 2), state: floor.State(), inMidRun: models.Never}
	*floor.State().Rand() = *rand.New(source)
	if err := floor.Run(shoptest.Context, controller, w.future); err != nil {
		t.Fatal(err)
	}
	return floor.Schedule(), source.inMidRun
}

// forked returns a world that looks like the one that gave a schedule up to an instant, and
// differs from then on. longer draws what is added to an operation's time.
func (w world) forked(schedule *models.Schedule, fork models.Time, longer func() int) world {
	other := world{problem: w.problem, future: w.future}
	other.options.Unannounced = append(slices.Clone(w.options.Unannounced), models.Outage{Unit: models.AllUnits, Start: fork, End: fork + shoptest.T(9)})
	for _, o := range w.options.Unannounced {
		if o.End >= fork {
			o.End, o.Every = o.End+shoptest.T(4), 0
			other.options.Unannounced = append(other.options.Unannounced, o)
		}
	}
	if w.problem.Shop.Arrivals != nil {
		return other // its operations have no numbers by which to fix their times
	}
	other.options.Actual = map[int]models.Time{}
	for _, e := range shoptest.Steps(schedule) {
		other.options.Actual[e.Operation] = e.Actual
		if e.End >= fork {
			other.options.Actual[e.Operation] += shoptest.T(longer())
		}
	}
	if w.problem.Failures == nil {
		other.future = sim.Sample(0) // nothing is drawn from it, unless by a policy that peeks
	}
	return other
}

func decisionsBefore(schedule *models.Schedule, instant models.Time) (decisions []models.Execution) {
	for _, e := range schedule.Operations {
		if e.Start < instant {
			decisions = append(decisions, models.Execution{Operation: e.Operation, Unit: e.Unit, Start: e.Start})
		}
	}
	return decisions
}

func requireSameDecisions(t shoptest.Failer, one, other *models.Schedule, fork models.Time) {
	t.Helper()
	if a, b := decisionsBefore(one, fork), decisionsBefore(other, fork); !slices.Equal(a, b) {
		t.Fatal("before", fork, "the decisions were", a, "in one world and", b, "in the other")
	}
}

// Two worlds that look the same up to some instant must get the same decisions before it.
func TestEveryPolicyIsBlindToTheFuture(t *testing.T) {
	conform(t, func(t *rapid.T, policy sim.Policy, problem *sim.Problem, future sim.Future) {
		if foresight(policy) != sim.Blind {
			return
		}
		plan, one := shoptest.Prepare(t, policy, problem), world{problem, sim.Options{Unannounced: shoptest.Outages(t, problem.Shop, 2)}, future}
		real, _ := one.run(t, policy.Controller(problem, plan))
		fork := shoptest.T(rapid.IntRange(1, 25).Draw(t, "fork"))
		changed, _ := one.forked(real, fork, func() int { return rapid.IntRange(0, 3).Draw(t, "longer") }).run(t, policy.Controller(problem, plan))
		requireSameDecisions(t, real, changed, fork)
	})
}

// At the effort of the test above, robust seldom revises its sequences. Here it does.
func TestRobustIsBlindWhileItRevisesInMidRun(t *testing.T) {
	const shops = 8
	routing, fork := models.Routing{Machines: 3, Operations: [2]int{3, 3}, Times: [2]int{1, 9}}, shoptest.T(18)
	for name, c := range map[string]struct {
		effort                              string
		samples, holding, dynamic, flexible bool
		// later jobs make the shop larger than a window.
		later int
	}{
		"at every choice":               {effort: "0.3", samples: true},
		"at some choices":               {effort: "0.02", samples: true},
		"with holding costs":            {effort: "0.1", samples: true, holding: true},
		"in a window":                   {effort: "0.015", samples: true, later: 65},
		"on random arrivals":            {effort: "0.005", dynamic: true},
		"with real routes":              {effort: "0.3", samples: true, flexible: true},
		"with real routes, on arrivals": {effort: "0.004", dynamic: true, flexible: true},
	} {
		t.Run(name, func(t *testing.T) {
			policy, revised, swayed := build(t, "robust", "effort="+c.effort), 0, 0
			for n := range shops {
				seed := sim.NewSeed(1).At(n)
				random, routing := seed.Rand(), routing
				if c.flexible {
					routing.Alternatives, routing.Families = [2]int{1, 2}, 2
				}
				problem := &sim.Problem{Shop: withDueDates(generate.Random(routing, 5+c.later, random), 1.3), Objective: models.WeightedTardiness}
				switch {
				case c.holding:
					problem.Objective = models.TotalCost
					problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return models.NewOperation(op.Machine(), op.Time(), 0.1) })
				case c.dynamic:
					// The load stays below 1, or a long job could wait for ever.
					gap := shoptest.T(2)
					if c.flexible {
						gap = shoptest.T(3)
					}
					problem, routing.Times = dynamicShop(3, 20), [2]int{1, 2}
					problem.Shop.Arrivals.Routing, problem.Shop.Arrivals.MeanGap, problem.Shop.Arrivals.Warmup = routing, gap, 0
				}
				if shop := problem.Shop; c.flexible {
					shop.Families = models.NumberedFamilies(2)
					shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(1)}})
					shoptest.WithShifts(shop, shoptest.Daily(0, 12), shoptest.Daily(14, 24))
				}
				problem.Noise.Level = 0.6
				if n%2 == 1 {
					problem.Failures = slices.Repeat([]models.Failures{{
						Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(20)},
						Repair: models.Spell{Distribution: models.Exponential, Mean: shoptest.T(4)},
					}}, 3)
				}
				plan, one := shoptest.Prepare(t, build(t, "robust", "effort=0.001"), problem), world{problem: problem, future: sim.Sample(seed)}
				plan.Values = nil // a rule may have won at that effort
				real, drew := one.run(t, policy.Controller(problem, plan))
				changed, _ := one.forked(real, fork, func() int { return random.IntN(20) }).run(t, policy.Controller(problem, plan))
				requireSameDecisions(t, real, changed, fork)
				if drew < fork {
					revised++
				}
				if c.samples && swayed == 0 {
					// Only sampled futures tell the controller what noise to expect.
					believed := *problem
					believed.Noise.Level = 0.01
					if misled, _ := one.run(t, policy.Controller(&believed, plan)); !slices.Equal(decisionsBefore(real, fork), decisionsBefore(misled, fork)) {
						swayed++
					}
				}
			}
			if revised < shops*3/4 || c.samples && swayed == 0 {
				t.Errorf("it revised in mid-run on %d of %d shops, and its futures swayed it on %d", revised, shops, swayed)
			}
		})
	}
}
