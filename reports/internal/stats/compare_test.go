package stats

import (
	"math"
	"slices"
	"testing"
)

// The means are 7 and 4, or their negatives. Less 7/4 of the baseline the values are -0.5, -2 and 2.5, with a
// variance of 5.25. So the half-width is 4.3027 x √(5.25 / 3) / 4.
func TestAPercentOfHandWorkedPairs(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		e := Percent([]float64{3 * sign, math.NaN(), 5 * sign, 13 * sign, 99}, []float64{2 * sign, 50, 4 * sign, 6 * sign})
		if got, want := []float64{e.Mean, e.Low, e.High}, []float64{75 * sign, 75*sign - 142.30, 75*sign + 142.30}; e.N != 3 ||
			!slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
			t.Errorf("got %+v, want %v", e, want)
		}
	}
}

// With one degree of freedom t is Cauchy. The differences 1 and 3 have t = 2.
func TestTwoPairsAreEnoughForATest(t *testing.T) {
	worse, better, want := Compare([]float64{1, 3}, []float64{0, 0}), Compare([]float64{0, 0}, []float64{1, 3}), 1-2*math.Atan(2)/math.Pi
	if math.Abs(worse.P()-want) > 1e-9 || math.Abs(better.P()-want) > 1e-9 || math.Abs(worse.PLower()-(1-want/2)) > 1e-9 {
		t.Errorf("got %v and %v, want %v", worse.P(), better.P(), want)
	}
	if p := Compare([]float64{1}, []float64{0}).P(); !math.IsNaN(p) {
		t.Errorf("one pair gives %v", p)
	}
}

func TestSmallDifferencesCountUnlessTheyAreRounding(t *testing.T) {
	c := Compare([]float64{1e-9, 1e6 + 1e-7, 1e6 + 1e-5, 0.5, 0}, []float64{0, 1e6, 1e6, 0.6, 0})
	if c.Wins != 1 || c.Losses != 2 || c.N != 5 || math.Abs(c.SignTest()-7.0/8) > 1e-9 {
		t.Errorf("got %+v, and %v from the sign test", c, c.SignTest())
	}
}

// The thresholds for two tests are 0.025 and 0.05.
func TestHolmLeavesOutTestsThatCouldNotBeMade(t *testing.T) {
	if got := Holm([]float64{0.05, math.NaN(), 0.025}); !slices.Equal(got, []bool{true, false, true}) {
		t.Errorf("got %v", got)
	}
}
