package bollapragada

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// Two jobs of length 5 on one machine, both due at 20: one is held for 10 and the other for 5.
func TestAllThreeReleaseJustInTime(t *testing.T) {
	handover := Handover{IdleTime: ExpectedIdleTime, Rule: dispatch.ATC(2, 0)}
	for _, policy := range []sim.Policy{
		&BestOf39{handover}, &Anneal{Handover: handover, Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 5},
		&Proactive{Handover: handover, Heuristics: []Heuristic{PBH1, PBH2, PBH3, PBH4}, Iterations: 2, K: 2, Nodes: 100},
	} {
		_, floor := shoptest.Execute(t, policy, holding(shoptest.Problem(shoptest.Job(0, 20, 5, 0, 5), shoptest.Job(0, 20, 5, 0, 5)), 1))
		if got := floor.Value(models.TotalCost); got != 15 {
			t.Errorf("%T costs %v", policy, got)
		}
	}
}

// A job of length 10 is due at 50, with weight 40 and holding 1. Released at 40 it costs 10, and at
// 30 it costs 20. With failures it is 1 late on average from 40, which costs 41 more.
func TestTheBestPlanIsTheCheapestWhenExecuted(t *testing.T) {
	plans := []*sim.Plan{{Times: times(0)}, {Times: times(30)}, {Times: times(40)}, {Times: times(45)}}
	job := heldJob(50, 40, 1, 0, 10)
	for i, c := range []struct {
		ctx                    context.Context
		problem                *sim.Problem
		training, want, trials int
	}{
		{t.Context(), totalCost(job), 200, 2, 4},
		{t.Context(), failing(totalCost(job)), 200, 1, 800},
		{t.Context(), failing(totalCost(job)), budget.Auto, 1, 200},
		{ended(), failing(totalCost(job)), 200, 0, 0},
	} {
		h, trials := Handover{Rule: byRM.Rule, Training: c.training}, 0
		got, err := h.best(c.ctx, newSetting(c.problem), plans, func(plan *sim.Plan) sim.Controller {
			trials++
			return h.execute(c.problem, plan)
		}, sim.NewSeed(1))
		if err != nil || got != plans[c.want] || trials != c.trials {
			t.Errorf("case %d: chose %v in %d trials, %v", i, got.Times, trials, err)
		}
	}
}

// Machine 1 should wait for the urgent job and run it from 2 to 4, at no cost. A rule that never
// waits starts the other job's second step at 1.
func TestTheScheduleItselfRunsUntilItIsDisturbed(t *testing.T) {
	calm := func() *sim.Problem {
		return shoptest.Problem(shoptest.Job(0, 4, 10, 0, 2, 1, 2), shoptest.Job(0, 9, 1, 2, 1, 1, 5))
	}
	for name, c := range map[string]struct {
		problem *sim.Problem
		keep    bool
		options sim.Options
		want    int
	}{
		"kept":                  {calm(), true, sim.Options{}, 9},
		"not asked for":         {calm(), false, sim.Options{}, 6},
		"failures are foreseen": {failing(calm()), true, sim.Options{}, 6},
		"an outage":             {calm(), true, outage(1, 20), 6},
	} {
		policy := &Anneal{Handover: Handover{Rule: byRM.Rule, KeepSchedule: c.keep}, Runs: 1, Hot: 1, Cold: 1, Cooling: 0.5, Moves: 50}
		floor := shoptest.Run(t, c.problem, c.options, policy.Controller(c.problem, shoptest.Prepare(t, policy, c.problem)), sim.Future{})
		all := floor.Schedule().Operations
		if got := all[slices.IndexFunc(all, func(e models.Execution) bool { return e.Operation == 3 })].End; got != shoptest.T(c.want) {
			t.Errorf("%s: the second job ends at %v, want %d", name, got, c.want)
		}
	}
}

func TestAKeptScheduleCostsWhatWasPlanned(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 5, 3)
		problem.Objective, problem.Outages = models.TotalCost, shoptest.Outages(t, problem.Shop, 2)
		policy := pbh1(2)
		policy.KeepSchedule, policy.IdleTime = true, rapid.SampledFrom([]IdleTime{NoIdleTime, ExpectedIdleTime, SampledIdleTime}).Draw(t, "idle")
		if plan, floor := shoptest.Execute(t, policy, problem); !shoptest.Close(floor.Value(models.TotalCost), plan.Cost) {
			t.Fatalf("planned %v and ran %v", plan.Cost, floor.Value(models.TotalCost))
		}
	})
}

// A job of length 10 takes 11 on average, so just in time is 89, and sampling must not shift that.
func TestSampledIdleTimeKeepsTheMeanRelease(t *testing.T) {
	s := newSetting(failing(totalCost(heldJob(100, 5, 1, 0, 10))))
	release := func(idle IdleTime, seed sim.Seed) float64 {
		timed, _, _ := s.dispatched(dispatch.FIFO)
		plan := (&Handover{IdleTime: idle}).releases(t.Context(), s, timed, seed)
		if got := timed.End[0] - timed.Start[0]; got != shoptest.T(11) {
			t.Fatalf("%s: the schedule has a duration of %v", idle, got)
		}
		return plan.Times[0].Float()
	}
	sample := make([]float64, 400)
	for i := range sample {
		sample[i] = release(SampledIdleTime, sim.NewSeed(1).At(i))
	}
	// One draw has a deviation of 1.94, and the mean of ten 0.61.
	if mean, sd := stat.MeanStdDev(sample, nil); math.Abs(mean-89) > 0.1 || math.Abs(sd-0.61) > 0.1 || release(ExpectedIdleTime, 0) != 89 || release(NoIdleTime, 0) != 0 {
		t.Errorf("sampled releases have mean %v and deviation %v", mean, sd)
	}
}

// No budget here could be spent in a test's time.
func TestPlanningStopsWithItsContext(t *testing.T) {
	const endless = 1e9
	problem, handover := failing(paperProblem(0)), Handover{IdleTime: SampledIdleTime, Training: endless}
	for _, c := range []struct {
		policy interface {
			sim.Policy
			sim.Hedger
		}
		want sim.Fact
	}{
		{&Proactive{Handover: handover, Heuristics: []Heuristic{PBH2, PBH3}, Iterations: endless, Nodes: 10}, sim.Fact{Name: "heuristic", Text: "pbh2"}},
		{&Anneal{Handover: handover, Runs: endless, Hot: 700, Cold: 1, Cooling: 1, Moves: endless}, sim.Fact{Name: "schedules"}},
		{&BestOf39{handover}, sim.Fact{Name: "winner", Text: "edd, immediate"}},
	} {
		plan, err := c.policy.Hedge(ended(), problem, nil, 1)
		if err != nil || plan.Facts[0] != c.want {
			t.Fatalf("%T: %+v, %v", c.policy, plan, err)
		}
		shoptest.Run(t, problem, sim.Options{}, c.policy.Controller(problem, plan), sim.Future{})
	}
}
