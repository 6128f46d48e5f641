package tabu

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// node is an operation, or stands before and after all operations of a job or a unit.
type node struct {
	// end is the longest path up to the operation's end. tail is the longest from its start to a
	// job's end, less that job's target.
	end, tail, time       models.Time
	jobBefore, jobAfter   int32
	unitBefore, unitAfter int32
	// rank is its position in the order, and unit the node of its unit.
	rank, unit int32
}

func (n *node) start() models.Time { return n.end - n.time }

// network is a solution as linked sequences, with its longest paths. It adds plainly, so with whole
// seconds it may be off by a tick for each operation.
type network struct {
	// nodes has the operations, the jobs, a unit that stands for none, and the units.
	nodes []node
	// order has each operation after all that it waits for.
	order []int32
	// noUnit is the node on either side of a wait. Those of the units follow it.
	noUnit int32

	follows []bool // by node, while the order is mended
	shifted []int32
}

// networkOf links a solution, whose pools are units.
func networkOf(g *schedule.Graph, s population.Solution) *network {
	operations := len(g.Ops)
	noUnit := int32(operations + len(g.Jobs))
	nodes := make([]node, int(noUnit)+1+len(g.Free))
	leastTail := models.Never
	for j, job := range g.Jobs {
		own := int32(operations + j)
		for op := job.First; op < job.End; op++ {
			nodes[op].jobBefore, nodes[op].jobAfter = int32(op-1), int32(op+1)
		}
		nodes[job.First].jobBefore, nodes[job.End-1].jobAfter = own, own
		nodes[own] = node{end: job.Ready, tail: -targetOf(job), jobBefore: int32(job.End - 1)}
		leastTail = min(leastTail, nodes[own].tail)
	}
	nodes[noUnit].tail = leastTail
	for unit, free := range g.Free {
		own := noUnit + 1 + int32(unit)
		nodes[own] = node{end: free, tail: leastTail, unitBefore: own, unitAfter: own}
	}
	w := &network{nodes: nodes, order: make([]int32, operations), noUnit: noUnit, follows: make([]bool, len(nodes))}
	for rank, op := range s.Order {
		n, unit := &nodes[op], unitIn(g, s, op)
		w.order[rank], n.rank = int32(op), int32(rank)
		n.unit, n.time = noUnit+1+int32(unit), g.OptionOn(op, g.MachineOf(unit)).Time
		if unit == schedule.None {
			n.unitBefore, n.unitAfter = noUnit, noUnit
		} else {
			w.link(int32(op), nodes[n.unit].unitBefore)
		}
	}
	w.retime(0, operations-1)
	return w
}

// targetOf returns when a job begins to cost.
func targetOf(job schedule.Job) models.Time {
	if job.Weight == 0 {
		return models.Horizon
	}
	return min(job.Target, models.Horizon)
}

func unitIn(g *schedule.Graph, s population.Solution, op int) int {
	switch {
	case s.Units != nil:
		return s.Units[op]
	case g.Ops[op].IsWait():
		return schedule.None
	}
	return g.Machines[g.Ops[op].Machine].First
}

// save copies the order, and the units if the solution has room for them.
func (w *network) save(s population.Solution) {
	for rank, op := range w.order {
		s.Order[rank] = int(op)
	}
	for op := range s.Units {
		s.Units[op] = int(w.nodes[op].unit - w.noUnit - 1)
	}
}

func (w *network) isOperation(n int32) bool { return int(n) < len(w.order) }

// length returns the longest path: the greatest lateness of any job.
func (w *network) length() models.Time {
	longest := -models.Never
	for _, job := range w.nodes[len(w.order):w.noUnit] {
		longest = max(longest, w.nodes[job.jobBefore].end+job.tail)
	}
	return longest
}

// mayReach is false only if no path leads from one node to another. The ranks settle ties among
// operations of length zero.
func (w *network) mayReach(from, to int32) bool {
	if !w.isOperation(from) || !w.isOperation(to) {
		return false
	}
	a, b := &w.nodes[from], &w.nodes[to]
	return from == to || a.end <= b.start() && a.tail-a.time >= b.tail && a.rank < b.rank
}

func (w *network) link(op, before int32) {
	after := w.nodes[before].unitAfter
	w.nodes[op].unitBefore, w.nodes[op].unitAfter = before, after
	w.nodes[before].unitAfter, w.nodes[after].unitBefore = op, op
}

// apply makes a move, which must make no cycle.
func (w *network) apply(m move) {
	n := &w.nodes[m.op]
	w.nodes[n.unitBefore].unitAfter, w.nodes[n.unitAfter].unitBefore = n.unitAfter, n.unitBefore
	w.link(m.op, m.behind)
	n.unit, n.time = m.unit, m.time
	first, last := int(n.rank), int(n.rank)
	if before := n.unitBefore; w.isOperation(before) && w.nodes[before].rank > n.rank {
		last = int(w.nodes[before].rank)
		w.shift(first, last, 1)
	} else if after := n.unitAfter; w.isOperation(after) && w.nodes[after].rank < n.rank {
		first = int(w.nodes[after].rank)
		w.shift(last, first, -1)
	}
	w.retime(first, last)
}

// shift mends the order. It moves the operation at one rank past that at another, with all in
// between that must stay on its far side.
func (w *network) shift(from, past, step int) {
	nodes, order, follows := w.nodes, w.order, w.follows
	shifted, to := w.shifted[:0], from
	follows[order[from]], shifted = true, append(shifted, order[from])
	for rank := from + step; rank != past+step; rank += step {
		op := order[rank]
		inJob, onUnit := nodes[op].jobBefore, nodes[op].unitBefore
		if step < 0 {
			inJob, onUnit = nodes[op].jobAfter, nodes[op].unitAfter
		}
		if follows[inJob] || follows[onUnit] {
			follows[op], shifted = true, append(shifted, op)
		} else {
			order[to], nodes[op].rank = op, int32(to)
			to += step
		}
	}
	for _, op := range shifted {
		order[to], nodes[op].rank, follows[op] = op, int32(to), false
		to += step
	}
	w.shifted = shifted
}

// retime works out the ends from one rank on, and the tails up to another.
func (w *network) retime(first, last int) {
	nodes := w.nodes
	for _, op := range w.order[first:] {
		n := &nodes[op]
		n.end = max(nodes[n.jobBefore].end, nodes[n.unitBefore].end) + n.time
	}
	for _, op := range slices.Backward(w.order[:last+1]) {
		n := &nodes[op]
		n.tail = max(nodes[n.jobAfter].tail, nodes[n.unitAfter].tail) + n.time
	}
}
