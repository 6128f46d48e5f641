package policies

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/maddox"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// maddoxFeatures are those that Maddox and Birge's method has been adapted to.
const maddoxFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

func maddoxPolicies() []Definition {
	return []Definition{{
		Type:     "second_moment",
		Summary:  "Updates an ATC schedule by a bound on expected tardiness (Maddox and Birge)",
		Supports: maddoxFeatures,
		Params: []Param{
			Choice("bound", []string{"best_case", "worst_case"}, "best_case takes every time at its mean; worst_case allows for any distribution with these variances"),
			Number("c", 2, 0, 1e6, "an operation may replace the next one if it starts at most so many standard deviations after that would end"),
			Switch("successor_updates", true, "also try each replacement with its job's later operations moved up"),
			automatic(Whole("update_work", 0, 0, 1e15, "how many operations may be timed for all updates of a replication, which get rarer if it is too few; auto is 200 million")),
			lookAhead(3), leadFactor(),
		},
		Facts:         []string{"best_case", "worst_case"},
		NeedsDueDates: true, WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &maddox.SecondMoment{
				WorstCase: s.Text("bound") == "worst_case", C: s.Number("c"), UpdateSuccessors: s.Switch("successor_updates"),
				Work: s.Whole("update_work"), ATC: dispatch.ATC(s.Number("k"), s.Number("b")),
			}, nil
		},
	}}
}
