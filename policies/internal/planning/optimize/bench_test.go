package optimize

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// BenchmarkMove times a move on 300 operations. The budgets of search rest on these ratios.
func BenchmarkMove(b *testing.B) {
	routing := models.Routing{Machines: 10, Operations: [2]int{10, 10}, Times: [2]int{1, 6}}
	for _, kind := range []string{"plain", "groups", "routes", "routes and hours"} {
		b.Run(kind, func(b *testing.B) {
			if kind == "routes" {
				routing.Alternatives, routing.Families = [2]int{1, 2}, 5
			}
			shop := generate.Random(routing, 30, sim.NewSeed(1).Rand())
			if kind != "plain" {
				shop.Machines[0].Units = 2
			}
			if routing.Families > 0 {
				shop.Families = models.NumberedFamilies(routing.Families)
				shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(1)}})
			}
			if kind == "routes and hours" {
				shoptest.WithShifts(shop, shoptest.Daily(6, 22))
			}
			g, random := schedule.GraphOf(&sim.Problem{Shop: shop, Objective: models.MeanFlowTime}), sim.NewSeed(1).Rand()
			a := NewAnnealer(g, TimerOf(g, nil), random)
			a.Begin(SolutionOf(g, plantest.AtRandom(g, random)))
			b.ResetTimer()
			a.Cool(b.Context(), b.N, 0.3, 0.3, 0)
		})
	}
}
