// Package search has this project's own methods, all built on one local search: the optimizer for
// the shop as planned, the yardstick with hindsight, and the policy that re-optimizes over sampled
// futures as the shop runs.
package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/reorder"
)

// evaluator prices orders of a graph's operations.
type evaluator interface {
	// price returns the cost of an order that differs from the accepted one only from a position on.
	// It may return infinity if the cost seems to be over a limit.
	price(order []int, from int, limit float64) float64
	// accept makes the last order priced the accepted one, and returns a graph with each
	// operation's unit and end in it. They guide the choice of moves.
	accept() (g *graph.Graph, unit []int, end []models.Time)
}

// walk is simulated annealing over orders. Most of its moves take an operation on the critical
// path of a job that costs something, and move it within its block on the machine.
type walk struct {
	reorder.Mover
	evaluator
	// blind is the share of moves that ignore critical paths.
	blind float64
	// leaps is the share that move a whole job, and close the gaps.
	leaps float64

	order, trial, best []int
	cost, least        float64

	position []int
	// By operation: the one before it on its unit, if that is what it waits for, and whether it is critical.
	waitsFor []int
	critical []bool
	arcs     []int // the critical operations that wait for their unit
	last     []int // by unit
}

func newWalk(g *graph.Graph, e evaluator, random *rand.Rand) *walk {
	return &walk{Mover: reorder.Mover{Graph: g, Random: random}, evaluator: e, blind: 0.1}
}

func resized[T int | bool | models.Time | node](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}

// begin starts from an order, and makes it the best so far.
func (w *walk) begin(order []int) {
	n := len(order)
	w.position, w.waitsFor, w.critical, w.last = resized(w.position, n), resized(w.waitsFor, n), resized(w.critical, n), resized(w.last, len(w.Free))
	if w.HasInventory() {
		w.blind = 0.7 // earliness has no critical path
	}
	w.best = append(w.best[:0], order...)
	w.jump(w.best)
	w.least = w.cost
}

func (w *walk) jump(order []int) {
	w.order, w.trial = append(w.order[:0], order...), append(w.trial[:0], order...)
	w.cost = w.price(w.order, 0, math.Inf(1))
	w.survey()
}

// survey accepts the current order, and finds its critical arcs.
func (w *walk) survey() []models.Time {
	g, unit, end := w.accept()
	clear(w.critical)
	for u := range w.last {
		w.last[u] = graph.None
	}
	for at, op := range w.order {
		w.position[op], w.waitsFor[op], w.last[unit[op]] = at, w.last[unit[op]], op
	}
	worst := 0.0
	for j := 0; w.Worst && j < len(w.Jobs); j++ {
		worst = max(worst, g.JobCost(j, end[w.Jobs[j].End-1]))
	}
	w.arcs = w.arcs[:0]
	for j := range w.Jobs {
		op := w.Jobs[j].End - 1
		if cost := g.JobCost(j, end[op]); cost == 0 || cost < worst {
			continue
		}
		for op != graph.None && !w.critical[op] {
			w.critical[op] = true
			before, ready := w.Before(op), g.Jobs[w.Ops[op].Job].Ready
			if before != graph.None {
				ready = end[before]
			}
			if other := w.waitsFor[op]; other != graph.None && other != before && end[other] >= ready {
				w.arcs, op = append(w.arcs, op), other
			} else {
				w.waitsFor[op], op = graph.None, before
			}
		}
	}
	return end
}

// propose changes the trial order, and returns the stretch of it that may differ.
func (w *walk) propose() (from, to int) {
	dice := w.Random.Uint64()
	if share := float64(dice&0xffff) / 0x10000; len(w.arcs) == 0 || share < w.leaps+w.blind {
		if share < w.leaps {
			w.Leap(w.trial)
		} else if !w.Any(w.trial) {
			return 0, 0
		}
		for from < len(w.order) && w.order[from] == w.trial[from] {
			from++
		}
		return from, len(w.order)
	}
	later := w.arcs[(dice>>32)*uint64(len(w.arcs))>>32]
	earlier := w.waitsFor[later]
	// Each further place back along the block is half as likely.
	for bits := dice >> 20 & 0xff; bits&1 == 1 && w.waitsFor[earlier] != graph.None; bits >>= 1 {
		earlier = w.waitsFor[earlier]
	}
	from, to = w.position[earlier], w.position[later]
	if strict := dice>>17&1 != 0; dice>>16&1 == 0 {
		w.Pass(w.trial, to, from, strict)
	} else {
		w.Pass(w.trial, from, to, strict)
	}
	return from, to + 1
}

// cool makes some moves while the temperature falls from hot to cold, or until the best costs no
// more than enough. Temperatures are in units of the graph's delay cost. It returns how many it made.
func (w *walk) cool(ctx context.Context, moves int, hot, cold, enough float64) (made int) {
	const sortEvery, operationsPerCheck = 128, 10_000
	checkEvery := 1 + operationsPerCheck/(1+len(w.order))
	temperature, factor := hot*w.DelayCost(), math.Pow(cold/hot, 1/float64(moves))
	for accepted := 0; made < moves && graph.Below(enough, w.least) && (made%checkEvery != 0 || ctx.Err() == nil); made++ {
		temperature *= factor
		from, to := w.propose()
		if from == to {
			continue
		}
		limit := w.cost + temperature*w.Random.ExpFloat64()
		cost := w.price(w.trial, from, limit)
		if cost > limit {
			copy(w.trial[from:to], w.order[from:to])
			continue
		}
		copy(w.order[from:to], w.trial[from:to])
		if w.cost = cost; cost < w.least {
			w.least = cost
			copy(w.best, w.order)
		}
		if end := w.survey(); accepted%sortEvery == 0 {
			w.sortByTime(end)
		}
		accepted++
	}
	return made
}

// sortByTime keeps operations that are near in time near in the order, so that moves stay small.
// Each machine keeps its sequence, and so the cost stays the same.
func (w *walk) sortByTime(end []models.Time) {
	w.SortWithin(w.trial, end)
	w.jump(w.trial)
}
