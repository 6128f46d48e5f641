package floorsearch

// These values were found by trial, on generated job shops and order books.
const (
	// A cooling goes from hot to cold, in units of what a change for the worse usually adds. That estimate moves
	// by a factor of stepGain for each such change.
	hot, cold, stepGain = 0.15, 0.02, 1.05
	// mendingLength times the square of the steps is the moves that can mend what that heat undoes.
	mendingLength = 0.5
	// A plan gets one annealing for each runLength times that square in moves, up to mostRuns. Each begins heatingPerRun
	// times as hot as the one before.
	runLength, mostRuns, heatingPerRun = 20, 8, 2
	// A list is given up after leastFutures at the earliest.
	leastFutures = 3

	// criticalShare of the moves begin at an operation on the way to a costly delivery.
	criticalShare = 0.5
	// delayShare of those that begin at a step that holds inventory move its job's earliest starts.
	delayShare = 0.4
	// These are the shares of the others, where they apply. The rest let an operation pass another.
	shiftShare, loosenShare, reassignShare, familyShare = 0.4, 0.15, 0.25, 0.1
)
