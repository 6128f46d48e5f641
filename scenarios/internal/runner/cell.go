// Package runner does a study's work, and derives its tables from what is stored.
//
// A run is a list of independent pieces: a plan, or a block of replications of one policy on one
// instance at one point. Threads, a resumed run and the shards on a cluster all work through that
// list, and meet only in the store.
package runner

import (
	"cmp"
	"fmt"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/digest"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/scenarios/internal/study"
	"github.com/shopsim/shopsim/sim"
)

// Cell is one policy on one instance at one point, under one of its plans.
type Cell struct {
	Point    *study.Point
	Instance *spec.Instance
	Policy   *spec.Policy

	// Of the point's replications, counted from 0, the cell has those that leave planNumber when divided by plans.
	planNumber, plans int
	// part, if set, is planned in place of the instance's whole problem.
	part *sim.Problem
	// random says that the problem's futures differ.
	random bool
	// The keys of its runs, of its plan as a Planner, and of its plan as a Hedger.
	runs, plan, hedge store.Key
}

// cellsOf returns the cells by point, instance, policy and plan. Keys leave out labels, levels and
// file names, so equal work is done once, and is found again after the scenario has grown.
func cellsOf(s *study.Study) []Cell {
	var cells []Cell
	shops := shopDigests{}
	for i := range s.Points {
		point := &s.Points[i]
		for _, instance := range point.Instances {
			problem, options := point.Problem(instance)
			in := shops.inputsOf(digest.Of(s.Manifest.Build.SHA256, s.Manifest.Processor, instance.Seed), problem, options)
			random := problem.IsRandom()
			for _, p := range s.Manifest.Points[i].Policies {
				c := Cell{Point: point, Instance: instance, Policy: &point.Policies[p], random: random}
				identity := c.Policy.IdentityOn(instance)
				for c.plans = point.PlansOf(c.Policy); c.planNumber < c.plans; c.planNumber++ {
					c.runs = keyOf(in.runs, identity, c.planNumber, c.plans)
					c.plan = keyOf(in.plan, identity, c.planNumber)
					c.hedge = keyOf(in.hedge, identity, c.planNumber)
					cells = append(cells, c)
				}
			}
		}
	}
	return cells
}

func keyOf(values ...any) store.Key {
	sum := digest.Of(values...)
	return store.Key(sum[:])
}

// inputs has the digest of all that each stage of the work is handed, apart from the policy.
type inputs struct{ plan, hedge, runs digest.Sum }

// shopDigests lets the points of a sweep share the digest of a shop, which may be large.
type shopDigests map[*models.Shop]digest.Sum

// inputsOf takes for common the digest of what every stage depends on.
func (known shopDigests) inputsOf(common digest.Sum, problem *sim.Problem, options sim.Options) inputs {
	of := func(p sim.Problem) digest.Sum {
		shop, found := known[p.Shop]
		if !found {
			shop = digest.Of(p.Shop)
			known[p.Shop] = shop
		}
		p.Shop = nil
		return digest.Of(common, shop, p)
	}
	whole := of(*problem)
	return inputs{
		plan:  digest.Of("plan", of(*problem.Undisturbed())),
		hedge: digest.Of("hedge", whole),
		runs:  digest.Of("runs", whole, options),
	}
}

// runCount returns how many of the point's replications are the cell's.
func (c *Cell) runCount() int { return (c.Point.Replications - c.planNumber + c.plans - 1) / c.plans }

// replication returns which of the point's replications one of the cell's runs is. Both count from 0.
func (c *Cell) replication(run int) int { return c.planNumber + run*c.plans }

// onlyRunKey holds the one run that stands for all, where nothing in it is random.
func (c *Cell) onlyRunKey() store.Key { return store.KeyOf(append(c.runs[:], "only"...)) }

// planSeed returns the stream for a stage of the cell's plan.
func (c *Cell) planSeed(stage string) sim.Seed { return c.Instance.Seed.For(stage).At(c.planNumber) }

// future returns what chance brings in a replication, counted from 0. The policy has no part in it.
func (c *Cell) future(replication int) sim.Future {
	if !c.random && c.Policy.Foresight() == sim.SeesAll {
		replication = 0 // its rehearsals may draw, unseen by the floor
	}
	return Future(c.Instance, replication)
}

// floor returns the cell's problem, and a floor for its real runs.
func (c *Cell) floor(record bool) (*sim.Problem, *sim.Floor) {
	problem, options := c.Point.Problem(c.Instance)
	options.Foresight, options.Record = c.Policy.Foresight(), record
	return problem, sim.NewFloor(problem, options)
}

// Failure is a piece of work that ended in an error.
type Failure struct {
	Cell *Cell
	// Replication counts from 1, and is 0 for a failure in planning.
	Replication int
	Err         error
}

// Reproducing returns a replication whose trace meets the same failure.
func (f *Failure) Reproducing() int { return cmp.Or(f.Replication, f.Cell.replication(0)+1) }

func (f *Failure) Error() string {
	stage := "planning"
	if f.Replication > 0 {
		stage = fmt.Sprint("replication ", f.Replication)
	}
	return fmt.Sprintf("policy %q, instance %q, %s, %v", f.Cell.Policy.Label, f.Cell.Instance.Shop.Name, stage, f.Err)
}

func (f *Failure) Unwrap() error { return f.Err }

// guard turns a panic in a policy's code into an error.
func guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("at time 0: the policy panicked: %v", cause)
		}
	}()
	return call()
}

// sharedPlan returns the key of the first plan that the cell needs, if it needs one.
func (c *Cell) sharedPlan() (store.Key, bool) {
	if _, plans := c.Policy.Policy.(sim.Planner); plans {
		return c.plan, true
	}
	return c.hedge, c.Policy.Plans()
}
