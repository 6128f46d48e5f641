package analysis

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheRiskiestOrdersAreTheFirstOfAllWhenSorted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var all []*orderRisk
	var riskiest riskiestOrders
	for range 20 * mostOrders {
		order := &orderRisk{urgency: urgency{float64(random.IntN(5)) / 4, float64(random.IntN(9))}}
		if all = append(all, order); riskiest.admits(order.urgency) {
			riskiest = riskiest.with(order)
		}
	}
	slices.SortStableFunc(all, func(a, b *orderRisk) int { return int(400*(a.onTime-b.onTime) + b.medianLateness - a.medianLateness) })
	if !slices.Equal(riskiest, all[:mostOrders]) {
		t.Error("they differ")
	}
}
