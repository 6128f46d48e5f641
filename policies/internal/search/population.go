package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/graph"
)

// member is the best order of one short cooling.
type member struct {
	order []int
	cost  float64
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
	size := min(16, (coolings+7)/8)
	var members []member
	fittest, barren := member{cost: math.Inf(1)}, 0
	for n := 0; n < coolings && (n == 0 || graph.Below(enough, fittest.cost) && ctx.Err() == nil); n++ {
		heat := hot
		if len(members) < size {
			w.begin(start)
		} else {
			first := w.Random.IntN(size)
			w.begin(w.between(members[first].order, members[(first+1+w.Random.IntN(max(1, size-1)))%size].order))
			heat *= 0.6
		}
		made += w.cool(ctx, moves/coolings, heat, cold, enough)
		child := member{slices.Clone(w.best), w.least}
		if barren++; len(members) == 0 || child.cost < members[0].cost {
			barren = 0
		}
		switch {
		case len(members) < size:
			members = append(members, child)
		case child.cost < members[size-1].cost && !slices.ContainsFunc(members, func(m member) bool { return m.cost == child.cost }):
			members[size-1] = child
		}
		slices.SortStableFunc(members, func(a, b member) int { return cmp.Compare(a.cost, b.cost) })
		if child.cost < fittest.cost || n == 0 {
			fittest = child
		}
		// The members have become alike, and a new population may do better.
		if barren > 5*size && coolings-n > 4*size {
			members = nil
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
