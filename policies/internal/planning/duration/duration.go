// Package duration says how long an operation holds its unit once noise or its range, and failures,
// are counted. Failures are taken as a Poisson process with the machine's mean up time. Durations are
// in open time and without setups. A wait meets no failures.
package duration

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Model gives the durations of one problem. It remembers them, and is not safe for concurrent use.
type Model struct {
	problem *sim.Problem
	moments map[operation][2]models.Time
}

// operation is all that a step's duration depends on.
type operation struct {
	failures models.Failures
	planned  models.Option // without its machine
	wait     bool
}

// New returns the model of a problem.
func New(problem *sim.Problem) *Model { return &Model{problem, map[operation][2]models.Time{}} }

func (m *Model) keyOf(step models.Operation) operation {
	key := operation{planned: step.Chosen(), wait: step.IsWait()}
	if key.planned.Machine = 0; !key.wait {
		key.failures = *m.problem.FailuresOf(step.Machine())
	}
	return key
}

// Mean returns the expected duration of a step on its machine.
func (m *Model) Mean(step models.Operation) models.Time {
	mean, _ := m.Moments(step)
	return mean
}

// MeanOf is Mean in the form that a graph's Retime takes.
func (m *Model) MeanOf(_ int, step models.Operation) models.Time { return m.Mean(step) }

// Moments returns the mean and the standard deviation of the duration.
func (m *Model) Moments(step models.Operation) (mean, sd models.Time) {
	key := m.keyOf(step)
	moments, known := m.moments[key]
	if !known {
		work := m.problem.Noise.OfOperation(step)
		moments[0], moments[1] = work.Moments()
		if key.failures.Occur() && moments[0] > 0 {
			moments[0], moments[1] = withFailures(&key.failures, float64(moments[0]), float64(moments[1]))
		}
		m.moments[key] = moments
	}
	return moments[0], moments[1]
}

func withFailures(f *models.Failures, work, workSD float64) (mean, sd models.Time) {
	variate := f.Repair.Variate()
	repairMean, repairSD := variate.Moments()
	up, repair, repairVariance := float64(f.Up.Mean), float64(repairMean), float64(repairSD)*float64(repairSD)
	slope := 1 + repair/up
	expected, variance := work*slope, work*(repairVariance+repair*repair)/up
	if f.Restart {
		// A geometric number of attempts is lost, each an exponential cut off at the work.
		attempts := math.Expm1(min(work/up, 30))
		lost, lostVariance := up-work/attempts, max(0, up*up-work*work*(attempts+1)/(attempts*attempts))
		expected = (up + repair) * attempts
		variance = attempts*(lostVariance+repairVariance) + attempts*(attempts+1)*(lost+repair)*(lost+repair)
		slope *= attempts + 1
	}
	return models.Time(1).Scale(expected), models.Time(1).Scale(math.Sqrt(variance + slope*slope*workSD*workSD))
}

// Quantiles returns a function that gives the duration that is not exceeded with some chance.
// With noise alone it is exact. With failures it comes from a fixed sample.
func (m *Model) Quantiles(chance float64) func(step models.Operation) models.Time {
	known := map[operation]models.Time{}
	return func(step models.Operation) models.Time {
		key := m.keyOf(step)
		quantile, done := known[key]
		if !done {
			quantile = m.quantile(step, &key.failures, chance)
			known[key] = quantile
		}
		return quantile
	}
}

func (m *Model) quantile(step models.Operation, failures *models.Failures, chance float64) models.Time {
	const draws = 500
	work := m.problem.Noise.OfOperation(step)
	if !failures.Occur() {
		return work.Quantile(chance)
	}
	if mean, sd := m.Moments(step); mean > manyFailures*(failures.Up.Mean+failures.Repair.Mean) {
		return max(step.Time(), mean+sd.Scale(distuv.UnitNormal.Quantile(chance)))
	}
	sample := make([]models.Time, draws)
	for i := range sample {
		sample[i] = Draw(failures, work.Quantile((float64(i)+0.5)/draws), sim.NewSeed(0).At(i))
	}
	slices.Sort(sample)
	return sample[int(chance*draws)]
}

// manyFailures in one operation make its duration about normal.
const manyFailures = 30

// Draw returns how long some work holds a unit, with the repairs and the lost work of one draw of failures.
func Draw(failures *models.Failures, work models.Time, seed sim.Seed) (held models.Time) {
	if !failures.Occur() {
		return work
	}
	repair := failures.Repair.Variate()
	for n := 0; ; n += 2 {
		up := failures.Up.Mean.Scale(-math.Log(seed.At(n).Uniform()))
		if up >= work || n > 100*manyFailures {
			return held + work
		}
		held = min(models.Horizon, held+up+repair.Quantile(seed.At(n+1).Uniform()))
		if !failures.Restart {
			work -= up
		}
	}
}
