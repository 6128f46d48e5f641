package policies

import (
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/robust"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// tunedRules returns every rule that applies to a problem at its defaults, and those with parameters
// at other values too. A budget may reach only the first few, so the likeliest come first.
func tunedRules(problem *sim.Problem) (rules []robust.Rule) {
	add := func(rule *dispatch.Rule, release dispatch.ReleaseRule, name string, values ...any) {
		rules = append(rules, robust.Rule{Name: fmt.Sprintf(name, values...), Policy: dispatch.Policy{Rule: rule, Release: release}})
	}
	dueDates, setups := problem.Shop.HasDueDates(), problem.Shop.Setups != nil
	entries := slices.DeleteFunc(ruleEntries(), func(e ruleEntry) bool {
		return e.dueDates && !dueDates || e.name == "random" || !setups && (e.name == "atcs" || e.name == "least_setup")
	})
	likeliest := []string{"mwkr", "spt", "rm", "wcovert", "atcs", "wmod"}
	slices.SortStableFunc(entries, func(a, b ruleEntry) int { return slices.Index(likeliest, b.name) - slices.Index(likeliest, a.name) })
	if !dueDates {
		for _, entry := range entries {
			add(entry.standard(), nil, "%s", entry.name)
		}
		return rules
	}
	holds := problem.Objective == models.TotalCost || problem.Objective == models.InventoryCost
	for _, b := range []float64{2, 1, 4, 0.5, 8, 0} {
		if holds {
			add(dispatch.ExpET(2), dispatch.AQT(b), "exp_et release=aqt release_b=%v", b)
			add(dispatch.ExpET(2), dispatch.ExpETRelease(2+4*b), "exp_et release_k=%v", 2+4*b)
		}
	}
	for _, entry := range entries {
		add(entry.standard(), nil, "%s", entry.name)
	}
	for _, k := range []float64{2, 4, 1, 8} {
		for _, b := range []float64{0.5, 1, 2} {
			if add(dispatch.ATC(k, b), nil, "atc k=%v b=%v", k, b); setups {
				add(dispatch.ATCS(k, budget.Auto, b), nil, "atcs k=%v b=%v", k, b)
			}
		}
		add(dispatch.WCOVERT(k/5, 2), nil, "wcovert k=%v", k/5)
	}
	return rules
}
