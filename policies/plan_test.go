package policies_test

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/given"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// These tests of scenarios.Plan are here because the independent checker is.

var planners = []string{
	`type = "atc"`, "type = \"spt\"\nschedule = \"active\"\nrouting = \"first_free\"", `type = "exp_et"`, "type = \"search\"\nmoves = 20", "type = \"robust\"\neffort = 0.002",
}

// plannable draws an awkward shop. Its last job uses every machine and family, as a scenario demands.
func plannable(t *rapid.T) *sim.Problem {
	problem := shoptest.Awkward(t, 5, 3)
	shop := problem.Shop
	shoptest.Furnish(t, shop, shoptest.SomeOf(t, models.Ranges-1))
	last := shoptest.Job(0, 30, 1)
	for i := range 3 {
		op := models.NewOperation(i%len(shop.Machines), shoptest.T(1), 0)
		last.Operations = append(last.Operations, op.WithFamily(models.Family(min(i+1, len(shop.Families)))))
	}
	shop.Jobs = append(shop.Jobs, last)
	for j := range shop.Jobs {
		shop.Jobs[j].Name = models.JobName(j)
	}
	problem.Objective = rapid.SampledFrom([]models.Measure{models.WeightedTardiness, models.TotalCost, models.Makespan}).Draw(t, "objective")
	problem.Outages = shoptest.Outages(t, shop, 2)
	return problem
}

func planOf(t *rapid.T, dir string, problem *sim.Problem, policy string, options scenarios.PlanOptions) *results.Plan {
	text := fmt.Sprintf("noise.level = %v\n", problem.Noise.Level) + shoptest.Scenario(problem) + "[[policies]]\nlabel = \"P\"\n" + policy
	scenario, err := scenarios.Parse("test.toml", text, scenarios.Overrides{Sets: []string{"replications=2"}})
	if err != nil {
		t.Fatal(err, "\n", text)
	}
	options.Policy, options.Workers = "P", 1
	plan, err := scenario.Plan(context.Background(), dir, options)
	if err != nil {
		t.Fatal(err, "\n", text)
	}
	return plan
}

// scheduleOf puts a plan in the numbers of the shop from which its scenario was written, and has the checker pass it.
func scheduleOf(t *rapid.T, problem *sim.Problem, plan *results.Plan) *models.Schedule {
	shop, trace, schedule := problem.Shop, plan.Trace, &models.Schedule{}
	place := func(unit int) (int, int) {
		machine := slices.IndexFunc(shop.Machines, func(m models.Machine) bool { return m.Name == trace.Units[unit].Machine })
		return machine, shop.FirstUnits()[machine] + trace.Units[unit].Number - 1
	}
	for _, o := range slices.Concat(trace.Operations, trace.Waits) {
		step := o.Step - 1 - shop.Jobs[o.Job].StepsDone
		e := models.Execution{
			Job: o.Job, Step: step, Operation: (&models.Shop{Jobs: shop.Jobs[:o.Job]}).Operations() + step, Machine: -1, Unit: -1,
			Planned: o.Planned, Actual: o.Actual, Lost: o.Lost, Ready: o.Ready, Start: o.Start, End: o.End, Setup: o.Setup,
		}
		if o.Unit < 0 {
			schedule.Waits = append(schedule.Waits, e)
			continue
		}
		e.Machine, e.Unit = place(o.Unit)
		schedule.Operations = append(schedule.Operations, e)
	}
	for _, o := range trace.Outages {
		_, unit := place(o.Unit)
		schedule.Downtimes = append(schedule.Downtimes, models.Downtime{Unit: unit, Start: o.Start, End: o.End})
	}
	if err := shoptest.Check(shop, problem.Outages, schedule); err != nil {
		t.Fatal(err)
	}
	return schedule
}

func inOrder(schedule *models.Schedule) []models.Execution {
	return slices.SortedFunc(slices.Values(shoptest.Steps(schedule)), func(a, b models.Execution) int { return a.Operation - b.Operation })
}

