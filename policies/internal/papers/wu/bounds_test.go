package wu

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

func TestEveryLowerBoundIsValid(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, ordered := smallProblem(t), rapid.Bool().Draw(t, "ordered")
		g := schedule.GraphOf(problem)
		b := newBounder(g, ordered)
		var subset []int
		for b.place(subset); rapid.IntRange(0, 5).Draw(t, "more") > 0; b.place(subset) {
			if j := rapid.IntRange(0, len(g.Jobs)-1).Draw(t, "job"); b.Next[j] < g.Jobs[j].End {
				subset = append(subset, b.Next[j])
			}
		}
		optimum := shoptest.Optimum(problem, func(op int, placed []models.Execution) bool {
			earlier := subset
			if i := slices.Index(subset, op); i >= 0 && ordered {
				earlier = subset[:i]
			} else if i >= 0 {
				earlier = nil
			}
			return !slices.ContainsFunc(earlier, func(other int) bool {
				return g.Ops[other].Machine == g.Ops[op].Machine && !slices.ContainsFunc(placed, func(e models.Execution) bool { return e.Operation == other })
			})
		})
		if chain := []float64{b.lb1(), b.lb2(), b.lb3(), optimum + 1e-9}; !slices.IsSorted(chain) {
			t.Fatalf("LB1, LB2, LB3 and the optimum are %v for %v", chain, subset)
		}
	})
}

func TestBoundsOfHandWorkedShops(t *testing.T) {
	// As printed, LB3 would be 10 here, but the optimum is 0.
	b := newBounder(schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 100, 1, 0, 10, 1, 1), shoptest.Job(0, 1, 1, 0, 1))), true)
	if b.place(nil); b.lb3() != 0 {
		t.Errorf("LB3 is %v", b.lb3())
	}
	// Times 2, 3, 4 and 5 on one machine, the last two due at 5. With the first two ahead, paths
	// open the machine at 3 and their work at 5; one of the others ends at 14, and then the rest at 9.
	b = newBounder(schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 9, 1, 0, 2), shoptest.Job(0, 9, 1, 0, 3), shoptest.Job(0, 5, 1, 0, 4), shoptest.Job(0, 5, 1, 0, 5))), false)
	b.place([]int{0, 1})
	if got := []float64{b.lb1(), b.lb2(), b.lb3()}; !slices.EqualFunc(got, []float64{2 + 3, 4 + 5, 4 + 9}, shoptest.Close) {
		t.Errorf("got %v", got)
	}
}

// The first subset has times 2, 3 and 7, all released at 1. One more job of length 1 is due at 0,
// so its cost is 1 more than the time at which the machine opens for it.
func TestWhenAMachineOpensForTheSecondSubset(t *testing.T) {
	for _, c := range []struct {
		units    int
		ordered  bool
		lb1, lb2 float64
	}{
		{1, true, 1 + 12, 1 + 12},
		{1, false, 1 + 7, 1 + 12},
		{2, true, 1 + 3, 1 + 3},       // 7 follows 2, and the other unit is free after 3
		{2, false, 1, 1 + (12-7)/2.0}, // one unit may still be on the longest
		{3, false, 1, 1},
		{4, true, 1, 1}, // a unit is free, but it starts no earlier than the subset
	} {
		problem := shoptest.Problem(shoptest.Job(1, 99, 1, 0, 2), shoptest.Job(1, 99, 1, 0, 3), shoptest.Job(1, 99, 1, 0, 7), shoptest.Job(0, 0, 1, 0, 1))
		problem.Shop.Machines[0].Units = c.units
		b := newBounder(schedule.GraphOf(problem), c.ordered)
		b.place([]int{3, 2, 1}) // must leave no trace
		if b.place([]int{0, 1, 2}); !shoptest.Close(b.lb1(), c.lb1+1) || !shoptest.Close(b.lb2(), c.lb2+1) {
			t.Errorf("%+v: got %v and %v", c, b.lb1(), b.lb2())
		}
	}
}

// lb1 is the longest-path bound (equation 3.2).
func (b *bounder) lb1() float64 { return b.ByJobs(b.opens) }

// lb2 adds the work that the first subset puts on each machine (equation 3.4).
func (b *bounder) lb2() float64 { return b.ByJobs(b.opensLoaded) }
