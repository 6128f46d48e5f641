// Package maddox has the method of Maddox and Birge, "Using Second Moment Information in Stochastic
// Scheduling", University of Michigan technical report 96-1, 1996.
package maddox

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/duration"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// SecondMoment keeps a whole schedule, and each time an operation ends asks whether another should
// take the next place on that unit (section 2).
type SecondMoment struct {
	// WorstCase judges schedules by the upper bound on expected tardiness, and not by the lower.
	WorstCase bool
	// C widens the set of replacements by so many standard deviations.
	C float64
	// UpdateSuccessors also tries each replacement with its job's later operations moved up.
	UpdateSuccessors bool
	ATC              *dispatch.Rule
}

// Check implements [sim.Checker]. The work of a replication grows with the fourth power of the
// shop's size under the worst case, and with the square otherwise.
func (p *SecondMoment) Check(problem *sim.Problem) error {
	const mostForWorstCase, most = 1000, 20_000
	switch operations := problem.Shop.Operations(); {
	case p.WorstCase && operations > mostForWorstCase:
		return fmt.Errorf("the worst-case bound would take hours on %d operations; its limit is %d", operations, mostForWorstCase)
	case operations > most:
		return fmt.Errorf("updating at each completion would take hours on %d operations; the limit is %d", operations, most)
	}
	return nil
}

// Hedge implements [sim.Hedger]. The plan is ATC's schedule on expected durations.
func (p *SecondMoment) Hedge(_ context.Context, problem *sim.Problem, _ *sim.Plan, _ sim.Seed) (*sim.Plan, error) {
	expected := duration.New(problem).Expected()
	floor := trial.New(expected, true)
	plan := &sim.Plan{Cost: floor.Planned(p.ATC), Costed: true}
	if floor.Err() != nil {
		return nil, floor.Err()
	}
	plan.Sequences, plan.Facts = graph.SequencesOf(floor.Floor), []sim.Fact{trial.Count("best_case", plan.Cost)}
	if p.WorstCase {
		u := p.newUpdater(problem, plan)
		u.Graph = graph.Of(expected)
		u.describe()
		plan.Facts = append(plan.Facts, trial.Count("worst_case", u.judge(u.Recorded(floor.Floor), math.Inf(1))))
	}
	return plan, nil
}

// Controller implements [sim.Policy].
func (p *SecondMoment) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return p.newUpdater(problem, plan)
}

func (p *SecondMoment) newUpdater(problem *sim.Problem, plan *sim.Plan) *updater {
	return &updater{
		Follower: graph.Follow(plan), Graph: graph.Remaining(problem), policy: p, shop: problem.Shop,
		durations: duration.New(problem), worst: worstCase{tolerance: 1e-3, sweeps: 30},
	}
}

type updater struct {
	*graph.Follower
	*graph.Graph
	policy    *SecondMoment
	shop      *models.Shop
	durations *duration.Model
	worst     worstCase

	sd             []float64 // by operation of the graph
	current, other graph.Schedule
	// Sequences of the graph's operations, by unit.
	standing, replaced, best [][]int
	nodes                    []int
}

// describe notes the operations' standard deviations.
func (u *updater) describe() {
	u.sd = u.sd[:0]
	for _, job := range u.Jobs {
		ops := u.shop.Jobs[job.Index].Operations
		for _, op := range ops[len(ops)-(job.End-job.First):] {
			_, sd := u.durations.Moments(op.Machine(), op.Time())
			u.sd = append(u.sd, float64(sd))
		}
	}
}

func (u *updater) Observe(s *sim.State, events []sim.Event) {
	loaded := false
	for _, e := range events {
		if e.Kind != sim.Completion {
			continue
		}
		if !loaded {
			u.Load(s)
			u.Retime(u.durations.Mean)
			u.describe()
			u.nodes, loaded = u.Nodes(u.nodes), true
		}
		u.update(e.Unit, u.Machines[s.MachineOf(e.Unit)])
	}
}

