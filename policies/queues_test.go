package policies_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// backlog draws a shop with long queues. Its numbers are few and whole, so that indexes tie; or whole seconds
// that ticks cannot hold; or any at all; or so large that floats round them.
func backlog(t *rapid.T) *sim.Problem {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	numbers := rapid.SampledFrom([]string{"whole", "seconds", "any", "huge"}).Draw(t, "numbers")
	shop := &models.Shop{Machines: models.NumberedMachines(1 + random.IntN(3))}
	for m := range shop.Machines {
		shop.Machines[m].Units = max(1, random.IntN(4))
	}
	upTo := func(most int) models.Time {
		switch numbers {
		case "seconds":
			return models.TimeOf(float64(random.IntN(3*most+1)) / 3)
		case "any":
			return models.TimeOf(float64(most) * random.Float64())
		case "huge":
			return shoptest.T(random.IntN(most+1))<<26 + models.Time(random.IntN(4))
		}
		return shoptest.T(random.IntN(most + 1))
	}
	pick := func(values ...int) int { return values[random.IntN(len(values))] }
	jobs := 130 * len(shop.Machines)
	earliestDue, dues, releases := upTo(pick(0, 200, 5000)), pick(0, 20, 600, 6000), pick(0, 0, 50, 150)
	weights, holding := pick(1, 2, 7), pick(0, 0, 1, 2)
	for len(shop.Jobs) < jobs {
		job := models.Job{Release: upTo(releases), Due: earliestDue + upTo(dues), Weight: []float64{1, 2, 0.1, 0.3, 3, 0, 4}[random.IntN(weights)]}
		for range 1 + random.IntN(2) {
			job.Operations = append(job.Operations, models.NewOperation(random.IntN(len(shop.Machines)), upTo(7), float64(random.IntN(holding+1))))
		}
		for range pick(1, 1, 1, 3) {
			job.Operations = slices.Clone(job.Operations)
			shop.Jobs = append(shop.Jobs, job)
		}
	}
	problem := &sim.Problem{Shop: shop, Objective: models.WeightedTardiness}
	if numbers == "seconds" {
		shop.Seconds = models.SecondsIn(time.Hour)
	}
	if numbers != "huge" && rapid.Bool().Draw(t, "furnished") {
		shoptest.Furnish(t, shop, shoptest.SomeOf(t, models.Shifts|models.Alternatives|models.Changeovers|models.Waits|models.WorkInProgress))
		shoptest.Disturb(t, problem)
	}
	return problem
}

// scanning is a rule's controller that leaves the choice from long queues to a scan, or counts its indexes.
type scanning struct {
	dispatch.Keyed
	routing sim.Routing
	indexes *int
}

func (c scanning) Routing() sim.Routing { return c.routing }

func (c scanning) IndexQueue(s *sim.State, machine int, spare sim.QueueIndex) (index sim.QueueIndex) {
	if c.indexes != nil {
		if index = c.Keyed.IndexQueue(s, machine, spare); index != nil {
			*c.indexes++
		}
	}
	return index
}

func TestLongQueuesGiveTheChoicesOfAScan(t *testing.T) {
	rules := [][]string{
		{"edd"}, {"wspt"}, {"formula", "index=d - 2*R + sqrt(p)"}, {"pt_winq"}, {"slack"}, {"cr"}, {"srpt"}, {"mdd"}, {"mod"}, {"wmod"}, {"hyb"},
		{"wcovert"}, {"atc"}, {"atc", "k=0.001", "b=0.3"}, {"atcs"}, {"atcs", "k2=0.01"}, {"least_setup"}, {"exp_et"}, {"exp_et", "k=0.2"},
	}
	indexes := make([]int, len(rules))
	shoptest.Property(t, func(t *rapid.T) {
		problem, routing := backlog(t), rapid.IntRange(0, len(dispatch.Routings)-1).Draw(t, "routing")
		settings := []string{"release=immediate", "schedule=" + rapid.SampledFrom([]string{"non_delay", "active"}).Draw(t, "schedule")}
		floor := sim.NewFloor(problem, sim.Options{Record: true})
		for i, rule := range rules {
			run := func(indexes *int) []models.Execution {
				controller, _ := build(t, rule[0], slices.Concat(rule[1:], settings)...).Controller(problem, nil).(dispatch.Keyed)
				if err := floor.Run(t.Context(), scanning{controller, sim.Routing(routing), indexes}, sim.Sample(1)); err != nil {
					t.Fatal(err)
				}
				return slices.Clone(floor.Schedule().Operations)
			}
			for want, got := run(nil), run(&indexes[i]); len(want) > 0; want, got = want[1:], got[1:] {
				if got[0] != want[0] {
					t.Fatalf("%v started %+v, where a scan starts %+v", rule, got[0], want[0])
				}
			}
		}
	})
	if i := slices.Index(indexes, 0); i >= 0 {
		t.Fatalf("no queue had an index under %v", rules[i])
	}
}

// Each job has its own family, so that a search reads as much as a scan, and the index turns to scanning.
func TestALongQueueOfManyClassesGivesTheChoicesOfAScan(t *testing.T) {
	random, jobs := rand.New(rand.NewPCG(1, 1)), make([]models.Job, 400)
	for j := range jobs {
		jobs[j] = shoptest.Job(random.IntN(99), random.IntN(2000), 1, 0, 1+random.IntN(7))
		jobs[j].Operations[0] = jobs[j].Operations[0].WithFamily(models.Family(j + 1))
	}
	for _, way := range []models.AtClose{models.Pause, models.Avoid} {
		problem := shoptest.Problem(jobs...)
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithAtClose(way) })
		problem.Shop.Families = models.NumberedFamilies(len(jobs))
		problem.Shop.Setups = models.NewSetups(problem.Shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(1)}})
		shoptest.WithShifts(problem.Shop, shoptest.Daily(6, 22))
		for _, active := range []bool{false, true} {
			rule, indexes := dispatch.New(dispatch.ATCS(3, 1, 2), active), 0
			want := shoptest.Run(t, problem, sim.Options{}, scanning{Keyed: rule}, sim.Future{}).Schedule().Operations
			got := shoptest.Run(t, problem, sim.Options{}, scanning{Keyed: rule, indexes: &indexes}, sim.Future{}).Schedule().Operations
			if indexes == 0 || !slices.Equal(got, want) {
				t.Errorf("at close %v, active %v: %d indexes gave another schedule than a scan", way, active, indexes)
			}
		}
	}
}
