package optimize

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/schedule"
)

// member is the best solution of one short cooling.
type member struct {
	Solution
	cost float64
}

// population is the best solutions so far, from the cheapest on.
type population struct {
	size    int
	members []member
	stalled int // children since one was better than all members
}

// parents draws two members of a full population, which differ unless there is only one.
func (p *population) parents(random *rand.Rand) (a, b Solution) {
	first := random.IntN(p.size)
	return p.members[first].Solution, p.members[(first+1+random.IntN(max(1, p.size-1)))%p.size].Solution
}

// offer adds a child if there is room, or puts it in place of the worst member if it is better
// and its cost is new. left counts this cooling and those to come.
func (p *population) offer(child member, left int) {
	p.stalled++
	if len(p.members) == 0 || child.cost < p.members[0].cost {
		p.stalled = 0
	}
	switch {
	case len(p.members) < p.size:
		p.members = append(p.members, child)
	case child.cost < p.members[p.size-1].cost && !slices.ContainsFunc(p.members, func(m member) bool { return m.cost == child.cost }):
		p.members[p.size-1] = child
	}
	slices.SortStableFunc(p.members, func(a, b member) int { return cmp.Compare(a.cost, b.cost) })
	// The members have become alike, and a new population may do better.
	if p.stalled > restartAfter*p.size && left > restartNeeds*p.size {
		p.members = nil
	}
}

// coolingsIn returns how many short coolings some moves are good for.
func coolingsIn(moves, operations int) float64 {
	return float64(max(1, moves)) / (coolingLength * float64(max(1, operations*operations)))
}

// Damping lowers temperatures where heat would undo more than there are moves to mend.
func Damping(moves, operations int) float64 { return math.Sqrt(min(1, coolingsIn(moves, operations))) }

// Evolve returns the best solution that it finds from a start, and how many moves it made. One long
// cooling settles early on which jobs go first, often wrongly. So a small population comes from
// short ones, and each later one starts between two members, in the manner of path relinking.
func (a *Annealer) Evolve(ctx context.Context, start Solution, moves int, hot, cold, enough float64) (best Solution, made int) {
	a.jobMoves = jobMoveShare(a.Graph)
	coolings, share := max(1, int(coolingsIn(moves, len(start.Order)))), Damping(moves, len(start.Order))
	if a.Flexible() {
		coolings = max(1, int(coolingsIn(moves, len(start.Order)+flexiblePadding)/flexibleLength))
	}
	hot, cold = hot*share, cold*share
	p, fittest := population{size: min(mostMembers, (coolings+coolingsPerMember-1)/coolingsPerMember)}, member{cost: math.Inf(1)}
	for n := 0; n < coolings && (n == 0 || schedule.Below(enough, fittest.cost) && ctx.Err() == nil); n++ {
		heat := hot
		if len(p.members) < p.size {
			a.Begin(start)
		} else {
			a.Begin(a.crossover(p.parents(a.Random)))
			heat *= childHeat
		}
		made += a.Cool(ctx, moves/coolings, heat, cold, enough)
		child := member{a.Best.Clone(), a.Least}
		p.offer(child, coolings-n)
		if child.cost < fittest.cost || n == 0 {
			fittest = child
		}
	}
	return fittest.Solution, made
}

// crossover mixes two solutions: each job's operations take their places and pools from one, or from the other.
func (a *Annealer) crossover(first, second Solution) Solution {
	places := make([]int, len(first.Order))
	for at, op := range first.Order {
		places[op] = at
	}
	fromSecond := make([]bool, len(a.Jobs))
	for j := range fromSecond {
		fromSecond[j] = a.Random.IntN(2) == 0
	}
	child := first.Clone()
	for at, op := range second.Order {
		if fromSecond[a.Ops[op].Job] {
			places[op] = at
			if child.Pools != nil {
				child.Pools[op] = second.Pools[op]
			}
		}
	}
	slices.SortStableFunc(child.Order, func(x, y int) int { return cmp.Compare(places[x], places[y]) })
	a.mend(child.Order, false)
	if a.jobMoves > 0 {
		a.Compact(child.Order)
	}
	return child
}
