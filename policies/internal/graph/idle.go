package graph

import (
	"cmp"
	"context"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/queue"
)

// InsertIdleTime times a schedule's sequences at the least cost of tardiness and inventory
// (Bollapragada and Sadeh 2004, A.4). With announced outages the result is feasible, and no worse
// than that of [Graph.Delay], but need not be optimal.
//
// The linear program has one difference constraint for each arc, so its dual is a minimum-cost
// flow: holding costs are supplies, deliveries are demands, and times are the potentials. It is
// solved by successive shortest paths, from the earliest schedule.
func (g *Graph) InsertIdleTime(ctx context.Context, s *Schedule) {
	if g.Time(s); !g.HasInventory() {
		return
	}
	n := newNetwork(g, s)
	for op := len(s.Order) - 1; op >= 0; op-- {
		n.supply(ctx, s.Order[op], g.Ops[s.Order[op]].Holding)
	}
	quick := &Schedule{}
	quick.Set(s)
	g.Time(quick)
	g.Delay(quick)
	g.Settle(quick)
	copy(s.Start, n.time)
	if g.Settle(s); Below(g.Cost(quick.Start, quick.End), g.Cost(s.Start, s.End)) {
		s.Set(quick)
	}
}

// arc says that to is at least length after from.
type arc struct {
	from, to int
	length   models.Time
	flow     float64
}

// network has a node for each operation's start, one for each job's delivery, and the origin of time.
type network struct {
	arcs      []arc
	incident  [][]int
	time      []models.Time
	origin    int
	tolerance float64

	open    queue.Queue[reached]
	via     []int // by node: the arc by which the search under way settled it, or None
	settled []reached
}

type reached struct {
	node, via int
	distance  models.Time
}

func newNetwork(g *Graph, s *Schedule) *network {
	origin := len(g.Ops) + len(g.Jobs)
	n := &network{origin: origin, incident: make([][]int, origin+1), time: make([]models.Time, origin+1), via: make([]int, origin+1)}
	n.open.Compare = func(a, b reached) int { return cmp.Compare(a.distance, b.distance) }
	// tight is, by node, an arc that fixes its earliest time.
	tight := make([]int, origin+1)
	for node := range tight {
		tight[node], n.via[node] = None, None
	}
	link := func(from, to int, length models.Time) {
		if earliest := n.time[from] + length; tight[to] == None || earliest > n.time[to] {
			n.time[to], tight[to] = earliest, len(n.arcs)
		}
		n.incident[from], n.incident[to] = append(n.incident[from], len(n.arcs)), append(n.incident[to], len(n.arcs))
		n.arcs = append(n.arcs, arc{from: from, to: to, length: length})
	}
	length := func(op int) models.Time { return s.End[op] - s.Start[op] }
	last := make([]int, len(g.Free)) // by unit, from 1
	for _, op := range s.Order {
		if before := g.Before(op); before != None {
			link(before, op, length(before))
		}
		if before := last[s.Unit[op]] - 1; before != None {
			link(before, op, length(before))
		}
		link(origin, op, s.Start[op])
		last[s.Unit[op]] = op + 1
	}
	// At first the origin meets every demand, along the paths that fix the deliveries.
	for j, job := range g.Jobs {
		delivery, demand := len(g.Ops)+j, job.Weight+job.Held
		link(origin, delivery, job.Due)
		link(job.End-1, delivery, length(job.End-1))
		for _, op := range g.Ops[job.First:job.End] {
			demand += op.Holding
			n.tolerance = max(n.tolerance, 1e-10*op.Holding)
		}
		for node := delivery; node != origin; node = n.arcs[tight[node]].from {
			n.arcs[tight[node]].flow += demand
		}
	}
	return n
}

// supply routes an amount from a node to the origin. Each path delays the nodes nearer than the origin.
func (n *network) supply(ctx context.Context, source int, amount float64) {
	for amount > n.tolerance && ctx.Err() == nil {
		distance, found := n.search(source)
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
			if n.via[r.node] = None; found {
				n.time[r.node] += distance - r.distance
			}
		}
		amount -= step
	}
}

// search is Dijkstra's, over slack along arcs and for free against those that carry flow.
func (n *network) search(source int) (distance models.Time, found bool) {
	n.settled, n.open.Items = n.settled[:0], append(n.open.Items[:0], reached{node: source})
	for len(n.open.Items) > 0 {
		r := n.open.Take()
		if n.via[r.node] != None {
			continue
		}
		if n.via[r.node], n.settled = r.via, append(n.settled, r); r.node == n.origin {
			return r.distance, true
		}
		for _, i := range n.incident[r.node] {
			switch a := &n.arcs[i]; {
			case a.from == r.node && n.via[a.to] == None:
				n.open.Add(reached{a.to, i, r.distance + n.time[a.to] - n.time[a.from] - a.length})
			case a.to == r.node && n.via[a.from] == None && a.flow > n.tolerance:
				n.open.Add(reached{a.from, i, r.distance})
			}
		}
	}
	return 0, false // only rounding is left of the amount
}

func (n *network) eachOnPath(source int, visit func(a *arc, forward bool)) {
	for node := n.origin; node != source; {
		a := &n.arcs[n.via[node]]
		visit(a, a.to == node)
		node = a.from + a.to - node
	}
}
