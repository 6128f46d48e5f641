package hindsight

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// The machine fails after 4 of work, for 3. The plan waits for the job that is released at 10.
func TestOnTheBusyClockTheKnownOutagesAreThoseThatThePlanMeets(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 5), shoptest.Job(10, 0, 1, 0, 1))
	problem.Failures = []models.Failures{plantest.Clockwork(4, 3)}
	problem.Failures[0].BusyClock = true
	known, exact := withOutages(problem, trial.New(problem, true), sim.Options{}, sim.Sample(1), &sim.Plan{Sequences: [][]int{{1, 0}}})
	if exact || !slices.Equal(known.Outages, []models.Outage{{Start: shoptest.T(14), End: shoptest.T(17)}}) {
		t.Errorf("got %+v, exact: %v", known.Outages, exact)
	}
}
