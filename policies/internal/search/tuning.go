package search

// These values were found by trial, on generated shops and public benchmark instances.
// BenchmarkSearch in the package policies shows what a change to one does.
const (
	// A cooling goes from hot to cold, in units of the graph's delay cost.
	hotForSum, coldForSum = 1.7, 0.3
	// Where the objective is the worst job's cost, only one job's delay counts.
	hotForWorst, coldForWorst = 0.5, 0.07

	// mostMoves are made on a shop of fullSize operations. On a small one they fall with the square of
	// its size, times smallShopFactor.
	mostMoves, fullSize, smallShopFactor = 11e6, 300, 3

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
)
