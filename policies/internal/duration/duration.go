// Package duration says how long an operation holds its unit once noise and failures are counted.
// Failures are taken as a Poisson process with the machine's mean up time.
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

type operation struct {
	failures models.Failures
	planned  models.Time
}

// New returns the model of a problem.
func New(problem *sim.Problem) *Model { return &Model{problem, map[operation][2]models.Time{}} }

// Expected returns the problem with expected durations for times, and without disturbances.
func (m *Model) Expected() *sim.Problem {
	expected := m.problem.Undisturbed()
	expected.Shop = expected.Shop.MapOperations(func(op models.Operation) models.Operation {
		mean := m.Mean(op.Machine(), op.Time())
		if mean > op.Time() {
			expected.Failures = nil // a lengthened operation that had to restart might fit no shift
		}
		return op.WithTime(mean)
	})
	return expected
}

// Mean returns the expected duration.
func (m *Model) Mean(machine int, planned models.Time) models.Time {
	mean, _ := m.Moments(machine, planned)
	return mean
}

// Moments returns the mean and the standard deviation of the duration.
func (m *Model) Moments(machine int, planned models.Time) (mean, sd models.Time) {
	key := operation{*m.problem.FailuresOf(machine), planned}
	moments, known := m.moments[key]
	if !known {
		work := m.problem.Noise.Of(planned)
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
func (m *Model) Quantiles(chance float64) func(machine int, planned models.Time) models.Time {
	known := map[operation]models.Time{}
	return func(machine int, planned models.Time) models.Time {
		key := operation{*m.problem.FailuresOf(machine), planned}
		quantile, done := known[key]
		if !done {
			quantile = m.quantile(machine, planned, chance)
			known[key] = quantile
		}
		return quantile
	}
}

func (m *Model) quantile(machine int, planned models.Time, chance float64) models.Time {
	const draws = 500
	work, failures := m.problem.Noise.Of(planned), m.problem.FailuresOf(machine)
	if !failures.Occur() {
		return work.Quantile(chance)
	}
	if mean, sd := m.Moments(machine, planned); mean > manyFailures*(failures.Up.Mean+failures.Repair.Mean) {
		return max(planned, mean+sd.Scale(distuv.UnitNormal.Quantile(chance)))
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

// OfSteps adapts a duration by machine and planned time to a graph's Retime. Waits keep their time.
func OfSteps(time func(machine int, planned models.Time) models.Time) func(int, models.Operation) models.Time {
	return func(_ int, step models.Operation) models.Time {
		if step.IsWait() {
			return step.Time()
		}
		return time(step.Machine(), step.Time())
	}
}
