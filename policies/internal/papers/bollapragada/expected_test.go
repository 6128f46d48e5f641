package bollapragada

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

func TestTheClosedFormMatchesMonteCarloWithinItsBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	tasks := []task{
		{time: 10, variance: 9, target: 1, early: 1, late: 5}, {time: 6, variance: 16, target: 13, early: 2, late: 3},
		{time: 8, variance: 1, target: 15, early: 0, late: 7}, {time: 3, target: 26, early: 4, late: 0},
	}
	sample := make([]float64, 200_000)
	for n := range sample {
		start := 0.0
		for _, k := range tasks {
			sample[n] += startCost(k, start)
			start += k.time + math.Sqrt(k.variance)*random.NormFloat64()
		}
	}
	mean, sd := stat.MeanStdDev(sample, nil)
	got := sequenceCost(tasks, []int{0, 1, 2, 3})
	if math.Abs(got.expected-mean) > 4*sd/math.Sqrt(float64(len(sample))) || got.lower != 1+2*3+7+4*2 {
		t.Errorf("got %+v, and Monte Carlo gives %v", got, mean)
	}
	for target := -20.0; target <= 20; target++ {
		if b := expectedCost(&task{target: target, early: 2, late: 7}, 0, 3); b.lower > b.expected+1e-9 || b.expected > b.upper+1e-9 {
			t.Errorf("at %v: %+v", target, b)
		}
	}
}

// On target, the expected cost meets its upper bound: (early + late) sd / sqrt(2 pi).
func TestTheUpperBoundIsTightOnTarget(t *testing.T) {
	got := sequenceCost([]task{{time: 4, variance: 9, target: -1, late: 2}, {target: 4, early: 2, late: 7}}, []int{0, 1})
	if want := 2 + 27/math.Sqrt(2*math.Pi); got.lower != 2 || !shoptest.Close(got.expected, want) || !shoptest.Close(got.upper, want) {
		t.Errorf("got %+v, want %v", got, want)
	}
}
