// Package runner does a study's work, and derives its tables from what is stored.
//
// A run is a list of independent pieces: a plan, or a block of replications of one policy on one
// instance at one point. Threads, a resumed run and the shards on a cluster all work through that
// list, and meet only in the store.
package runner

import (
	"fmt"

	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/scenarios/internal/study"
	"github.com/shopsim/shopsim/sim"
)

// Cell is one policy on one instance at one point.
type Cell struct {
	Point    *study.Point
	Instance *spec.Instance
	Policy   *spec.Policy

	// The keys of its replications, of its plan as a Planner, and of its plan as a Hedger.
	runs, plan, hedge store.Key
}

// cellsOf returns the cells in the order of results.csv. Keys leave out labels, levels and file names,
// so equal work is done once, and is found again after the scenario has grown.
func cellsOf(s *study.Study) []Cell {
	var cells []Cell
	for i := range s.Points {
		point := &s.Points[i]
		for _, instance := range point.Instances {
			problem, options := point.Problem(instance)
			calm := problem.Undisturbed()
			planned := store.KeyOf(fmt.Appendln(nil, s.Manifest.Build.SHA256, s.Manifest.Processor, instance.Digest, calm.Objective, calm.Outages, calm.Failures))
			known := store.KeyOf(fmt.Appendln(planned[:], problem.Noise, problem.Failures))
			real := store.KeyOf(fmt.Appendln(known[:], options.Unannounced))
			for _, p := range s.Manifest.Points[i].Policies {
				policy := &point.Policies[p]
				key := func(of store.Key) store.Key { return store.KeyOf(append(of[:], policy.Identity...)) }
				cells = append(cells, Cell{point, instance, policy, key(real), key(planned), key(known)})
			}
		}
	}
	return cells
}

// future returns what chance brings in a replication, counted from 0. The policy has no part in it.
func (c *Cell) future(replication int) sim.Future {
	return sim.Sample(c.Instance.Seed.For("replications").At(replication))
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
