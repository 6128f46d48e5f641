package chains

// These values were found by trial, on generated shops.
const (
	// A cooling goes from hot to cold, in units of the graph's delay cost. One from a crossover begins at childHeat times that.
	hotForSum, coldForSum, childHeat = 1.7, 0.3, 0.6
	// Where the objective is the worst job's cost, only one job's delay counts.
	hotForWorst, coldForWorst = 0.5, 0.07
	// mendingLength times the square of the operations is the moves that can mend what that heat undoes.
	mendingLength = 0.5
	// Coolings get shorter in proportion as the budget exceeds shorteningFrom times that square, down to shortestCooling times it.
	shorteningFrom, shortestCooling = 4, 0.03
	// mostOfFewJobs is the greatest share of the jobs that a mild crossover takes from the second parent.
	mostOfFewJobs = 0.3
	// undirectedShare of the steps off the critical paths get a move too.
	undirectedShare = 0.03
	// After every so many passes so many jobs move, at jobHeat times the temperature.
	passesPerJobMoves, jobMoves, jobHeat = 3, 6, 0.3
)

// These keep the time of a move about the same on any shop.
const (
	// A job's move counts as jobMoveWork others. It may take quadratic time, so above jobMovesUpTo operations there is none.
	jobMoveWork, jobMovesUpTo = 10, 20_000
	// extraWorkPerMove times the operations is the extra work that counts as a move.
	extraWorkPerMove = 4
)
