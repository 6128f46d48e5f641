package robust

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/plantest"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// Machines 0 and 2 are down from 3 to 5 and from 8 to 10. At time 4 the first holds an operation
// with 4 to go, and the other is idle. Machine 1 has an announced outage, which the graphs allow for.
func TestAFutureHasTheRepairsThatOperationsMeet(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 7, 1, 1), shoptest.Job(4, 0, 1, 1, 2), shoptest.Job(4, 0, 1, 2, 4))
	problem.Failures = []models.Failures{plantest.Clockwork(3, 2), {}, plantest.Clockwork(3, 2)}
	problem.Outages = []models.Outage{{Machine: 1, Start: shoptest.T(5), End: shoptest.T(6)}}
	describe := func(f *futures, n int) (text string) {
		for _, op := range f.graphs[n].Ops {
			text += op.Time.String() + " "
		}
		return fmt.Sprint(text, f.graphs[n].Free, " ", f.graphs[n].Jobs[0].Ready)
	}
	for count, want := range map[int][2]string{
		2: {"11 1 2 6 [0 0 0] 0", "1 2 6 [11 4 5] 11"},
		1: {"7 1 2 4 [0 0 0] 0", "1 2 4 [9 4 5] 9"}, // one future alone is the plan
	} {
		f := newFutures(problem, schedule.GraphOf(problem), count)
		f.sample(t.Context(), nil, 1)
		got := [2]string{describe(f, count-1)}
		shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
			if s.Now() == shoptest.T(4) {
				f.planned.Load(s)
				f.sample(t.Context(), s, 1)
				got[1] = describe(f, count-1)
			}
		}), sim.Sample(1))
		if got != want {
			t.Errorf("of %d futures the last is %q, want %q", count, got, want)
		}
	}
}

// futuresOf returns futures in which the first operation takes the given times.
func futuresOf(t *testing.T, problem *sim.Problem, times ...int) *futures {
	f := newFutures(problem, schedule.GraphOf(problem), len(times))
	f.sample(t.Context(), nil, 1)
	for n, g := range f.graphs {
		g.SetTime(0, shoptest.T(times[n]))
		f.each[n] = optimize.TimerOf(g, f.each[n])
	}
	return f
}

// With a first time of p, one order costs 2p + 2 and the other p + 4. A delay costs 6.
func TestAnOrderCostsItsMeanOverTheFuturesUnlessTheFirstFewRuleItOut(t *testing.T) {
	f := futuresOf(t, shoptest.Problem(shoptest.Job(0, 0, 1, 0, 10), shoptest.Job(0, 0, 1, 0, 2)), 12, 14, 2, 20)
	if got := f.Price(&optimize.Solution{Order: []int{1, 0}}, 0, math.Inf(1)); !shoptest.Close(got, 16) {
		t.Fatalf("got %v, want 16", got)
	}
	var guides []float64
	for range 4 {
		f.Price(&optimize.Solution{Order: []int{1, 0}}, 0, math.Inf(1))
		g, _, end := f.Accept()
		if guides = append(guides, g.Ops[0].Time.Float()); end[0] != g.Ops[0].Time+shoptest.T(2) {
			t.Errorf("the guide's first operation takes %v and ends at %v", g.Ops[0].Time, end[0])
		}
	}
	if slices.Sort(guides); !slices.Equal(guides, []float64{2, 12, 14, 20}) {
		t.Errorf("the futures that guided were %v", guides)
	}
	// The rises add up to 10, 22, 22 and 40. After n futures, √n x (6 + limit - 16) is allowed.
	for limit, want := range map[float64]float64{19: math.Inf(1), 25.5: math.Inf(1), 25.6: 26, 99: 26} {
		if got := f.Price(&optimize.Solution{Order: []int{0, 1}}, 0, limit); got != want && !shoptest.Close(got, want) || math.IsInf(got, 1) != math.IsInf(want, 1) {
			t.Errorf("with the limit %v the price is %v, want %v", limit, got, want)
		}
	}
}

// The first job is due at 100 and holds inventory at 3, against 2 for lateness. Half of 3 / 5 of the
// way through its 11 latest starts is the fourth earliest. The second job starts at 92 in all futures,
// which is before the first one's mean start.
func TestTheTimetableTakesALowQuantileOfTheLatestStarts(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 100, 2, 0, 6), shoptest.Job(0, 93, 2, 1, 1))
	problem.Objective, problem.Shop.Jobs[0].Operations[0] = models.TotalCost, models.NewOperation(0, shoptest.T(6), 3)
	order := []int{0, 1}
	got := futuresOf(t, problem, 11, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1).timetable(optimize.Solution{Order: order})
	if !slices.Equal(got, []models.Time{shoptest.T(100 - 8), 0}) || !slices.Equal(order, []int{1, 0}) {
		t.Errorf("the order %v starts at %v", order, got)
	}
}
