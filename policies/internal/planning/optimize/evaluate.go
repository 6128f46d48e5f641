package optimize

import (
	"context"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Timer is an evaluator of one graph.
type Timer interface {
	Evaluator
	// Ends returns when each operation ends in the order last priced.
	Ends() []models.Time
}

// IsPlain reports whether the quick evaluator applies to a graph: chains of operations on single
// machines, without outages or inventory.
func IsPlain(g *schedule.Graph) bool {
	return !g.Detailed() && len(g.Free) == len(g.Machines) && !g.HasStops() && !g.HasInventory()
}

// TimerOf returns the quickest evaluator of a graph's orders on its own times. It takes over
// the buffers of an old one, which may be nil.
func TimerOf(g *schedule.Graph, old Timer) Timer {
	if !IsPlain(g) {
		e, reused := old.(*general)
		if !reused {
			e = &general{timed: &schedule.Schedule{}}
		}
		e.Graph, e.inventory = g, g.HasInventory()
		return e
	}
	p, reused := old.(*plain)
	if !reused {
		p = &plain{free: make([]models.Time, len(g.Free))}
	}
	n := len(g.Ops)
	p.Graph, p.nodes, p.units = g, buffer.Resized(p.nodes, n), buffer.Resized(p.units, n)
	p.end, p.accepted = buffer.Resized(p.end, n+len(g.Jobs)), buffer.Resized(p.accepted, n+len(g.Jobs))
	for op, o := range g.Ops {
		before := g.Before(op)
		if before == schedule.None {
			before = n + o.Job
			p.accepted[before] = g.Jobs[o.Job].Ready
		}
		p.nodes[op], p.units[op] = node{o.Time, int32(before), int32(o.Machine)}, o.Machine
	}
	return p
}

// SearchCost returns a job's cost as the search sees it. A count of late jobs gives no direction, so
// being less late counts for a little, though never for as much as one job in all.
func SearchCost(g *schedule.Graph, job int, end models.Time) float64 {
	cost := g.JobCost(job, end)
	if g.Flat && cost > 0 {
		late := float64(end - g.Jobs[job].Target)
		cost += cost * late / (late + float64(end)) / float64(len(g.Jobs))
	}
	return cost
}

// plain evaluates a plain graph, only from the first change on. It adds plainly, so with whole
// seconds it may be off by a tick for each operation.
type plain struct {
	*schedule.Graph
	nodes []node
	units []int
	// By operation, and then by job its ready time, which its first operation takes for an end.
	end, accepted []models.Time
	free          []models.Time
}

type node struct {
	time            models.Time
	before, machine int32
}

func (p *plain) Price(s *Solution, from int, _ float64) float64 {
	order := s.Order
	end, free, nodes := p.end, p.free, p.nodes
	copy(end, p.accepted)
	copy(free, p.Free)
	for _, op := range order[:from] {
		free[nodes[op].machine] = end[op]
	}
	for _, op := range order[from:] {
		n := nodes[op]
		t := max(end[n.before], free[n.machine]) + n.time
		end[op], free[n.machine] = t, t
	}
	cost := 0.0
	if !p.Worst && !p.Flat {
		for j := range p.Jobs {
			job := &p.Jobs[j]
			cost += job.Weight * float64(max(0, end[job.End-1]-job.Target))
		}
		return cost
	}
	for j := range p.Jobs {
		cost = p.Join(cost, SearchCost(p.Graph, j, end[p.Jobs[j].End-1]))
	}
	return cost
}

func (p *plain) Ends() []models.Time { return p.end }

func (p *plain) Accept() (*schedule.Graph, []int, []models.Time) {
	p.end, p.accepted = p.accepted, p.end
	return p.Graph, p.units, p.accepted
}

// general evaluates any graph, from the start.
type general struct {
	*schedule.Graph
	timed     *schedule.Schedule
	inventory bool
}

func (g *general) Price(solution *Solution, _ int, _ float64) float64 {
	s := solution.Time(g.Graph, g.timed)
	if g.inventory {
		g.Delay(s)
	}
	cost := g.Cost(s.Start, s.End)
	for j := 0; g.Flat && j < len(g.Jobs); j++ {
		cost += SearchCost(g.Graph, j, s.End[g.Jobs[j].End-1]) - g.JobCost(j, s.End[g.Jobs[j].End-1])
	}
	return cost
}

func (g *general) Ends() []models.Time { return g.timed.End }

func (g *general) Accept() (*schedule.Graph, []int, []models.Time) {
	return g.Graph, g.timed.Unit, g.timed.End
}

// WithIdleTime returns an evaluator that inserts idle time optimally, and so trades lateness against
// inventory. It is far slower than the others.
func WithIdleTime(ctx context.Context, g *schedule.Graph) Evaluator {
	return &withIdleTime{general{Graph: g, timed: &schedule.Schedule{}}, ctx}
}

type withIdleTime struct {
	general
	ctx context.Context
}

func (w *withIdleTime) Price(solution *Solution, _ int, _ float64) float64 {
	s := solution.Time(w.Graph, w.timed)
	w.InsertIdleTime(w.ctx, s)
	return w.Cost(s.Start, s.End)
}