func save(t *rapid.T, dir string, plan *results.Plan) (path string) {
	if err := plan.Write(context.Background(), dir, nil, func(*results.Batch) error { return nil }); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, results.ScheduleFile)
}

func TestAPlanIsFeasibleAndRunAgainGivesItsOwnTimesAndRisks(t *testing.T) {
	dir, other := t.TempDir(), t.TempDir()
	shoptest.Property(t, func(t *rapid.T) {
		problem := plannable(t)
		problem.Noise.Level = 0.2
		plan := planOf(t, dir, problem, rapid.SampledFrom(planners).Draw(t, "policy"), scenarios.PlanOptions{})
		again := planOf(t, other, problem, fmt.Sprintf("type = \"schedule\"\nfile = %q\nfollow = %q", save(t, dir, plan), plan.Follow), scenarios.PlanOptions{})
		if got, want := inOrder(scheduleOf(t, problem, again)), inOrder(scheduleOf(t, problem, plan)); !slices.Equal(got, want) || !slices.Equal(again.Costs, plan.Costs) {
			t.Fatalf("got %+v at the costs %v, want %+v at %v", got, again.Costs, want, plan.Costs)
		}
	})
}

func TestTheFrozenTimeStaysAsItWasWhenARushOrderComes(t *testing.T) {
	dir, other := t.TempDir(), t.TempDir()
	shoptest.Property(t, func(t *rapid.T) {
		problem, frozen := plannable(t), rapid.IntRange(1, 20).Draw(t, "frozen")
		plan := planOf(t, dir, problem, planners[rapid.IntRange(0, 2).Draw(t, "yesterday")], scenarios.PlanOptions{})
		before := scheduleOf(t, problem, plan)
		rush := shoptest.Job(0, 1, 50, 0, 2, len(problem.Shop.Machines)-1, 1)
		rush.Name = "rush"
		problem.Shop.Jobs = append(problem.Shop.Jobs, rush)
		options := scenarios.PlanOptions{Keep: save(t, dir, plan), Frozen: fmt.Sprint(frozen)}
		plan = planOf(t, other, problem, rapid.SampledFrom(planners).Draw(t, "today"), options)
		if plan.Costs[0] != plan.Trace.Cost {
			t.Fatalf("it is planned to cost %v, and costs %v when followed", plan.Trace.Cost, plan.Costs)
		}
		after := scheduleOf(t, problem, plan)
		early := func(s *models.Schedule) (steps []models.Execution) {
			for _, e := range inOrder(s) {
				if e.Ready = 0; e.Unit >= 0 && e.Start < shoptest.T(frozen) {
					steps = append(steps, e)
				}
			}
			return steps
		}
		if !slices.Equal(early(after), early(before)) {
			t.Fatalf("got %+v, want %+v", early(after), early(before))
		}
	})
}

// An operation is held back until its latest start, and then a tick longer.
func TestALatestStartIsTheLastThatDelaysNoOrder(t *testing.T) {
	dir := t.TempDir()
	shoptest.Property(t, func(t *rapid.T) {
		problem := plannable(t)
		plan := planOf(t, dir, problem, planners[0], scenarios.PlanOptions{})
		schedule := scheduleOf(t, problem, plan)
		for i, e := range schedule.Operations {
			step := plan.Step(plan.Trace.Operations[i])
			for tick := models.Time(0); tick < 2 && !step.Running; tick++ {
				lists, err := given.Compile(problem, shoptest.Bookings(problem.Shop, schedule), given.StartTimes, "")
				if err != nil {
					t.Fatal(err)
				}
				lists.Times[e.Operation] = step.Latest + tick
				state, delays := shoptest.Run(t, problem, sim.Options{}, given.Follow(problem, lists, given.StartTimes), sim.Future{}).State(), false
				for j, job := range plan.Trace.Jobs {
					delays = delays || state.Job(j).Finish > max(job.Finish, *cmp.Or(job.Due, &plan.Trace.End))
				}
				if delays != (tick == 1) {
					t.Fatalf("%+v at %v delays an order: %v", e, step.Latest+tick, delays)
				}
			}
		}
	})
}
