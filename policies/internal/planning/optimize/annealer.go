package optimize

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Evaluator prices solutions of a graph.
type Evaluator interface {
	// Price returns the cost of a solution that differs from the accepted one only from a position of its order on.
	// It may return infinity if the cost seems to be over a limit.
	Price(s *Solution, from int, limit float64) float64
	// Accept makes the last solution priced the accepted one, and returns a graph with each
	// operation's unit and end in it. They guide the choice of moves.
	Accept() (g *schedule.Graph, unit []int, end []models.Time)
}

// Annealer is simulated annealing over solutions. Most of its moves take an operation on the critical
// path of a job that costs something, and move it within its block on the machine.
type Annealer struct {
	Mover
	Evaluator
	// Undirected is the share of moves that ignore critical paths.
	Undirected float64

	// Best is the best solution since [Annealer.Begin], and Least its cost.
	Best  Solution
	Least float64

	current, trial Solution
	cost           float64

	position []int
	// By operation: the one before it on its unit, if that is what it waits for, and whether it is critical.
	waitsFor []int
	critical []bool
	arcs     []int // the critical operations that wait for their unit
	last     []int // by unit
	onPaths  []int // all critical operations, in a detailed graph
}

// NewAnnealer returns an annealer of a graph's solutions.
func NewAnnealer(g *schedule.Graph, e Evaluator, random *rand.Rand) *Annealer {
	return &Annealer{Mover: Mover{Graph: g, Random: random}, Evaluator: e, Undirected: undirectedShare}
}

// Begin starts from a solution, and makes it the best so far.
func (a *Annealer) Begin(start Solution) {
	n := len(start.Order)
	a.position, a.waitsFor, a.critical, a.last = buffer.Resized(a.position, n), buffer.Resized(a.waitsFor, n), buffer.Resized(a.critical, n), buffer.Resized(a.last, len(a.Free))
	if a.HasInventory() {
		a.Undirected = undirectedWithInventory
	}
	a.Best.Set(start)
	a.setCurrent(a.Best)
	a.Least = a.cost
}

func (a *Annealer) setCurrent(s Solution) {
	a.current.Set(s)
	a.trial.Set(s)
	a.Pools = a.trial.Pools
	a.cost = a.Price(&a.current, 0, math.Inf(1))
	a.findCriticalArcs()
}

// findCriticalArcs accepts the current solution, and finds its critical arcs.
func (a *Annealer) findCriticalArcs() []models.Time {
	g, unit, end := a.Accept()
	clear(a.critical)
	for u := range a.last {
		a.last[u] = schedule.None
	}
	for at, op := range a.current.Order {
		a.position[op], a.waitsFor[op] = at, schedule.None
		if u := unit[op]; u != schedule.None {
			a.waitsFor[op], a.last[u] = a.last[u], op
		}
	}
	worst := 0.0
	for j := 0; a.Worst && j < len(a.Jobs); j++ {
		worst = max(worst, g.JobCost(j, end[a.Jobs[j].End-1]))
	}
	a.arcs, a.onPaths = a.arcs[:0], a.onPaths[:0]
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
			if a.Detailed() {
				ready, before = g.Ready(op, end)
				a.onPaths = append(a.onPaths, op)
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

// propose changes the trial solution, and returns the stretch of its order that may differ.
func (a *Annealer) propose() (from, to int) {
	if a.Flexible() || a.HasSetups() {
		moved := a.proposePoolOrFamily()
		if moved {
			return 0, len(a.trial.Order)
		}
	}
	d := draw(a.Random.Uint64())
	if len(a.arcs) == 0 || d.share() < a.Undirected {
		if !a.Any(a.trial.Order) {
			return 0, 0
		}
		for from < len(a.current.Order) && a.current.Order[from] == a.trial.Order[from] {
			from++
		}
		return from, len(a.current.Order)
	}
	later := a.arcs[d.index(len(a.arcs))]
	earlier := a.waitsFor[later]
	for places := d.places(); places > 0 && a.waitsFor[earlier] != schedule.None; places-- {
		earlier = a.waitsFor[earlier]
	}
	from, to = a.position[earlier], a.position[later]
	if d.movesLater() {
		a.Pass(a.trial.Order, to, from, d.strict())
	} else {
		a.Pass(a.trial.Order, from, to, d.strict())
	}
	return from, to + 1
}

// proposePoolOrFamily reports whether it made one of the moves that alternatives and setups call for.
func (a *Annealer) proposePoolOrFamily() bool {
	at, share := a.Random.IntN(len(a.trial.Order)), a.Random.Float64()
	if len(a.onPaths) > 0 && a.Random.Float64() < criticalShare {
		at = a.position[a.onPaths[a.Random.IntN(len(a.onPaths))]]
	}
	switch {
	case share < reassignShare:
		return a.Flexible() && a.Reassign(a.trial.Order, at)
	case share < reassignShare+familyShare:
		return a.HasSetups() && a.JoinFamily(a.trial.Order, at)
	}
	return false
}

// Cool makes some moves while the temperature falls from hot to cold, or until the best costs no
// more than enough. Temperatures are in units of the graph's delay cost. It returns how many it made.
func (a *Annealer) Cool(ctx context.Context, moves int, hot, cold, enough float64) (made int) {
	checkEvery := 1 + WorkPerCheck/(1+len(a.current.Order))
	temperature, factor := hot*a.DelayCost(), math.Pow(cold/hot, 1/float64(moves))
	for accepted := 0; made < moves && schedule.Below(enough, a.Least) && (made%checkEvery != 0 || ctx.Err() == nil); made++ {
		temperature *= factor
		from, to := a.propose()
		if from == to {
			continue
		}
		limit := a.cost + temperature*a.Random.ExpFloat64()
		cost := a.Price(&a.trial, from, limit)
		if cost > limit {
			copy(a.trial.Order[from:to], a.current.Order[from:to])
			copy(a.trial.Pools, a.current.Pools)
			continue
		}
		copy(a.current.Order[from:to], a.trial.Order[from:to])
		copy(a.current.Pools, a.trial.Pools)
		a.cost = cost
		if cost < a.Least {
			a.Least = cost
			a.Best.Set(a.current)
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
	a.SortWithin(a.trial.Order, end)
	a.setCurrent(a.trial)
}

// Sorted returns a solution with its order sorted by time, with each machine's sequence as it is.
func (a *Annealer) Sorted(s Solution) Solution {
	a.Begin(s)
	a.sortByTime(a.findCriticalArcs())
	return a.current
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
