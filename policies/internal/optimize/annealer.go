package optimize

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/schedule"
)

// Evaluator prices orders of a graph's operations.
type Evaluator interface {
	// Price returns the cost of an order that differs from the accepted one only from a position on.
	// It may return infinity if the cost seems to be over a limit.
	Price(order []int, from int, limit float64) float64
	// Accept makes the last order priced the accepted one, and returns a graph with each
	// operation's unit and end in it. They guide the choice of moves.
	Accept() (g *schedule.Graph, unit []int, end []models.Time)
}

// Annealer is simulated annealing over orders. Most of its moves take an operation on the critical
// path of a job that costs something, and move it within its block on the machine.
type Annealer struct {
	Mover
	Evaluator
	// Undirected is the share of moves that ignore critical paths.
	Undirected float64
	// jobMoves is the share that move a whole job, and close the gaps.
	jobMoves float64

	// Best is the best order since [Annealer.Begin], and Least its cost.
	Best  []int
	Least float64

	order, trial []int
	cost         float64

	position []int
	// By operation: the one before it on its unit, if that is what it waits for, and whether it is critical.
	waitsFor []int
	critical []bool
	arcs     []int // the critical operations that wait for their unit
	last     []int // by unit
}

// NewAnnealer returns an annealer of a graph's orders.
func NewAnnealer(g *schedule.Graph, e Evaluator, random *rand.Rand) *Annealer {
	return &Annealer{Mover: Mover{Graph: g, Random: random}, Evaluator: e, Undirected: undirectedShare}
}

func resized[T int | bool | models.Time | node](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}

// Begin starts from an order, and makes it the best so far.
func (a *Annealer) Begin(order []int) {
	n := len(order)
	a.position, a.waitsFor, a.critical, a.last = resized(a.position, n), resized(a.waitsFor, n), resized(a.critical, n), resized(a.last, len(a.Free))
	if a.HasInventory() {
		a.Undirected = undirectedWithInventory
	}
	a.Best = append(a.Best[:0], order...)
	a.setOrder(a.Best)
	a.Least = a.cost
}

func (a *Annealer) setOrder(order []int) {
	a.order, a.trial = append(a.order[:0], order...), append(a.trial[:0], order...)
	a.cost = a.Price(a.order, 0, math.Inf(1))
	a.findCriticalArcs()
}

// findCriticalArcs accepts the current order, and finds its critical arcs.
func (a *Annealer) findCriticalArcs() []models.Time {
	g, unit, end := a.Accept()
	clear(a.critical)
	for u := range a.last {
		a.last[u] = schedule.None
	}
	for at, op := range a.order {
		a.position[op], a.waitsFor[op], a.last[unit[op]] = at, a.last[unit[op]], op
	}
	worst := 0.0
	for j := 0; a.Worst && j < len(a.Jobs); j++ {
		worst = max(worst, g.JobCost(j, end[a.Jobs[j].End-1]))
	}
	a.arcs = a.arcs[:0]
	for j := range a.Jobs {
		op := a.Jobs[j].End - 1
		if cost := g.JobCost(j, end[op]); cost == 0 || cost < worst {
			continue
		}
		for op != schedule.None && !a.critical[op] {
			a.critical[op] = true
			before, ready := a.Before(op), g.Jobs[a.Ops[op].Job].Ready
			if before != schedule.None {
				ready = end[before]
			}
			if other := a.waitsFor[op]; other != schedule.None && other != before && end[other] >= ready {
				a.arcs, op = append(a.arcs, op), other
			} else {
				a.waitsFor[op], op = schedule.None, before
			}
		}
	}
	return end
}

// propose changes the trial order, and returns the stretch of it that may differ.
func (a *Annealer) propose() (from, to int) {
	d := draw(a.Random.Uint64())
	if share := d.share(); len(a.arcs) == 0 || share < a.jobMoves+a.Undirected {
		if share < a.jobMoves {
			a.MoveJob(a.trial)
		} else if !a.Any(a.trial) {
			return 0, 0
		}
		for from < len(a.order) && a.order[from] == a.trial[from] {
			from++
		}
		return from, len(a.order)
	}
	later := a.arcs[d.index(len(a.arcs))]
	earlier := a.waitsFor[later]
	for places := d.places(); places > 0 && a.waitsFor[earlier] != schedule.None; places-- {
		earlier = a.waitsFor[earlier]
	}
	from, to = a.position[earlier], a.position[later]
	if d.movesLater() {
		a.Pass(a.trial, to, from, d.strict())
	} else {
		a.Pass(a.trial, from, to, d.strict())
	}
	return from, to + 1
}

// Cool makes some moves while the temperature falls from hot to cold, or until the best costs no
// more than enough. Temperatures are in units of the graph's delay cost. It returns how many it made.
func (a *Annealer) Cool(ctx context.Context, moves int, hot, cold, enough float64) (made int) {
	checkEvery := 1 + workPerCheck/(1+len(a.order))
	temperature, factor := hot*a.DelayCost(), math.Pow(cold/hot, 1/float64(moves))
	for accepted := 0; made < moves && schedule.Below(enough, a.Least) && (made%checkEvery != 0 || ctx.Err() == nil); made++ {
		temperature *= factor
		from, to := a.propose()
		if from == to {
			continue
		}
		limit := a.cost + temperature*a.Random.ExpFloat64()
		cost := a.Price(a.trial, from, limit)
		if cost > limit {
			copy(a.trial[from:to], a.order[from:to])
			continue
		}
		copy(a.order[from:to], a.trial[from:to])
		a.cost = cost
		if cost < a.Least {
			a.Least = cost
			copy(a.Best, a.order)
		}
		end := a.findCriticalArcs()
		if accepted%sortEvery == 0 {
			a.sortByTime(end)
		}
		accepted++
	}
	return made
}

// sortByTime keeps operations that are near in time near in the order, so that moves stay small.
// Each machine keeps its sequence, and so the cost stays the same.
func (a *Annealer) sortByTime(end []models.Time) {
	a.SortWithin(a.trial, end)
	a.setOrder(a.trial)
}

// Sorted returns an order sorted by time, with each machine's sequence as it is.
func (a *Annealer) Sorted(order []int) []int {
	a.Begin(order)
	a.sortByTime(a.findCriticalArcs())
	return a.order
}

// draw is one random number, whose bits make all the choices of a move.
type draw uint64

// share is uniform on [0, 1), and chooses the kind of move.
func (d draw) share() float64 { return float64(uint16(d)) / (1 << 16) }

// movesLater says that the later operation of an arc moves, and not the earlier.
func (d draw) movesLater() bool { return d>>16&1 == 0 }

func (d draw) strict() bool { return d>>17&1 != 0 }

// places says how much further back along a block the move reaches. Each place is half as likely.
func (d draw) places() int { return bits.TrailingZeros8(^uint8(d >> 20)) }

func (d draw) index(n int) int { return int(uint64(d>>32) * uint64(n) >> 32) }
