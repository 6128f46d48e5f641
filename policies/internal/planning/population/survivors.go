package population

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// placed is a member with each operation's place in its machine's or unit's sequence.
type placed struct {
	Member
	places []int
}

func placedAll(g *schedule.Graph, members []Member) []placed {
	all, taken := make([]placed, len(members)), make([]int, len(g.Free))
	for i, member := range members {
		all[i] = placed{member, make([]int, len(member.Order))}
		clear(taken)
		for _, op := range member.Order {
			where := g.Ops[op].Machine
			if member.Units != nil {
				where = member.Units[op]
			}
			if where != schedule.None {
				all[i].places[op] = taken[where]
				taken[where]++
			}
		}
	}
	return all
}

// distance adds up how far each operation is from its place in the other. Another unit counts as one place.
func distance(a, b *placed) float64 {
	sum, others := 0, b.places[:len(a.places)]
	for op, place := range a.places {
		sum += max(place-others[op], others[op]-place)
	}
	for op, unit := range a.Units {
		if unit != b.Units[op] {
			sum += 1 - max(a.places[op]-others[op], others[op]-a.places[op])
		}
	}
	return float64(sum)
}

func meanDistance(members []placed) float64 {
	sum, pairs := 0.0, 0.0
	for i := range members {
		for k := range i {
			sum, pairs = sum+distance(&members[i], &members[k]), pairs+1
		}
	}
	return sum / max(1, pairs)
}

// survivors takes up to so many candidates, one by one: the cheapest that is further than the separation
// from all taken, or else the furthest. Among equals the earlier wins.
func survivors(candidates []placed, size int, separation float64) (taken []placed) {
	slices.SortStableFunc(candidates, func(a, b placed) int { return cmp.Compare(a.Cost, b.Cost) })
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(candidates))
	for range min(size, len(candidates)) {
		next := slices.IndexFunc(nearest, func(d float64) bool { return d > separation })
		if next < 0 {
			next = slices.Index(nearest, slices.Max(nearest))
		}
		taken, nearest[next] = append(taken, candidates[next]), -1
		for i := range candidates {
			if nearest[i] > 0 {
				nearest[i] = min(nearest[i], distance(&candidates[i], &candidates[next]))
			}
		}
	}
	return taken
}
