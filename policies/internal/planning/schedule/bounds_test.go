package schedule_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestNoBoundIsAboveTheOptimum(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 3, 2, shoptest.Regular...)
		bounds, opens := schedule.NewBounds(schedule.GraphOf(problem)), make([]models.Time, len(problem.Shop.Machines))
		byJobs, byMachines, optimum := bounds.ByJobs(opens), bounds.ByMachines(opens), shoptest.Optimum(problem, nil)
		if byJobs > byMachines || schedule.Below(optimum, byMachines) {
			t.Fatalf("the bounds are %v and %v, and the optimum %v", byJobs, byMachines, optimum)
		}
	})
}

// Alone, the jobs end at 7 and 8, late by 2 and 1 at weights 3 and 2. Machine 0 is done at 11 at
// best, after which the first job would end at 13, or the second at 12.
func TestBoundsOfAShopWithABottleneck(t *testing.T) {
	for name, c := range map[string]struct {
		objective          models.Measure
		units, opens       int
		byJobs, byMachines float64
	}{
		"weighted tardiness":    {models.WeightedTardiness, 1, 0, 6 + 2, 6 + 10},
		"makespan":              {models.Makespan, 1, 0, 8, 12},
		"a machine opens at 3":  {models.Makespan, 1, 3, 10, 14},
		"two units":             {models.WeightedTardiness, 2, 0, 6 + 2, 6 + 2},
		"inventory of 2 x 7":    {models.TotalCost, 1, 0, 6 + 2 + 14, 6 + 10 + 14},
		"the largest tardiness": {models.MaxTardiness, 1, 0, 2, 5},
	} {
		problem := shoptest.Problem(shoptest.Job(1, 5, 3, 0, 4, 1, 2), shoptest.Job(1, 7, 2, 0, 6, 2, 1))
		problem.Shop.Jobs[1].Operations[0] = models.NewOperation(0, shoptest.T(6), 2)
		problem.Objective, problem.Shop.Machines[0].Units = c.objective, c.units
		bounds, opens := schedule.NewBounds(schedule.GraphOf(problem)), []models.Time{shoptest.T(c.opens), 0, 0}
		if byJobs, byMachines := bounds.ByJobs(opens), bounds.ByMachines(opens); !shoptest.Close(byJobs, c.byJobs) || !shoptest.Close(byMachines, c.byMachines) {
			t.Errorf("%s: got %v and %v, want %v and %v", name, byJobs, byMachines, c.byJobs, c.byMachines)
		}
	}
}

func TestALoadSumsUpItsOperations(t *testing.T) {
	loads := []schedule.Load{{Work: 9}}
	schedule.ClearLoads(loads)
	for _, op := range [][2]models.Time{{4, 2}, {3, 7}, {5, 1}} {
		loads[0].Add(op[0], op[1])
	}
	if want := (schedule.Load{FirstStart: 3, LastEnd: 10, Work: 10, Longest: 7}); loads[0] != want {
		t.Errorf("got %+v, want %+v", loads[0], want)
	}
}

func TestEveryObjectiveCostsWhatItsDefinitionSays(t *testing.T) {
	objectives := slices.DeleteFunc(models.Measures(), func(m models.Measure) bool { return !m.IsObjective() })
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 5, 3)
		problem.Shop.Jobs = append(problem.Shop.Jobs, shoptest.Job(0, 1, 2, 0, 3)) // no ratio is 0 / 0
		floor := shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(*sim.State) {}), sim.Future{})
		for _, problem.Objective = range objectives {
			g := schedule.GraphOf(problem)
			s := g.Recorded(floor)
			if got, want := g.Cost(s.Start, s.End), shoptest.Cost(problem.Shop, problem.Objective, floor.Schedule().Operations); !shoptest.Close(got, want) {
				t.Fatalf("%v is %v, want %v", problem.Objective, got, want)
			}
		}
	})
}

// The mean time is 4, the mean weight 2, and the holding cost 0.5 for each job.
func TestTheCostOfADelayIsThatOfAMeanOperationToAMeanJob(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 3, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 9))
	problem.Shop.Jobs[1].Operations[0] = models.NewOperation(0, shoptest.T(9), 1)
	for objective, want := range map[models.Measure]float64{models.WeightedTardiness: 8, models.TotalCost: 10, models.Makespan: 4, models.TardyFraction: 0.5} {
		problem.Objective = objective
		if got := schedule.GraphOf(problem).DelayCost(); !shoptest.Close(got, want) {
			t.Errorf("%v: got %v, want %v", objective, got, want)
		}
	}
}

func TestRoundingIsNoDifferenceInCost(t *testing.T) {
	if schedule.Below(0, 0) || schedule.Below(1, 1+1e-13) || !schedule.Below(1, 1+1e-9) {
		t.Error("costs are misjudged")
	}
}
