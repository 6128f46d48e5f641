package robust

// Work is counted in operations timed. The budgets are for an effort of 1.
const (
	hedgeWork, replicationWork = 1e9, 2e8
	// Below fullSize operations there is less to search. Budgets fall with the square of the size,
	// down to that of leastSizeShare.
	fullSize, leastSizeShare = 100, 0.2
	// planDivisor turns the moves of a search into those of the first plan.
	planDivisor = 4
	// trainingWork is the operations simulated to try one way of running, in at most trainingFutures.
	trainingWork, trainingFutures = 2e5, 12
	// mostSampled bounds the operations of all futures together, and so their memory.
	mostSampled = 2e5
)

// What things cost in that work, roughly.
const (
	// samplingWork draws an operation's time in one future, with up to usualQueue jobs to a machine.
	samplingWork, usualQueue = 60, 100
	// moveOverhead is what a move takes apart from timing.
	moveOverhead = 60
	// congestionWork is how many times more a move takes with the penalty on queued work.
	congestionWork = 2
)

// These values were found by trial, on generated shops with other seeds than the leaderboard's.
const (
	hedgeFutures, revisionFutures = 32, 16
	// Temperatures are in units of the graph's delay cost. A revision cools from 1 to 1 / revisionCooling.
	hedgeHot, hedgeCold, revisionCooling = 0.5, 0.05, 10
	// revisionLength times the square of the operations bounds the moves of a revision.
	revisionLength = 4

	// Sampling takes at most one part in samplingParts of a budget, and a run can pay for leastRevisions.
	samplingParts, leastRevisions = 10, 10
	// A run begins with so many allowances.
	firstAllowances = 3
	// A revision begins when the credit is creditToBegin times its sampling. To revise at every choice,
	// each allowance must be allowanceToKeepUp times that.
	creditToBegin, allowanceToKeepUp = 4, 16
	// Priorities are revised when there is credit to sample so many futures, since a few long
	// revisions do more than many short ones.
	priorityFutures = 100

	// congestionRate is the penalty on queued work, against the delay cost. It levels off after
	// congestionReach mean operation times: jobs to come will fill later gaps themselves.
	congestionRate, congestionReach = 1.5, 2
	// undirectedOnArrivals is the share of moves that ignore critical paths, since queued work counts on any path.
	undirectedOnArrivals = 0.4
)
