package wu

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/heap"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/sim"
)

// node is a first subset in the making: its parent's, and one operation more.
type node struct {
	parent       *node
	op, depth    int32
	arcs         sim.Seed // a hash of the arcs that it fixes
	lower, upper float64
}

// subset returns the node's operations in order, in buffer if that is large enough.
func (n *node) subset(buffer []int) []int {
	buffer = slices.Grow(buffer[:0], int(n.depth))[:n.depth]
	for ; n.parent != nil; n = n.parent {
		buffer[n.depth-1] = int(n.op)
	}
	return buffer
}

// morePromising orders nodes by upper bound. Among equals the deeper is nearer to a solution.
func morePromising(a, b *node) int {
	return cmp.Or(cmp.Compare(a.upper, b.upper), cmp.Compare(b.depth, a.depth), cmp.Compare(a.lower, b.lower))
}

// search is the branch and bound of sections 3.3 and 3.4.
type search struct {
	*PFSL
	size, budget int
	bounds       *bounder
	floor        *trial.Floor
	controller   *partial

	// seen drops subsets that another order of branching has reached, which have the same arcs.
	seen   map[sim.Seed]bool
	open   heap.Heap[*node]
	leaves []*node
	best   *node // the leaf with the least upper bound

	subset []int
}

func newSearch(problem *sim.Problem, p *PFSL, machines fixedMachines, size, budget int) *search {
	g := schedule.GraphOf(problem)
	bounds := newBounder(g, p.Ordered)
	bounds.machines = machines
	return &search{
		PFSL: p, size: min(size, len(g.Ops)), budget: budget, bounds: bounds,
		floor: trial.New(problem, true), controller: newPartial(g, p, machines), seen: map[sim.Seed]bool{},
		open: heap.Heap[*node]{Compare: morePromising},
	}
}

// run searches, and reports whether it got to the end within its limits.
func (s *search) run(ctx context.Context) bool {
	root := &node{}
	if s.evaluate(root); s.floor.Err() != nil {
		return false
	}
	s.keep(root)
	for dives := 0; len(s.open.Items) > 0; dives++ {
		n := s.open.Take()
		for n != nil && !s.fathomed(n) {
			children, done := s.branch(ctx, n)
			if !done {
				s.open.Add(n)
				return false
			}
			// A dive goes straight on to a leaf, to tighten the upper bound early.
			if n = nil; dives <= s.Dives && dives > 0 && len(children) > 0 && int(children[0].depth) < s.size {
				n, children = children[0], children[1:]
			}
			for _, child := range children {
				s.keep(child)
			}
		}
		if len(s.open.Items) > s.OpenNodes {
			s.open.Items = slices.DeleteFunc(s.open.Items, s.fathomed)
			if s.open.Restore(); len(s.open.Items) > s.OpenNodes {
				return false
			}
		}
	}
	return true
}

// fathomed reports whether nothing under a node can beat the best. Without a fixed order, an
// operation that joins the subset is freed of arcs, so only a leaf's bound holds.
func (s *search) fathomed(n *node) bool {
	if !s.Ordered && int(n.depth) < s.size {
		return false
	}
	return !schedule.Below(n.lower, s.best.upper)
}

func (s *search) keep(n *node) {
	switch {
	case s.fathomed(n):
	case int(n.depth) == s.size:
		s.leaves = append(s.leaves, n)
	default:
		s.open.Add(n)
	}
}

// branch adds each job's next operation in turn, and returns the children, most promising first.
func (s *search) branch(ctx context.Context, n *node) (children []*node, done bool) {
	s.subset = n.subset(s.subset)
	s.bounds.place(s.subset)
	for _, op := range s.bounds.candidates() {
		if s.floor.Trials >= s.budget || len(s.seen) >= 4*s.budget || ctx.Err() != nil {
			return nil, false
		}
		if child := s.child(n, op); !s.seen[child.arcs] {
			s.seen[child.arcs] = true
			if s.evaluate(child) {
				children = append(children, child)
			}
		}
	}
	slices.SortStableFunc(children, morePromising)
	return children, true
}

func (s *search) child(parent *node, op int) *node {
	machineOf := func(op int) int { return s.bounds.machines.optionOf(s.bounds.Graph, op).Machine }
	position, machine := 0, machineOf(op)
	for n := parent; s.Ordered && machine != schedule.None && n.parent != nil; n = n.parent {
		if machineOf(int(n.op)) == machine {
			position++
		}
	}
	return &node{parent: parent, op: int32(op), depth: parent.depth + 1, arcs: parent.arcs + sim.Seed(0).At(op).At(position)}
}

// evaluate bounds a node, and reports whether it is still of use. The upper bound is ATC's schedule.
func (s *search) evaluate(n *node) bool {
	s.subset = n.subset(s.subset)
	s.bounds.place(s.subset)
	if n.lower = s.bounds.lb3(); s.best != nil && s.fathomed(n) {
		return false
	}
	n.upper = s.floor.Planned(s.controller.reset(s.subset))
	switch {
	case s.floor.Err() != nil || s.best != nil && !schedule.Below(n.upper, s.best.upper):
	case int(n.depth) == s.size:
		s.best = n
	default:
		s.evaluate(s.complete(n))
	}
	return true
}

// complete fills a node's subset up with the operations that started first in its schedule. In
// fixed order that leaf has the same schedule, so every upper bound found belongs to a solution.
func (s *search) complete(n *node) *node {
	for _, op := range s.bounds.Recorded(s.floor.Floor).Order {
		if int(n.depth) < s.size && op >= s.bounds.Next[s.bounds.Ops[op].Job] {
			n = s.child(n, op)
		}
	}
	return n
}

// nonDominated returns the leaves that could not be fathomed, the best upper bound first.
func (s *search) nonDominated() []*node {
	leaves := slices.DeleteFunc(s.leaves, func(n *node) bool { return s.fathomed(n) || n.arcs == s.best.arcs })
	slices.SortStableFunc(leaves, morePromising)
	s.leaves = append([]*node{s.best}, leaves...)
	return s.leaves
}

// lowerBound bounds the optimum of the whole problem. Where the search has fixed the machines,
// only the bound of the empty subset holds for other choices too.
func (s *search) lowerBound() float64 {
	if s.bounds.machines != nil || !s.Ordered && len(s.open.Items) > 0 {
		s.bounds.place(nil)
		return s.bounds.lb3()
	}
	bound := s.best.upper
	for _, n := range slices.Concat(s.leaves, s.open.Items) {
		bound = min(bound, n.lower)
	}
	return bound
}
