package follow

import "github.com/shopsim/shopsim/sim"

// First returns the position of the operation with the least rank among those of a queue that meet
// a condition, or -1. Ranks are by the floor's operation numbers.
func First[Rank int | float64](queue []sim.Waiting, ranks []Rank, meets func(*sim.Waiting) bool) int {
	first, least := -1, Rank(0)
	for i := range queue {
		if rank := ranks[queue[i].Operation()]; (first < 0 || rank < least) && meets(&queue[i]) {
			first, least = i, rank
		}
	}
	return first
}
