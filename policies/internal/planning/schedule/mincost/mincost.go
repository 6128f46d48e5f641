// Package mincost chooses the times of nodes, subject to least gaps between them, at the least
// linear cost. The dual of that linear program is a minimum-cost flow whose potentials are the
// times. It is solved by successive shortest paths, from the earliest times.
package mincost

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/heap"
)

const none = -1

// Network has nodes that count from 0, and after them the origin of time.
type Network struct {
	// Time is by node.
	Time []models.Time
	// Tolerance is the amount of flow that counts as rounding.
	Tolerance float64
	// Work is how many more nodes the searches may settle. Supplies beyond it are left out, and the times stay feasible.
	Work float64

	arcs     []arc
	incident [][]int
	tight    []int // by node: an arc that fixes its earliest time
	origin   int

	open    heap.Heap[reached]
	via     []int // by node: the arc by which the search under way settled it, or none
	settled []reached
}

// arc says that to is at least length after from.
type arc struct {
	from, to int
	length   models.Time
	flow     float64
}

type reached struct {
	node, via int
	distance  models.Time
}

// New returns a network without arcs, whose origin has the given number.
func New(origin int) *Network {
	unset := slices.Repeat([]int{none}, origin+1)
	n := &Network{origin: origin, incident: make([][]int, origin+1), Time: make([]models.Time, origin+1), tight: unset, via: slices.Clone(unset), Work: math.Inf(1)}
	n.open.Compare = func(a, b reached) int { return cmp.Compare(a.distance, b.distance) }
	return n
}

// Link makes one node at least length later than another, whose own links must all be made.
func (n *Network) Link(from, to int, length models.Time) {
	if earliest := n.Time[from] + length; n.tight[to] == none || earliest > n.Time[to] {
		n.Time[to], n.tight[to] = earliest, len(n.arcs)
	}
	n.incident[from], n.incident[to] = append(n.incident[from], len(n.arcs)), append(n.incident[to], len(n.arcs))
	n.arcs = append(n.arcs, arc{from: from, to: to, length: length})
}

// Demand charges an amount for each tick of a node's time. The origin meets it along the path that
// fixes that time, so all demands come before any supply.
func (n *Network) Demand(node int, amount float64) {
	for ; node != n.origin; node = n.arcs[n.tight[node]].from {
		n.arcs[n.tight[node]].flow += amount
	}
}

// Supply pays an amount for each tick of a node's time, by routing it to the origin. Each path
// delays the nodes nearer than the origin.
func (n *Network) Supply(ctx context.Context, source int, amount float64) {
	for amount > n.Tolerance && n.Work > 0 && ctx.Err() == nil {
		distance, found := n.search(source)
		n.Work -= float64(len(n.settled))
		step := amount
		if found {
			n.eachOnPath(source, func(a *arc, forward bool) {
				if !forward {
					step = min(step, a.flow)
				}
			})
			n.eachOnPath(source, func(a *arc, forward bool) {
				if forward {
					a.flow += step
				} else {
					a.flow -= step
				}
			})
		}
		for _, r := range n.settled {
			n.via[r.node] = none
			if found {
				n.Time[r.node] += distance - r.distance
			}
		}
		amount -= step
	}
}

// search is Dijkstra's, over slack along arcs and for free against those that carry flow.
func (n *Network) search(source int) (distance models.Time, found bool) {
	n.settled, n.open.Items = n.settled[:0], append(n.open.Items[:0], reached{node: source})
	for len(n.open.Items) > 0 {
		r := n.open.Take()
		if n.via[r.node] != none {
			continue
		}
		n.via[r.node], n.settled = r.via, append(n.settled, r)
		if r.node == n.origin {
			return r.distance, true
		}
		for _, i := range n.incident[r.node] {
			switch a := &n.arcs[i]; {
			case a.from == r.node && n.via[a.to] == none:
				n.open.Add(reached{a.to, i, r.distance + n.Time[a.to] - n.Time[a.from] - a.length})
			case a.to == r.node && n.via[a.from] == none && a.flow > n.Tolerance:
				n.open.Add(reached{a.from, i, r.distance})
			}
		}
	}
	return 0, false // only rounding is left of the amount
}

func (n *Network) eachOnPath(source int, visit func(a *arc, forward bool)) {
	for node := n.origin; node != source; {
		a := &n.arcs[n.via[node]]
		visit(a, a.to == node)
		node = a.from + a.to - node
	}
}
