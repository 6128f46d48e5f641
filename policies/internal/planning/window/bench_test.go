package window

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// BenchmarkMove times whole moves over 16 futures: proposed, priced, and kept or undone. The weights of
// work in tuning.go rest on it: a unit of work should take about as long on each shop.
func BenchmarkMove(b *testing.B) {
	for _, kind := range []struct {
		name                          string
		jobs                          int
		setups, hours, stops, holding bool
	}{
		{name: "10x10", jobs: 10}, {name: "20x10", jobs: 20}, {name: "60x10", jobs: 60},
		{name: "20x10 with setups", jobs: 20, setups: true},
		{name: "20x10 with common hours", jobs: 20, hours: true},
		{name: "20x10 with other hours", jobs: 20, hours: true, stops: true},
		{name: "20x10 with holding costs", jobs: 20, holding: true},
	} {
		b.Run(kind.name, func(b *testing.B) {
			problem := plantest.RandomShop(kind.jobs, 10)
			problem.Noise.Level = 0.3
			family := 0
			problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation {
				if family++; kind.hours {
					op = op.WithTime(op.Time() / 20)
				}
				return op.WithFamily(models.Family(1 + family%3)).WithHolding(0.1)
			})
			shop := problem.Shop
			if shop.Families = models.NumberedFamilies(3); kind.setups {
				shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(10)}})
			}
			if kind.hours {
				for j := range shop.Jobs {
					shop.Jobs[j].Due /= 20
				}
				shifts := []models.Shift{shoptest.Daily(6, 22), shoptest.Daily(6, 22)}
				if shifts[1].Machine = 0; kind.stops {
					shifts[1].To = shoptest.Daily(6, 20).To
				}
				shoptest.WithShifts(shop, shifts...)
			}
			if kind.holding {
				problem.Objective = models.TotalCost
			}
			g := schedule.GraphOf(problem)
			w := whole(g, inOrder(g), problem, 1)
			w.Anneal(b.Context(), 3e6, 2, 0.3)
			moves, began := 0, w.Work
			for b.Loop() {
				moves += w.Anneal(b.Context(), 1e6, 0.3, 0.3)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(moves), "ns/move")
			b.ReportMetric(float64(b.Elapsed())/(w.Work-began), "ns/work")
			b.ReportMetric(0, "ns/op")
		})
	}
}
