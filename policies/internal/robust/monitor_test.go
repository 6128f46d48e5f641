package robust

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestARunThatGoesAsPlannedRaisesNoAlarm(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 5, 4, plantest.Objectives()...)
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation {
			return op.MapOptions(func(o models.Option) models.Option { return models.Option{Machine: o.Machine, Time: o.Time} })
		})
		g := schedule.GraphOf(problem)
		c := following(problem, 3e3, g.Plan(plantest.AtRandom(g, plantest.Random(t))).Sequences...)
		if shoptest.Run(t, problem, sim.Options{}, c, sim.Sample(1)); c.disturbed || c.monitor.departed {
			t.Fatal("it saw a departure from the plan")
		}
	})
}

// Machine 0 is to wait until 2 for the urgent job, and has another that takes 5. The urgent one is held up until 100.
func TestAUnitStopsWaitingOnceTheRunDepartsFromItsPlan(t *testing.T) {
	overruns := sim.Options{Actual: map[int]models.Time{0: shoptest.T(100)}}
	for name, c := range map[string]struct {
		first   models.Operation
		options sim.Options
	}{
		"an operation overruns": {models.NewOperation(1, shoptest.T(2), 0), overruns},
		"a wait overruns":       {models.NewWait(models.Option{Time: shoptest.T(2)}, 0), overruns},
		"a machine goes down":   {models.NewOperation(1, shoptest.T(2), 0), sim.Options{Unannounced: []models.Outage{{Machine: 1, Start: shoptest.T(1), End: shoptest.T(99)}}}},
	} {
		for _, keepsPlan := range []bool{false, true} {
			problem := shoptest.Problem(shoptest.Job(0, 4, 10, 1, 2, 0, 2), shoptest.Job(0, 9, 1, 0, 5))
			problem.Shop.Jobs[0].Operations[0] = c.first
			plan := &sim.Plan{Sequences: [][]int{{1, 2}, {0}}}
			if c.first.IsWait() {
				plan.Sequences[1] = nil
			}
			controller := withEffort(1).controller(problem, schedule.GraphOf(problem), plan, strategy{keepsPlan: keepsPlan}, 1e5)
			if start := shoptest.Run(t, problem, c.options, controller, sim.Sample(1)).State().Job(1).Start; start < shoptest.T(1) || start > shoptest.T(20) {
				t.Errorf("where %s and keepsPlan is %v, the other job starts at %v", name, keepsPlan, start)
			}
		}
	}
}

// The last job comes at 30. It takes 1 on machine 0, which has been held up since the start, and 10 on machine 1.
func TestWorkLeavesAUnitThatHasBeenHeldUpForLong(t *testing.T) {
	for name, options := range map[string]sim.Options{
		"an outage":  {Unannounced: []models.Outage{{End: shoptest.T(1000)}}},
		"an overrun": {Actual: map[int]models.Time{0: shoptest.T(1000)}},
	} {
		for _, allowance := range []float64{0, 1e5} {
			problem := shoptest.Problem(shoptest.Job(0, 2000, 1, 0, 1), shoptest.Job(0, 2000, 1, 1, 1))
			problem.Shop.Jobs = append(problem.Shop.Jobs, timesOnBoth(30, 1, 10))
			floor := shoptest.Run(t, problem, options, following(problem, allowance, []int{0, 2}, []int{1}), sim.Sample(1))
			if finish := floor.State().Job(2).Finish; finish != shoptest.T(40) {
				t.Errorf("with %s and an allowance of %v the job ends at %v", name, allowance, finish)
			}
		}
	}
}

// Machine 0 has just been told to wait for job 0. Then machine 1 admits job 2, and its revision has all three
// machines take the urgent job 1 first. Nothing is under way that could wake machine 0.
func TestAUnitThatWaitsHearsOfALaterRevision(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 2, 9, 0, 1), shoptest.Job(0, 0, 100, 0, 1, 1, 1, 2, 1), shoptest.Job(0, 0, 1, 1, 9))
	c := following(problem, 1e5, []int{1, 2}, []int{3, 5}, []int{0, 4})
	c.window.Remove(5)
	c.adopt()
	c.revisedAt = 0
	if got := finishesOf(t, problem, c); !slices.Equal(got, []float64{13, 3, 11}) {
		t.Errorf("the jobs end at %v", got)
	}
}

// The last job comes at 2, when machine 0 may well be back before machine 1 could end it. No event says otherwise later.
func TestAUnitLooksAgainAtWorkThatIsHeldUpElsewhere(t *testing.T) {
	for _, level := range []float64{0, 0.1} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
		problem.Shop.Jobs, problem.Noise.Level = append(problem.Shop.Jobs, timesOnBoth(2, 1, 20)), level
		options := sim.Options{Unannounced: []models.Outage{{End: shoptest.T(1000)}}}
		// The outage is expected to last as long again, which makes machine 1 the sooner from 18 on.
		if start := shoptest.Run(t, problem, options, following(problem, 0, []int{1}, []int{0}), sim.Future{}).State().Job(1).Start; start < shoptest.T(18) || start > shoptest.T(28) {
			t.Errorf("with noise of %v it starts at %v", level, start)
		}
	}
}

// At 10, when 20 jobs of 1 come, the second unit has been down since the start. The plan gave it every other job.
func TestInALongOutageTheWindowIsFilledAnewWithoutThatUnit(t *testing.T) {
	problem, sequences := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(10, 0, 1, 0, 1)}, 20)...), make([][]int, 2)
	problem.Shop.Machines[0].Units, problem.Noise.Level = 2, 0.1
	for op := range 20 {
		sequences[op%2] = append(sequences[op%2], op)
	}
	c, onSecond := following(problem, 1e5, sequences...), 0
	c.window.Truncate(0)
	c.window.Size, c.sinceFill = 16, 16
	c.window.Fill(c.plan.Next(c.window))
	c.adopt()
	shoptest.Run(t, problem, sim.Options{Unannounced: []models.Outage{{Unit: 1, End: shoptest.T(1000)}}}, plantest.Watcher(func(s *sim.State) {
		if s.Now() != shoptest.T(10) {
			return
		}
		c.present.state = s
		c.fillIfDue(s)
		onSecond = len(slices.DeleteFunc(slices.Clone(c.window.Tasks), func(t window.Task) bool { return t.Unit != 1 }))
	}), sim.Future{})
	if onSecond != keptInOutage || len(c.window.Tasks) != 16 {
		t.Errorf("the second unit has %d of %d operations", onSecond, len(c.window.Tasks))
	}
}
