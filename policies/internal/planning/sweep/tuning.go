package sweep

// These values were found by trial, on generated shops.
const (
	// shortestCooling times the square of the operations is the least moves of a cooling.
	shortestCooling = 0.03
	// undirectedShare of the steps off the critical paths get a move too.
	undirectedShare = 0.03
	// After every so many sweeps so many jobs move, at jobHeat times the temperature.
	sweepsPerJobMoves, jobMoves, jobHeat = 3, 6, 0.3
)

// These keep the time of a move about the same on any shop.
const (
	// A job's move counts as jobMoveWork others. It may take quadratic time, so above jobMovesUpTo operations there is none.
	jobMoveWork, jobMovesUpTo = 10, 20_000
	// extraWorkPerMove times the operations is the extra work that counts as a move.
	extraWorkPerMove = 4
)
