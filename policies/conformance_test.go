package policies_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/given"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// build makes a policy from its type and settings such as "k=2".
func build(t shoptest.Failer, policyType string, assignments ...string) sim.Policy {
	t.Helper()
	definition, ok := policies.Lookup(policyType)
	if !ok {
		t.Fatal("unknown policy", policyType)
	}
	settings := definition.Defaults()
	for _, assignment := range assignments {
		name, text, _ := strings.Cut(assignment, "=")
		number, err := strconv.ParseFloat(text, 64)
		switch {
		case name == "asks":
			err = settings.SetTexts(name, strings.Fields(text))
		case err == nil:
			err = settings.SetNumber(name, number)
		case text == "true" || text == "false":
			err = settings.SetSwitch(name, text == "true")
		default:
			err = settings.SetText(name, text)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if policyType == "external" {
		_ = settings.SetTexts("command", conformingProgram(t)) // it has that parameter
	}
	policy, err := definition.New(settings)
	if err != nil {
		t.Fatal(err)
	}
	if follower, ok := policy.(*given.Policy); ok {
		follower.TakeFrom(func(shop *models.Shop) ([]models.Booking, error) {
			floor := sim.NewFloor(&sim.Problem{Shop: shop}, sim.Options{Record: true})
			err := floor.Run(context.Background(), dispatch.SPT, sim.Future{})
			return shoptest.Bookings(shop, floor.Schedule()), err
		})
	}
	return policy
}

// smallBudgets keep the suite quick. They apply to every policy that has such a parameter.
var smallBudgets = map[string]string{"nodes": "60", "iterations": "4", "training": "3", "moves": "3", "replan_moves": "1", "runs": "2", "effort": "0.002", "schedules": "20", "replan_schedules": "10"}

// variant draws a policy with any of its words and switches.
func variant(t *rapid.T, definition policies.Definition) sim.Policy {
	if definition.Type == "external" {
		return externalVariant(t)
	}
	var assignments []string
	for _, p := range definition.Params {
		if budget, ok := smallBudgets[p.Name()]; ok {
			assignments = append(assignments, p.Name()+"="+budget)
		} else if choices := p.Choices(); choices != nil {
			assignments = append(assignments, p.Name()+"="+rapid.SampledFrom(choices).Draw(t, p.Name()))
		}
	}
	return build(t, definition.Type, assignments...)
}

func foresight(policy sim.Policy) sim.Foresight {
	if seer, ok := policy.(sim.Seer); ok {
		return seer.Foresight()
	}
	return sim.Blind
}

// conform checks a property of every registered policy, on awkward shops with any objective
// and any of the features that it declares.
func conform(t *testing.T, property func(t *rapid.T, policy sim.Policy, problem *sim.Problem, future sim.Future)) {
	objectives := slices.DeleteFunc(models.Measures(), func(m models.Measure) bool { return !m.IsObjective() })
	for _, definition := range policies.All() {
		t.Run(definition.Type, func(t *testing.T) {
			shoptest.Property(t, func(t *rapid.T) {
				policy, problem := variant(t, definition), shoptest.Awkward(t, 5, 4)
				problem.Objective = rapid.SampledFrom(objectives).Draw(t, "objective")
				shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, definition.Supports))
				if definition.Supports&shoptest.Undeclared != 0 && rapid.Bool().Draw(t, "undeclared") {
					shoptest.AddUndeclared(problem.Shop)
				}
				shoptest.Disturb(t, problem)
				if err := definition.Check(policy, problem); err != nil {
					t.Fatal("a static shop was refused:", err)
				}
				property(t, policy, problem, sim.Sample(sim.NewSeed(rapid.Int64().Draw(t, "seed"))))
			})
		})
	}
}

