// Package raman has the methods of Raman and Talbot, "The job shop tardiness problem: A
// decomposition approach", European Journal of Operational Research 69, 1993.
package raman

import (
	"context"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// GSP is the global scheduling procedure: MOD dispatching, on operation due dates that have been
// revised machine by machine from the bottleneck down.
type GSP struct {
	// Schedules bounds the first plan, and ReplanSchedules each later one.
	Schedules, ReplanSchedules int
	// Breadth is ν(m) of the busiest machine: the most intervals searched for one operation.
	Breadth int
	// Rolling plans again at each random arrival, failure and repair (section 6).
	Rolling bool
}

// Plan implements [sim.Planner]. The plan's Values are the operations' due dates, in ticks.
func (p *GSP) Plan(ctx context.Context, problem *sim.Problem, _ sim.Seed) (*sim.Plan, error) {
	if problem.Shop.Arrivals != nil {
		return &sim.Plan{}, nil
	}
	r := newReviser(graph.Of(problem), problem, p.Breadth)
	r.simulate = func() float64 { return r.floor.Planned(r.rule) }
	budget := p.Schedules
	if budget == trial.Auto {
		budget = trial.Affordable(problem.Shop, 1e8, 1e6)
	}
	initial, passes := r.revise(ctx, budget)
	return &sim.Plan{Values: r.due, Cost: r.cost, Costed: true, Facts: []sim.Fact{
		trial.Count("initial_cost", initial), trial.Count("passes", passes),
		trial.Count("schedules", r.floor.Trials), trial.Flag("limit_reached", r.spent(ctx)),
	}}, r.floor.Err()
}

// Controller implements [sim.Policy].
func (p *GSP) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	c := &rolling{policy: p, problem: problem, due: slices.Clone(plan.Values)}
	// Due dates change while operations wait, so they are looked up at each choice.
	c.rule.Live = func(choice dispatch.Choice, w *sim.Waiting) float64 {
		return max(float64(choice.Now()+w.Time()), c.due[w.Operation()])
	}
	return c
}

type rolling struct {
	policy  *GSP
	problem *sim.Problem
	rule    dispatch.Rule
	due     []float64 // by the floor's operation numbers
	reviser *reviser
}

func (c *rolling) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	return c.rule.Choose(s, unit, queue)
}

func (c *rolling) Observe(s *sim.State, events []sim.Event) {
	news := false
	for _, e := range events {
		// The jobs of a static shop were known all along.
		arrived := e.Kind == sim.Arrival && c.problem.Shop.Arrivals != nil
		if arrived {
			c.due = looseDueDates(c.due, s.Job(e.Job))
		}
		news = news || arrived || e.Kind == sim.Failure || e.Kind == sim.Repair
	}
	if news && c.policy.Rolling {
		c.replan(s)
	}
}

// looseDueDates gives a new job the due dates of step 1a.
func looseDueDates(due []float64, job sim.JobState) []float64 {
	for len(due) < job.First+len(job.Operations) {
		due = append(due, 0)
	}
	end := job.Due
	for step, op := range slices.Backward(job.Operations) {
		due[job.First+step], end = float64(end), end-op.Time()
	}
	return due
}

// replan solves the static problem afresh, and keeps the due dates in force if they do as well.
func (c *rolling) replan(s *sim.State) {
	if c.reviser == nil {
		c.reviser = newReviser(graph.Remaining(c.problem), c.problem, c.policy.Breadth)
	}
	r := c.reviser
	if r.Load(s); len(r.Jobs) < 2 {
		return
	}
	r.simulate = func() float64 { return r.floor.From(s, r.rule, sim.Future{}) }
	r.due = append(r.due[:0], c.due...)
	standing := r.simulate()
	r.revise(context.Background(), c.policy.ReplanSchedules)
	r.floor.EndRunOnError()
	if graph.Below(r.cost, standing) {
		copy(c.due, r.due)
	}
}
