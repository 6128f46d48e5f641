package study

import "github.com/shopsim/shopsim/scenarios/internal/spec"

const (
	mostCells = 1_000_000
	// mostSimulated is some days of work for a large machine.
	mostSimulated = 1e14
)

// Size counts a study's combinations of point, instance, policy and plan, its runs, and about how
// many operations those simulate.
func (s *Study) Size() (cells, runs, operations float64) {
	for i, row := range s.Manifest.Points {
		policies := float64(len(row.Policies))
		for _, p := range row.Policies {
			cells += float64(row.Instances * s.Points[i].PlansOf(&s.Points[i].Policies[p]))
		}
		runs += policies * float64(row.Instances) * float64(row.Replications)
		for _, instance := range s.Points[i].Instances {
			operations += policies * float64(row.Replications) * float64(instance.Size())
		}
	}
	return cells, runs, operations
}

func (e *expansion) checkSize() {
	switch cells, runs, operations := e.study.Size(); {
	case cells > mostCells:
		e.problems.Addf("sweep", "points x instances x policies x plans come to %.0f, beyond the limit of %d", cells, mostCells)
	case runs > spec.MaxRuns:
		e.problems.Addf("replications", "the scenario has %.0f runs, beyond the limit of %d", runs, spec.MaxRuns)
	case operations > mostSimulated:
		e.problems.Addf("replications", "the scenario would simulate %.3g operations, beyond the limit of %.0e", operations, mostSimulated)
	}
}
