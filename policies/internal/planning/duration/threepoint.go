package duration

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// ThreePoint returns, for a uniform draw, one of the three durations of Bollapragada and Sadeh 2004,
// A.4: the work alone, with a repair, or with a standard deviation.
//
// The paper does not give their chances (reconstruction). A repair has the chance of a failure, and
// the deviation has the chance that keeps the mean. Where no chance is enough, as in an operation
// that meets many failures, all three are lengthened by what is missing.
func (m *Model) ThreePoint(step models.Operation, draw float64) models.Time {
	mean, sd := m.Moments(step)
	failures := m.keyOf(step).failures
	if !failures.Occur() || sd == 0 {
		return mean
	}
	noisy, repair := m.problem.Noise.OfOperation(step), failures.Repair.Mean
	work, _ := noisy.Moments()
	repairChance := -math.Expm1(-float64(work) / float64(failures.Up.Mean))
	missing := mean - work - repair.Scale(repairChance)
	deviationChance := min(1-repairChance, float64(missing)/float64(sd))
	shortest := work + missing - sd.Scale(deviationChance)
	switch {
	case draw < repairChance:
		return shortest + repair
	case draw < repairChance+deviationChance:
		return shortest + sd
	}
	return shortest
}
