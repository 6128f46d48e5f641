package wu

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestIATCIsNoWorseThanATCAndKeepsItsSequences(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := shoptest.Awkward(t, 6, 4), &IATC{K: 3, Iterations: 3}
		plan, floor := shoptest.Execute(t, policy, problem)
		atc := shoptest.Run(t, problem, sim.Options{}, dispatch.ATC(3, 2), sim.Future{})
		if got := floor.Value(problem.Objective); got != plan.Cost || got > atc.Value(problem.Objective) {
			t.Fatalf("planned %v, ran %v, and ATC has %v", plan.Cost, got, atc.Value(problem.Objective))
		}
		shoptest.Disturb(t, problem)
		if floor = shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Sample(1)); !reflect.DeepEqual(shoptest.SequencesOf(floor), plan.Sequences) {
			t.Fatal("it left its sequences")
		}
	})
}

// If job 1 goes first, job 0 finds machine 1 taken until 23 and ends 4 late. No starting guess
// expects a wait of 19, so only a second run puts job 0 first, and then no job is late.
func TestIATCLearnsAWaitThatNoStartExpects(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 1, 0, 2, 1, 1), shoptest.Job(0, 4, 1, 0, 2), shoptest.Job(3, 99, 1, 1, 20))
	for _, c := range []struct {
		iterations      int
		cost, schedules float64
	}{{1, 4, 21}, {2, 0, 42}, {budget.Auto, 0, 21_000}} {
		plan := shoptest.Prepare(t, &IATC{K: 3, Iterations: c.iterations}, problem)
		if plan.Cost != c.cost || !plan.Costed || shoptest.Fact(t, plan, "schedules") != c.schedules {
			t.Errorf("%+v: got %+v", c, plan)
		}
	}
}

// Job 0 must go first, or it waits behind job 2. Job 1 has a slack of 1 and nine times the weight, so
// it gives way only if job 0 has no slack and 1 / k > ln 9. That takes the third start.
func TestIATCTriesLongerWaitsAndShorterLookAheads(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 41, 1, 0, 1, 1, 10), shoptest.Job(0, 2, 9, 0, 1), shoptest.Job(1, 999, 0, 1, 50))
	if plan := shoptest.Prepare(t, &IATC{K: 3, Iterations: 1}, problem); plan.Cost != 0 {
		t.Errorf("got %+v", plan)
	}
}

func TestLeadTimesSumTheRestOfEachJob(t *testing.T) {
	g := schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1, 0, 2, 0, 4), shoptest.Job(0, 0, 1, 0, 8, 0, 16)))
	unit, lead := float64(models.TimeUnit), make([]float64, 5)
	sumLeadTimes(g, []float64{1, 20, 300, 4, 50}, lead)
	if want := []float64{6*unit + 320, 4*unit + 300, 0, 16*unit + 50, 0}; !slices.Equal(lead, want) {
		t.Errorf("got %v", lead)
	}
}

func TestAWaitMovesAStepTowardTheOneSeen(t *testing.T) {
	wait := []float64{8, 8}
	learnWaits(wait, 0.25, &models.Schedule{Operations: []models.Execution{{Operation: 1, Ready: 5, Start: 25, End: 30}, {Operation: 0, Ready: 3, Start: 3, End: 9}}})
	if !slices.Equal(wait, []float64{6, 11}) {
		t.Errorf("got %v", wait)
	}
}
