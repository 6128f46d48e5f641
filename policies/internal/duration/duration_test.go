package duration

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

func TestDurationsAgreeWithSimulation(t *testing.T) {
	for _, c := range []struct {
		restart bool
		level   float64
	}{{false, 0}, {false, 0.5}, {true, 0}} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 10))
		problem.Noise.Level = c.level
		problem.Failures = []models.Failures{{
			Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(15)},
			Repair: models.Spell{Distribution: models.Normal, Mean: shoptest.T(4), CV: 0.25}, Restart: c.restart,
		}}
		floor, sample := trial.New(problem, false), make([]float64, 100_000)
		for i := range sample {
			sample[i] = floor.Try(dispatch.FIFO, sim.Sample(sim.NewSeed(1).At(i)))
		}
		slices.Sort(sample)
		wantMean, wantSD := stat.MeanStdDev(sample, nil)
		mean, sd := New(problem).Moments(0, shoptest.T(10))
		covered, _ := slices.BinarySearch(sample, New(problem).Quantiles(0.8)(0, shoptest.T(10)).Float())
		if math.Abs(mean.Float()/wantMean-1) > 0.01 || math.Abs(sd.Float()/wantSD-1) > 0.02 || math.Abs(float64(covered)/1e5-0.8) > 0.05 {
			t.Errorf("%+v: %v and %v for %.3f and %.3f; the 0.8 quantile covers %d", c, mean, sd, wantMean, wantSD, covered)
		}
	}
}

// Kutanoglu and Wu 1998, section 3.2: a + β(b - a), and p + K σ.
func TestQuantilesOfNoiseAreThePapers(t *testing.T) {
	for shape, want := range map[models.Distribution]float64{models.Uniform: 40 + 0.8*20, models.Normal: 50 + 0.841621*10} {
		problem := &sim.Problem{Noise: models.Noise{Distribution: shape, Level: 0.2}}
		if got := New(problem).Quantiles(0.8)(0, shoptest.T(50)).Float(); math.Abs(got-want) > 1e-4 {
			t.Errorf("%v: got %v, want %v", shape, got, want)
		}
	}
}
