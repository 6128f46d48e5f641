package sim_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// These are the first outputs of SplitMix64 from the state 0. Stored runs rely on the streams.
func TestSubStreamsAreTheOutputsOfSplitMix64(t *testing.T) {
	for n, want := range []sim.Seed{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := sim.Seed(0).At(n); got != want {
			t.Errorf("output %d is %x, want %x", n, got, want)
		}
	}
}

func TestAUniformDrawKeepsClearOfBothEnds(t *testing.T) {
	if least, most := sim.Seed(0).Uniform(), sim.Seed(math.MaxUint64).Uniform(); least != 0x1p-53 || most != 1-0x1p-53 {
		t.Errorf("draws run from %v to %v", least, most)
	}
}

func TestEachPurposeHasItsOwnStream(t *testing.T) {
	seen := map[uint64]bool{}
	for _, purpose := range []string{"", "a", "b", "ab", "ba", "aa", "a\x00"} {
		seen[sim.Seed(1).For(purpose).Rand().Uint64()], seen[sim.Seed(2).For(purpose).Rand().Uint64()] = true, true
	}
	if len(seen) != 14 {
		t.Errorf("only %d streams are distinct", len(seen))
	}
}

func TestTheDrawsOfARunAreUncorrelated(t *testing.T) {
	const runs = 2000
	problem := problemOf([]int{2, 1}, job(0, 0, 0, 9, 1, 9), job(0, 0, 0, 9), job(100, 0, 1, 0))
	problem.Noise.Level, problem.Failures = 0.5, []models.Failures{poisson(5, 1), poisson(5, 1)}
	// The policy's first draw, three operations' times, and each unit's first up time and repair.
	floor, draws := sim.NewFloor(problem, sim.Options{Record: true}), [10][runs]float64{}
	for r := range runs {
		err := floor.Run(t.Context(), choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
			if draws[0][r] == 0 {
				draws[0][r] = s.Rand().Float64()
			}
			return fifo(s, unit, queue)
		}), sim.Sample(sim.NewSeed(1).At(r)))
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range floor.Schedule().Operations {
			if e.Planned > 0 {
				draws[1+e.Operation][r] = e.Actual.Float()
			}
		}
		for _, d := range floor.Schedule().Downtimes {
			if draws[4+d.Unit][r] == 0 {
				draws[4+d.Unit][r], draws[7+d.Unit][r] = d.Start.Float(), (d.End - d.Start).Float()
			}
		}
	}
	for a := range draws {
		for b := range a {
			if got := stat.Correlation(draws[a][:], draws[b][:], nil); !(math.Abs(got) < 4/math.Sqrt(runs)) {
				t.Errorf("draws %d and %d have the correlation %v", a, b, got)
			}
		}
	}

	problem.Noise.Correlated = true
	if e := run(t, problem, sim.Options{}, fifo).Schedule().Operations; e[0].Actual != e[1].Actual || e[0].Actual != e[2].Actual || e[0].Actual == at(9) {
		t.Errorf("with correlated noise the run is %v", e)
	}
}
