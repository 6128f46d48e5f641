package robust

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// At time 12, job 0 has run for 12 of a time that is uniform on 10 to 30. Job 1 has waited for 2 of a time that is
// triangular from 0 to 8 with the most likely at 0. Machine 1 has been down for 4 of a time that is uniform on 0 to 20.
func TestThePresentSamplesWhatIsUnderWayGivenHowLongItHasLasted(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 20, 2, 1), shoptest.Job(10, 0, 1, 2, 1, 2, 1), shoptest.Job(12, 0, 1, 2, 1), shoptest.Job(0, 0, 1, 2, 1))
	jobs := problem.Shop.Jobs
	jobs[1].Operations[0] = models.NewWait(models.Option{Max: shoptest.T(8), Ranged: true}, 0)
	jobs[3].After, problem.Noise.Level = []int{1}, 0.5
	problem.Failures = []models.Failures{{}, {
		Up:     models.Spell{Distribution: models.Constant, Mean: shoptest.T(8)},
		Repair: models.Spell{Distribution: models.Uniform, Mean: shoptest.T(10), CV: 1 / math.Sqrt(3)},
	}, {}}
	options := sim.Options{Actual: map[int]models.Time{0: shoptest.T(29), 2: shoptest.T(7)}, Unannounced: []models.Outage{{Machine: 1, Start: shoptest.T(8), End: shoptest.T(25)}}}
	var means []float64
	shoptest.Run(t, problem, options, plantest.Watcher(func(s *sim.State) {
		if s.Now() != shoptest.T(12) {
			return
		}
		p, onUnit, ofJob := present{state: s, graph: schedule.GraphOf(problem), problem: problem, releaser: &follow.Follower{}, ends: map[int][]models.Time{}}, make([]models.Time, 32), make([]models.Time, 32)
		note := func(instants []models.Time) {
			mean := 0.0
			for _, instant := range instants {
				mean += instant.Float() / float64(len(instants))
			}
			means = append(means, math.Round(10*mean)/10)
		}
		p.Free(0, onUnit)
		if p.Ready(0, ofJob); !slices.Equal(onUnit, ofJob) || !p.Started(0) || p.Started(1) || !p.Started(2) || p.Started(4) {
			t.Errorf("the unit is free at %v, and its job ready at %v", onUnit, ofJob)
		}
		note(onUnit)
		for _, job := range []int{1, 2, 3} {
			p.Ready(job, ofJob)
			note(ofJob)
		}
		for _, unit := range []int{1, 2} {
			p.Free(unit, onUnit)
			note(onUnit)
		}
	}), sim.Future{})
	if want := []float64{21, 14, 12, 14, 20, 12}; !slices.Equal(means, want) {
		t.Errorf("the means are %v, want %v", means, want)
	}
}
