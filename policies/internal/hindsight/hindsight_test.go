package hindsight

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/robust"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func hindsight() *Hindsight {
	return &Hindsight{Moves: 100_000, Rivals: func(*sim.Problem) []sim.Controller { return []sim.Controller{dispatch.FIFO, dispatch.SPT} }}
}

func TestHindsightIsTheOptimumOfWhatHappens(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := plantest.SmallProblem(t), hindsight()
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
		problem := plantest.SmallProblem(t)
		shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, plantest.AllFeatures))
		shoptest.Disturb(t, problem)
		future := sim.Sample(sim.NewSeed(rapid.Int64().Draw(t, "seed")))
		run := func(policy sim.Policy, foresight sim.Foresight) (float64, bool) {
			floor := shoptest.Run(t, problem, sim.Options{Foresight: foresight}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), future)
			return floor.Value(problem.Objective), floor.Proven()
		}
		floor, proven := run(hindsight(), sim.SeesAll)
		rivals := []sim.Policy{&dispatch.Policy{Rule: dispatch.SPT}, &search.Search{Moves: 100_000}}
		if proven {
			rivals = append(rivals, &robust.Robust{Effort: 0.02, Rules: func(*sim.Problem) []robust.Rule {
				return []robust.Rule{{Policy: dispatch.Policy{Rule: dispatch.FIFO}}}
			}}, &dispatch.Policy{Rule: dispatch.LPT})
		}
		for _, rival := range rivals {
			if cost, _ := run(rival, sim.Blind); cost < floor && !shoptest.Close(cost, floor) {
				t.Fatalf("%T costs %v, and hindsight %v", rival, cost, floor)
			}
		}
	})
}

// Failures at fixed times are outages, which brute force knows. The rules start the long job at once.
func TestHindsightPlansAroundFailuresAndProvesNothingOnTheBusyClock(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 1, 0, 6), shoptest.Job(1, 5, 9, 0, 2), shoptest.Job(5, 7, 5, 0, 2), shoptest.Job(0, 12, 2, 0, 3))
	known := *problem
	known.Outages = []models.Outage{{Start: shoptest.T(4), End: shoptest.T(7), Every: shoptest.T(7)}}
	for _, busy := range []bool{false, true} {
		problem.Failures = []models.Failures{plantest.Clockwork(4, 3)}
		problem.Failures[0].BusyClock = busy
		policy := hindsight()
		policy.Moves = budget.Auto
		plan := shoptest.Prepare(t, &search.Search{}, problem)
		floor := shoptest.Run(t, problem, sim.Options{Foresight: policy.Foresight()}, policy.Controller(problem, plan), sim.Sample(1))
		if got, want := floor.Value(problem.Objective), shoptest.Optimum(&known, nil); !busy && got > want || floor.Proven() && busy {
			t.Errorf("busy clock %v: cost %v (proven: %v), and %v on the calendar", busy, got, floor.Proven(), want)
		}
	}
}

func TestHindsightWithFewMovesClaimsNoProof(t *testing.T) {
	problem, policy := plantest.RandomShop(12, 4), hindsight()
	policy.Moves = 10
	if floor := shoptest.Run(t, problem, sim.Options{Foresight: sim.SeesAll}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Future{}); floor.Proven() {
		t.Error("10 moves prove the optimum of 48 operations")
	}
}

func TestHindsightEndsWithItsContextBeforeAnythingStarts(t *testing.T) {
	problem, policy := plantest.RandomShop(20, 10), hindsight()
	problem.Noise.Level, policy.Moves = 0.3, 1e15
	for _, checks := range []int{0, 20, 150} {
		ctx, floor := plantest.After(t, checks), sim.NewFloor(problem, sim.Options{Foresight: sim.SeesAll, Record: true})
		err := floor.Run(ctx, policy.Controller(problem, shoptest.Prepare(t, &search.Search{}, problem)), sim.Sample(1))
		if !errors.Is(err, context.Canceled) || len(floor.Schedule().Operations) > 0 || ctx.Left < -20 {
			t.Errorf("%d checks: got %v with %d checks left", checks, err, ctx.Left)
		}
	}
}

// The actual times are those of a shop that brute force can solve, if no operation must avoid closing.
func TestHindsightIsTheOptimumWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := plantest.Mixed(t, 3, 2, shoptest.Regular...), hindsight()
		policy.Moves = 1e7
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation {
			op = op.MapOptions(func(o models.Option) models.Option {
				return models.Option{Machine: o.Machine, Time: o.Time + shoptest.T(1)}
			})
			return op.WithAtClose(min(op.AtClose(), models.Continue))
		})
		// Noise with a minimum and no spread is known, and differs among an operation's options.
		problem.Noise, problem.Failures = models.Noise{Minimum: shoptest.T(5)}, nil
		options := sim.Options{Foresight: sim.SeesAll, Unannounced: shoptest.Outages(t, problem.Shop, 2)}
		known := &sim.Problem{Objective: problem.Objective, Outages: slices.Concat(problem.Outages, options.Unannounced)}
		known.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation {
			if op.IsWait() {
				return op
			}
			return op.MapOptions(func(o models.Option) models.Option {
				return models.Option{Machine: o.Machine, Time: max(o.Time, shoptest.T(5))}
			})
		})
		floor := shoptest.Run(t, problem, options, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Sample(1))
		if got, want := shoptest.Cost(known.Shop, problem.Objective, shoptest.Steps(floor.Schedule())), shoptest.Optimum(known, nil); !shoptest.Close(got, want) || !floor.Proven() {
			t.Fatalf("cost %v (proven: %v), where the optimum is %v", got, floor.Proven(), want)
		}
	})
}

// The second unit's only shift ends at 8. The plan and FIFO give it the job that turns out to take 9, and SPT the other.
func TestHindsightPassesOverTrialsThatCannotFinish(t *testing.T) {
	problem, policy := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 1)), hindsight()
	problem.Shop.Machines[0].Units = 2
	shoptest.WithShifts(problem.Shop, shoptest.Once(0, 1, 0, 8))
	options := sim.Options{Foresight: sim.SeesAll, Actual: map[int]models.Time{1: shoptest.T(9)}}
	floor := shoptest.Run(t, problem, options, policy.Controller(problem, &sim.Plan{Sequences: [][]int{{0}, {1}}}), sim.Future{})
	if cost := floor.Value(problem.Objective); cost != 2+9 {
		t.Errorf("it costs %v", cost)
	}
}