func TestEveryPolicyIsFeasibleAndRepeatable(t *testing.T) {
	conform(t, func(t *rapid.T, policy sim.Policy, problem *sim.Problem, future sim.Future) {
		options := sim.Options{Unannounced: shoptest.Outages(t, problem.Shop, 2), Foresight: foresight(policy)}
		plan, again := shoptest.Prepare(t, policy, problem), shoptest.Prepare(t, policy, problem)
		first := shoptest.Run(t, problem, options, policy.Controller(problem, plan), future)
		// The plan has been used once, and must be none the worse for it.
		second := shoptest.Run(t, problem, options, policy.Controller(problem, plan), future)
		if !reflect.DeepEqual(plan, again) || !reflect.DeepEqual(first.Schedule(), second.Schedule()) {
			t.Fatal("the same inputs gave another plan or schedule")
		}
		got, want := first.Value(problem.Objective), shoptest.Cost(problem.Shop, problem.Objective, shoptest.Steps(first.Schedule()))
		if math.Abs(got-want) > 1e-9*max(1, want) {
			t.Fatalf("%v is %v, but the schedule gives %v", problem.Objective, got, want)
		}
	})
}

func TestEveryPolicyDeclaresItsFeaturesAndIsRefusedByName(t *testing.T) {
	for _, definition := range policies.All() {
		if definition.Supports&models.Basics == 0 {
			t.Errorf("%s declares no features", definition.Type)
		}
	}
	problem, definition := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 2), shoptest.Job(0, 9, 1, 0, 2)), policies.Definition{Type: "mine"}
	problem.Shop.Jobs[1].After = []int{0}
	shoptest.WithShifts(problem.Shop, shoptest.Daily(6, 14))
	if err := definition.Check(nil, problem); err != nil {
		t.Error("a policy that declares nothing is refused:", err)
	}
	definition.Supports = models.Basics | models.Shifts | models.Waits
	if err := definition.Check(nil, problem); err == nil || err.Error() != "mine cannot run a shop with assemblies" {
		t.Error("got", err)
	}
}

func TestEveryPolicyRunsOnRandomArrivalsOrSaysWhyNot(t *testing.T) {
	for _, definition := range policies.All() {
		t.Run(definition.Type, func(t *testing.T) {
			shoptest.Property(t, func(t *rapid.T) {
				policy, problem := variant(t, definition), dynamicShop(2, 8)
				arrivals := problem.Shop.Arrivals
				arrivals.Routing = models.Routing{Machines: 2, Operations: [2]int{1, 3}, Times: [2]int{0, 6}, Revisits: true}
				arrivals.Warmup, arrivals.MeanGap = 2, shoptest.T(12)
				shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, definition.Supports))
				if hours, _ := problem.Shop.Hours.Shop(); hours != nil {
					arrivals.MeanGap *= 10
				}
				shoptest.Disturb(t, problem)
				if err := definition.Check(policy, problem); err != nil {
					if !strings.Contains(err.Error(), "random arrivals") {
						t.Fatal("refused without the reason:", err)
					}
					return
				}
				future := sim.Sample(sim.NewSeed(rapid.Int64().Draw(t, "seed")))
				controller := policy.Controller(problem, shoptest.Prepare(t, policy, problem))
				floor := shoptest.Run(t, problem, sim.Options{Foresight: foresight(policy)}, controller, future)
				if flow := floor.Value(models.MeanFlowTime); !(flow >= 0) || floor.Operations() < arrivals.Measured {
					t.Fatalf("mean flow time %v after %d operations", flow, floor.Operations())
				}
			})
		})
	}
}

// An operation barely fits its shift, so any allowance for failures would make it too long.
func TestEveryPolicyCopesWithTightShifts(t *testing.T) {
	for _, definition := range policies.All() {
		t.Run(definition.Type, func(t *testing.T) {
			shoptest.Property(t, func(t *rapid.T) {
				policy, problem := variant(t, definition), shoptest.Awkward(t, 3, 2)
				problem.Objective, problem.Outages = models.TotalCost, []models.Outage{{Unit: models.AllUnits, Start: shoptest.T(7), End: shoptest.T(24), Every: shoptest.T(24)}}
				problem.Failures = slices.Repeat([]models.Failures{{
					Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(30)},
					Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(3)}, Restart: true,
				}}, len(problem.Shop.Machines))
				shoptest.Run(t, problem, sim.Options{Foresight: foresight(policy)}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Sample(1))
			})
		})
	}
}
