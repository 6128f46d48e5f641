package schedule

import (
	"cmp"
	"iter"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
)

// Before returns the operation before op in its job, or None.
func (g *Graph) Before(op int) int {
	if op == g.Jobs[g.Ops[op].Job].First {
		return None
	}
	return op - 1
}

// After returns the operation after op in its job, or None.
func (g *Graph) After(op int) int {
	if op+1 == g.Jobs[g.Ops[op].Job].End {
		return None
	}
	return op + 1
}

// HasAssemblies reports whether some job waits for another.
func (g *Graph) HasAssemblies() bool { return g.after != nil }

// Predecessors yields the operations that must end before op starts: the one before it in its job,
// or the last of each job that its job waits for.
func (g *Graph) Predecessors(op int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if before := g.Before(op); before != None {
			yield(before)
		} else if g.after != nil {
			for _, j := range g.after[g.Ops[op].Job] {
				if !yield(g.Jobs[j].End - 1) {
					return
				}
			}
		}
	}
}

// Successors yields the operations of which op is a predecessor.
func (g *Graph) Successors(op int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if after := g.After(op); after != None {
			yield(after)
		} else if g.followers != nil {
			for _, j := range g.followers[g.Ops[op].Job] {
				if !yield(g.Jobs[j].First) {
					return
				}
			}
		}
	}
}

// Ready returns when an operation can start as far as jobs go, given the ends of its predecessors.
// It also returns the predecessor that decides this, or None.
func (g *Graph) Ready(op int, end []models.Time) (ready models.Time, last int) {
	j := g.Ops[op].Job
	if op != g.Jobs[j].First {
		return end[op-1], op - 1
	}
	ready, last = g.Jobs[j].Ready, None
	for before := range g.Predecessors(op) {
		if end[before] >= ready {
			ready, last = end[before], before
		}
	}
	return ready, last
}

// Mend makes a list of all operations an order, in which each comes after its predecessors. With
// earlier it moves predecessors up, and otherwise it moves successors back.
func (g *Graph) Mend(order []int, earlier bool) {
	g.listed, g.placed = append(g.listed[:0], order...), buffer.Resized(g.placed, len(order))
	clear(g.placed)
	if !earlier {
		slices.Reverse(g.listed)
		defer slices.Reverse(order)
	}
	mended := order[:0]
	for _, op := range g.listed {
		mended = g.appendLast(mended, op, earlier)
	}
}

// appendLast appends an operation after its predecessors, or after its successors.
func (g *Graph) appendLast(order []int, op int, predecessors bool) []int {
	if g.placed[op] {
		return order
	}
	g.placed[op] = true
	if predecessors {
		for other := range g.Predecessors(op) {
			order = g.appendLast(order, other, predecessors)
		}
	} else {
		for other := range g.Successors(op) {
			order = g.appendLast(order, other, predecessors)
		}
	}
	return append(order, op)
}

// jobAt returns the graph's job with the floor's index, or None.
func (g *Graph) jobAt(index int) int {
	j, found := slices.BinarySearchFunc(g.Jobs, index, func(job Job, index int) int { return cmp.Compare(job.Index, index) })
	if !found {
		return None
	}
	return j
}

// linkJobs finds what each job still waits for, and an order of the jobs that respects it.
func (g *Graph) linkJobs() {
	g.after, g.followers, g.jobOrder = nil, nil, g.jobOrder[:0]
	for j := 0; j < len(g.Jobs) && g.shop.Arrivals == nil; j++ {
		for _, index := range g.shop.Jobs[g.Jobs[j].Index].After {
			before := g.jobAt(index)
			if before == None {
				continue
			}
			if g.after == nil {
				g.after, g.followers = make([][]int, len(g.Jobs)), make([][]int, len(g.Jobs))
			}
			g.after[j], g.followers[before] = append(g.after[j], before), append(g.followers[before], j)
		}
	}
	if g.after == nil {
		for j := range g.Jobs {
			g.jobOrder = append(g.jobOrder, j)
		}
		return
	}
	for _, op := range g.JobByJob() {
		if g.Before(op) == None {
			g.jobOrder = append(g.jobOrder, g.Ops[op].Job)
		}
	}
}

// JobByJob returns the order that takes one job after another.
func (g *Graph) JobByJob() []int {
	order := make([]int, len(g.Ops))
	for op := range order {
		order[op] = op
	}
	if g.after != nil {
		g.Mend(order, true)
	}
	return order
}
