package given

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func everyThree(t models.Time) models.Time { return t + shoptest.T(3) }

func planOfRule(t shoptest.Failer, problem *sim.Problem, rule sim.Controller, mode Mode) *sim.Plan {
	plan, err := Compile(problem, shoptest.Bookings(problem.Shop, shoptest.Run(t, problem, sim.Options{}, rule, sim.Future{}).Schedule()), mode, "")
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestNewListsAreFeasibleInEveryMode(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := awkward(t), &Policy{Mode: Mode(rapid.IntRange(0, 2).Draw(t, "mode"))}
		author := rapid.SampledFrom([]sim.Policy{policy, &dispatch.Policy{Rule: dispatch.EDD}}).Draw(t, "author")
		fresh, _, _ := policy.Replanning(problem, planOfRule(t, problem, dispatch.SPT, policy.Mode), author, everyThree, rapid.IntRange(0, 1).Draw(t, "samples"))
		shoptest.Run(t, problem, sim.Options{Unannounced: shoptest.Outages(t, problem.Shop, 2)}, fresh(), sim.Sample(1))
	})
}

// On planned times the lists in force are judged exactly, and are replaced only by better ones.
func TestNewListsNeverCostMoreWhereNothingGoesWrong(t *testing.T) {
	gains := 0
	shoptest.Property(t, func(t *rapid.T) {
		problem := awkward(t)
		plan := planOfRule(t, problem, dispatch.MWKR, Sequence)
		fresh, _, _ := (&Policy{}).Replanning(problem, plan, nil, everyThree, 0)
		cost := func(c sim.Controller) float64 {
			return shoptest.Run(t, problem, sim.Options{}, c, sim.Future{}).Value(problem.Objective)
		}
		if before, after := cost(Follow(problem, plan, Sequence)), cost(fresh()); after > before {
			t.Fatal("the cost goes from", before, "to", after)
		} else if after < before {
			gains++
		}
	})
	if gains == 0 {
		t.Error("new lists never gain")
	}
}
