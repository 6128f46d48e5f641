// Package fact makes the facts that plans report.
package fact

import "github.com/shopsim/shopsim/sim"

// Count is a fact that is a number.
func Count[N int | float64](name string, number N) sim.Fact {
	return sim.Fact{Name: name, Number: float64(number)}
}

// Flag is a fact that is 1 or 0, so that its mean over instances is a share.
func Flag(name string, set bool) sim.Fact {
	if set {
		return Count(name, 1)
	}
	return Count(name, 0)
}
