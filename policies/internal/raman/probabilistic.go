package raman

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Probabilistic keeps the best of many schedules in which a rule's choices are drawn at random
// (section 5.1). The first is the rule's own.
//
// The paper draws in proportion to priority, which an index that may be negative or infinite does
// not define. Here the n-th best operation has a chance in proportion to 1 / n^Bias.
type Probabilistic struct {
	graph.Static
	Rule      *dispatch.Rule
	Bias      float64
	Schedules int
}

// Plan implements [sim.Planner].
func (p *Probabilistic) Plan(ctx context.Context, problem *sim.Problem, seed sim.Seed) (*sim.Plan, error) {
	budget := p.Schedules
	if budget == trial.Auto {
		budget = trial.Affordable(problem.Shop, 5e6, 10_000)
	}
	floor, sampler := trial.New(problem, true), &sampler{Rule: p.Rule.For(problem), random: seed.Rand()}
	for n, total := 1, 0.0; n <= len(problem.Shop.Jobs); n++ {
		total += math.Pow(float64(n), -p.Bias)
		sampler.odds = append(sampler.odds, total)
	}
	plan := &sim.Plan{Cost: floor.Planned(sampler.Rule), Costed: true}
	plan.Sequences = graph.SequencesOf(floor.Floor)
	for floor.Trials < budget && plan.Cost > 0 && floor.Err() == nil && ctx.Err() == nil {
		if cost := floor.Planned(sampler); cost < plan.Cost {
			plan.Cost, plan.Sequences = cost, graph.SequencesOf(floor.Floor)
		}
	}
	plan.Facts = []sim.Fact{trial.Count("schedules", floor.Trials)}
	return plan, floor.Err()
}

type sampler struct {
	*dispatch.Rule
	random *rand.Rand
	odds   []float64 // summed over the ranks
	ranked []ranked
}

type ranked struct {
	index          float64
	rank, position int
}

func (s *sampler) Choose(state *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	place, _ := slices.BinarySearch(s.odds[:len(queue)-1], s.random.Float64()*s.odds[len(queue)-1])
	if place == 0 {
		return s.Rule.Choose(state, unit, queue)
	}
	s.ranked = s.ranked[:0]
	for i := range queue {
		s.ranked = append(s.ranked, ranked{s.Index(dispatch.Choice{State: state, Machine: state.MachineOf(unit)}, &queue[i]), queue[i].Rank(), i})
	}
	slices.SortFunc(s.ranked, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.index, b.index), a.rank-b.rank) })
	return sim.Start(s.ranked[place].position)
}
