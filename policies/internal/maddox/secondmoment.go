// Package maddox has the method of Maddox and Birge, "Using Second Moment Information in Stochastic
// Scheduling", University of Michigan technical report 96-1, 1996.
package maddox

import (
	"context"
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

// Hedge implements [sim.Hedger]. The plan is ATC's schedule on expected durations.
func (p *SecondMoment) Hedge(_ context.Context, problem *sim.Problem, _ *sim.Plan, _ sim.Seed) (*sim.Plan, error) {
	expected := duration.New(problem).Expected()
	floor := trial.New(expected, true)
	plan := &sim.Plan{Cost: floor.Planned(p.ATC), Costed: true}
	if floor.Err() != nil {
		return nil, floor.Err()
	}
	u := p.newUpdater(problem, plan)
	u.Graph = graph.Of(expected)
	u.describe()
	plan.Sequences = graph.SequencesOf(floor.Floor)
	plan.Facts = []sim.Fact{
		trial.Count("best_case", plan.Cost),
		trial.Count("worst_case", u.worst.bound(u.Graph, u.Recorded(floor.Floor), u.sd, math.Inf(1))),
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
		if e.Kind != sim.Completion || len(u.Left()[e.Unit]) == 0 {
			continue
		}
		if !loaded {
			u.Load(s)
			u.Retime(u.durations.Mean)
			u.describe()
			u.nodes, loaded = u.Nodes(u.nodes), true
		}
		u.update(e.Unit)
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
func (u *updater) update(unit int) {
	u.standing = copySequences(u.standing, u.Left())
	for _, sequence := range u.standing {
		for i, number := range sequence {
			sequence[i] = u.nodes[number]
		}
	}
	u.Arrange(&u.current, u.standing)
	u.Time(&u.current)
	next := u.standing[unit][0]
	window := u.current.End[next] + models.Time(1).Scale(u.policy.C*u.sd[next])
	least, improved, machine := math.NaN(), false, u.Machines[u.Ops[next].Machine]
	for from := machine.First; from < machine.End; from++ {
		for at, op := range u.standing[from] {
			if u.current.Start[op] >= window {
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
