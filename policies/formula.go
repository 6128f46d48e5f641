package policies

import (
	"github.com/shopsim/shopsim/policies/internal/rules/formula"
	"github.com/shopsim/shopsim/sim"
)

func formulaPolicies() []Definition {
	return []Definition{{
		Type:     "formula",
		Supports: floorFeatures,
		Summary:  "your own index, as a formula",
		Params: append([]Param{
			{name: "index", kind: TextKind, fallback: value{text: "max(p, d - t - R) / w"}, meaning: "the formula; the operation with the smallest value starts"},
			{name: "constants", kind: ConstantsKind, meaning: "names for numbers in the formula, which can be swept"},
		}, dispatchParams("formula")...),
		New: func(s Settings) (sim.Policy, error) {
			compiled, err := formula.Compile(s.Text("index"), s.get("constants").constants)
			if err != nil {
				return nil, err
			}
			policy := newDispatching(compiled.Rule(), s)
			if compiled.NeedsDueDates {
				policy.DueDates = "the formula"
			}
			return policy, nil
		},
	}}
}
