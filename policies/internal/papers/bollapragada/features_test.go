package bollapragada

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func dayShift(jobs ...models.Job) *sim.Problem {
	problem := totalCost(jobs...)
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	return problem
}

// The job is due after 26 open hours and needs 12. It can start at 30, and is then held for 44.
// AQT with b = 0.5 starts it after 8 open hours, at 24.
func TestReleasesCountBackOverNights(t *testing.T) {
	problem := dayShift(heldJob(74, 10, 1, 0, 6, 1, 6))
	for policy, most := range map[sim.Policy]float64{
		&Proactive{Handover: byRM, Heuristics: []Heuristic{PBH1}, Iterations: 2, K: 1.5, Nodes: 9}: 44,
		&Anneal{Handover: byRM, Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 1}:                  44,
		&BestOf39{byRM}: 50,
	} {
		if _, floor := shoptest.Execute(t, policy, problem); floor.Value(models.TotalCost) > most || floor.Value(models.TotalTardiness) > 0 {
			t.Errorf("%T costs %v", policy, floor.Value(models.TotalCost))
		}
	}
	if got := backward(t.Context(), schedule.GraphOf(problem), &schedule.Schedule{End: times(0, 0)}, times(8)); !slices.Equal(got, times(6)) {
		t.Errorf("with an allowance of 8 open hours: got %v", got)
	}
}

// Without an allowance, any overrun of a job that is due at closing costs a night.
func TestTheAllowanceIsKeptWhereItPays(t *testing.T) {
	problem, policy := dayShift(heldJob(56, 10, 1, 0, 4)), pbh1(1)
	for level, want := range map[float64]float64{0: 0, 0.3: policy.K} {
		problem.Noise.Level = level
		if got := shoptest.Fact(t, shoptest.Prepare(t, policy, problem), "k"); got != want {
			t.Errorf("noise %v: got %v, want %v", level, got, want)
		}
	}
}

func TestOneMachineProgramsCountInOpenTime(t *testing.T) {
	for name, problem := range map[string]*sim.Problem{
		// Job 0 has no slack, since its last 8 hours reach over the night.
		"the rest of the job": dayShift(shoptest.Job(0, 26, 1, 0, 2, 1, 8), shoptest.Job(0, 7, 5, 0, 2)),
		// Neither is late on the third day, so the heavier need not go first.
		"the present": dayShift(shoptest.Job(48, 50, 1, 0, 2), shoptest.Job(48, 56, 5, 0, 2)),
	} {
		if got := forwardRun(t, problem, PBH3, 0)[0].Job; got != 0 {
			t.Errorf("%s: job %d starts", name, got)
		}
	}
}

// Work in progress holds machine 0 until 19, so the job books machine 1 for 12-17, between its waits.
func TestBookingsKnowWaitsAlternativesAndWorkInProgress(t *testing.T) {
	problem := totalCost(shoptest.Job(0, 99, 1, 0, 19), shoptest.Job(0, 20, 9, 1, 1))
	jobs := problem.Shop.Jobs
	jobs[0].Running, jobs[1].Operations = true, []models.Operation{
		models.NewWait(models.Option{Time: shoptest.T(2)}, 1),
		models.NewChoice([]models.Option{{Time: shoptest.T(1)}, {Machine: 1, Time: shoptest.T(5)}}, 0),
		models.NewWait(models.Option{Time: shoptest.T(3)}, 0),
	}
	if got := backward(t.Context(), schedule.GraphOf(problem), &schedule.Schedule{End: times(0, 0, 0, 0)}, times(0, 4)); got[1] != shoptest.T(12-4-2) {
		t.Errorf("got %v", got)
	}
}

// The assembly takes 2 + 4 and is due at 40. Its component takes 2 + 3 on another machine.
func TestProactiveReleasesAllowForSetupsAndAssemblies(t *testing.T) {
	problem, policy := totalCost(heldJob(40, 9, 1, 0, 4), heldJob(0, 0, 1, 1, 3)), pbh1(1)
	shop := problem.Shop
	shop.Jobs[0].After, shop.Jobs[1].Component, shop.Families = []int{1}, true, models.NumberedFamilies(1)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(2)}})
	problem.Shop, policy.K = shop.MapOperations(func(op models.Operation) models.Operation { return op.WithFamily(1) }), 0
	if plan := shoptest.Prepare(t, policy, problem); !slices.Equal(plan.Times, times(34, 29)) {
		t.Errorf("got %v", plan.Times)
	}
}

func TestAKeptScheduleRunsAsPlannedWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, kept := plantest.Mixed(t, 4, 3, plantest.Objectives()...), byRM
		kept.KeepSchedule, kept.IdleTime = true, rapid.SampledFrom([]IdleTime{NoIdleTime, ExpectedIdleTime, SampledIdleTime}).Draw(t, "idle time")
		if trial.Disturbed(problem) {
			return
		}
		for _, policy := range []sim.Policy{
			&Proactive{Handover: kept, Heuristics: []Heuristic{PBH1}, Iterations: 1, K: 1, Nodes: 9},
			&Anneal{Handover: kept, Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 20},
			&Anneal{Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 20},
		} {
			plan, floor := shoptest.Execute(t, policy, problem)
			if got := floor.Value(problem.Objective); math.Abs(got-plan.Cost) > 1e-9*got {
				t.Fatalf("%+v planned %v and ran %v", policy, plan.Cost, got)
			}
		}
	})
}
