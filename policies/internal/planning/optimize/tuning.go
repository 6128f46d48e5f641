package optimize

import (
	"math"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// These values were found by trial, on generated shops and public benchmark instances.
// BenchmarkSearch in the package policies shows what a change to one does.
const (
	// undirectedShare is the share of moves that ignore critical paths. Earliness has no such path.
	undirectedShare, undirectedWithInventory = 0.1, 0.7
	// Of so many undirected moves, so many are of each kind. The rest swap two jobs.
	undirectedKinds, adjacentSwaps, longerShifts, jobShifts = 10, 3, 2, 3
	// longestShift is how many others on its machine an operation passes in such a move.
	longestShift = 4

	// A cooling goes from hot to cold, in units of the graph's delay cost.
	hotForSum, coldForSum = 1.7, 0.3
	// Where the objective is the worst job's cost, only one job's delay counts.
	hotForWorst, coldForWorst = 0.5, 0.07
	// coolingLength times the square of the operations is the moves that can mend what that heat undoes.
	coolingLength = 0.5
	// Coolings get shorter in proportion as the budget exceeds shorteningFrom times that square.
	shorteningFrom = 4

	// ChildHeat scales the first temperature of a cooling that starts from a crossover.
	ChildHeat = 0.6
	// mostOfFewJobs is the greatest share of the jobs that a mild crossover takes from the second parent.
	mostOfFewJobs = 0.3

	// sortEvery is how many moves are accepted between two sortings of the order by time.
	sortEvery = 128
)

// These were set by judgment, and checked on generated order books.
const (
	// The shares of moves that begin as a change of pool, and as one that joins a family, where those apply.
	reassignShare, familyShare = 0.3, 0.15
	// criticalShare of those moves take an operation on a critical path.
	criticalShare = 0.6
	// Of so many changes of pool, so many are exchanges, and so many pass a neighbor.
	reassignKinds, exchanges, passes = 4, 1, 1
)

// WorkPerCheck is how many operations are timed or bounded between two looks at the context.
const WorkPerCheck = 10_000

// Temperatures returns the first and the last of a cooling, in units of the graph's delay cost.
func Temperatures(g *schedule.Graph) (hot, cold float64) {
	if g.Worst {
		return hotForWorst, coldForWorst
	}
	return hotForSum, coldForSum
}

// CoolingLength returns the moves of one cooling among many, as a multiple of the square of the operations.
// A small budget is best spent on a few thorough coolings. A large one is best spent on very many
// short ones, since crossovers then do more of the work.
func CoolingLength(moves, operations int) float64 {
	return min(coolingLength, shorteningFrom*coolingLength*float64(operations*operations)/float64(max(1, moves)))
}

// Damping lowers temperatures where heat would undo more than there are moves to mend.
func Damping(moves, operations int) float64 {
	return math.Sqrt(min(1, float64(max(1, moves))/(coolingLength*float64(max(1, operations*operations)))))
}
