package raman

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// Probabilistic keeps the best of many schedules in which a rule's choices are drawn at random
// (section 5.1). The first is the rule's own.
type Probabilistic struct {
	follow.Static
	Rule *dispatch.Rule
	// Priority, if set, gives each operation a chance in proportion to it, as in the paper. Otherwise
	// the n-th best has a chance in proportion to 1 / n^Bias.
	Priority  Priority
	Bias      float64
	Schedules int
}

// Priority turns an operation's index into its priority, as a share of that of the operation with
// the least index. It is called only for an index above the least.
type Priority func(index, least float64) float64

// Plain is the priority under most rules (a reconstruction): the reciprocal of a positive index, as
// 1 / p for SPT, and the size of a negative one, as the work remaining for MWKR. A positive index
// has no chance beside one that is not.
func Plain(index, least float64) float64 {
	switch {
	case least > 0:
		return least / index
	case index < 0:
		return index / least
	}
	return 0
}

// Logarithmic is the priority under a rule whose index is minus its logarithm, such as ATC.
func Logarithmic(index, least float64) float64 { return math.Exp(least - index) }

// The automatic budget: so many schedules, within the work of simulating so many operations.
const mostAutoSamples, autoSampleWork = 10_000, 5e6

// Plan implements [sim.Planner].
func (p *Probabilistic) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	limit := p.Schedules
	if limit == budget.Auto {
		limit = budget.Affordable(problem, autoSampleWork, mostAutoSamples)
	}
	g, floor, rule := schedule.GraphOf(problem), trial.New(problem, true), p.Rule.For(problem)
	sampler := p.sampler(rule, len(problem.Shop.Jobs), seed.Rand())
	plan := &sim.Plan{Cost: floor.Planned(rule), Costed: true}
	if floor.Err() != nil {
		return nil, floor.Err()
	}
	plan.Sequences = adapt.Sequences(g, floor.Floor)
	floor.StopWith(ctx)
	for floor.Trials < limit && plan.Cost > 0 && !floor.Stopped() {
		cost := floor.Planned(sampler)
		if cost < plan.Cost {
			plan.Cost, plan.Sequences = cost, adapt.Sequences(g, floor.Floor)
		}
	}
	plan.Facts = []sim.Fact{fact.Count("schedules", floor.Trials)}
	return plan, floor.Err()
}

func (p *Probabilistic) sampler(rule *dispatch.Rule, jobs int, random *rand.Rand) sim.Controller {
	if p.Priority != nil {
		return &prioritySampler{Rule: rule, priority: p.Priority, random: random}
	}
	s := &rankSampler{Rule: rule, random: random}
	for n, total := 1, 0.0; n <= jobs; n++ {
		total += math.Pow(float64(n), -p.Bias)
		s.odds = append(s.odds, total)
	}
	return s
}

// draw returns a position with a chance in proportion to its odds, which are given as running sums.
func draw(odds []float64, random *rand.Rand) int {
	last := len(odds) - 1
	position, _ := slices.BinarySearch(odds[:last], random.Float64()*odds[last])
	return position
}

type rankSampler struct {
	*dispatch.Rule
	random *rand.Rand
	odds   []float64 // summed over the ranks
	ranked []ranked
}

type ranked struct {
	index          float64
	rank, position int
}

func (s *rankSampler) Choose(state *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	place := draw(s.odds[:len(queue)], s.random)
	if place == 0 {
		return s.Rule.Choose(state, unit, queue)
	}
	s.ranked = s.ranked[:0]
	for i := range queue {
		s.ranked = append(s.ranked, ranked{s.Index(dispatch.ChoiceOf(state, unit), &queue[i]), queue[i].Rank(), i})
	}
	slices.SortFunc(s.ranked, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.index, b.index), a.rank-b.rank) })
	return sim.Start(s.ranked[place].position)
}

type prioritySampler struct {
	*dispatch.Rule
	priority      Priority
	random        *rand.Rand
	indexes, odds []float64
}

func (s *prioritySampler) Choose(state *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	s.indexes, s.odds = s.indexes[:0], s.odds[:0]
	for i := range queue {
		s.indexes = append(s.indexes, s.Index(dispatch.ChoiceOf(state, unit), &queue[i]))
	}
	least, total := slices.Min(s.indexes), 0.0
	for _, index := range s.indexes {
		if index == least {
			total++
		} else {
			total += s.priority(index, least)
		}
		s.odds = append(s.odds, total)
	}
	return sim.Start(draw(s.odds, s.random))
}
