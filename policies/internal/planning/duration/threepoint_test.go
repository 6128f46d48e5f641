package duration

import (
	"math"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func work(time models.Time) models.Operation { return models.NewOperation(0, time, 0) }

func failingProblem(up, repair int, restart bool) *sim.Problem {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 10))
	problem.Failures = []models.Failures{{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(up)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(repair)}, Restart: restart,
	}}
	return problem
}

// The mean is 11 and the deviation is the root of 5. A failure has the chance 1 - exp(-0.2) = 0.1813,
// which adds 0.9063. The other 0.0937 takes a deviation with chance 0.0419.
func TestTheThreeDurationsAndTheirChances(t *testing.T) {
	m := New(failingProblem(50, 5, false))
	for draw, want := range map[float64]float64{0.181: 15, 0.182: 10 + math.Sqrt(5), 0.223: 10 + math.Sqrt(5), 0.224: 10} {
		if got := m.ThreePoint(work(shoptest.T(10)), draw).Float(); math.Abs(got-want) > 1e-5 {
			t.Errorf("at %v: got %v, want %v", draw, got, want)
		}
	}
}

func TestTheThreeDurationsKeepTheMean(t *testing.T) {
	const draws = 5000
	for _, problem := range []*sim.Problem{failingProblem(50, 5, false), failingProblem(50, 5, true), failingProblem(9, 0, false), {}} {
		for _, level := range []float64{0, 1} {
			problem.Noise = models.Noise{Distribution: models.Normal, Level: level}
			m := New(problem)
			for _, planned := range []models.Time{0, shoptest.T(1), shoptest.T(10), shoptest.T(200)} {
				got := 0.0
				for i := range draws {
					got += m.ThreePoint(work(planned), (float64(i)+0.5)/draws).Float() / draws
				}
				if want := m.Mean(work(planned)).Float(); math.Abs(got-want) > 0.002*want {
					t.Errorf("%v under %+v and noise %v: got %v, want %v", planned, problem.Failures, level, got, want)
				}
			}
		}
	}
}
