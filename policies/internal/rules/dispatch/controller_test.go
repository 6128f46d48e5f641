package dispatch_test

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func starts(floor *sim.Floor) (starts []float64) {
	for j := range floor.State().Jobs() {
		starts = append(starts, floor.State().Job(j).Start.Float())
	}
	return starts
}

// A lax job of length 5 waits at machine 1, and EDD would rather start those on their way.
func TestAnActiveRuleWaitsOnlyForTheConflictSet(t *testing.T) {
	job := shoptest.Job
	for name, c := range map[string]struct {
		others  []models.Job
		units   int
		outages []models.Outage
		want    []float64
	}{
		"one that comes before the lax job could end": {[]models.Job{job(4, 9, 1, 1, 2)}, 1, nil, []float64{6, 4}},
		"one that comes as it could end":              {[]models.Job{job(5, 9, 1, 1, 2)}, 1, nil, []float64{0, 5}},
		"one of length zero":                          {[]models.Job{job(4, 9, 1, 1, 0)}, 1, nil, []float64{4, 4}},
		"one that comes as a laxer one could end":     {[]models.Job{job(3, 9, 1, 1, 2), job(1, 99, 1, 1, 2)}, 1, nil, []float64{0, 5, 7}},
		"one that comes before that":                  {[]models.Job{job(2, 9, 1, 1, 2), job(1, 99, 1, 1, 2)}, 1, nil, []float64{4, 2, 9}},
		"two units, and one on its way":               {[]models.Job{job(4, 9, 1, 1, 2)}, 2, nil, []float64{0, 4}},
		"two units, and two on their way":             {[]models.Job{job(4, 9, 1, 1, 2), job(4, 9, 1, 1, 3)}, 2, nil, []float64{6, 4, 4}},
		"three units, and two on their way":           {[]models.Job{job(4, 9, 1, 1, 2), job(4, 9, 1, 1, 3)}, 3, nil, []float64{0, 4, 4}},
		"a unit that is busy is not held":             {[]models.Job{job(4, 9, 1, 1, 2), job(0, 1, 1, 1, 9)}, 2, nil, []float64{6, 4, 0}},
		"a unit that is down is not held":             {[]models.Job{job(4, 9, 1, 1, 2)}, 2, []models.Outage{{Machine: 1, End: shoptest.T(20)}}, []float64{6, 4}},
		"patience counts from the end of an outage":   {[]models.Job{job(7, 9, 1, 1, 2)}, 1, []models.Outage{{Machine: 1, End: shoptest.T(3)}}, []float64{9, 7}},
	} {
		problem := shoptest.Problem(append([]models.Job{job(0, 50, 1, 1, 5)}, c.others...)...)
		problem.Shop.Machines[1].Units, problem.Outages = c.units, c.outages
		if got := starts(shoptest.Run(t, problem, sim.Options{}, dispatch.New(dispatch.EDD, true), sim.Future{})); !slices.Equal(got, c.want) {
			t.Errorf("%s: the jobs start at %v, want %v", name, got, c.want)
		}
	}
}

func TestARuleChoosesAmongWhatAPlanLeavesIt(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 0, 4), shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 9))
	lastJobFirst := &dispatch.Controller{Rule: dispatch.SPT, Narrow: func(s *sim.State, candidates []sim.Waiting) []sim.Waiting {
		return slices.DeleteFunc(candidates, func(w sim.Waiting) bool { return w.Job() != 3 && s.Job(3).Status != sim.Done })
	}}
	controller := dispatch.Extend(lastJobFirst, dispatch.ReleaseAt([]models.Time{0, 0, 0, shoptest.T(1)}), sim.EarliestFinish)
	if got, want := starts(shoptest.Run(t, problem, sim.Options{}, controller, sim.Future{})), []float64{10, 13, 11, 1}; !slices.Equal(got, want) {
		t.Errorf("the jobs start at %v, want %v", got, want)
	}
}
