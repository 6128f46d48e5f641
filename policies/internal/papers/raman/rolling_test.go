package raman

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func replanning(rolling, onVariation bool) *GSP {
	return &GSP{Schedules: 1000, ReplanSchedules: 100, Breadth: 10, ReplanWork: budget.Auto, Rolling: rolling, OnVariation: onVariation}
}

// roll plans and runs. It returns the controller, and the jobs in the order of their operations' starts.
func roll(t *testing.T, policy *GSP, problem *sim.Problem, options sim.Options) (c *rolling, jobs []int) {
	t.Helper()
	c = newRolling(policy, problem, shoptest.Prepare(t, policy, problem))
	for _, e := range shoptest.Run(t, problem, options, c, sim.Future{}).Schedule().Operations {
		jobs = append(jobs, e.Job)
	}
	return c, jobs
}

// Once machine 1 is known to be down for long, its job is lost anyway and should yield machine 0.
func TestGSPPlansAgainAtAFailure(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(1, 12, 9, 0, 5, 1, 5), shoptest.Job(1, 10, 1, 0, 5))
	problem.Failures = []models.Failures{{}, {Up: models.Spell{Mean: models.MaxTime}, Repair: models.Spell{Mean: shoptest.T(50)}}}
	failure := sim.Options{Unannounced: []models.Outage{{Machine: 1, End: shoptest.T(50)}}}
	for rolling, want := range map[bool]int{false: 0, true: 1} {
		if _, jobs := roll(t, replanning(rolling, false), problem, failure); jobs[0] != want {
			t.Errorf("rolling %v: got %v", rolling, jobs)
		}
	}
}

// In the order 0, 1, 2 all are on time. If job 0 takes 4, that order costs 18 more and 0, 2, 1 only 11.
func TestGSPPlansAgainOnVariationIfAsked(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 1), shoptest.Job(0, 3, 1, 0, 2), shoptest.Job(0, 6, 5, 0, 3))
	overrun := sim.Options{Actual: map[int]models.Time{0: shoptest.T(4)}}
	for asked, want := range map[bool][]int{false: {0, 1, 2}, true: {0, 2, 1}} {
		if _, jobs := roll(t, replanning(!asked, asked), problem, overrun); !slices.Equal(jobs, want) {
			t.Errorf("on variation %v: got %v", asked, jobs)
		}
	}
}

func TestGSPPlansAgainOnlyForNews(t *testing.T) {
	problem := shoptest.Problem(slices.Repeat(cheapFirst(0, 1), 3)...)
	problem.Outages = []models.Outage{{Start: shoptest.T(1), End: shoptest.T(3)}}
	if c, _ := roll(t, replanning(true, true), problem, sim.Options{}); c.budget.Spent() != 0 {
		t.Errorf("all went as planned, but it did work of %v", c.budget.Spent())
	}
	// One repair is one plan, here of two schedules: that in force and the first new one. Six jobs wait.
	policy := replanning(true, false)
	policy.ReplanSchedules, problem.Outages = 1, nil
	c, _ := roll(t, policy, problem, sim.Options{Unannounced: []models.Outage{{End: shoptest.T(1)}}})
	if plans := 2.0; c.budget.Spent() != plans*2*(6+6.0/jobsCopiedPerOperation) {
		t.Errorf("a failure and a repair took work of %v", c.budget.Spent())
	}
}

// A new plan of one schedule is plain MOD, which is worse than the first plan.
func TestBetterDueDatesStayInForce(t *testing.T) {
	policy := replanning(true, false)
	policy.ReplanSchedules = 1
	failure := sim.Options{Unannounced: []models.Outage{{End: shoptest.T(1)}}}
	if _, jobs := roll(t, policy, shoptest.Problem(cheapFirst(0, 1)...), failure); jobs[0] != 1 {
		t.Errorf("got %v", jobs)
	}
}

func dynamicShop(jobs int) *sim.Problem {
	return &sim.Problem{Objective: models.MeanTardiness, Shop: &models.Shop{
		Machines: models.NumberedMachines(3),
		Arrivals: &models.Arrivals{
			Routing: models.Routing{Machines: 3, Operations: [2]int{1, 3}, Times: [2]int{1, 9}},
			MeanGap: shoptest.T(4), Warmup: 10, Measured: jobs, Due: &models.WorkContent{Factor: 2},
		},
	}}
}