func copySequences(to, from [][]int) [][]int {
	to = slices.Grow(to[:0], len(from))[:len(from)]
	for unit := range from {
		to[unit] = append(to[unit][:0], from[unit]...)
	}
	return to
}

// update carries out the steps of section 2.2 for a unit that has come free.
func (u *updater) update(unit int, machine graph.Machine) {
	u.standing = copySequences(u.standing, u.Left())
	for _, sequence := range u.standing {
		for i, number := range sequence {
			sequence[i] = u.nodes[number]
		}
	}
	u.Arrange(&u.current, u.standing)
	u.Time(&u.current)
	// The paper takes it that the unit has a next operation. If it has none, it may take over the
	// next of another unit.
	next, window := graph.None, models.Never
	if len(u.standing[unit]) > 0 {
		next = u.standing[unit][0]
		window = u.current.End[next] + models.Time(1).Scale(u.policy.C*u.sd[next])
	}
	least, improved := math.NaN(), false
	for from := machine.First; from < machine.End; from++ {
		for at, op := range u.standing[from] {
			if u.current.Start[op] >= window || next == graph.None && at > 0 {
				break
			}
			if op == next {
				continue
			}
			u.replaced = copySequences(u.replaced, u.standing)
			passed := u.replace(unit, from, at)
			for changed := true; changed; changed, passed = u.policy.UpdateSuccessors && u.updateSuccessors(op, passed), nil {
				if !u.Arrange(&u.other, u.replaced) {
					continue // a cycle
				}
				if u.Time(&u.other); math.IsNaN(least) {
					least = u.judge(&u.current, math.Inf(1))
				}
				if cost := u.judge(&u.other, least); graph.Below(cost, least) {
					least, improved, u.best = cost, true, copySequences(u.best, u.replaced)
				}
			}
		}
	}
	if improved {
		numbers := copySequences(nil, u.best)
		for _, sequence := range numbers {
			for i, op := range sequence {
				sequence[i] = u.Ops[op].Number
			}
		}
		u.Reset(numbers, nil)
	}
}

// replace makes an operation the next on a unit, and returns those that it has overtaken. On its
// own unit they move back a place; across units it swaps with the one that was next.
func (u *updater) replace(unit, from, at int) (passed []int) {
	own, op := u.replaced[unit], u.replaced[from][at]
	if len(own) == 0 {
		u.replaced[unit], u.replaced[from] = append(own, op), slices.Delete(u.replaced[from], at, at+1)
		return nil
	}
	if from == unit {
		copy(own[1:], own[:at])
	} else {
		u.replaced[from][at], at = own[0], 1
	}
	own[0] = op
	return u.standing[unit][:at]
}

// updateSuccessors interchanges, on every unit, a later operation of an overtaken job with one of
// the replacement's job that stands behind it. It reports whether there were any.
func (u *updater) updateSuccessors(op int, passed []int) (changed bool) {
	follows := func(later, earlier int) bool { return later > earlier && u.Ops[later].Job == u.Ops[earlier].Job }
	for _, sequence := range u.replaced {
		for at := range sequence {
			if !follows(sequence[at], op) {
				continue
			}
			ahead := slices.IndexFunc(sequence[:at], func(other int) bool {
				return !follows(other, op) && slices.ContainsFunc(passed, func(overtaken int) bool { return follows(other, overtaken) })
			})
			if ahead >= 0 {
				sequence[ahead], sequence[at], changed = sequence[at], sequence[ahead], true
			}
		}
	}
	return changed
}

// judge returns a schedule's bound, or any value from cutoff up if it is no lower than that.
func (u *updater) judge(s *graph.Schedule, cutoff float64) float64 {
	if u.policy.WorstCase {
		return u.worst.bound(u.Graph, s, u.sd, cutoff)
	}
	return u.Cost(s.Start, s.End)
}
