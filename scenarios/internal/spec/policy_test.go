package spec

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

func TestAPolicysIdentityHasWhatItDoesAndNotWhatItIsCalled(t *testing.T) {
	instance := &Instance{Shop: &models.Shop{}}
	command := func(words ...tree.Value) tree.Table { return tree.Table{"type": "external", "command": words} }
	for _, c := range []struct {
		a, b tree.Table
		same bool
	}{
		{tree.Table{"type": "atc"}, tree.Table{"type": "atc", "label": "ATC", "k": 3.0}, true},
		{tree.Table{"type": "atc"}, tree.Table{"type": "atc", "k": 3.000001}, false},
		{tree.Table{"type": "spt"}, tree.Table{"type": "lpt"}, false},
		{tree.Table{"type": "search"}, tree.Table{"type": "search", "time_limit": 1.0}, false},
		{command("rule", "a b"), command("rule", "a", "b"), false},
	} {
		a, b := policyOf(c.a), policyOf(c.b)
		if same := a.IdentityOn(instance) == b.IdentityOn(instance); same != c.same {
			t.Errorf("%v and %v have one identity: %v", c.a, c.b, same)
		}
	}
}
