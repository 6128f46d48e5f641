package chains

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// crossover mixes two solutions: each job's operations take their places from one, or from the
// other. Half of the children take half of their jobs from the second, and the others take a few.
func crossover(g *schedule.Graph, first, second population.Solution, random *rand.Rand) population.Solution {
	share := 0.5
	if random.IntN(2) == 0 {
		share = mostOfFewJobs * random.Float64()
	}
	fromSecond := make([]bool, len(g.Jobs))
	for j := range fromSecond {
		fromSecond[j] = random.Float64() < share
	}
	fromSecond[random.IntN(len(fromSecond))] = true
	child, places := first.Clone(), make([]int, len(first.Order))
	for at, op := range first.Order {
		places[op] = at
	}
	for at, op := range second.Order {
		if fromSecond[g.Ops[op].Job] {
			places[op] = at
		}
	}
	slices.SortStableFunc(child.Order, func(x, y int) int { return cmp.Compare(places[x], places[y]) })
	return child
}
