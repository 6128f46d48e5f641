// Package plantest has what the tests of the optimizers share.
package plantest

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// SmallProblem draws a shop that brute force can solve.
func SmallProblem(t *rapid.T) *sim.Problem {
	problem := shoptest.Awkward(t, 3, 2)
	problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
	return problem
}

// RandomShop has jobs that visit each machine once, with due dates that many miss.
func RandomShop(jobs, machines int) *sim.Problem {
	routing := models.Routing{Machines: machines, Operations: [2]int{machines, machines}, Times: [2]int{1, 99}}
	shop := generate.Random(routing, jobs, sim.NewSeed(1).Rand())
	for j := range shop.Jobs {
		shop.Jobs[j].Due, shop.Jobs[j].Weight = shop.Jobs[j].Work()+shoptest.T(20*j), float64(1+j%3)
	}
	return &sim.Problem{Shop: shop, Objective: models.WeightedTardiness}
}

// Watcher dispatches first in, first out, after a look at the state.
type Watcher func(*sim.State)

// Choose implements [sim.Controller].
func (look Watcher) Choose(s *sim.State, _ int, _ []sim.Waiting) sim.Decision {
	look(s)
	return sim.Start(0)
}

// Clockwork returns failures at fixed times.
func Clockwork(up, repair int) models.Failures {
	return models.Failures{
		Up:     models.Spell{Distribution: models.Constant, Mean: shoptest.T(up)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(repair)},
	}
}

// Countdown is a context that ends after it has been asked so many times.
type Countdown struct {
	context.Context
	Left  int
	mutex sync.Mutex
}

// Err counts one more check.
func (c *Countdown) Err() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.Left--; c.Left < 0 {
		return context.Canceled
	}
	return nil
}

// After returns a Countdown.
func After(t *testing.T, checks int) *Countdown {
	return &Countdown{Context: t.Context(), Left: checks}
}

// AllFeatures is every feature that a shop may have.
const AllFeatures = models.Ranges<<1 - 1

// Mixed draws an awkward shop with some features and announced outages, in which nothing is random.
func Mixed(t *rapid.T, jobs, steps int, objectives ...models.Measure) *sim.Problem {
	problem := shoptest.Awkward(t, jobs, steps)
	problem.Objective = rapid.SampledFrom(objectives).Draw(t, "objective")
	features := AllFeatures
	if rapid.Bool().Draw(t, "some") {
		features = shoptest.SomeOf(t, AllFeatures)
	}
	shoptest.Furnish(t, problem.Shop, features)
	shoptest.Disturb(t, problem)
	return problem.Undisturbed()
}

// Objectives lists all objectives, and those with inventory once more.
func Objectives() []models.Measure {
	all := slices.DeleteFunc(models.Measures(), func(m models.Measure) bool { return !m.IsObjective() })
	return append([]models.Measure{models.TotalCost, models.InventoryCost}, all...)
}

// AtRandom returns a schedule with a random order, and each operation on any unit that can run it.
func AtRandom(g *schedule.Graph, random *rand.Rand) *schedule.Schedule {
	s := g.Fit(&schedule.Schedule{})
	s.Order = random.Perm(len(g.Ops))
	g.Mend(s.Order, random.IntN(2) == 0)
	for op := range g.Ops {
		if options := g.Options(op); !g.Ops[op].IsWait() {
			machine := g.Machines[options[random.IntN(len(options))].Machine]
			s.Unit[op] = machine.First + random.IntN(machine.Units())
		}
	}
	g.Time(s)
	return s
}

// CheckOrder fails unless a list has each operation once, and after its predecessors.
func CheckOrder(t *rapid.T, g *schedule.Graph, order []int) {
	placed := map[int]bool{}
	for _, op := range order {
		for before := range g.Predecessors(op) {
			if !placed[before] {
				t.Fatalf("%v has %d before %d", order, op, before)
			}
		}
		placed[op] = true
	}
	if len(order) != len(g.Ops) || len(placed) != len(g.Ops) {
		t.Fatalf("%v is not all of %d operations", order, len(g.Ops))
	}
}

// With draws an awkward shop with some of the given features, and without outages.
func With(t *rapid.T, jobs, steps int, features models.Features, objectives ...models.Measure) *sim.Problem {
	problem := shoptest.Awkward(t, jobs, steps)
	problem.Objective = rapid.SampledFrom(objectives).Draw(t, "objective")
	shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, features))
	return problem
}

// Random draws a source of random numbers.
func Random(t *rapid.T) *rand.Rand { return sim.NewSeed(rapid.Int64().Draw(t, "seed")).Rand() }
