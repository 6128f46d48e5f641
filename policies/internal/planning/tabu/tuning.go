package tabu

// These values were found by trial: on generated shops, Hurink's, and the Taillard instances whose numbers end in 1, 2 or 3.
const (
	// A pair stays tabu for leastTenure steps, and for a uniform number below tenureRange more.
	leastTenure, tenureRange = 4, 8
	// The same for the unit that an operation left.
	leastUnitTenure, unitTenureRange = 3, 6
	// runLength times the square of the operations is the moves of one run.
	runLength = 0.15
)

// The work of each step, of each operation in a block and of each place tried on another unit, in operations timed.
const stepWork, blockWork, placeWork = 100, 8, 4

// mostStepWork cuts a step short, where blocks of thousands or very many units would make it quadratic.
const mostStepWork = 5_000_000

// mostTabuBits sizes the table of what is tabu.
const mostTabuBits = 16
