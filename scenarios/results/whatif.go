package results

import "slices"

// The tables of a run that has what-ifs. They have rows only for the points that are what-ifs, and
// for the policies that also run at their bases.
const (
	WhatIfsFile    = "whatifs.csv"
	WhatIfJobsFile = "whatif_jobs.csv"
)

var whatIfFiles = []string{WhatIfsFile, WhatIfJobsFile}

// WhatIf marks a point that changes the shop of an earlier one, and meets the same futures.
type WhatIf struct {
	// Base is that point's position.
	Base int `json:"base"`
	// Lateness is the measure that is split between the orders of both shops and those that are added.
	Lateness string `json:"lateness"`
}

// HasWhatIfs reports whether any point is a what-if.
func (m *Manifest) HasWhatIfs() bool {
	return slices.ContainsFunc(m.Points, func(p Point) bool { return p.WhatIf != nil })
}

// hasValidBase reports whether a point, if it is a what-if, has rows that pair with its base's.
func (m *Manifest) hasValidBase(i int) bool {
	point := &m.Points[i]
	if point.WhatIf == nil {
		return true
	}
	if point.WhatIf.Base < 0 || point.WhatIf.Base >= i {
		return false
	}
	base := &m.Points[point.WhatIf.Base]
	return base.Instances == point.Instances && base.Replications == point.Replications &&
		slices.ContainsFunc(point.Policies, func(p int) bool { return slices.Contains(base.Policies, p) })
}
