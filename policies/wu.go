package policies

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/wu"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// wuFeatures are those that Wu, Byeon and Storer's methods have been adapted to.
const wuFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

func wuPolicies() []Definition {
	return []Definition{{
		Type:     "pfsl",
		Summary:  "Fixes a first subset of the operations, and leaves the rest to ATC (Wu, Byeon and Storer)",
		Supports: wuFeatures,
		Params: []Param{
			automatic(Whole("first", 0, 0, 1e7, "how many operations are in the first subset; auto is 15, or 30% of them if there are fewer than 50")),
			Switch("ordered", true, "whether the order within the first subset is fixed too, and not only which operations are in it"),
			automatic(Number("beta", 0, 0, 1, "the weight of a subset's upper bound, against its lower bound, when one is picked; auto finds it by simulation")),
			automatic(Whole("training", 0, 1, 1e6, "how many futures each subset is simulated in when beta is auto; auto is 100, or fewer on a large shop")),
			Whole("dives", 5, 0, 1e6, "how many promising branches the search first follows to their end"),
			Whole("open_nodes", 15_000, 1, 1e7, "the search ends when more nodes than this are open"),
			automatic(Whole("nodes", 0, 1, 1e7, "the search also ends after so many ATC schedules; auto is 400,000 up to 50 operations, and fewer beyond")),
			lookAhead(3), leadFactor(),
		},
		Facts:         []string{"first", "nodes", "limit_reached", "non_dominated", "lower_bound", "upper_bound", "beta", "correlation"},
		NeedsDueDates: true, WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &wu.PFSL{
				First: s.Whole("first"), Ordered: s.Switch("ordered"), Beta: s.Number("beta"), Training: s.Whole("training"),
				Dives: s.Whole("dives"), OpenNodes: s.Whole("open_nodes"), Nodes: s.Whole("nodes"),
				Rule: dispatch.ATC(s.Number("k"), s.Number("b")),
			}, nil
		},
	}, {
		Type:     "iatc",
		Summary:  "Iterated ATC: keeps to the best of many ATC schedules (Wu, Byeon and Storer)",
		Supports: wuFeatures,
		Params: []Param{
			automatic(Whole("iterations", 0, 1, 1e6, "how many schedules are made for each of 7 step sizes and 3 starting lead times; auto is 1,000, or fewer on a large shop")),
			lookAhead(3),
		},
		Facts:         []string{"schedules"},
		NeedsDueDates: true, WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &wu.IATC{K: s.Number("k"), Iterations: s.Whole("iterations")}, nil
		},
	}}
}
