package policies

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/kutanoglu"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// kutanogluFeatures are those that Kutanoglu and Wu's method has been adapted to.
const kutanogluFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

func kutanogluPolicies() []Definition {
	return []Definition{{
		Type:     "lagrange",
		Summary:  "Dispatches by a ranking from a Lagrangean relaxation (Kutanoglu and Wu)",
		Supports: kutanogluFeatures,
		Params: []Param{
			Number("confidence", 0.8, 0.001, 0.999, "the chance that an operation fits the time allowed for it; 0.5 allows it its median time"),
			Choice("times", []string{"quantile", "mean"}, "mean allows each operation its mean time, whatever the confidence"),
			Choice("ranking", []string{"weak", "atc"}, "what decides between operations that overlap in the relaxation: the earlier start there, or ATC"),
			Choice("schedule", []string{"active", "non_delay"}, "active may hold a free machine for a job on its way"),
			Choice("upper_bound", []string{"unscaled", "scaled"}, "whether rankings are compared on the planned times, or on times scaled to whole periods"),
			Choice("keep", []string{"best_upper", "best_lower"}, "whether the ranking with the best upper bound is kept, or that with the best lower bound"),
			Number("shift", 0, 0, models.MaxTime.Float(), "the relaxation sees every due date this much earlier"),
			Whole("resolution", 10, 0, 1e6, "how many periods the longest operation is cut into; 0 leaves times unscaled unless memory runs short"),
			automatic(Whole("iterations", 0, 1, 1e6, "the rounds of the subgradient search; auto is 100 up to 100 operations and 200 beyond, or fewer on a large shop")),
			Switch("fallback", true, "run plain ATC where it costs less than the ranking on training futures; false is the paper's method"),
			automatic(Whole("training", 0, 1, 1e6, "how many training futures the fallback uses; auto is 200, or fewer on a large shop")),
			lookAhead(3), leadFactor(),
		},
		Facts:         []string{"lower_bound", "upper_bound", "iterations", "period", "periods", "fell_back"},
		NeedsDueDates: true, WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &kutanoglu.Lagrange{
				Confidence: s.Number("confidence"), Resolution: s.Whole("resolution"), Iterations: s.Whole("iterations"),
				Shift: models.TimeOf(s.Number("shift")), ATC: dispatch.ATC(s.Number("k"), s.Number("b")),
				RankByATC: s.Text("ranking") == "atc", Active: s.Text("schedule") == "active",
				ScaledUpperBound: s.Text("upper_bound") == "scaled", KeepBestLowerBound: s.Text("keep") == "best_lower",
				MeanTimes: s.Text("times") == "mean", Fallback: s.Switch("fallback"), Training: s.Whole("training"),
			}, nil
		},
	}}
}
