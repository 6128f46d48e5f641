package spec

import (
	"math"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios/internal/digest"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/sim"
)

// Policy is one entry of [[policies]].
type Policy struct {
	Key        string // in the scenario, for errors
	Label      string
	Definition *policies.Definition // nil if the entry is at fault
	Policy     sim.Policy
	Cases      []string // those in which it runs; nil for all
	TimeLimit  time.Duration
	// RoutesToShortest says that it sends work to the quickest machine, however long the queue.
	RoutesToShortest bool
	// Command is nil unless it runs one.
	Command *Command

	// identity covers all that the policy was made from.
	identity digest.Sum
	// entry is its table in the scenario.
	entry tree.Table
	// schedules has what a [Follower] was handed, by the name of the instance.
	schedules map[string][]models.Booking
}

// Foresight returns how much of the future the policy is shown.
func (p *Policy) Foresight() sim.Foresight {
	if seer, ok := p.Policy.(sim.Seer); ok {
		return seer.Foresight()
	}
	return sim.Blind
}

// Plans reports whether the policy prepares anything.
func (p *Policy) Plans() bool {
	_, plans := p.Policy.(sim.Planner)
	_, hedges := p.Policy.(sim.Hedger)
	_, follows := p.Policy.(Follower) // it only reads what was planned elsewhere
	return (plans || hedges) && !follows
}

const mostPolicies = 500

func readPolicies(root *tree.Reader) []Policy {
	entries := root.Tables("policies")
	if len(entries) == 0 || len(entries) > mostPolicies {
		root.Errorf("policies", "list from 1 to %d policies, each as [[policies]] with a type such as \"fifo\"", mostPolicies)
		return nil
	}
	var list []Policy
	for _, r := range entries {
		p := readPolicy(r)
		if p.Label != "" && slices.ContainsFunc(list, func(other Policy) bool { return other.Label == p.Label }) {
			r.Errorf("label", "%q is used twice; give each policy a label of its own", p.Label)
		}
		list = append(list, p)
	}
	return list
}

func readPolicy(r *tree.Reader) Policy {
	r.Require("type")
	policyType := r.Text("type", "")
	p := Policy{Key: r.Name(""), Label: r.Label("label", policyType), Cases: r.Texts("cases")}
	definition, known := policies.Lookup(policyType)
	if !known {
		var types []string
		for _, d := range policies.All() {
			types = append(types, d.Type)
		}
		if _, isText := r.Raw("type").(string); isText {
			r.Choice("type", "", types...)
		}
		return p
	}
	defer r.Close()
	settings, before := definition.Defaults(), r.Problems()
	for _, param := range definition.Params {
		if err := readParam(r, param, settings); err != nil {
			r.Errorf(param.Name(), "%v", err)
		}
	}
	if r.Has("time_limit") {
		p.TimeLimit = time.Duration(r.Number("time_limit", 0, 0.001, 1e7) * float64(time.Second))
	}
	if r.Problems() > before {
		return p
	}
	var err error
	if p.Policy, err = definition.New(settings); err != nil {
		r.Errorf("", "%v", err)
		return p
	}
	if p.TimeLimit > 0 && !p.Plans() {
		r.Errorf("time_limit", "bounds planning, and %s does not plan", policyType)
	}
	p.Command = readCommand(r, &p, settings)
	p.RoutesToShortest = r.Resolved()["routing"] == "shortest"
	p.Definition, p.entry = &definition, r.Source()
	p.identity = digest.Of(policyType, settings, p.TimeLimit)
	return p
}

func readParam(r *tree.Reader, param policies.Param, settings policies.Settings) error {
	name := param.Name()
	switch kind := param.Kind(); {
	case kind == policies.SwitchKind:
		return settings.SetSwitch(name, r.Switch(name, settings.Switch(name)))
	case kind == policies.TextsKind:
		return settings.SetTexts(name, r.Texts(name))
	case kind == policies.TextKind && param.Choices() != nil:
		return settings.SetText(name, r.Choice(name, settings.Text(name), param.Choices()...))
	case kind == policies.TextKind:
		return settings.SetText(name, r.Text(name, settings.Text(name)))
	case param.Default() == `"auto"` && (!r.Has(name) || r.Raw(name) == "auto"):
		r.Text(name, "auto")
		return nil
	case kind == policies.ConstantsKind:
		table, constants := r.Table(name), map[string]float64{}
		for _, key := range table.Keys() {
			constants[key] = table.Number(key, 0, -math.MaxFloat64, math.MaxFloat64)
		}
		return settings.SetConstants(name, constants)
	}
	return settings.SetNumber(name, r.Number(name, settings.Number(name), -math.MaxFloat64, math.MaxFloat64))
}
