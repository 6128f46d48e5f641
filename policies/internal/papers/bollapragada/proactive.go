package bollapragada

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// Proactive is the technique of section 3: backward and forward scheduling, in turn.
type Proactive struct {
	Handover
	Heuristics []Heuristic // the best of these
	Iterations int
	// K and Linear choose the just-in-time start times of A.5.
	K      float64
	Linear bool
	Nodes  int // for each one-machine problem
}

// Hedge implements [sim.Hedger]. The plan's Values are its heuristic and, in a shop with hours, its K.
func (p *Proactive) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	s := newSetting(problem)
	if err := s.simplify(); err != nil {
		return nil, err
	}
	var plans []*sim.Plan
	for _, k := range p.allowancesToTry(problem.Shop) {
		for i := 0; i < len(p.Heuristics) && (len(plans) == 0 || ctx.Err() == nil); i++ {
			timed, facts, err := p.with(k).iterate(ctx, s, p.Heuristics[i])
			if err != nil {
				return nil, err
			}
			plan := p.releases(ctx, s, timed, seed)
			plan.Values, plan.Facts = []float64{float64(p.Heuristics[i])}, facts
			if problem.Shop.Hours != nil {
				plan.Values, plan.Facts = append(plan.Values, k), append(plan.Facts, fact.Count("k", k))
			}
			plans = append(plans, plan)
		}
	}
	return p.best(ctx, s, plans, func(plan *sim.Plan) sim.Controller { return p.controller(problem, plan, during(ctx)) }, seed)
}

// allowancesToTry returns values of K. An allowance that reaches back over a night or a weekend
// costs more than A.5 foresees, so in a shop with hours a plan without any is tried too.
func (p *Proactive) allowancesToTry(shop *models.Shop) []float64 {
	if shop.Hours == nil || p.K == 0 {
		return []float64{p.K}
	}
	return []float64{p.K, 0}
}

func (p *Proactive) with(k float64) *Proactive {
	changed := *p
	changed.K = k
	return &changed
}

// iterate is the loop of Figure 1, from a WSPT schedule.
func (p *Proactive) iterate(ctx context.Context, s *setting, heuristic Heuristic) (best *schedule.Schedule, facts []sim.Fact, err error) {
	forward, allowances, least := p.reoptimizer(s, heuristic, during(ctx)), p.releaseAllowances(s.guide), math.Inf(1)
	current, _, err := s.dispatched(dispatch.WSPT)
	for i := 1; i <= p.Iterations && err == nil && (i == 1 || ctx.Err() == nil); i++ {
		forward.releases, forward.costs = backward(ctx, s.guide, current, allowances), &bracket{}
		var cost float64
		current, cost, err = s.dispatched(forward)
		if cost < least {
			best, least, facts = current, cost, []sim.Fact{
				{Name: "heuristic", Text: fmt.Sprint("pbh", int(heuristic))}, fact.Count("best_iteration", i),
				fact.Count("queue_cost_lower", forward.costs.lower), fact.Count("queue_cost", forward.costs.expected),
				fact.Count("queue_cost_upper", forward.costs.upper),
			}
		}
	}
	return best, facts, err
}

// Controller implements [sim.Policy].
func (p *Proactive) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	return p.controller(problem, plan, (*sim.State).Context)
}

func (p *Proactive) controller(problem *sim.Problem, plan *sim.Plan, contextOf contextOf) sim.Controller {
	if p.Rule != nil {
		return p.execute(problem, plan)
	}
	s := newSetting(problem)
	if err := s.simplify(); err != nil {
		panic(err) // Hedge has done the same without one
	}
	if problem.Shop.Hours != nil {
		p = p.with(plan.Values[1])
	}
	controller := p.reoptimizer(s, Heuristic(plan.Values[0]), contextOf)
	controller.releases = plan.Times
	return controller
}

func (p *Proactive) reoptimizer(s *setting, heuristic Heuristic, contextOf contextOf) *reoptimizer {
	r := &reoptimizer{heuristic: heuristic, all: p.tasksOf(s, heuristic), solver: oneMachine{budget: p.Nodes}, contextOf: contextOf}
	r.first = make([]int, s.real.Shop.Operations())
	for i, k := range slices.Backward(r.all) {
		r.first[k.operation] = i
	}
	return r
}
