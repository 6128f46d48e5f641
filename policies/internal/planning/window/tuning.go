package window

// These values were found by factorial trials on generated order books and job shops. Near them the
// cost changes by less than the trials could tell. BenchmarkOrderBooks in the package scenarios shows
// what a change does.
const (
	// A window admits so many operations for each unit, within these bounds. The worst job's cost
	// depends on more of them at once.
	operationsPerUnit = 10
	leastSize         = 190
	leastSizeForWorst = 400
	mostSize          = 800
	// It is filled from so many times its size in bookings. A roll fixes one part in partsOfWindow at a time.
	reachInWindows = 3
	partsOfWindow  = 4

	// A job's operations beyond the window wait for up to tailWaits times their work.
	tailWaits = 0.7
	// Beyond the window, a delay passes through a gap with a chance that falls over slackScale mean
	// times, and a job's chance of being late rises over lateScale.
	slackScale = 1.2
	lateScale  = 2.0
	// Every unit with later work is priced at leastPrice of a late job more.
	leastPrice = 0.05
	// Where the futures leave something out, a job's time in the shop costs flowShare of its lateness.
	flowShare = 0.005
	// With sampled times, due dates and closings are blurred over dueBlur mean times, to stand for more futures.
	dueBlur = 1.5
	// A job pays exactly for up to mostClosings closings, within closingReach mean times of its ends.
	mostClosings = 3
	closingReach = 2.0
	// startCaution scales the newsvendor's quantile, and is below 1.
	startCaution = 0.75

	// Where the worst job counts, a delay costs worstShare of the usual.
	worstShare = 0.35
	// rejectMargin is about the spread of a move's cost between blocks of futures, in delay costs.
	rejectMargin = 0.3
	// Of 256 moves so many are of each kind, where it applies. The rest are shifts on a unit.
	rebookShare   = 100
	jobShiftShare = 20
	jobSwapShare  = 8
	reassignShare = 70
	exchangeShare = 8
	familyShare   = 12
	// A job is shifted by up to longestShift positions for each unit.
	longestShift = 6
	// A step may be placed ahead of when it is ready, by one part in mostAhead of the step before it.
	mostAhead = 4
)

// These were set by judgment.
const (
	// One move is less than longestStride positions before the last. sortEvery accepted moves, the order is sorted.
	longestStride, sortEvery = 8, 64
	// The temperature falls after each round of moves, and the context is looked at after some rounds.
	movesPerRound, roundsPerCheck = 32, 16
	// flatGuide makes a late job cost a little more as it gets later, where only the count matters.
	flatGuide = 0.5
	// mostFollowers of the jobs beyond the window that wait for one in it are charged to it.
	mostFollowers = 4
	// mostUnitsTried of one machine are an operation's choices.
	mostUnitsTried = 32
	// Stops are listed for horizonFactor times the window's span, at least leastClosings and at most mostStops for each unit.
	// What never ends is taken to end after neverFactor times all the work.
	horizonFactor, leastClosings, mostStops, neverFactor = 3, 8, 512, 4
	// The clock skips what is more than gapMargin mean times from any instant at which work can begin.
	gapMargin = 5000
	// mostSteps and mostOptions keep the numbers of rows within 16 bits, with the 20,000 units that a shop may have.
	mostSteps, mostOptions = 4000, 9000
	// A roll stops annealing after mostOverrun times its work.
	mostOverrun = 3
	// mostStrata are remembered.
	mostStrata = 1 << 20
)

// What things take, in steps timed in 16 futures. BenchmarkMove checks those of a move.
const (
	workWithSetups, workWithStops = 1.6, 5
	// A step that crosses more than usualStops stops takes more for each.
	usualStops, workToCross = 8, 1
	// Pricing takes some work, and more for each step that is not timed, slot, term and hold.
	workToPrice, workToSkip, workOfSlot, workOfTerm, workOfHold = 30, 0.2, 0.03, 1.9, 1.6
	// A move takes some work, and more for each step of a job that it places.
	workToPropose, workToPlace = 25, 14
	// Beyond quickSetups the shop has so many families that each setup takes a search.
	quickSetups, workToFindSetup = 4096, 30
	// These are for each step, but for those of a booking, of a row in a block, and of a stop.
	workToLoad, workToSort, workToDelay, workToLink = 100, 10, 100, 1.5
	workToBook, workToSample, workToListStop        = 30, 25, 30
	// workToFindGap is for each instant that is sorted.
	workToFindGap = 10
)
