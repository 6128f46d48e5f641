package shoptest

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// T converts whole time units.
func T(units int) models.Time { return models.Time(units) * models.TimeUnit }

// Job returns a job from its release, due date, weight, and pairs of machine and time.
func Job(release, due int, weight float64, pairs ...int) models.Job {
	job := models.Job{Release: T(release), Due: T(due), Weight: weight}
	for i := 0; i < len(pairs); i += 2 {
		job.Operations = append(job.Operations, models.NewOperation(pairs[i], T(pairs[i+1]), 0))
	}
	return job
}

// Problem returns a weighted-tardiness problem on single machines.
func Problem(jobs ...models.Job) *sim.Problem {
	machines := 0
	for _, job := range jobs {
		for _, op := range job.Operations {
			machines = max(machines, op.Machine()+1)
		}
	}
	return &sim.Problem{Shop: &models.Shop{Machines: models.NumberedMachines(machines), Jobs: jobs}, Objective: models.WeightedTardiness}
}

// Property checks a property on inputs from a fixed seed, unless -rapid.seed gives another.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Awkward draws a problem with groups, revisits, releases, ties, and zero times, weights and
// holding costs, of at most so many jobs and operations in each.
func Awkward(t *rapid.T, jobs, steps int) *sim.Problem {
	whole := func(name string, least, most int) int { return rapid.IntRange(least, most).Draw(t, name) }
	shop := &models.Shop{Machines: models.NumberedMachines(whole("machines", 1, 3))}
	for m := range shop.Machines {
		shop.Machines[m].Units = max(1, whole("units", 0, 3))
	}
	for range whole("jobs", 1, jobs) {
		job := Job(max(0, whole("release", -6, 6)), whole("due", -2, 25), float64(whole("weight", 0, 4)))
		for range whole("steps", 1, steps) {
			machine := whole("machine", 0, len(shop.Machines)-1)
			job.Operations = append(job.Operations, models.NewOperation(machine, T(whole("time", 0, 7)), float64(max(0, whole("holding", -1, 2)))))
		}
		shop.Jobs = append(shop.Jobs, job)
	}
	return &sim.Problem{Shop: shop, Objective: models.WeightedTardiness}
}

// Outages draws up to most outages. They always leave a gap in which any operation fits.
func Outages(t *rapid.T, shop *models.Shop, most int) []models.Outage {
	var outages []models.Outage
	for range rapid.IntRange(0, most).Draw(t, "outages") {
		o := models.Outage{Machine: rapid.IntRange(0, len(shop.Machines)-1).Draw(t, "machine")}
		o.Unit = rapid.IntRange(models.AllUnits, shop.Machines[o.Machine].Units-1).Draw(t, "unit")
		o.Start = T(rapid.IntRange(0, 12).Draw(t, "start"))
		o.End = o.Start + T(rapid.IntRange(1, 5).Draw(t, "length"))
		if rapid.Bool().Draw(t, "repeats") && shop.Hours == nil {
			o.Every = T(40)
		}
		outages = append(outages, o)
	}
	return outages
}

// Disturb adds noise, failures and announced outages to a problem, or some of them.
func Disturb(t *rapid.T, problem *sim.Problem) {
	problem.Outages = Outages(t, problem.Shop, 2)
	if rapid.Bool().Draw(t, "noisy") {
		problem.Noise = models.Noise{
			Distribution: models.Distribution(rapid.IntRange(0, int(models.Bimodal)).Draw(t, "shape")),
			Level:        0.2, Whole: rapid.Bool().Draw(t, "whole"),
		}
	}
	if rapid.Bool().Draw(t, "fails") {
		for range problem.Shop.Machines {
			problem.Failures = append(problem.Failures, models.Failures{
				Up:        models.Spell{Distribution: models.Exponential, Mean: T(15)},
				Repair:    models.Spell{Distribution: models.Normal, Mean: T(3), CV: 0.6},
				BusyClock: rapid.Bool().Draw(t, "busy"), Restart: rapid.Bool().Draw(t, "restart"),
				RepairWhenClosed: problem.Shop.Hours != nil && rapid.Bool().Draw(t, "repairs at night"),
			})
		}
	}
}

// Failer is what testing.T and rapid.T have in common.
type Failer interface {
	Helper()
	Fatal(args ...any)
}

// Prepare returns a policy's plan for a problem.
func Prepare(t Failer, policy sim.Policy, problem *sim.Problem) *sim.Plan {
	t.Helper()
	plan, err := &sim.Plan{}, error(nil)
	if planner, ok := policy.(sim.Planner); ok {
		plan, err = planner.Plan(Context, problem.Undisturbed(), sim.NewSeed(1))
	}
	if hedger, ok := policy.(sim.Hedger); ok && err == nil {
		plan, err = hedger.Hedge(Context, problem, plan, sim.NewSeed(2))
	}
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// Run simulates a controller, checks the schedule and returns the floor.
func Run(t Failer, problem *sim.Problem, options sim.Options, controller sim.Controller, future sim.Future) *sim.Floor {
	t.Helper()
	options.Record = true
	floor := sim.NewFloor(problem, options)
	if err := floor.Run(Context, controller, future); err != nil {
		t.Fatal(err)
	}
	if problem.Shop.Arrivals == nil {
		outages := slices.Concat(options.Unannounced, problem.Outages)
		if err := Check(problem.Shop, outages, floor.Schedule()); err != nil {
			t.Fatal(err)
		}
	}
	return floor
}

// Execute plans, and runs the plan with everything going as planned.
func Execute(t Failer, policy sim.Policy, problem *sim.Problem) (*sim.Plan, *sim.Floor) {
	t.Helper()
	plan := Prepare(t, policy, problem)
	return plan, Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Future{})
}

// SequencesOf returns the order of operations on each unit in a floor's last run.
func SequencesOf(floor *sim.Floor) [][]int {
	sequences := make([][]int, floor.State().Units())
	for _, e := range floor.Schedule().Operations {
		sequences[e.Unit] = append(sequences[e.Unit], e.Operation)
	}
	return sequences
}

// Fact returns the number that a plan reports under a name.
func Fact(t Failer, plan *sim.Plan, name string) float64 {
	t.Helper()
	for _, fact := range plan.Facts {
		if fact.Name == name {
			return fact.Number
		}
	}
	t.Fatal("the plan has no fact", name)
	return 0
}
