package models

import "strings"

// Features is a set of things that a shop may have, and that a policy must allow for.
type Features uint16

// The features.
const (
	// Basics are in every shop: fixed routes, machine groups, releases, outages, noise and failures.
	Basics Features = 1 << iota
	// Shifts close units at known times.
	Shifts
	// Alternatives give an operation a choice of machines.
	Alternatives
	// Changeovers are setups between families.
	Changeovers
	// Waits are steps without a machine.
	Waits
	// Assemblies are jobs that wait for others.
	Assemblies
	// WorkInProgress is an operation that is running at time zero.
	WorkInProgress
	// Ranges give an operation its own least and longest time.
	Ranges
)

var featureNames = []string{
	"fixed routes", "working hours", "alternative machines", "setups", "waits", "assemblies", "work in progress", "times with a min and a max",
}

// String names the features, for a sentence.
func (f Features) String() string {
	var names []string
	for i, name := range featureNames {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	if f>>len(featureNames) != 0 {
		names = append(names, "further features")
	}
	return strings.Join(names, ", ")
}

// Features returns those that the shop has. It looks at every operation.
func (s *Shop) Features() Features {
	features := Basics | s.further
	add := func(feature Features, present bool) {
		if present {
			features |= feature
		}
	}
	add(Shifts, s.Hours != nil)
	add(Changeovers, s.Setups != nil)
	add(Alternatives, s.Arrivals != nil && s.Arrivals.Routing.Alternatives[1] > 1)
	for j := range s.Jobs {
		job := &s.Jobs[j]
		add(Assemblies, len(job.After) > 0)
		add(WorkInProgress, job.Running)
		for _, op := range job.Operations {
			add(Waits, op.wait)
			for i := 0; op.options != nil && i < op.Options(); i++ {
				add(Alternatives, i > 0)
				add(Ranges, op.Option(i).Ranged)
			}
		}
	}
	return features
}
