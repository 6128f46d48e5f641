package search

// These values were found by trial, on generated shops.
// BenchmarkSearch in the package policies shows what a change to one does.
const (
	// mostMoves are made on a shop of fullSize operations. On a small one they fall with the square of
	// its size, times smallShopFactor.
	mostMoves, fullSize, smallShopFactor = 11e6, 300, 3
	// A shop with inventory counts as one of leastWithInventory operations at least.
	leastWithInventory = 100.0
	// A move of the annealer of chains is cheap. So from chainsGainFrom operations on there are more in proportion, up to
	// mostChainsGain times.
	chainsGainFrom, mostChainsGain = 100, 1.75
	// The general optimizer simulates floorWork operations. On a small shop it makes floorLength moves for the
	// square of the operations and floorPadding.
	floorWork, floorLength, floorPadding = 6e7, 30, 10

	// Beyond mostAnnealedWhole operations, a window rolls along chains too.
	mostAnnealedWhole = 700
	// It makes so many passes. Each window is annealed in rollRounds by rollChains, from rollHot to rollCold delay costs.
	passes     = 2
	rollRounds = 4
	rollChains = 4
	rollHot    = 0.7
	rollCold   = 0.02
	// Up to smallShop operations a pass takes little time, and there are more.
	smallShop, passesIfSmall = 120, 6

	// Shops of up to mostEnumerated operations are enumerated first, with one node for so many moves.
	mostEnumerated, movesPerNode = 40, 10
	// mostTimedExactly is the operations up to which idle time is inserted optimally.
	mostTimedExactly = 2000

	// Up to mostTradedOff operations, a last annealing may price each move with optimal idle time. Such a
	// move takes about as long as a usual one for each operation.
	mostTradedOff = 100

	// SlowWork is how many times more an operation takes where neither tabu search nor the annealer of chains applies.
	SlowWork = 4
	// hoursWork is how many times more again it takes with working hours.
	hoursWork = 4
	// usualTrials is the units that an operation is tried on, times the outages looked at on each, up
	// to which it takes about that work.
	usualTrials = 64
	// usualCrossings is likewise for the outages that interrupt it, each of which takes more than a look.
	usualCrossings = 4
)
