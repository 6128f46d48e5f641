package population

// These values were found by trial, on generated shops.
const (
	// firstSeparation is the distance that survivors keep at first, as a share of the first generation's mean distance.
	firstSeparation = 0.4
	// A population lives for generationsPerMember times as many generations as it has members.
	generationsPerMember = 5
	// mostRuns go to one population.
	mostRuns = 50_000
)
