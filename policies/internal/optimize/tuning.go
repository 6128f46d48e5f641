package optimize

import "github.com/shopsim/shopsim/policies/internal/schedule"

// These values were found by trial, on generated shops and public benchmark instances.
// BenchmarkSearch in the package policies shows what a change to one does.
const (
	// undirectedShare is the share of moves that ignore critical paths. Earliness has no such path.
	undirectedShare, undirectedWithInventory = 0.1, 0.7
	// Of so many undirected moves, so many are of each kind. The rest swap two jobs.
	undirectedKinds, adjacentSwaps, longerShifts, jobShifts = 10, 3, 2, 3
	// longestShift is how many others on its machine an operation passes in such a move.
	longestShift = 4

	// usualJobMoves is the share of moves that take a whole job far and close the gaps. One in
	// jobMovesPerSwap swaps two jobs.
	usualJobMoves, jobMovesPerSwap = 0.02, 3
	// Such a move takes quadratic time. So it gets rarer above the first number of operations, and
	// above the second, where it could take a second, there is none.
	jobMovesThinFrom, jobMovesUpTo = 1000, 20_000

	// coolingLength times the square of the operations is the moves of one short cooling.
	coolingLength = 0.5
	// The population has one member for so many coolings, and at most so many.
	coolingsPerMember, mostMembers = 8, 16
	// childHeat scales the first temperature of a cooling that starts from a crossover.
	childHeat = 0.6
	// A population begins anew after restartAfter children for each member without a new best, if
	// restartNeeds coolings for each member are left.
	restartAfter, restartNeeds = 5, 4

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
	// With pools to choose, a cooling is flexibleLength times as long as for flexiblePadding operations more.
	flexibleLength, flexiblePadding = 4, 4
)

// workPerCheck is how many operations are timed or bounded between two looks at the context.
const workPerCheck = 10_000

// jobMoveShare returns the share of moves that move a whole job.
func jobMoveShare(g *schedule.Graph) float64 {
	if !IsPlain(g) || len(g.Ops) > jobMovesUpTo {
		return 0
	}
	return usualJobMoves * min(1, jobMovesThinFrom/float64(len(g.Ops)))
}
