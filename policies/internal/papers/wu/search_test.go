package wu

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// threeJobs has one machine, and costs 110, 130 or 150 if job 2, 1 or 0 goes first and ATC does the rest.
func threeJobs() *sim.Problem {
	return shoptest.Problem(shoptest.Job(0, 0, 1, 0, 10), shoptest.Job(0, 0, 2, 0, 10), shoptest.Job(0, 0, 4, 0, 10))
}

// neverFathomed returns a search whose best is so poor that it prunes nothing.
func neverFathomed(problem *sim.Problem, p *PFSL) *search {
	s := newSearch(problem, p, nil, p.First, p.Nodes)
	s.best = &node{upper: 1e9}
	return s
}

func TestNodesAreOrderedByUpperBoundThenDepthThenLowerBound(t *testing.T) {
	nodes := []*node{{upper: 1, depth: 1, lower: 1}, {upper: 2, depth: 3, lower: 2}, {upper: 2, depth: 2, lower: 0}, {upper: 2, depth: 2, lower: 1}}
	for i := range nodes[1:] {
		if morePromising(nodes[i], nodes[i+1]) >= 0 {
			t.Errorf("%+v is not before %+v", nodes[i], nodes[i+1])
		}
	}
}

func TestBranchingOrdersWithTheSameArcsAreOneNode(t *testing.T) {
	// Operations 0 and 1 share a machine, and 2 has another.
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 1, 1))
	for _, ordered := range []bool{true, false} {
		s := newSearch(problem, pfsl(2, ordered), nil, 2, 100)
		arcs := func(a, b int) sim.Seed { return s.child(s.child(&node{}, a), b).arcs }
		if arcs(0, 2) != arcs(2, 0) || arcs(0, 2) == arcs(1, 2) || (arcs(0, 1) != arcs(1, 0)) != ordered {
			t.Errorf("ordered %v: the wrong subsets are taken for the same", ordered)
		}
	}
}

func TestABranchGivesEachNewChildOnceWithTheBestFirst(t *testing.T) {
	s := neverFathomed(threeJobs(), pfsl(3, false))
	children, done := s.branch(t.Context(), &node{})
	var uppers []float64
	for _, child := range children {
		uppers = append(uppers, child.upper)
	}
	if !done || !slices.Equal(uppers, []float64{110, 130, 150}) {
		t.Errorf("got %v", uppers)
	}
	if again, _ := s.branch(t.Context(), &node{}); len(again) > 0 {
		t.Errorf("got %d children again", len(again))
	}
}

// ATC's schedule is optimal. With job 2 first the bound is 40, plus 2 x 20 + 30 if job 0 ends last:
// that is the optimum, so all three children are fathomed without a schedule.
func TestBoundsSpareSchedules(t *testing.T) {
	plan := shoptest.Prepare(t, pfsl(2, true), threeJobs())
	for fact, want := range map[string]float64{"first": 2, "nodes": 2, "limit_reached": 0, "non_dominated": 1, "lower_bound": 110, "upper_bound": 110, "beta": 1} {
		if got := shoptest.Fact(t, plan, fact); !shoptest.Close(got, want) {
			t.Errorf("%s is %v", fact, got)
		}
	}
	if !slices.Equal(plan.Sequences[0], []int{2, 1}) {
		t.Errorf("got %v", plan.Sequences)
	}
}

// alike has jobs of one period on one machine, all due at 0. Every order costs the same, and the
// bound stays below that while three or more jobs are outside the subset.
func alike(jobs int) *sim.Problem {
	return shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 1)}, jobs)...)
}

func TestTheSearchEndsAtEachLimit(t *testing.T) {
	// The whole tree has the root and its completion, 6 children and 30 leaves, and costs 21. A
	// leaf's bound is 1 + 2 + 3 x 3 + 6, a child's 1 + 4 x 2 + 6, and the root's 5 + 6.
	for name, c := range map[string]struct {
		nodes, open int
		want        map[string]float64
	}{
		"none":       {100, 6, map[string]float64{"nodes": 38, "limit_reached": 0, "non_dominated": 30, "lower_bound": 18}},
		"open nodes": {100, 5, map[string]float64{"nodes": 8, "limit_reached": 1, "non_dominated": 1, "lower_bound": 15}},
		"nodes":      {5, 6, map[string]float64{"nodes": 5, "limit_reached": 1, "non_dominated": 1, "lower_bound": 11}},
	} {
		p := pfsl(2, true)
		p.Nodes, p.OpenNodes = c.nodes, c.open
		plan := shoptest.Prepare(t, p, alike(6))
		for fact, want := range c.want {
			if got := shoptest.Fact(t, plan, fact); !shoptest.Close(got, want) {
				t.Errorf("%s: %s is %v", name, fact, got)
			}
		}
	}
}

// The root has 8 children. A dive branches one into 7, and the first of those into 6 leaves, before
// the limit on open nodes is looked at.
func TestADiveGoesStraightToTheLeaves(t *testing.T) {
	for dives, want := range map[int]int{0: 0, 1: 6} {
		p := pfsl(3, true)
		p.Dives, p.OpenNodes = dives, 8
		s := newSearch(alike(8), p, nil, 3, 1000)
		if s.run(t.Context()) || len(s.leaves) != want || len(s.open.Items) != 7+7-dives {
			t.Errorf("%d dives left %d leaves and %d open nodes", dives, len(s.leaves), len(s.open.Items))
		}
	}
}

func TestNonDominatedLeavesComeBestFirst(t *testing.T) {
	s := newSearch(threeJobs(), pfsl(0, true), nil, 0, 1)
	s.best = &node{arcs: 1, lower: 8, upper: 10}
	worse, worst := &node{arcs: 2, lower: 9, upper: 11}, &node{arcs: 3, lower: 7, upper: 15}
	s.leaves = []*node{worst, {arcs: 4, lower: 10, upper: 12}, {arcs: 1, lower: 8, upper: 10}, worse}
	if got := s.nonDominated(); !slices.Equal(got, []*node{s.best, worse, worst}) || s.lowerBound() != 7 {
		t.Errorf("got %d leaves and the bound %v", len(got), s.lowerBound())
	}
}
