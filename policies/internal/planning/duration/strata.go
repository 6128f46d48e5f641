package duration

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Strata is a duration as equally likely outcomes: the mean, plus one of Work, plus one of Repairs.
// Each list is in rising order and has a mean of zero, so that a few futures favor no operation by luck.
// All numbers are ticks.
type Strata struct {
	Mean          float64
	Work, Repairs []float32
}

// Longest returns the longest outcome.
func (s *Strata) Longest() float64 {
	return s.Mean + float64(s.Work[len(s.Work)-1]) + float64(s.Repairs[len(s.Repairs)-1])
}

// pointsPerStratum are averaged for each outcome.
const pointsPerStratum = 4

// StrataOf returns so many outcomes of a step on its machine.
func StrataOf(problem *sim.Problem, step models.Operation, count int) *Strata {
	s, points := &Strata{}, make([]float64, count*pointsPerStratum)
	work := problem.Noise.OfOperation(step)
	for i := range points {
		points[i] = float64(work.Quantile((float64(i) + 0.5) / float64(len(points))))
	}
	s.Mean, s.Work = summarize(points)
	clear(points)
	if !step.IsWait() && s.Mean > 0 {
		timeLost(problem.FailuresOf(step.Machine()), s.Mean, points)
	}
	lost, repairs := summarize(points)
	s.Mean, s.Repairs = s.Mean+lost, repairs
	return s
}

func summarize(points []float64) (mean float64, deviations []float32) {
	mean = meanOf(points)
	for stratum := range slices.Chunk(points, pointsPerStratum) {
		deviations = append(deviations, float32(meanOf(stratum)-mean))
	}
	return mean, deviations
}

func meanOf(points []float64) (mean float64) {
	for _, point := range points {
		mean += point
	}
	return mean / float64(len(points))
}

// timeLost fills a list of zeros with what failures may add to some work, in rising order.
func timeLost(f *models.Failures, work float64, points []float64) {
	if !f.Occur() {
		return
	}
	held, sd := withFailures(f, work, 0)
	mean, up, repair := max(0, float64(held)-work), float64(f.Up.Mean), f.Repair.Variate()
	chance := -math.Expm1(-work / up)
	failing := points[len(points)-max(1, int(math.Round(chance*float64(len(points))))):]
	for i := range failing {
		u, seed := (float64(i)+0.5)/float64(len(failing)), sim.NewSeed(0).At(i)
		if held > manyFailures*(f.Up.Mean+f.Repair.Mean) {
			failing[i] = max(0, mean+float64(sd)*distuv.UnitNormal.Quantile(u))
			continue
		}
		first := -up * math.Log1p(-chance*seed.Uniform())
		left := work - first
		if f.Restart {
			left = work
		}
		failing[i] = max(0, first+float64(repair.Quantile(u)+Draw(f, models.Time(left), seed))-work)
	}
	slices.Sort(failing)
	if drawn := meanOf(points); drawn > 0 {
		for i := range failing {
			failing[i] *= mean / drawn
		}
	}
}
