package bollapragada

import (
	"context"
	"fmt"
	"math"

	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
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

// Hedge implements [sim.Hedger]. The plan's one Value is its heuristic.
func (p *Proactive) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	s := newSetting(problem)
	var plans []*sim.Plan
	for _, heuristic := range p.Heuristics {
		schedule, facts := p.iterate(ctx, s, heuristic)
		if s.floor.Err() != nil {
			return nil, s.floor.Err()
		}
		plan := p.releases(ctx, s, schedule, seed)
		plan.Values, plan.Facts = []float64{float64(heuristic)}, facts
		plans = append(plans, plan)
	}
	return p.best(ctx, s, p, plans, seed)
}

// iterate is the loop of Figure 1, from a WSPT schedule.
func (p *Proactive) iterate(ctx context.Context, s *setting, heuristic Heuristic) (best *graph.Schedule, facts []sim.Fact) {
	forward, least := p.reoptimizer(s, heuristic), math.Inf(1)
	s.floor.Planned(dispatch.WSPT)
	current := s.graph.Recorded(s.floor.Floor)
	for i := 1; i <= p.Iterations && s.floor.Err() == nil && (i == 1 || ctx.Err() == nil); i++ {
		forward.releases, forward.costs = backward(s.graph, current), &bracket{}
		cost := s.floor.Planned(forward)
		if current = s.graph.Recorded(s.floor.Floor); cost < least {
			best, least, facts = current, cost, []sim.Fact{
				{Name: "heuristic", Text: fmt.Sprint("pbh", int(heuristic))}, trial.Count("best_iteration", i),
				trial.Count("queue_cost_lower", forward.costs.lower), trial.Count("queue_cost", forward.costs.expected),
				trial.Count("queue_cost_upper", forward.costs.upper),
			}
		}
	}
	return best, facts
}

func (p *Proactive) reoptimizer(s *setting, heuristic Heuristic) *reoptimizer {
	return &reoptimizer{heuristic: heuristic, all: p.tasksOf(s, heuristic), solver: oneMachine{budget: p.Nodes}}
}

// Controller implements [sim.Policy].
func (p *Proactive) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if p.Rule != nil {
		return p.byRule(plan)
	}
	controller := p.reoptimizer(newSetting(problem), Heuristic(plan.Values[0]))
	controller.releases = plan.Times
	return controller
}
