package duration

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// The work is uniform on 5 to 15. It meets a Poisson number of failures with a mean of 10 / up, each of 3.
func TestStrataHaveTheMeanAndTheChanceOfFailing(t *testing.T) {
	const count, unit = 64, float64(models.TimeUnit)
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 10))
	problem.Noise.Level = 0.5
	for _, up := range []float64{0.1, 10, 40, 1e6} {
		problem.Failures = []models.Failures{{
			Up:     models.Spell{Distribution: models.Exponential, Mean: models.TimeOf(up)},
			Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(3)},
		}}
		s := StrataOf(problem, problem.Shop.Jobs[0].Operations[0], count)
		lost, unharmed := 3*10/up, 0
		for _, repair := range s.Repairs {
			if math.Abs(float64(repair)/unit+lost) < 1e-5*lost {
				unharmed++
			}
		}
		if math.Abs(s.Mean/unit-10-lost) > 1e-3 || math.Abs(float64(unharmed)-count*math.Exp(-10/up)) > 1.2 || !slices.IsSorted(s.Repairs) {
			t.Errorf("with an up time of %v the mean is %v, and %d strata have no repair", up, s.Mean/unit, unharmed)
		}
		for i, work := range s.Work {
			if want := 10*(float64(i)+0.5)/count - 5; math.Abs(float64(work)/unit-want) > 1e-3 {
				t.Fatalf("stratum %d of the work is %v from the mean, want %v", i, float64(work)/unit, want)
			}
		}
	}
}
