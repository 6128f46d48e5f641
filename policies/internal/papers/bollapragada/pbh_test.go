package bollapragada

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// With 10% more time for repairs: 100 - 22 - 2 x 11 x ln 4, and x 4 in the linear form.
func TestJustInTimeStartsFollowBothFormulas(t *testing.T) {
	problem := failing(totalCost(heldJob(100, 6, 2, 0, 10, 1, 10)))
	for linear, want := range map[bool]float64{false: 78 - 22*math.Log(4), true: 78 - 22*4} {
		tasks := (&Proactive{K: 2, Linear: linear}).tasksOf(newSetting(problem), PBH2)
		if got := tasks[0].target / 1e6; math.Abs(got-want) > 1e-5 || !shoptest.Close(tasks[1].late/tasks[1].early, 3) {
			t.Errorf("got %v and %+v, want %v", got, tasks[1], want)
		}
	}
}

// The first job has weight 6, and its steps of 10 and 20 add holding costs of 2 and 1, so A.5's ratio
// is 3. The machines' mean times are 6 and 20, and their loads 0.6 and 1. The second job holds nothing.
func TestEachHeuristicHasItsTargetsAndRates(t *testing.T) {
	problem := totalCost(heldJob(100, 6, 2, 0, 10, 1, 20), heldJob(50, 1, 0, 0, 2))
	problem.Shop.Jobs[0].Operations[1] = models.NewOperation(1, shoptest.T(20), 1)
	problem.Noise = models.Noise{Distribution: models.Normal, Level: 0.1}
	first, second, third := 70-12*math.Log(3), 80-40*math.Log(3), 48-12*math.Log(6)
	for heuristic, want := range map[Heuristic][][3]float64{ // target, early, late
		PBH1: {{first, 2, 6}, {second, 1, 8}, {third, 0, 1}},
		PBH2: {{first, 2, 6}, {second, 3, 6}, {third, 0, 1}},
		PBH3: {{70, 2, 6}, {80, 1, 8}, {48, 0, 1}},
		// The normal quantiles of 6 / 8.8, 12 / 13 and 0.99, times deviations of 1, 2 and 0.2.
		PBH4: {{first - 0.472789, 2, 6}, {second - 2*1.426077, 1, 8}, {third - 0.2*2.326348, 0, 1}},
	} {
		for op, k := range (&Proactive{K: 2}).tasksOf(newSetting(problem), heuristic) {
			got := [3]float64{k.target / 1e6, k.early * 1e6, k.late * 1e6}
			if !slices.EqualFunc(got[:], want[op][:], func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
				t.Errorf("PBH%d, operation %d: got %v, want %v", heuristic, op, got, want[op])
			}
		}
	}
}

func TestResourcePrices(t *testing.T) {
	// Lateness costs 10 x (1 + 0.8 x 0.25) = 12, and earliness 80 / 23 x (1 + 0.2 x 0.75) = 4.
	if got := newsboyQuantile(&task{early: 80.0 / 23, late: 10}, 0.8, 0.25); math.Abs(got-0.674490) > 1e-5 {
		t.Errorf("got %v, want the normal quantile of 0.75", got)
	}
	if got := newsboyQuantile(&task{early: 1}, 1, 0); math.Abs(got+2.326348) > 1e-5 {
		t.Errorf("got %v, want the normal quantile of 0.01", got)
	}
}

func TestTwoUnitsCountAsOneTwiceAsFast(t *testing.T) {
	problem := totalCost(heldJob(100, 1, 1, 0, 10, 1, 20))
	problem.Shop.Machines[0].Units, problem.Noise = 2, models.Noise{Distribution: models.Normal, Level: 0.1}
	s := newSetting(problem)
	k := (&Proactive{}).tasksOf(s, PBH1)[0]
	if meanTime, load := machineLoads(s.graph); k.time != 5e6 || k.variance != 0.25e12 || meanTime[0] != 10e6 || load[0] != 0.25 {
		t.Errorf("got %+v, mean times %v and loads %v", k, meanTime, load)
	}
}
