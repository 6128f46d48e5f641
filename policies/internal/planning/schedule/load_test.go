package schedule_test

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// The first operation is uniform on 5 to 15, and really takes 14.
func TestAnOperationThatHasOverrunIsExpectedToTakeTheMedianOfWhatIsLeft(t *testing.T) {
	for now, want := range map[int]float64{9: 10, 10: 12.5, 13: 14} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 10, 0, 1), shoptest.Job(now, 0, 1, 1, 0))
		problem.Noise.Level = 0.5
		g := schedule.NewGraph(problem)
		shoptest.Run(t, problem, sim.Options{Actual: map[int]models.Time{0: shoptest.T(14)}}, plantest.Watcher(func(s *sim.State) {
			if s.Now() == shoptest.T(now) {
				g.Load(s)
			}
		}), sim.Future{})
		if g.Free[0].Float() != want || g.Jobs[0].Ready.Float() != want || g.Free[1] != shoptest.T(now) {
			t.Errorf("at %d the units are free at %v and the job at %v, want %v", now, g.Free, g.Jobs[0].Ready, want)
		}
	}
}

func TestOtherTimesChangeTailsAndMayOutgrowAShift(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4, 1, 2, 1, 3))
	problem.Outages, problem.Failures = []models.Outage{{Start: shoptest.T(5), End: shoptest.T(8)}}, []models.Failures{{Restart: true}, {}}
	g := schedule.GraphOf(problem)
	end := func(g *schedule.Graph) float64 {
		_, end := g.Run(0, 0, 0, shoptest.T(2))
		return end.Float()
	}
	g.Retime(func(_ int, step models.Operation) models.Time { return step.Time() * models.Time(1+step.Machine()) })
	if g.Ops[0].Tail != shoptest.T(10) || g.Ops[1].Tail != shoptest.T(6) || g.Ops[2].Tail != 0 || end(g) != 8+4 {
		t.Errorf("got %+v, of which the first ends at %v", g.Ops, end(g))
	}
	g.Retime(func(_ int, step models.Operation) models.Time { return step.Time() + shoptest.T(2) })
	if end(g) != 8+3 {
		t.Errorf("the longer operation ends at %v", end(g))
	}
	if g.After(1) != 2 || g.After(2) != schedule.None || g.Before(1) != 0 || g.Before(0) != schedule.None {
		t.Error("the job's chain is broken")
	}
}
