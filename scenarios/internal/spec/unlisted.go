package spec

import (
	"maps"
	"math"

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

// Unrevised returns "robust" with revise = false, so that it fixes its order in advance, and any other policy as it is.
func (p *Policy) Unrevised() *Policy {
	if p.Definition.Type != reviser {
		return p
	}
	entry := maps.Clone(p.entry)
	entry["revise"] = false
	return policyOf(entry)
}

// Revising returns "robust" as it revises, with at most some effort, and that effort. For any other policy it returns nil.
func (p *Policy) Revising(mostEffort float64) (*Policy, float64) {
	if p.Definition.Type != reviser {
		return nil, 0
	}
	effort := min(mostEffort, tree.NewReader(p.entry, "", &tree.Problems{}).Number("effort", mostEffort, 0, math.MaxFloat64))
	return policyOf(tree.Table{"type": reviser, "effort": effort}), effort
}

const reviser = "robust"
