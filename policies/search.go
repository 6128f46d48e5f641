package policies

import (
	"github.com/shopsim/shopsim/policies/internal/hindsight"
	"github.com/shopsim/shopsim/policies/internal/robust"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

func searchPolicies() []Definition {
	return []Definition{{
		Type:     "robust",
		Summary:  "The recommended policy: plans for sampled futures, and again as the shop runs",
		Supports: floorFeatures,
		Params: []Param{
			Number("effort", 1, 0.001, 1000, "scales the work of planning and of each replication"),
			Switch("revise", true, "false fixes each unit's sequence in advance, as a printed plan must"),
		},
		Facts: []string{"way", "rule"},
		New: func(s Settings) (sim.Policy, error) {
			return &robust.Robust{Effort: s.Number("effort"), Fixed: !s.Switch("revise"), Rules: tunedRules}, nil
		},
	}, {
		Type:         "search",
		Summary:      "Keeps to the best schedule that local search finds for the planned times",
		Supports:     floorFeatures,
		Params:       []Param{automatic(Whole("moves", 0, 1, 1e15, "how many moves are tried; auto is up to 19 million at 300 operations, and fewer on a smaller or a larger shop"))},
		Facts:        []string{"moves", "proven"},
		WholeHorizon: true,
		New:          func(s Settings) (sim.Policy, error) { return &search.Search{Moves: s.Whole("moves")}, nil },
	}, {
		Type:         "hindsight",
		Summary:      "A yardstick that no real shop can run: it is shown each replication's future",
		Supports:     floorFeatures,
		Params:       []Param{automatic(Whole("moves", 0, 1, 1e15, "how many moves are tried in each replication; auto is a tenth of what search makes, and more on a large shop"))},
		Facts:        []string{"moves", "proven"},
		WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &hindsight.Hindsight{Moves: s.Whole("moves"), Rivals: standardRules}, nil
		},
	}}
}

// standardRules returns every rule that applies to a problem, with its default parameters, under
// every routing.
func standardRules(problem *sim.Problem) (controllers []sim.Controller) {
	for _, routing := range search.Routings(problem.Shop) {
		for _, entry := range ruleEntries() {
			if entry.dueDates && !problem.Shop.HasDueDates() {
				continue
			}
			policy := newDispatching(entry.standard(), (&Definition{Params: dispatchParams(entry.name)}).Defaults())
			policy.Routing = routing
			if policy.Release != nil { // it may do better without its own release rule
				controllers = append(controllers, dispatch.WithRouting(policy.Rule.For(problem), routing))
			}
			controllers = append(controllers, policy.Controller(problem, nil))
		}
	}
	return controllers
}
