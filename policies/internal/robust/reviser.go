package robust

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/optimize"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// reviser holds the solution in force during a run with random arrivals, with the work that there is to spend on it.
type reviser struct {
	graph    *schedule.Graph
	annealer *optimize.Annealer
	// ranks are by the floor's operation numbers. They count from 1, and 0 is for none.
	ranks []int
	// pools are likewise, where the graph is flexible. They mean nothing without a rank.
	pools []int
	order []int
	timed schedule.Schedule

	// Each operation that starts adds an allowance of work. So a run keeps to its budget however many
	// choices it has, and a large shop saves up for fewer revisions.
	allowance, credit float64
	revisedAt         models.Time
	// damped revisions have too few moves to mend what the usual heat would undo.
	damped bool
}

func newReviser(g *schedule.Graph, e optimize.Evaluator, allowance float64) reviser {
	return reviser{graph: g, annealer: optimize.NewAnnealer(g, e, nil), allowance: allowance, credit: firstAllowances * allowance, revisedAt: -1}
}

func (r *reviser) rank(operation int) int {
	if operation != schedule.None && operation < len(r.ranks) {
		return r.ranks[operation]
	}
	return 0
}

func (r *reviser) start(queue []sim.Waiting, position int) sim.Decision {
	if op := queue[position].Operation(); op < len(r.ranks) {
		r.ranks[op] = 0 // a later job may take the number
	}
	r.credit += r.allowance
	return sim.Start(position)
}

// affords reports whether a revision is worth beginning now.
func (r *reviser) affords(s *sim.State) bool {
	return r.revisedAt != s.Now() && r.credit >= loadsToBegin*r.loadWork()
}

// loadWork is that of a trial run, each of whose choices scans a queue.
func (r *reviser) loadWork() float64 {
	g := r.graph
	return float64(trialRunWork*len(g.Ops)) * max(1, float64(len(g.Jobs))/float64(usualQueue*len(g.Machines)))
}

func moveWork(g *schedule.Graph) float64 {
	each := len(g.Ops)
	if !optimize.IsPlain(g) {
		each *= search.SlowWork
	}
	return float64(moveOverhead + each)
}

// revise anneals a solution of the graph, and returns the best that it meets. It
// spends half of the credit at most, since more choices may come before the next allowance.
func (r *reviser) revise(s *sim.State, start optimize.Solution) optimize.Solution {
	g := r.graph
	r.annealer.Random = s.Rand()
	r.annealer.Begin(start)
	each, n := moveWork(g), len(g.Ops)
	moves := min(int((r.credit/2-r.loadWork())/each), arrivalsLength*n*n)
	heat := 1.0
	if r.damped {
		heat = optimize.Damping(moves, n)
	}
	made := r.annealer.Cool(s.Context(), moves, heat, heat/arrivalsCooling, 0)
	r.credit -= r.loadWork() + each*float64(made)
	r.revisedAt = s.Now()
	endRunWithContext(s)
	return r.annealer.Best
}

// current returns the solution in force, for the graph's operations. New ones come last, in the
// pool that ends them first.
func (r *reviser) current() optimize.Solution {
	g := r.graph
	r.order = r.order[:0]
	for op := range g.Ops {
		r.order = append(r.order, op)
	}
	// Less one, the rank of an operation that has none wraps round to the last.
	slices.SortStableFunc(r.order, func(a, b int) int {
		return cmp.Compare(uint(r.rank(g.Ops[a].Number)-1), uint(r.rank(g.Ops[b].Number)-1))
	})
	if g.HasAssemblies() {
		g.Mend(r.order, true)
	}
	solution := optimize.Solution{Order: r.order}
	if !g.Flexible() {
		return solution
	}
	solution.Pools = slices.Repeat([]int{schedule.None}, len(g.Ops))
	for op, o := range g.Ops {
		if r.rank(o.Number) > 0 {
			solution.Pools[op] = r.pools[o.Number]
		}
	}
	return optimize.SolutionOf(g, solution.Time(g, &r.timed))
}

// adopt puts a solution of the graph in force.
func (r *reviser) adopt(solution optimize.Solution) {
	for at, op := range solution.Order {
		number := r.graph.Ops[op].Number
		if number == schedule.None {
			continue
		}
		for len(r.ranks) <= number {
			r.ranks, r.pools = append(r.ranks, 0), append(r.pools, schedule.None)
		}
		r.ranks[number] = at + 1
		if solution.Pools != nil {
			r.pools[number] = solution.Pools[op]
		}
	}
}

// Routing implements [sim.Routed]. An operation waits at all its machines, so that a revision can move it.
func (*reviser) Routing() sim.Routing { return sim.FirstFree }

// isElsewhere reports whether an operation is not yet meant for a unit's pool.
func (r *reviser) isElsewhere(operation, unit int) bool {
	return r.graph.Flexible() && (r.rank(operation) == 0 || r.pools[operation] != r.graph.PoolOf(unit).First)
}

// pick returns the position of the first in order of the operations meant for a unit's pool. If there
// is none, it takes the first that the unit would end sooner than the operation's own pool could, or None.
// All of the queue must have ranks.
func (r *reviser) pick(s *sim.State, unit int, queue []sim.Waiting) int {
	own := follow.First(queue, r.ranks, func(w *sim.Waiting) bool { return !r.isElsewhere(w.Operation(), unit) })
	if own != schedule.None {
		return own
	}
	return follow.First(queue, r.ranks, func(w *sim.Waiting) bool {
		here, pool := endIfNext(s, unit, w), r.graph.PoolOf(r.pools[w.Operation()])
		for other := pool.First; other < pool.End; other++ {
			if endIfNext(s, other, w) <= here {
				return false
			}
		}
		return true
	})
}
