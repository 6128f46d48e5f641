package duration

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// A triangle on 2, 3 and 10 has the mean 5, and the variance 19 / 6. Failures on machine 0 add a half.
func TestRangesReplaceNoiseAndWaitsMeetNoFailures(t *testing.T) {
	problem := failingProblem(10, 5, false)
	problem.Failures, problem.Noise.Level = append(problem.Failures, models.Failures{}), 0.5
	ranged := models.Option{Time: shoptest.T(3), Min: shoptest.T(2), Max: shoptest.T(10), Ranged: true}
	problem.Shop.Jobs[0].Operations = []models.Operation{
		models.NewWait(models.Option{Time: shoptest.T(3)}, 0), models.NewWait(ranged, 0),
		models.NewChoice([]models.Option{ranged, {Machine: 1, Time: shoptest.T(6)}}, 0),
	}
	m := New(problem)
	for step, want := range [][2]float64{{3, 0}, {5, math.Sqrt(19.0 / 6)}, {7.5, math.Sqrt(5*25/10.0 + 1.5*1.5*19/6)}} {
		if mean, sd := m.Moments(problem.Shop.Jobs[0].Operations[step]); mean.Float() != want[0] || math.Abs(sd.Float()-want[1]) > 1e-5 {
			t.Errorf("step %d: got %v and %v, want %v", step, mean, sd, want)
		}
	}
	expected := m.Expected()
	steps := expected.Shop.Jobs[0].Operations
	if got := []float64{steps[1].Time().Float(), steps[2].Option(0).Time.Float(), steps[2].Option(1).Time.Float()}; !slices.Equal(got, []float64{5, 7.5, 6}) || trial.Disturbed(expected) {
		t.Errorf("got %v", got)
	}
}

// Shifts are 8 long, and failures add a half.
func TestAnOperationThatAvoidsClosingStillFitsItsShift(t *testing.T) {
	daily := []models.Outage{{End: shoptest.T(1), Every: shoptest.T(24)}}
	for name, c := range map[string]struct {
		atClose              models.AtClose
		planned, setup, want int
		outages              []models.Outage
	}{
		"it pauses":                   {models.Pause, 6, 0, 9, nil},
		"there is room":               {models.Avoid, 4, 0, 6, nil},
		"it fills the shift":          {models.Avoid, 6, 0, 8, nil},
		"a setup comes first":         {models.Avoid, 6, 1, 7, nil},
		"never less than planned":     {models.Avoid, 6, 3, 6, nil},
		"an outage shortens each day": {models.Avoid, 6, 0, 6, daily},
	} {
		problem := failingProblem(10, 5, false)
		shop := problem.Shop
		shop.Jobs[0].Operations[0], problem.Outages = work(shoptest.T(c.planned)).WithAtClose(c.atClose), c.outages
		shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(c.setup)}})
		shoptest.WithShifts(shop, shoptest.Daily(0, 8))
		if got := New(problem).Expected().Shop.Jobs[0].Operations[0].Time(); got != shoptest.T(c.want) {
			t.Errorf("%s: got %v, want %d", name, got, c.want)
		}
	}
}

func TestOnlyWhatIsLeftOfWorkInProgressMeetsFailures(t *testing.T) {
	problem := failingProblem(10, 5, false)
	problem.Shop.Jobs[0].Running, problem.Shop.Jobs[0].Worked = true, shoptest.T(8)
	if job := New(problem).Expected().Shop.Jobs[0]; job.Work()-job.Worked != shoptest.T(3) {
		t.Errorf("got %+v", job)
	}
}
