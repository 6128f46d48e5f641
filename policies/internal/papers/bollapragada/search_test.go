package bollapragada

import (
	"testing"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// So hot a walk through the 24 orders of four jobs meets them all, and ends anywhere. It starts from
// the worst, and shortest first has the least sum of ends.
func TestAnnealingKeepsTheBestScheduleThatItMeets(t *testing.T) {
	g := schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4), shoptest.Job(0, 0, 1, 0, 3), shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 1)))
	for n := range 5 {
		best := g.Adopt(&schedule.Schedule{}, [][]int{{0, 1, 2, 3}})
		(&Anneal{Runs: 1, Hot: 1e9, Cold: 1e9, Cooling: 0.5}).search(t.Context(), g, best, 2000, sim.NewSeed(1).At(n).Rand())
		if got := g.Cost(best.Start, best.End); !shoptest.Close(got, 1+3+6+10) {
			t.Errorf("it keeps a cost of %v", got)
		}
	}
}
