package policies

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Definition describes a type of policy.
type Definition struct {
	// Type is the name in scenario files: lower-case letters, digits and underscores.
	Type string
	// Summary says in one line what the policy does.
	Summary string
	Params  []Param
	// Facts name what its plans report, so that a scenario's tables can show them.
	Facts []string
	// NeedsDueDates refuses shops in which a job has none.
	NeedsDueDates bool
	// WholeHorizon refuses random arrivals, because the policy plans for all jobs in advance.
	WholeHorizon bool
	// Supports lists the features that the policy allows for, with [models.Basics]; a shop with any
	// other is refused. Zero stands for those from Basics to Ranges. The floor then chooses machines for the policy.
	Supports models.Features
	// New makes the policy from settings that are complete and within their ranges. Its error
	// is for settings that do not go together.
	New func(Settings) (sim.Policy, error)
}

// undeclaredFeatures are for a policy that declares none. They are those that it could have known of, so no later one belongs here.
const undeclaredFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

var registry = struct {
	sync.RWMutex
	definitions []Definition
}{definitions: slices.Concat(
	rules(), formulaPolicies(), wuPolicies(), kutanogluPolicies(), bollapragadaPolicies(), ramanPolicies(), maddoxPolicies(),
	searchPolicies(), schedulePolicies(), externalPolicies(),
)}

var validName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// Register adds a type of policy for the scenarios that this program loads from then on.
func Register(definition Definition) error {
	if err := definition.validate(); err != nil {
		return fmt.Errorf("policy type %q: %w", definition.Type, err)
	}
	registry.Lock()
	defer registry.Unlock()
	if slices.ContainsFunc(registry.definitions, func(d Definition) bool { return d.Type == definition.Type }) {
		return fmt.Errorf("policy type %q is already registered", definition.Type)
	}
	registry.definitions = append(registry.definitions, definition)
	return nil
}

func (d *Definition) validate() error {
	if !validName.MatchString(d.Type) {
		return errors.New("a name has lower-case letters, digits and underscores, and starts with a letter")
	}
	if d.New == nil {
		return errors.New("the definition has no New function")
	}
	taken := []string{"type", "label", "cases", "time_limit"}
	for _, p := range d.Params {
		if !validName.MatchString(p.name) || slices.Contains(taken, p.name) {
			return fmt.Errorf("the parameter name %q is not valid, or is taken", p.name)
		}
		if err := p.check(p.fallback); err != nil && !p.fallback.automatic {
			return fmt.Errorf("the default of %s: %w", p.name, err)
		}
		taken = append(taken, p.name)
	}
	return nil
}

// All returns the registered definitions, built-in ones first.
func All() []Definition {
	registry.RLock()
	defer registry.RUnlock()
	return slices.Clone(registry.definitions)
}

// Lookup returns the definition of a type.
func Lookup(policyType string) (Definition, bool) {
	registry.RLock()
	defer registry.RUnlock()
	for _, d := range registry.definitions {
		if d.Type == policyType {
			return d, true
		}
	}
	return Definition{}, false
}

// Check returns why a policy of this type cannot run a problem, or nil.
func (d *Definition) Check(policy sim.Policy, problem *sim.Problem) error {
	switch {
	case d.WholeHorizon && problem.Shop.Arrivals != nil:
		return fmt.Errorf("%s plans for all jobs in advance, so it cannot run on random arrivals", d.Type)
	case d.NeedsDueDates && !problem.Shop.HasDueDates():
		return fmt.Errorf("%s %w", d.Type, sim.ErrNoDueDates)
	}
	lacking := problem.Shop.Features() &^ cmp.Or(d.Supports, undeclaredFeatures)
	if lacking != 0 {
		return fmt.Errorf("%s cannot run a shop with %v", d.Type, lacking)
	}
	if checker, ok := policy.(sim.Checker); ok {
		return checker.Check(problem)
	}
	return nil
}
