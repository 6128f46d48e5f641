package robust

import (
	"context"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/floorsearch"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/sim"
)

// hedgeOnFloor is Hedge by the general optimizer.
func (r *Robust) hedgeOnFloor(ctx context.Context, problem *sim.Problem, plan *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	rules := r.Rules(problem)
	st, err := r.bestRule(ctx, problem, rules, seed)
	if err != nil {
		return nil, err
	}
	rule := func() sim.Controller { return st.ruleOf(rules).Controller(problem, nil) }
	s, moves := floorsearch.New(problem, sim.Options{}), r.moves(problem)
	s.Fixed = r.Fixed
	if trial.Disturbed(problem) {
		s.Futures, moves = sample(seed.For("training"), hedgeFutures), moves/hedgeDivisor
	}
	hedged, _, err := s.Plan(ctx, []sim.Controller{follow.New(plan), rule()}, moves, seed.For("moves"))
	switch {
	case err != nil && trial.Disturbed(problem): // no list gets through every training future, but a rule may
		hedged, st.ruleAlone = new(*plan), true
	case err != nil:
		return nil, err
	}
	if r.Fixed {
		return r.bestInTraining(ctx, problem, []*sim.Plan{hedged, plan}, seed)
	}
	if !st.ruleAlone && trial.Disturbed(problem) {
		// In a shop that is too large for a trial, revisions are too rare to be taken on trust.
		trials := min(mostTrials, int(floorTrialWork/floorOperationWork/sizeShare(s.Steps())/float64(max(1, s.Steps()))))
		pair := []*entrant{{fresh: rule}, {fresh: func() sim.Controller { return r.controllerOnFloor(problem, hedged, st) }}}
		if trials >= leastTrials {
			if err := train(ctx, problem, pair, trials, seed.For("ways")); err != nil {
				return nil, err
			}
		}
		st.ruleAlone = trials < leastTrials || ctx.Err() == nil && isClearlyBelow(pair[0].costs, pair[1].costs)
	}
	st.storeIn(hedged, rules[st.rule].Name)
	return hedged, nil
}

func sample(seed sim.Seed, count int) (futures []sim.Future) {
	for n := range count {
		futures = append(futures, sim.Sample(seed.At(n)))
	}
	return futures
}

func (r *Robust) controllerOnFloor(problem *sim.Problem, plan *sim.Plan, st strategy) sim.Controller {
	rule := st.ruleOf(r.Rules(problem))
	if st.ruleAlone {
		return rule.Controller(problem, nil)
	}
	c := newListController(problem, rule, r.Effort*floorOperationWork*sizeShare(problem.Shop.Operations())/budget.Slowdown(problem))
	c.plan, c.samples = follow.New(plan), trial.Disturbed(problem)
	return c
}
