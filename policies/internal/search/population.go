package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/graph"
)

// member is the best order of one short cooling.
type member struct {
	order []int
	cost  float64
}

// population is the best orders so far, from the cheapest on.
type population struct {
	size    int
	members []member
	barren  int // children since one was better than all members
}

// parents draws two members of a full population, which differ unless there is only one.
func (p *population) parents(random *rand.Rand) (a, b []int) {
	first := random.IntN(p.size)
	return p.members[first].order, p.members[(first+1+random.IntN(max(1, p.size-1)))%p.size].order
}

// offer adds a child if there is room, or puts it in place of the worst member if it is better
// and its cost is new. left counts this cooling and those to come.
func (p *population) offer(child member, left int) {
	p.barren++
	if len(p.members) == 0 || child.cost < p.members[0].cost {
		p.barren = 0
	}
	switch {
	case len(p.members) < p.size:
		p.members = append(p.members, child)
	case child.cost < p.members[p.size-1].cost && !slices.ContainsFunc(p.members, func(m member) bool { return m.cost == child.cost }):
		p.members[p.size-1] = child
	}
	slices.SortStableFunc(p.members, func(a, b member) int { return cmp.Compare(a.cost, b.cost) })
	// The members have become alike, and a new population may do better.
	if p.barren > 5*p.size && left > 4*p.size {
		p.members = nil
	}
}

// coolingsIn returns how many short coolings some moves are good for.
func coolingsIn(moves, operations int) float64 {
	return 2 * float64(max(1, moves)) / float64(max(1, operations*operations))
}

// damping lowers temperatures where heat would undo more than there are moves to mend.
func damping(moves, operations int) float64 { return math.Sqrt(min(1, coolingsIn(moves, operations))) }

// evolve returns the best order that it finds from a start, and how many moves it made. One long
// cooling settles early on which jobs go first, often wrongly. So a small population comes from
// short ones, and each later one starts between two members, in the manner of path relinking.
func (w *walk) evolve(ctx context.Context, start []int, moves int, hot, cold, enough float64) (best []int, made int) {
	coolings, share := max(1, int(coolingsIn(moves, len(start)))), damping(moves, len(start))
	hot, cold = hot*share, cold*share
	p, fittest := population{size: min(16, (coolings+7)/8)}, member{cost: math.Inf(1)}
	for n := 0; n < coolings && (n == 0 || graph.Below(enough, fittest.cost) && ctx.Err() == nil); n++ {
		heat := hot
		if len(p.members) < p.size {
			w.begin(start)
		} else {
			w.begin(w.between(p.parents(w.Random)))
			heat *= 0.6
		}
		made += w.cool(ctx, moves/coolings, heat, cold, enough)
		child := member{slices.Clone(w.best), w.least}
		p.offer(child, coolings-n)
		if child.cost < fittest.cost || n == 0 {
			fittest = child
		}
	}
	return fittest.order, made
}

// between mixes two orders: each job's operations take their places from one, or from the other.
func (w *walk) between(a, b []int) []int {
	places := make([]int, len(a))
	for at, op := range a {
		places[op] = at
	}
	fromB := make([]bool, len(w.Jobs))
	for j := range fromB {
		fromB[j] = w.Random.IntN(2) == 0
	}
	for at, op := range b {
		if fromB[w.Ops[op].Job] {
			places[op] = at
		}
	}
	order := slices.Clone(a)
	slices.SortStableFunc(order, func(x, y int) int { return cmp.Compare(places[x], places[y]) })
	if w.leaps > 0 {
		w.Compact(order)
	}
	return order
}
