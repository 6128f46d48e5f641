package dispatch

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestLogAgreesWithTheLibrarys(t *testing.T) {
	random, xs := rand.New(rand.NewPCG(1, 2)), []float64{0, 1, 2, 0.5, 5e-324, math.Inf(1)}
	for range 100_000 {
		xs = append(xs, math.Exp(40*random.Float64()-20))
	}
	for _, x := range xs {
		if got, want := Log(x), math.Log(x); got != want && !(math.Abs(got-want) < 1e-14) {
			t.Fatalf("log(%v) is %v, not %v", x, got, want)
		}
	}
}
