package search

// These values were found by trial, on generated shops.
// BenchmarkSearch in the package policies shows what a change to one does.
const (
	// mostMoves are made on a shop of fullSize operations. On a small one they fall with the square of
	// its size, times smallShopFactor.
	mostMoves, fullSize, smallShopFactor = 11e6, 300, 3
	// A move of a sweep is cheap. So from sweepsGainFrom operations on there are more in proportion, up to mostSweepGain times.
	sweepsGainFrom, mostSweepGain = 100, 1.75

	// shortestCooling times the square of the operations is the least moves of a cooling, where sweeps do not apply.
	shortestCooling = 0.15
	// With pools to choose, a cooling is flexibleLength times as long as for flexiblePadding operations more.
	flexibleLength, flexiblePadding = 4, 4

	// A window rolls along shops of more than leastRolled operations, or leastRolledIfQuick where sweeps apply.
	leastRolled        = 120
	leastRolledIfQuick = 700
	// It makes so many passes. Each window is annealed in rollRounds by rollChains, from rollHot to rollCold delay costs.
	passes     = 2
	rollRounds = 4
	rollChains = 4
	rollHot    = 0.7
	rollCold   = 0.02

	// Shops of up to mostEnumerated operations are enumerated first, with one node for so many moves.
	mostEnumerated, movesPerNode = 40, 10
	// mostTimedExactly is the operations up to which idle time is inserted optimally.
	mostTimedExactly = 2000

	// Up to mostTradedOff operations, a last cooling may price each move with optimal idle time. Such a
	// move takes about idleTimeWork usual ones, and the cooling as long as the rest of the search.
	mostTradedOff, idleTimeWork = 100, 100

	// SlowWork is how many times more an operation takes where the quick evaluator does not apply.
	SlowWork = 4
	// hoursWork is how many times more again it takes with working hours.
	hoursWork = 4
	// usualTrials is the units that an operation is tried on, times the outages looked at on each, up
	// to which it takes about that work.
	usualTrials = 64
	// usualCrossings is likewise for the outages that interrupt it, each of which takes more than a look.
	usualCrossings = 4
)
