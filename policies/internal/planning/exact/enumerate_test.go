package exact

import (
	"context"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func byFIFO(t *testing.T, problem *sim.Problem) (*schedule.Graph, *schedule.Schedule) {
	t.Helper()
	g := schedule.GraphOf(problem)
	return g, g.Recorded(shoptest.Run(t, problem, sim.Options{}, dispatch.FIFO, sim.Future{}))
}

// Machine 0 can end an operation first, at 2. The job released at 2 does not compete, nor that on machine 1.
// The others' first operations (0, 2, 3) have the MOD indexes 5, 9, 7 and the MDD indexes 20, 9, 14.
func TestBranchesAreTheConflictingOperationsInTheRulesOrder(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 1, 0, 2, 1, 6), shoptest.Job(0, 9, 1, 0, 3), shoptest.Job(1, 4, 1, 0, 6, 1, 7),
		shoptest.Job(2, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 1, 3))
	for order, want := range map[BranchOrder][]branch{
		ByMOD: {{0, 0, 0, 0, 2e6, 5e6}, {3, 0, 0, 1e6, 7e6, 7e6}, {2, 0, 0, 0, 3e6, 9e6}},
		ByMDD: {{2, 0, 0, 0, 3e6, 9e6}, {3, 0, 0, 1e6, 7e6, 14e6}, {0, 0, 0, 0, 2e6, 20e6}},
	} {
		e := newEnumeration(schedule.GraphOf(problem), order, 1, nil)
		e.pushBranches()
		if !slices.Equal(e.branches, want) {
			t.Errorf("%s: got %v", order, e.branches)
		}
	}
}

// Four late jobs on one machine, listed longest first. That costs 30, and shortest first 20.
func longestFirst() *sim.Problem {
	return shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4), shoptest.Job(0, 0, 1, 0, 3), shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 1))
}

func TestEachLimitEndsTheSearchWithTheBestSoFar(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		name            string
		ctx             context.Context
		nodes, branches int
		made            int
		cost            float64
	}{
		{"too few nodes for a schedule", t.Context(), 3, 99, 3, 30},
		{"one dive", t.Context(), 4, 99, 4, 20},
		{"room for 4 + 3 branches", t.Context(), 99, 7, 2, 30},
		{"the context", ended, 99, 99, 0, 30},
	} {
		g, s := byFIFO(t, longestFirst())
		e := newEnumeration(g, ByMOD, c.nodes, nil)
		e.mostBranches = c.branches
		if result := e.improve(c.ctx, s); result != (Enumerated{Nodes: c.made}) || !shoptest.Close(g.Cost(s.Start, s.End), c.cost) {
			t.Errorf("%s: %+v at a cost of %v", c.name, result, g.Cost(s.Start, s.End))
		}
	}
}

// The whole tree has 4 + 12 + 24 + 24 nodes.
func TestBoundsPruneTheTree(t *testing.T) {
	g, s := byFIFO(t, longestFirst())
	if result := Enumerate(t.Context(), g, s, ByMOD, 32, nil); !result.Proven || !shoptest.Close(g.Cost(s.Start, s.End), 20) {
		t.Errorf("got %+v", result)
	}
}

// Only the second operation holds inventory, so it waits until it ends on the due date.
func TestWithInventoryIdleTimeIsInsertedAndNothingProven(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 1, 0, 1, 0, 2))
	problem.Shop.Jobs[0].Operations[1], problem.Objective = models.NewOperation(0, shoptest.T(2), 1), models.TotalCost
	g, s := byFIFO(t, problem)
	if result := Enumerate(t.Context(), g, s, ByMOD, 99, nil); !result.Complete || result.Proven || !slices.Equal(s.Start, []models.Time{0, shoptest.T(8)}) {
		t.Errorf("got %+v, starting at %v", result, s.Start)
	}
}
