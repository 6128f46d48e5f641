package spec

import (
	"fmt"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
)

// gaps counts the jobs whose source gave no due date or no weight. Components need neither.
type gaps struct{ jobs, dueDates, weights int }

func gapsIn(shop *models.Shop) (g gaps) {
	for j := range shop.Jobs {
		if job := &shop.Jobs[j]; !job.Component {
			if g.jobs++; job.Due == models.NoDue {
				g.dueDates++
			}
			if job.Weight == shopfile.NoWeight {
				g.weights++
			}
		}
	}
	return g
}

// MadeUp tells of the due dates and weights that instances have and their source did not give.
// Warnings are about those that a rule made up, and notes about weights of 1. A generator's are part
// of the shop, and so are those that a scenario gives to all of its own jobs by a rule.
func (s *Shop) MadeUp(instances []*Instance) (warnings, notes []string) {
	var all gaps
	hasDueDates := false
	for _, instance := range instances {
		all = gaps{all.jobs + instance.gaps.jobs, all.dueDates + instance.gaps.dueDates, all.weights + instance.gaps.weights}
		hasDueDates = hasDueDates || instance.gaps.dueDates < instance.gaps.jobs
	}
	whose := func(count int) string {
		switch {
		case count == 0 || s.generator != nil || s.inline != nil && count == all.jobs:
			return ""
		case count == all.jobs:
			return "all jobs"
		}
		return fmt.Sprintf("%d of the %d jobs", count, all.jobs)
	}
	if jobs := whose(all.dueDates); jobs != "" && s.dueDates != nil {
		warnings = append(warnings, "The due dates of "+jobs+" are made up by [shop.due_dates], since the input gives none. "+
			"Lateness is measured against those.")
	}
	switch jobs := whose(all.weights); {
	case jobs == "":
	case s.weights != models.Weights{}:
		warnings = append(warnings, "The weights of "+jobs+" are made up by [shop.weights], since the input gives none. "+
			"Weighted measures depend on them.")
	case hasDueDates && s.inline == nil:
		notes = append(notes, "the weights of "+jobs+" are 1, since the input gives none")
	}
	return warnings, notes
}
