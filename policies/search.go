package policies

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/hindsight"
	"github.com/shopsim/shopsim/policies/internal/robust"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

func searchPolicies() []Definition {
	return []Definition{{
		Type:     "robust",
		Summary:  "The recommended policy: a schedule optimized over sampled futures, and again as the shop runs",
		Supports: models.Basics,
		Params:   []Param{Number("effort", 1, 0.001, 1000, "scales the work of planning and of each replication")},
		Facts:    []string{"way"},
		New:      func(s Settings) (sim.Policy, error) { return &robust.Robust{Effort: s.Number("effort")}, nil },
	}, {
		Type:         "search",
		Summary:      "The best schedule that local search finds for the planned times, executed by its sequences",
		Supports:     models.Basics,
		Params:       []Param{automatic(Whole("moves", 0, 1, 1e15, "to try; auto is 11 million at 300 operations, and fewer on a smaller or a larger shop"))},
		Facts:        []string{"moves", "proven"},
		WholeHorizon: true,
		New:          func(s Settings) (sim.Policy, error) { return &search.Search{Moves: s.Whole("moves")}, nil },
	}, {
		Type:         "hindsight",
		Summary:      "A yardstick, not a policy: the best schedule found for each replication with its future known",
		Supports:     models.Basics,
		Params:       []Param{automatic(Whole("moves", 0, 1, 1e15, "to try in each replication; auto is a tenth of what search makes"))},
		Facts:        []string{"moves", "proven"},
		WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &hindsight.Hindsight{Moves: s.Whole("moves"), Rivals: standardRules}, nil
		},
	}}
}

// standardRules returns every rule that applies to a problem, with its default parameters.
func standardRules(problem *sim.Problem) (rules []sim.Controller) {
	for _, entry := range ruleEntries() {
		if !entry.dueDates || problem.Shop.HasDueDates() {
			rules = append(rules, entry.standard().For(problem))
		}
	}
	return rules
}
