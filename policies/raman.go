package policies

import (
	"fmt"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/raman"
	"github.com/shopsim/shopsim/policies/internal/planning/exact"
	"github.com/shopsim/shopsim/sim"
)

// ramanFeatures are those that Raman and Talbot's methods have been adapted to.
const ramanFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

func ramanPolicies() []Definition {
	return []Definition{{
		Type:     "gsp",
		Summary:  "The global scheduling procedure: MOD with optimized operation due dates (Raman and Talbot)",
		Supports: ramanFeatures,
		Params: []Param{
			Switch("rolling", true, "plan again at each random arrival, failure and repair"),
			Switch("on_variation", false, "plan again when an operation has taken more or less than its planned time"),
			automatic(Whole("schedules", 0, 1, 1e9, "how many schedules may be tried for the first plan; auto cuts the search short only on very large shops")),
			Whole("replan_schedules", 700, 1, 1e9, "how many schedules may be tried for each later plan"),
			automatic(Whole("replan_work", 0, 0, 1e15, "how many operations may be simulated for all later plans of a replication, which get rarer if it is too few; auto is 30 million, or 200,000 for each random arrival if that is more")),
			Whole("breadth", 100, 1, 1e9, "how many intervals of due dates are searched for an operation on the busiest machine; other machines get fewer, by their workload"),
		},
		Facts:         []string{"initial_cost", "passes", "schedules", "limit_reached"},
		NeedsDueDates: true,
		New: func(s Settings) (sim.Policy, error) {
			return &raman.GSP{
				Rolling: s.Switch("rolling"), Schedules: s.Whole("schedules"), ReplanSchedules: s.Whole("replan_schedules"), Breadth: s.Whole("breadth"),
				OnVariation: s.Switch("on_variation"), ReplanWork: s.Whole("replan_work"),
			}, nil
		},
	}, {
		Type:     "exact",
		Summary:  "Keeps to the best schedule that branch and bound finds (Raman and Talbot)",
		Supports: ramanFeatures,
		Params: []Param{
			Choice("order", []string{"mod", "mdd", "random"}, "the rule that orders the branches and makes the first schedule"),
			automatic(Whole("nodes", 0, 1, 1e15, "the search stops after so many nodes; auto is 20 million, or fewer beyond 50 operations and with hours or real routes")),
		},
		Facts:        []string{"nodes", "limit_reached", "proven"},
		WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &raman.Exact{Order: exact.BranchOrder(s.Text("order")), Nodes: s.Whole("nodes")}, nil
		},
	}, {
		Type:     "probabilistic",
		Summary:  "Keeps to the best of many schedules from a randomized rule (Raman and Talbot)",
		Supports: ramanFeatures,
		Params: []Param{
			Choice("rule", ruleNames("mod"), "the rule whose choices are drawn at random, with its default parameters"),
			Choice("sampling", []string{"rank", "priority"}, "an operation's chance follows its rank, or is in proportion to its priority as in the paper"),
			Number("bias", 2, 0, 100, "in sampling by rank, the n-th best operation has a chance in proportion to 1 / n^bias"),
			automatic(Whole("schedules", 0, 1, 1e9, "how many schedules are drawn; auto is 10,000, or fewer on a large shop")),
		},
		Facts:        []string{"schedules"},
		WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			entry := entryNamed(s.Text("rule"))
			policy := &raman.Probabilistic{Rule: entry.standard(), Bias: s.Number("bias"), Schedules: s.Whole("schedules")}
			if s.Text("sampling") == "priority" {
				policy.Priority = priorityOf(entry.name)
			}
			return sampling{policy, entry}, nil
		},
	}}
}

func priorityOf(rule string) raman.Priority {
	if rule == "atc" || rule == "rm" {
		return raman.Logarithmic
	}
	return raman.Plain
}

func ruleNames(first string) []string {
	names := []string{first}
	for _, entry := range ruleEntries() {
		if entry.name != first {
			names = append(names, entry.name)
		}
	}
	return names
}

// sampling needs due dates if its rule does.
type sampling struct {
	*raman.Probabilistic
	entry ruleEntry
}

func (s sampling) Check(problem *sim.Problem) error {
	if s.entry.dueDates && !problem.Shop.HasDueDates() {
		return fmt.Errorf("the rule %s %w", s.entry.name, sim.ErrNoDueDates)
	}
	return nil
}
