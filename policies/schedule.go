package policies

import (
	"slices"

	"github.com/shopsim/shopsim/policies/internal/given"
	"github.com/shopsim/shopsim/sim"
)

func schedulePolicies() []Definition {
	return []Definition{{
		Type:     "schedule",
		Summary:  "A schedule from a file, whoever made it",
		Supports: floorFeatures,
		Params: []Param{
			{name: "file", kind: TextKind, meaning: "a table of job, operation, machine and start; {instance} stands for the instance's name"},
			Choice("follow", given.Modes, "sequence keeps to each unit's order; start_times also never starts early; priority starts whichever waiting operation was planned first"),
		},
		WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			return &given.Policy{File: s.Text("file"), Mode: given.Mode(slices.Index(given.Modes, s.Text("follow")))}, nil
		},
	}}
}
