package policies_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestNoRuleBeatsHindsightUnderAnyRouting(t *testing.T) {
	hindsight := build(t, "hindsight", "moves=1")
	var rivals [][]string
	for _, definition := range policies.All() {
		if slices.ContainsFunc(definition.Params, func(p policies.Param) bool { return p.Name() == "release_b" }) && definition.Type != "formula" {
			for _, routing := range []string{"earliest_finish", "shortest", "least_work", "first_free"} {
				rivals = append(rivals, []string{definition.Type, "routing=" + routing})
			}
		}
	}
	shoptest.Property(t, func(t *rapid.T) {
		problem, future := plantest.Mixed(t, 5, 3, plantest.Objectives()...), sim.Sample(sim.NewSeed(rapid.Int64().Draw(t, "seed")))
		shoptest.Disturb(t, problem)
		cost := func(policy sim.Policy) float64 {
			floor := sim.NewFloor(problem, sim.Options{Foresight: foresight(policy)})
			if err := floor.Run(t.Context(), policy.Controller(problem, shoptest.Prepare(t, policy, problem)), future); err != nil {
				t.Fatal(err)
			}
			return floor.Value(problem.Objective)
		}
		least := cost(hindsight)
		for _, rival := range rivals {
			if got := cost(build(t, rival[0], rival[1])); got < least && !shoptest.Close(got, least) {
				t.Fatalf("%v costs %v, and hindsight %v", rival, got, least)
			}
		}
	})
}
