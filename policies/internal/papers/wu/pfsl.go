// Package wu has the methods of Wu, Byeon and Storer, "A Graph-Theoretic Decomposition of the Job
// Shop Scheduling Problem to Achieve Scheduling Robustness", Operations Research 47(1), 1999.
package wu

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// PFSL is "preprocess first, schedule later": a first subset of the operations goes before the
// rest on every machine, and ATC makes all other choices as the shop runs.
type PFSL struct {
	First int // size of the first subset
	// Ordered also fixes the order within the first subset (section 2.3b, not 2.3a).
	Ordered                 bool
	Dives, OpenNodes, Nodes int
	// Beta weighs the upper bound in LC(β). Auto chooses it by the correlation study, on Training futures.
	Beta     float64
	Training int
	Rule     *dispatch.Rule
}

const (
	// The paper's first subset is 15 operations of 50, and its study has 100 futures (section 4.2).
	mostFirst, firstShare = 15, 0.3
	mostFutures           = 100
	// Automatic budgets simulate about so many operations.
	searchOperations, studyOperations = 2e7, 1e7
	smallShopNodes                    = 400_000
)

// Check implements [sim.Checker].
func (p *PFSL) Check(problem *sim.Problem) error {
	if operations := problem.Shop.Operations(); p.First > operations {
		return fmt.Errorf("first = %d is more than the shop's %d operations", p.First, operations)
	}
	return nil
}

// Plan implements [sim.Planner]. The plan lists non-dominated first subsets as its Sequences, and
// their lower and upper bounds in turn as its Values. The one with the best upper bound is first.
// Its Times are the fixed machines.
func (p *PFSL) Plan(ctx context.Context, problem *sim.Problem, _ sim.Seed) (*sim.Plan, error) {
	size := p.First
	if size == budget.Auto {
		size = min(mostFirst, int(math.Round(firstShare*float64(problem.Shop.Operations()))))
	}
	machines, err := p.fixMachines(problem)
	if err != nil {
		return nil, err
	}
	s := newSearch(problem, p, machines, size, p.mostNodes(problem))
	complete := s.run(ctx)
	if err := s.floor.Err(); err != nil {
		return nil, err
	}
	solutions := s.nonDominated()
	plan := &sim.Plan{Times: machines, Facts: []sim.Fact{
		fact.Count("first", s.size), fact.Count("nodes", s.floor.Trials), fact.Flag("limit_reached", !complete),
		fact.Count("non_dominated", len(solutions)), fact.Count("lower_bound", s.lowerBound()), fact.Count("upper_bound", s.best.upper),
	}}
	for _, n := range shortlist(solutions) {
		plan.Sequences, plan.Values = append(plan.Sequences, n.subset(nil)), append(plan.Values, n.lower, n.upper)
	}
	return plan, nil
}

func (p *PFSL) mostNodes(problem *sim.Problem) int {
	if p.Nodes == budget.Auto {
		return budget.Affordable(problem, searchOperations, smallShopNodes)
	}
	return p.Nodes
}

// shortlist keeps, of solutions in order of upper bound, all that some β could pick, and an even
// sample of the rest for the correlation study.
func shortlist(solutions []*node) []*node {
	const sampled = 40
	var kept []*node
	least, stride := math.Inf(1), (len(solutions)+sampled-1)/sampled
	for i, n := range solutions {
		if n.lower < least || i%stride == 0 {
			kept, least = append(kept, n), min(least, n.lower)
		}
	}
	return kept
}

// The values of β that section 4.2 tries.
var betas = []float64{0.25, 0.33, 0.41, 0.5, 0.625, 0.75, 0.875}

// robustness returns LC(β) of each solution in a plan.
func robustness(plan *sim.Plan, beta float64) []float64 {
	measure := make([]float64, len(plan.Sequences))
	for i := range measure {
		measure[i] = (1-beta)*plan.Values[2*i] + beta*plan.Values[2*i+1]
	}
	return measure
}

// Hedge implements [sim.Hedger]. It keeps the one solution with the least LC(β).
func (p *PFSL) Hedge(ctx context.Context, problem *sim.Problem, plan *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	beta, facts := p.Beta, slices.Clone(plan.Facts)
	if beta == budget.Auto {
		beta = 1 // without disturbances the upper bound is the outcome (section 4.1)
		if trial.Disturbed(problem) {
			floor := trial.New(problem, false)
			costs := p.simulate(ctx, floor, problem, plan, seed)
			if floor.Err() != nil {
				return nil, floor.Err()
			}
			var correlation float64
			beta, correlation = bestBeta(plan, costs)
			facts = append(facts, fact.Count("correlation", correlation))
		}
	}
	measure := robustness(plan, beta)
	chosen := slices.Index(measure, slices.Min(measure))
	return &sim.Plan{
		Sequences: plan.Sequences[chosen : chosen+1], Times: plan.Times, Cost: plan.Values[2*chosen+1], Costed: true,
		Facts: append(facts, fact.Count("beta", beta)),
	}, nil
}

// simulate returns the mean cost of each solution in a plan over the same futures. If ctx ends, it
// returns those that it has finished.
func (p *PFSL) simulate(ctx context.Context, floor *trial.Floor, problem *sim.Problem, plan *sim.Plan, seed sim.Seed) (costs []float64) {
	futures := p.Training
	if futures == budget.Auto {
		futures = budget.Affordable(problem, studyOperations/float64(len(plan.Sequences)), mostFutures)
	}
	controller := newPartial(schedule.GraphOf(problem), p, plan.Times)
	for _, subset := range plan.Sequences {
		total := 0.0
		for n := 0; n < futures && !math.IsInf(total, 1); n++ {
			if ctx.Err() != nil || floor.Err() != nil {
				return costs
			}
			total += floor.Try(controller.reset(subset), sim.Sample(seed.At(n)))
		}
		costs = append(costs, total/float64(futures))
	}
	return costs
}

// bestBeta is the correlation study. It returns the β whose LC(β) correlates best with the costs
// of the first solutions in a plan. Where none correlates, it returns the largest.
func bestBeta(plan *sim.Plan, costs []float64) (beta, correlation float64) {
	const rounding = 1e-12
	beta = slices.Max(betas)
	if len(costs) < 3 { // two points lie on any line
		return beta, 0
	}
	for _, candidate := range slices.Backward(betas) {
		if r := stat.Correlation(robustness(plan, candidate)[:len(costs)], costs, nil); r > correlation+rounding {
			beta, correlation = candidate, r
		}
	}
	return beta, correlation
}

// Controller implements [sim.Policy].
func (p *PFSL) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return newPartial(schedule.GraphOf(problem), p, plan.Times).reset(plan.Sequences[0])
}
