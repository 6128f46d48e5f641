package search

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/sim"
)

// standing is the order in force during a run, with the work that there is to spend on it.
type standing struct {
	graph *graph.Graph
	walk  *walk
	// ranks are by the floor's operation numbers. They count from 1, and 0 is for none.
	ranks []int
	order []int

	// Each operation that starts earns a wage of work. So a run keeps to its budget however many
	// choices it has, and a large shop saves up for fewer revisions.
	wage, credit float64
	revisedAt    models.Time
	// cautious revisions have too few moves to mend what the usual heat would undo.
	cautious bool
}

func newStanding(g *graph.Graph, e evaluator, wage float64) standing {
	return standing{graph: g, walk: newWalk(g, e, nil), wage: wage, credit: 3 * wage, revisedAt: -1}
}

func (o *standing) rank(operation int) int {
	if operation < len(o.ranks) {
		return o.ranks[operation]
	}
	return 0
}

func (o *standing) start(queue []sim.Waiting, position int) sim.Decision {
	if op := queue[position].Operation(); op < len(o.ranks) {
		o.ranks[op] = 0 // a later job may take the number
	}
	o.credit += o.wage
	return sim.Start(position)
}

// affords reports whether a revision over some futures is worth beginning now.
func (o *standing) affords(s *sim.State, futures int) bool {
	return o.revisedAt != s.Now() && o.credit >= 4*o.setUp(futures)
}

// setUp is the work of some trial runs, each of whose choices scans a queue.
func (o *standing) setUp(futures int) float64 {
	g := o.graph
	return float64(samplingWork*len(g.Ops)*futures) * max(1, float64(len(g.Jobs))/float64(usualQueue*len(g.Machines)))
}

// endRunWithContext ends a run whose context has ended, so that no decision rests on work cut short.
func endRunWithContext(s *sim.State) {
	if err := s.Context().Err(); err != nil {
		panic(err)
	}
}

// inForce returns the graph's operations in the standing order.
func (o *standing) inForce() []int {
	g := o.graph
	o.order = o.order[:0]
	for op := range g.Ops {
		o.order = append(o.order, op)
	}
	// Less one, the rank of an operation that has none wraps round to the last.
	slices.SortStableFunc(o.order, func(a, b int) int {
		return cmp.Compare(uint(o.rank(g.Ops[a].Number)-1), uint(o.rank(g.Ops[b].Number)-1))
	})
	return o.order
}

// revise anneals an order of the graph's operations, and returns the best that it meets. It
// spends half of the credit at most, since more choices may come before the next wage.
func (o *standing) revise(s *sim.State, order []int, futures int) []int {
	g := o.graph
	o.walk.Random = s.Rand()
	o.walk.begin(order)
	each, n := moveWork(g, futures), len(g.Ops)
	moves := min(int((o.credit/2-o.setUp(futures))/each), 4*n*n)
	heat := 1.0
	if o.cautious {
		heat = damping(moves, n)
	}
	o.credit -= o.setUp(futures) + each*float64(o.walk.cool(s.Context(), moves, heat, heat/10, 0))
	o.revisedAt = s.Now()
	endRunWithContext(s)
	return o.walk.best
}

// adopt puts an order of the graph's operations in force.
func (o *standing) adopt(order []int) {
	for at, op := range order {
		number := o.graph.Ops[op].Number
		for len(o.ranks) <= number {
			o.ranks = append(o.ranks, 0)
		}
		o.ranks[number] = at + 1
	}
}
