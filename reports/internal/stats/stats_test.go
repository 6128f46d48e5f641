package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestIntervalsCoverTheMeanNineteenTimesInTwenty(t *testing.T) {
	const trials = 20_000
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{2, 5, 30} {
		covered, pairedCovered := 0.0, 0.0
		for range trials {
			a, b := make([]float64, n), make([]float64, n)
			for i := range a {
				a[i] = 7 + 10*random.NormFloat64()
				b[i] = a[i] + 1 + random.NormFloat64()
			}
			if e := Estimate95(a); e.Low <= 7 && 7 <= e.High {
				covered++
			}
			if c := Compare(b, a); c.Low <= 1 && 1 <= c.High {
				pairedCovered++
			}
		}
		for _, count := range []float64{covered, pairedCovered} {
			if math.Abs(count/trials-0.95) > 4*math.Sqrt(0.95*0.05/trials) {
				t.Errorf("with %d values the coverage is %v", n, count/trials)
			}
		}
	}
}

// Student's 1908 data on two sleeping drugs: t = -4.0621 on 9 degrees of freedom.
func TestPairedComparisonOfAPublishedSample(t *testing.T) {
	c := Compare([]float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}, []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4})
	got := []float64{c.Mean, c.Low, c.High, c.P(), c.PLower(), float64(c.Wins), float64(c.Losses), c.SignTest()}
	want := []float64{-1.58, -2.459886, -0.700114, 0.002833, 0.001416, 9, 0, 1.0 / 512}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOneValueHasNoInterval(t *testing.T) {
	if e := Estimate95([]float64{3, math.NaN()}); e.N != 1 || e.Mean != 3 || !math.IsNaN(e.Low) {
		t.Errorf("got %+v", e)
	}
}

func TestHolmStopsAtTheFirstFailure(t *testing.T) {
	// The thresholds are 0.0125, 0.0167, 0.025 and 0.05.
	if got := Holm([]float64{0.04, 0.01, 0.03, 0.015}); !slices.Equal(got, []bool{false, true, false, true}) {
		t.Errorf("got %v", got)
	}
}

func TestAnIntervalStaysInItsRange(t *testing.T) {
	// 0.25 ± 3.1824 x 0.25 leaves [0, 1] at both ends.
	if e := Estimate95([]float64{0, 0, 0, 1}).Within(0, 1); e.Low != 0 || e.High != 1 || math.Abs(e.Half-0.7956) > 1e-4 {
		t.Errorf("got %+v", e)
	}
	// Clopper and Pearson's one-sided limit for no event in 10 trials is 0.2589.
	same := Estimate95(slices.Repeat([]float64{0.5}, 10))
	if e := same.Within(0, 2); math.Abs(e.Low-0.5*(1-0.2589)) > 1e-4 || math.Abs(e.High-(0.5+1.5*0.2589)) > 1e-4 {
		t.Errorf("got %+v", e)
	}
	if e := same.Within(0, math.Inf(1)); !math.IsNaN(e.Low) || !math.IsNaN(e.High) || e.Mean != 0.5 {
		t.Errorf("got %+v", e)
	}
}

func TestEqualDifferencesGetTheSignTest(t *testing.T) {
	c := Compare([]float64{3, 4, 5}, []float64{1, 2, 3})
	// Six equal signs are the fewest with a two-tailed chance below 5%.
	if math.Abs(c.P()-0.25) > 1e-12 || c.PLower() != 1 || c.Needed(1) != 6 {
		t.Errorf("got %v, %v, %v", c.P(), c.PLower(), c.Needed(1))
	}
	if c := Compare([]float64{0.1 + 0.2, 7}, []float64{math.Nextafter(0.3, 1), 7}); c.P() != 1 || c.Wins+c.Losses != 0 || !math.IsInf(c.Needed(1), 1) {
		t.Errorf("got %+v", c)
	}
}

// The noncentral t distribution gives 34 pairs for half a standard deviation at 5%, and 51 at 1%, with a power of 0.8.
func TestTheSampleThatWouldSettleADifference(t *testing.T) {
	c := Comparison{Estimate: Estimate{N: 5, Mean: -1, SD: 2}}
	if c.Needed(1) != 34 || c.Needed(5) != 51 {
		t.Errorf("got %v and %v", c.Needed(1), c.Needed(5))
	}
}

func TestAPercentCoversTheRatioOfMeans(t *testing.T) {
	const trials = 4000
	random, covered := rand.New(rand.NewPCG(2, 2)), 0.0
	for range trials {
		a, b := make([]float64, 20), make([]float64, 20)
		for i := range a {
			b[i] = 100 + 30*random.NormFloat64()
			a[i] = b[i] + 50 + 5*random.NormFloat64()
		}
		if e := Percent(a, b); e.Low <= 50 && 50 <= e.High {
			covered++
		}
	}
	if math.Abs(covered/trials-0.95) > 0.015 {
		t.Errorf("the coverage is %v", covered/trials)
	}
}
