package models

import (
	"math"
	"testing"
)

func poissonOf(mean float64) Variate {
	return Spell{Distribution: Poisson, Mean: TimeOf(mean), CV: 3}.Variate()
}

// The quantile must step from k to k + 1 at the sum of exp(-m) m^i / i! up to k.
func TestPoissonQuantilesStepAtTheCumulativeChances(t *testing.T) {
	for _, mean := range []float64{0.01, 1, 4.8, 300} {
		v, chance, sum := poissonOf(mean), math.Exp(-mean), 0.0
		for k := 0.0; sum < 1-1e-6; k++ {
			sum += chance
			if below, above := v.Quantile(sum-chance/100), v.Quantile(sum+1e-11); chance > 1e-6 && (below != TimeOf(k) || above != TimeOf(k+1)) {
				t.Errorf("mean %v: steps from %v to %v at %v, want from %v", mean, below, above, sum, k)
			}
			chance *= mean / (k + 1)
		}
	}
}

func TestPoissonHasItsMeanForItsVariance(t *testing.T) {
	for mean, sd := range map[float64]float64{0: 0, 0.25: 0.5, 9: 3, 1e8: 1e4} {
		v := poissonOf(mean)
		if gotMean, gotSD := v.Moments(); gotMean != TimeOf(mean) || gotSD != TimeOf(sd) {
			t.Errorf("mean %v: got %v and %v", mean, gotMean, gotSD)
		}
		// The normal approximation, which is within one unit here.
		if got := v.Quantile(0.841345).Float(); math.Abs(got-mean-sd) > 1 {
			t.Errorf("mean %v: one standard deviation above it is %v", mean, got)
		}
	}
}

// With mean 2, the chances of 2 and 3 are 0.2707 and 0.1804, and that of more than 1 is 0.5940.
// So beyond 1 the steps are at 0.4557 and 0.7595.
func TestPoissonBeyondWhatWasSeen(t *testing.T) {
	v := poissonOf(2)
	for _, seen := range []float64{1, 1.9} {
		for u, want := range map[float64]float64{0.001: 2, 0.455: 2, 0.457: 3, 0.759: 3, 0.761: 4} {
			if got := v.Beyond(TimeOf(seen), u); got != TimeOf(want) {
				t.Errorf("beyond %v at %v: got %v, want %v", seen, u, got, want)
			}
		}
	}
	if got := v.Beyond(TimeOf(500), 0.5); got != TimeOf(500) {
		t.Errorf("beyond all that can occur: got %v", got)
	}
}
