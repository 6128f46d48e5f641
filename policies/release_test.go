package policies_test

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// The job has 10 of work, weight 3 and a mean time of 5, and is due at 100.
func TestReleaseRulesLetAJobInAtTheirTime(t *testing.T) {
	for _, c := range []struct {
		rule     string
		settings []string
		holding  float64
		want     float64
	}{
		{"spt", nil, 1, 7},
		{"spt", []string{"release=aqt"}, 1, 100 - 3*10},
		{"spt", []string{"release=aqt", "release_b=0.5"}, 1, 100 - 1.5*10},
		{"spt", []string{"release=aqt", "release_b=9"}, 1, 7},
		{"spt", []string{"release=exp_et", "release_k=4"}, 1, 100 - 10 - 4*5*0.75},
		{"exp_et", nil, 1, 100 - 10 - 2*5*0.75},
		{"exp_et", nil, 0, 7},
	} {
		problem := shoptest.Problem(shoptest.Job(7, 100, 3, 0, 4, 0, 6))
		problem.Shop.Jobs[0].Operations = []models.Operation{models.NewOperation(0, shoptest.T(4), c.holding), models.NewOperation(0, shoptest.T(6), 5)}
		if _, floor := shoptest.Execute(t, build(t, c.rule, c.settings...), problem); floor.State().Job(0).Start.Float() != c.want {
			t.Errorf("%+v: it starts at %v", c, floor.State().Job(0).Start)
		}
	}
}
