package duration

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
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
		mean, sd := New(problem).Moments(work(shoptest.T(10)))
		covered, _ := slices.BinarySearch(sample, New(problem).Quantiles(0.8)(work(shoptest.T(10))).Float())
		if math.Abs(mean.Float()/wantMean-1) > 0.01 || math.Abs(sd.Float()/wantSD-1) > 0.02 || math.Abs(float64(covered)/1e5-0.8) > 0.05 {
			t.Errorf("%+v: %v and %v for %.3f and %.3f; the 0.8 quantile covers %d", c, mean, sd, wantMean, wantSD, covered)
		}
	}
}

// Kutanoglu and Wu 1998, section 3.2: a + β(b - a), and p + K σ.
func TestQuantilesOfNoiseAreThePapers(t *testing.T) {
	for shape, want := range map[models.Distribution]float64{models.Uniform: 40 + 0.8*20, models.Normal: 50 + 0.841621*10} {
		problem := &sim.Problem{Noise: models.Noise{Distribution: shape, Level: 0.2}}
		if got := New(problem).Quantiles(0.8)(work(shoptest.T(50))).Float(); math.Abs(got-want) > 1e-4 {
			t.Errorf("%v: got %v, want %v", shape, got, want)
		}
	}
}

// Work of 10 meets a Poisson number of repairs of 5, with mean 1: none with chance 0.37, at most one
// with 0.74, and at most two with 0.92. Work of 10000 meets so many that its duration is normal.
func TestQuantilesUnderFailuresCountRepairs(t *testing.T) {
	m := New(failingProblem(10, 5, false))
	for chance, want := range map[float64]int{0.25: 10, 0.55: 15, 0.83: 20} {
		quantile := m.Quantiles(chance)
		if first, again := quantile(work(shoptest.T(10))), quantile(work(shoptest.T(10))); first != shoptest.T(want) || again != first {
			t.Errorf("at %v: got %v and %v, want %d", chance, first, again, want)
		}
	}
	if got, want := m.Quantiles(0.8)(work(shoptest.T(10_000))).Float(), 15_000+0.841621*5*math.Sqrt(1000); math.Abs(got-want) > 1e-3 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Under restart the mean is (up + repair)(exp(work / up) - 1), whose slope carries the noise over.
func TestRestartsStretchNoise(t *testing.T) {
	problem := failingProblem(10, 5, true)
	_, calm := New(problem).Moments(work(shoptest.T(10)))
	problem.Noise = models.Noise{Distribution: models.Normal, Level: 0.1}
	mean, sd := New(problem).Moments(work(shoptest.T(10)))
	if math.Abs(mean.Float()-15*(math.E-1)) > 1e-5 || math.Abs(sd.Float()-math.Hypot(calm.Float(), 1.5*math.E)) > 1e-5 {
		t.Errorf("got %v and %v, and %v without noise", mean, sd, calm)
	}
}

// A lengthened operation might fit no shift, so it does not restart at an outage.
func TestTheExpectedProblemIsCalm(t *testing.T) {
	for up, want := range map[int]models.Time{10: models.TimeOf(15 * (math.E - 1)), 0: shoptest.T(10)} {
		problem := failingProblem(up, 5, true)
		problem.Outages = []models.Outage{{Start: 1, End: 2}}
		expected := New(problem).Expected()
		if got := expected.Shop.Jobs[0].Operations[0].Time(); got != want || trial.Disturbed(expected) || expected.FailuresOf(0).Restart != (up == 0) {
			t.Errorf("mean up time %d: got %v under %+v, want %v", up, got, expected.Failures, want)
		}
	}
}
