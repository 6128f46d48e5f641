package policies_test

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// Both jobs are late and take 8. The second needs a setup of 4, so s̄ is 2 and k2 is √(8 / 2) / 2 = 1.
// It goes first if the logarithm of its weight is above 4 / (k2 s̄) = 2, that is from 7.39 on.
func TestATCSWeighsASetupAgainstTheMeanSetupAndTime(t *testing.T) {
	for weight, first := range map[float64]int{7.3: 0, 7.5: 1} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 8), shoptest.Job(0, 0, weight, 0, 8))
		shop := problem.Shop
		shop.Families, shop.Jobs[1].Operations[0] = models.NumberedFamilies(1), shop.Jobs[1].Operations[0].WithFamily(1)
		shop.Setups = models.NewSetups(shop, []models.Setup{{Time: shoptest.T(4)}})
		for _, settings := range [][]string{nil, {"k2=1"}} {
			if _, floor := shoptest.Execute(t, build(t, "atcs", settings...), problem); floor.Schedule().Operations[0].Job != first {
				t.Errorf("with the weight %v and %v, job %d does not go first", weight, settings, first)
			}
		}
	}
}
