package schedule_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/schedule/follow"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// firstInQueue starts the first in the queue, after a look at the state.
type firstInQueue func(*sim.State)

func (look firstInQueue) Choose(s *sim.State, _ int, _ []sim.Waiting) sim.Decision {
	look(s)
	return sim.Start(0)
}

// Two ways to go on from a state must differ in the graph's cost as they do on the floor.
func TestTheGraphOfWhatRemainsTimesAndPricesAsTheFloorDoes(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 5, 3)
		problem.Objective, problem.Outages = models.TotalCost, shoptest.Outages(t, problem.Shop, 2)
		g, sandbox := schedule.NewGraph(problem), sim.NewFloor(problem, sim.Options{Record: true})
		shoptest.Run(t, problem, sim.Options{}, firstInQueue(func(state *sim.State) {
			g.Load(state)
			var leftOut []float64
			for _, rule := range []*dispatch.Rule{dispatch.SPT, dispatch.LPT} {
				if err := sandbox.Resume(t.Context(), state, rule, sim.Future{}); err != nil {
					t.Fatal(err)
				}
				want, sequences := g.Recorded(sandbox), follow.SequencesOf(sandbox)
				for unit := range sequences {
					if state.Unit(unit).Job >= 0 {
						sequences[unit] = sequences[unit][1:]
					}
				}
				got := g.Adopt(&schedule.Schedule{}, sequences)
				if len(want.Order) != len(g.Ops) || !slices.Equal(got.Start, want.Start) || !slices.Equal(got.End, want.End) {
					t.Fatalf("at %v the graph gives %+v, and the floor %+v", state.Now(), got, want)
				}
				if planned := g.Plan(got).Sequences; !slices.EqualFunc(planned, sequences, slices.Equal) {
					t.Fatalf("the plan has %v, not %v", planned, sequences)
				}
				leftOut = append(leftOut, sandbox.Value(models.TotalCost)-g.Cost(got.Start, got.End))
			}
			if !shoptest.Close(leftOut[0], leftOut[1]) {
				t.Fatalf("at %v the costs that the graph leaves out are %v", state.Now(), leftOut)
			}
		}), sim.Future{})
	})
}

// The first operation is uniform on 5 to 15, and really takes 14.
func TestAnOperationThatHasOverrunIsExpectedToTakeTheMedianOfWhatIsLeft(t *testing.T) {
	for now, want := range map[int]float64{9: 10, 10: 12.5, 13: 14} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 10, 0, 1), shoptest.Job(now, 0, 1, 1, 0))
		problem.Noise.Level = 0.5
		g := schedule.NewGraph(problem)
		shoptest.Run(t, problem, sim.Options{Actual: map[int]models.Time{0: shoptest.T(14)}}, firstInQueue(func(s *sim.State) {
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
	g, copied := schedule.GraphOf(problem), schedule.NewGraph(problem)
	end := func(g *schedule.Graph) float64 {
		_, end := g.Run(0, 0, shoptest.T(2))
		return end.Float()
	}
	g.Retime(func(machine int, planned models.Time) models.Time { return planned * models.Time(1+machine) })
	if g.Ops[0].Tail != shoptest.T(10) || g.Ops[1].Tail != shoptest.T(6) || g.Ops[2].Tail != 0 || end(g) != 8+4 {
		t.Errorf("got %+v, of which the first ends at %v", g.Ops, end(g))
	}
	g.SetTime(0, shoptest.T(6))
	g.Occupy(0, shoptest.T(4), shoptest.T(2))
	g.Occupy(1, shoptest.T(4), shoptest.T(2))
	copied.SetJobs(g)
	if end(copied) != 8+3 || !slices.Equal(copied.Free, []models.Time{shoptest.T(9), shoptest.T(6)}) || !slices.Equal(copied.Jobs, g.Jobs) {
		t.Errorf("the longer operation ends at %v, and the units are free at %v", end(copied), copied.Free)
	}
	if g.After(1) != 2 || g.After(2) != schedule.None || g.Before(1) != 0 || g.Before(0) != schedule.None {
		t.Error("the job's chain is broken")
	}
}
