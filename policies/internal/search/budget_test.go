package search

import (
	"reflect"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// One of two operations has 300 further machines and waits for the other. Their 301 units are 150.5 to each.
func TestAlternativesComponentsAndHoursSlowTheWorkDown(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 0, 1))
	if got := NodeSlowdown(problem, schedule.GraphOf(problem)); got != 1 {
		t.Errorf("a plain shop is slowed by %v", got)
	}
	shop, options := problem.Shop, make([]models.Option, 301)
	for m := range options {
		options[m] = models.Option{Machine: m, Time: 1}
	}
	shop.Machines, shop.Jobs[1].Operations[0], shop.Jobs[1].After = models.NumberedMachines(301), models.NewChoice(options, 0), []int{0}
	for _, want := range []float64{301.0 / usualTrials, hoursWork * 301.0 / usualTrials} {
		if got, node := Slowdown(problem), NodeSlowdown(problem, schedule.GraphOf(problem)); got != want || node != SlowWork*want*151.5 {
			t.Errorf("it is slowed by %v, and a node by %v, want %v", got, node, want)
		}
		shoptest.WithShifts(shop, shoptest.Daily(0, 8))
	}
	for most, want := range map[int]float64{0: 0, 1: 0, 4: 3} {
		if got := extraLinks(&models.Shop{Arrivals: &models.Arrivals{Routing: models.Routing{Alternatives: [2]int{1, most}}}}); got != want {
			t.Errorf("arrivals on up to %d machines have %v further ones", most, got)
		}
	}
}

func TestOnlyRulesThatApplyAreStartedFrom(t *testing.T) {
	shop := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1)).Shop
	shop.Jobs[0].Due, shop.Families = models.NoDue, models.NumberedFamilies(1)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Time: 1}})
	applies := func(c sim.Controller, rule *dispatch.Rule) bool {
		return reflect.DeepEqual(c, dispatch.WithRouting(rule, sim.EarliestFinish))
	}
	if got := StartingRules(shop); !slices.EqualFunc(got, []*dispatch.Rule{dispatch.SPT, dispatch.MWKR, dispatch.LeastSetup}, applies) {
		t.Errorf("without due dates the rules are %v", got)
	}
	shop.Jobs[0].Due = 0
	if got := StartingRules(shop); len(got) != 6 || !applies(got[0], FirstRule(shop)) || !applies(got[2], dispatch.SPT) || !applies(got[4], dispatch.LeastSetup) {
		t.Errorf("with due dates the rules are %v", got)
	}
}
