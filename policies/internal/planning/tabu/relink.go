package tabu

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// relink takes a solution half way along a random shortest path to a guide. Each operation takes its unit from
// either. Each step swaps two neighbors in the order that the guide has the other way round, so
// no job's order changes and no cycle arises.
func (m Method) relink(ctx context.Context, s, guide population.Solution, random *rand.Rand) {
	order, ranks, units := s.Order, make([]int, len(s.Order)), make([]int, len(s.Order))
	for rank, op := range guide.Order {
		if s.Units != nil && random.IntN(2) == 0 {
			s.Units[op] = guide.Units[op]
		}
		ranks[op], units[op] = rank, unitIn(m.Graph, s, op)
	}
	reversed := 0 // pairs on one unit
	for rank, op := range order {
		for _, later := range order[rank+1:] {
			if units[later] == units[op] && ranks[later] < ranks[op] {
				reversed++
			}
		}
	}
	for left, tries := reversed/2, 1; left > 0 && (tries%schedule.WorkPerCheck != 0 || ctx.Err() == nil); tries++ {
		at := random.IntN(len(order) - 1)
		if a, b := order[at], order[at+1]; ranks[a] > ranks[b] {
			order[at], order[at+1] = b, a
			if units[a] == units[b] {
				left--
			}
		}
	}
}
