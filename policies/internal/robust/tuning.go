package robust

// A window's work is counted as it counts that itself. The budgets are for an effort of 1.
const (
	// operationWork is what each operation adds to a run's credit, which begins with firstAllowances of those.
	operationWork   = 1e6
	firstAllowances = 3
	// hedgeWork is for the first window, and trialWork to try the window out. Fixed sequences get
	// fixWork for each operation, up to mostFixWork.
	hedgeWork   = 8e8
	fixWork     = 3e6
	mostFixWork = 4e9
	trialWork   = 1.5e9
	// Below fullSize operations there is less to search, and budgets fall down to that of leastSize.
	fullSize  = 150.0
	leastSize = 20.0
	// planDivisor turns the moves of a search into those of a first plan.
	planDivisor = 6.0
	// trainingWork is the operations simulated to choose a rule, each in up to mostTrainingFutures.
	// Lesser choices take one part in lesserChoice of it.
	trainingWork        = 6e6
	mostTrainingFutures = 64
	lesserChoice        = 8

	// The window is tried out in so many futures, first with up to trialDivisor times less work than it will have.
	leastTrials, mostTrials, trialDivisor = 3, 8, 8
	// A shop that is too large for that gets largeTrials, where the window is in doubt.
	largeTrials = 2
	// A revision begins when the credit is worth creditToBegin loads. With an allowance of loadsToKeepUp,
	// that is at about every choice.
	creditToBegin, loadsToKeepUp = 3, 4
	// A lookahead takes work to copy each operation, to start one, and to look at one in a queue.
	workToCopy, workToStart, workToScan = 8, 80, 4
	// workToDraw is for one end of a step under way.
	workToDraw = 130
)

// These values were found by factorial trials, on generated order books and job shops with other seeds
// than those that are reported.
const (
	// Temperatures are in units of the graph's delay cost.
	hedgeHot     = 0.6
	hedgeCold    = 0.04
	revisionHot  = 0.4
	revisionCold = 0.1
	// A plan's window is annealed in hedgeRounds by hedgeChains, and a large shop is rolled along so many times.
	hedgeRounds      = 4
	hedgeChains      = 4
	rollsOfLargeShop = 2
	// A block of futures is added for each blockWork, times the square of the window's size, that an operation
	// has in a run. In a plan it takes hedgeBlockWork times that.
	blockWork      = 10.0
	hedgeBlockWork = 0.15
	mostBlocks     = 16.0

	// A revision spends revisionShare of the credit, and at most revisionLength times the cube of the window's size plus leastSize.
	revisionShare  = 0.5
	revisionLength = 20.0
	// The window is filled each time that one part in fillsPerWindow has started.
	fillsPerWindow = 8
	// A unit that waits thinks again after patience mean times.
	patience = 0.3
	// After a revision, mostTriedFirst operations of the queue are tried as the unit's next.
	mostTriedFirst = 16
	// Once mostEmptySearches idle units of a machine have found nothing in its queue, the others do not look.
	mostEmptySearches = 32
	// A length that a distribution exceeds with less than leastChance is taken to have another cause.
	leastChance = 1e-9
	// While such an outage lasts, the lookahead takes its end at outageQuantile, and the window is filled anew
	// but for keptInOutage operations for each unit.
	outageQuantile, keptInOutage = 0.9, 3
	// An outage of longOutage mean times or more is kept clear of by outageMargin times an operation's length,
	// if one of mostUnitsTried others can run that.
	longOutage, outageMargin, mostUnitsTried = 1000, 1, 32
	// mostDowntime bounds the share of time that a step under way is expected to lose to failures.
	mostDowntime = 0.9
)

// The general optimizer's work is counted in operations simulated. These values were found by trial, on generated shops
// with other seeds than the leaderboard's.
const (
	// floorOperationWork is what each operation of a static shop adds to a run's credit, and arrivalsWork that of a
	// whole replication on random arrivals. floorTrialWork is to try the revisions out.
	floorOperationWork, arrivalsWork, floorTrialWork = 2e4, 4e6, 4e7
	// floorWorkToCopy is for each job and unit of the state that a run begins from.
	floorWorkToCopy = 0.3
	// A plan is hedged over so many futures, with hedgeDivisor times fewer moves than made it.
	hedgeFutures, hedgeDivisor = 16, 4

	// A revision begins when the credit is worth runsToBegin runs in each future. It makes at most listLength times
	// the square of the steps in moves.
	runsToBegin, listLength = 40.0, 4
	// It has a future for each runsPerFuture runs, within these bounds. A move is priced in about pricedShare of them.
	runsPerFuture, leastRevisionFutures, mostRevisionFutures, pricedShare = 10, 8, 32, 0.5
	// Where chance has a part, a unit awaits nothing once its list is listLife mean times old.
	listLife = 2

	// congestionRate is the penalty on queued work, against the cost of a delay. It levels off after
	// congestionReach mean operation times: jobs to come will fill later gaps themselves.
	congestionRate, congestionReach = 1.5, 3
	// leastOpenShare stands in for a shop that has hardly any repeating shifts.
	leastOpenShare = 0.1
)
