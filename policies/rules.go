package policies

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// ruleEntry is a dispatching rule: a policy with an empty plan.
type ruleEntry struct {
	name, summary string
	dueDates      bool
	params        []Param
	rule          func(Settings) *dispatch.Rule
}

func entryNamed(name string) ruleEntry {
	entries := ruleEntries()
	return entries[slices.IndexFunc(entries, func(e ruleEntry) bool { return e.name == name })]
}

// standard returns the rule with its default parameters.
func (e ruleEntry) standard() *dispatch.Rule {
	return e.rule((&Definition{Params: e.params}).Defaults())
}

func plain(rule *dispatch.Rule) func(Settings) *dispatch.Rule {
	return func(Settings) *dispatch.Rule { return rule }
}

func lookAhead(fallback float64) Param {
	return Number("k", fallback, 0.001, 1e6, "look-ahead: how far off a due date begins to count")
}

func leadFactor() Param {
	return Number("b", 2, 0, 1e6, "the expected wait of each later operation, as a multiple of its time")
}

func ruleEntries() []ruleEntry {
	return []ruleEntry{
		{"fifo", "first in, first out: the time it joined this queue", false, nil, plain(dispatch.FIFO)},
		{"spt", "shortest processing time: p", false, nil, plain(dispatch.SPT)},
		{"lpt", "longest processing time: -p", false, nil, plain(dispatch.LPT)},
		{"wspt", "weighted shortest processing time: p / w", false, nil, plain(dispatch.WSPT)},
		{"mwkr", "most work remaining: -R", false, nil, plain(dispatch.MWKR)},
		{"lwkr", "least work remaining: R", false, nil, plain(dispatch.LWKR)},
		{"pt_winq", "p + the work waiting at the job's next machine", false, nil, plain(dispatch.PTWINQ)},
		{"random", "a uniform draw at each choice", false, nil, plain(dispatch.Random)},
		{"edd", "earliest due date: d", true, nil, plain(dispatch.EDD)},
		{"cr", "critical ratio: (d - t) / R", true, nil, plain(dispatch.CR)},
		{"slack", "least slack: d - t - R", true, nil, plain(dispatch.Slack)},
		{"srpt", "slack per remaining processing time: (d - t - R) / R", true, nil, plain(dispatch.SRPT)},
		{"mdd", "modified due date: max(d, t + R)", true, nil, plain(dispatch.MDD)},
		{"odd", "operation due date: r + (d - r)(P - R + p) / P", true, nil, plain(dispatch.ODD)},
		{"mod", "modified operation due date: max(t + p, odd)", true, nil, plain(dispatch.MOD)},
		{"wmod", "weighted modified operation due date: max(p, odd - t) / w", true, nil, plain(dispatch.WMOD)},
		{"hyb", "mdd on machines with more than the mean workload, and mod on the others", true, nil, plain(dispatch.HYB)},
		{"atc", "apparent tardiness cost: ln(p / w) + max(0, d - t - p - (1 + b)(R - p)) / (k p̄)", true,
			[]Param{lookAhead(3), leadFactor()},
			func(s Settings) *dispatch.Rule { return dispatch.ATC(s.Number("k"), s.Number("b")) }},
		{"rm", "Rachamadugu and Morton's rule: ln(p / w) + max(0, d - t - R) / (k p̄)", true,
			[]Param{lookAhead(2)},
			func(s Settings) *dispatch.Rule { return dispatch.ATC(s.Number("k"), 0) }},
		{"wcovert", "weighted cost over time: -(w / p) max(0, 1 - max(0, d - t - R) / (k b R))", true,
			[]Param{lookAhead(2), leadFactor()},
			func(s Settings) *dispatch.Rule { return dispatch.WCOVERT(s.Number("k"), s.Number("b")) }},
		{"atcs", "apparent tardiness cost with setups: atc + s / (k2 s̄)", true,
			[]Param{lookAhead(3), automatic(Number("k2", 0, 0.001, 1e6, "how long a setup may be, against the mean, before it counts; auto is √(p̄ / s̄) / 2")), leadFactor()},
			func(s Settings) *dispatch.Rule { return dispatch.ATCS(s.Number("k"), s.Number("k2"), s.Number("b")) }},
		{"least_setup", "shortest setup: s", false, nil, plain(dispatch.LeastSetup)},
		{"exp_et", "exponential early/tardy rule, with its own release rule by default", true,
			[]Param{lookAhead(2)},
			func(s Settings) *dispatch.Rule { return dispatch.ExpET(s.Number("k")) }},
	}
}

// dispatchParams are those that every rule takes.
func dispatchParams(rule string) []Param {
	releases := []string{"immediate", "aqt", "exp_et"}
	if rule == "exp_et" {
		slices.Reverse(releases)
	}
	return []Param{
		Choice("schedule", []string{"non_delay", "active"}, "active may hold a free machine for a job on its way"),
		Choice("information", []string{"planned", "perfect"}, "perfect shows the rule the actual times, and is clairvoyant"),
		Choice("release", releases, "when a job is let into the shop, though never before its release date"),
		Number("release_b", 2, 0, 1e6, "with release = aqt, a job is let in at d - (1 + release_b) P"),
		Number("release_k", 2, 0.001, 1e6, "the look-ahead of release = exp_et"),
		Choice("routing", routings, "how an operation with several machines gets one"),
	}
}

var routings = dispatch.Routings

// floorFeatures is for a policy that learns what a shop does only from the floor. It has every feature, and any that the floor gains.
const floorFeatures = ^models.Features(0)

func rules() []Definition {
	var definitions []Definition
	for _, entry := range ruleEntries() {
		definitions = append(definitions, Definition{
			Type: entry.name, Summary: entry.summary, NeedsDueDates: entry.dueDates, Supports: floorFeatures,
			Params: slices.Concat(entry.params, dispatchParams(entry.name)),
			New:    func(s Settings) (sim.Policy, error) { return newDispatching(entry.rule(s), s), nil },
		})
	}
	return definitions
}

func newDispatching(rule *dispatch.Rule, s Settings) *dispatch.Policy {
	policy := &dispatch.Policy{Rule: rule, Active: s.Text("schedule") == "active", Perfect: s.Text("information") == "perfect"}
	policy.Routing = sim.Routing(slices.Index(routings, s.Text("routing")))
	switch s.Text("release") {
	case "aqt":
		policy.Release = dispatch.AQT(s.Number("release_b"))
	case "exp_et":
		policy.Release = dispatch.ExpETRelease(s.Number("release_k"))
	}
	return policy
}
