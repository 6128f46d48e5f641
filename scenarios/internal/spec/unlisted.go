package spec

import (
	"maps"
	"slices"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// NewPolicy returns a type of policy with its defaults, or nil if there is none such or it needs settings.
func NewPolicy(policyType string) *Policy { return policyOf(tree.Table{"type": policyType}) }

func policyOf(entry tree.Table) *Policy {
	p := readPolicy(tree.NewReader(entry, "", &tree.Problems{}))
	if p.Definition == nil {
		return nil
	}
	return &p
}

// Unrevised returns the policy with revise = false, if it has that switch, so that it fixes its order in advance.
func (p *Policy) Unrevised() *Policy {
	const revise = "revise"
	if !slices.ContainsFunc(p.Definition.Params, func(param policies.Param) bool {
		return param.Name() == revise && param.Kind() == policies.SwitchKind
	}) {
		return p
	}
	entry := maps.Clone(p.entry)
	entry[revise] = false
	return policyOf(entry)
}