// The floor lets in two known jobs, which the controller of a dynamic shop takes for random arrivals.
func TestGSPPlansAgainAtAnArrival(t *testing.T) {
	static, dynamic := shoptest.Problem(cheapFirst(0, 1)...), dynamicShop(2)
	dynamic.Shop.Machines, dynamic.Objective = static.Shop.Machines, static.Objective
	for rolling, want := range map[bool]float64{false: 11, true: 4} {
		floor := shoptest.Run(t, static, sim.Options{}, replanning(rolling, false).Controller(dynamic, &sim.Plan{}), sim.Future{})
		if got := floor.Value(static.Objective); got != want {
			t.Errorf("rolling %v: got %v, want %v", rolling, got, want)
		}
	}
}

func TestWithoutWorkADynamicShopRunsByLooseDueDates(t *testing.T) {
	problem, policy := dynamicShop(60), replanning(true, false)
	policy.ReplanWork = 0
	got := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Sample(1))
	if want := shoptest.Run(t, problem, sim.Options{}, looseMOD, sim.Sample(1)); !reflect.DeepEqual(got.Schedule(), want.Schedule()) {
		t.Error("the schedules differ")
	}
}

// watched notes when its controller plans.
type watched struct {
	*rolling
	plans []models.Time
}

func (w *watched) Observe(s *sim.State, events []sim.Event) {
	before := w.budget.Spent()
	w.rolling.Observe(s, events)
	if w.budget.Spent() > before {
		w.plans = append(w.plans, s.Now())
	}
}

func TestAShortBudgetIsKeptAndLastsToTheEndOfTheRun(t *testing.T) {
	static := shoptest.Problem(slices.Repeat(cheapFirst(0, 1), 10)...)
	static.Noise.Level = 0.1
	for _, problem := range []*sim.Problem{static, dynamicShop(200)} {
		policy := replanning(true, true)
		policy.ReplanWork, policy.ReplanSchedules = 1500, 20
		w := &watched{rolling: newRolling(policy, problem, shoptest.Prepare(t, policy, problem))}
		end := shoptest.Run(t, problem, sim.Options{}, w, sim.Sample(1)).State().Now()
		if spent := w.budget.Spent(); spent < 1200 || spent > 1600 || w.plans[len(w.plans)-1] < end*2/3 {
			t.Errorf("work of %v, at %v in a run of %v", spent, w.plans, end)
		}
	}
}

func TestOnePlanCannotOutspendTheReplication(t *testing.T) {
	policy := replanning(true, false)
	policy.Schedules, policy.ReplanSchedules, policy.ReplanWork = 1, 1e9, 250
	failure := sim.Options{Unannounced: []models.Outage{{End: shoptest.T(1)}}}
	// A schedule is work of 25, and a search finishes its step of at most two more.
	c, _ := roll(t, policy, shoptest.Problem(slices.Repeat(cheapFirst(0, 1), 10)...), failure)
	if spent := c.budget.Spent(); spent < 250 || spent > 300 {
		t.Errorf("work of %v", spent)
	}
}

func TestTheAutomaticBudgetGrowsWithADynamicRun(t *testing.T) {
	for jobs, want := range map[int]float64{10: 30e6, 9990: 10_000 * 200_000} {
		c := newRolling(replanning(true, false), dynamicShop(jobs), &sim.Plan{})
		if c.budget != budget.New(want, 10+jobs) {
			t.Errorf("%d jobs: %+v", jobs, c.budget)
		}
	}
}

// endsAfter is a context that ends once it has been asked so many times.
type endsAfter struct {
	context.Context
	looks int
}

func (c *endsAfter) Err() error {
	c.looks--
	if c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestALaterPlanStopsWithTheRunsContext(t *testing.T) {
	problem, policy := shoptest.Problem(slices.Repeat(cheapFirst(0, 1), 10)...), replanning(true, false)
	c := newRolling(policy, problem, shoptest.Prepare(t, policy, problem))
	floor := sim.NewFloor(problem, sim.Options{Unannounced: []models.Outage{{End: shoptest.T(1)}}})
	if err := floor.Run(&endsAfter{t.Context(), 4}, c, sim.Future{}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if trials := c.reviser.floor.Trials; trials > 6 {
		t.Errorf("%d trials", trials)
	}
}
