package given

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// rivalRules is how many dispatching rules may replace a planner's lists.
const rivalRules = 2

// Replanning returns controllers that begin with a plan whose units are all named, and get new lists at some instants.
// next gives the one after a time.
//
// New lists are a run of what is left of the shop, on planned times. Where author is a dispatching rule, that makes
// the run. A planner would take too long, so its place is taken by the best of: the lists as they are, the first plan's order as priorities,
// and the rules that do best on the whole shop. Those are judged on so many sampled futures, or on planned times for none.
//
// work is how often a controller runs what is left of the shop at each instant.
func (p *Policy) Replanning(problem *sim.Problem, plan *sim.Plan, author sim.Policy, next func(models.Time) models.Time, samples int) (fresh func() sim.Controller, byAuthor bool, work int) {
	units := problem.Shop.Units()
	base := replanner{problem: problem, mode: p.Mode, next: next, samples: samples, byPriority: prioritizer{plan.Values, plan.Sequences[units+machineOfOperation]}, times: plan.Times}
	base.original = base.byPriority
	if base.author, byAuthor = author.(*dispatch.Policy); byAuthor {
		work = 1
	} else {
		base.rules, work = bestRules(problem), (2+rivalRules)*(1+samples)
	}
	return func() sim.Controller {
		r := base
		r.Follower, r.floor, r.due = follow.New(&sim.Plan{Sequences: plan.Sequences[:units], Times: plan.Times}), trial.New(problem, true), next(0)
		if p.Mode == Priority {
			return routingReplanner{&r}
		}
		return &r
	}, byAuthor, work
}

// bestRules returns the positions of the starting rules that do best on planned times.
func bestRules(problem *sim.Problem) (best []int) {
	var costs []float64
	for i, rule := range search.StartingRules(problem.Shop) {
		costs, best = append(costs, trial.New(problem, false).Planned(rule)), append(best, i)
	}
	slices.SortStableFunc(best, func(a, b int) int { return cmp.Compare(costs[a], costs[b]) })
	return best[:min(len(best), rivalRules)]
}

type replanner struct {
	// The lists in force. Under Priority only the prioritizer holds them. times is nil unless they bind.
	*follow.Follower
	byPriority prioritizer
	times      []models.Time

	// original has the first plan's order as priorities.
	original prioritizer

	problem *sim.Problem
	mode    Mode
	floor   *trial.Floor
	author  *dispatch.Policy
	rules   []int
	samples int
	next    func(models.Time) models.Time
	due     models.Time
}

// routingReplanner sends each operation to the machine that the lists then have for it.
type routingReplanner struct{ *replanner }

func (r routingReplanner) Route(s *sim.State, job int, op models.Operation) int {
	return r.byPriority.Route(s, job, op)
}

// Release keeps a job out until its time, so that a rule may still hold it back in a new plan.
func (r *replanner) Release(s *sim.State, index int) models.Time {
	if job := s.Job(index); r.mode == StartTimes && len(job.Operations) > 0 && r.author != nil {
		return r.times[job.First]
	}
	return r.Follower.Release(s, index)
}

func (r *replanner) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if s.Now() >= r.due {
		r.floor.StopWith(s.Context())
		r.replan(s)
		r.due = r.next(s.Now())
	}
	if r.mode == Priority {
		return r.byPriority.Choose(s, unit, queue)
	}
	if decision := r.Follower.Choose(s, unit, queue); decision != sim.Wait() {
		return decision
	}
	return sim.WaitUntil(r.due) // the next lists may have work for it
}

// lists are a plan for what is left of the shop.
type lists struct {
	sim.Plan
	byPriority prioritizer
}

func (r *replanner) replan(s *sim.State) {
	best, seed := lists{Plan: sim.Plan{Cost: math.Inf(1)}}, sim.Seed(s.Rand().Uint64())
	for _, controller := range r.candidates() {
		if made := r.try(s, controller, seed); made.Cost < best.Cost {
			best = made
		}
	}
	// No new plan may be possible, as when shifts run out.
	if best.Sequences != nil {
		r.byPriority, r.times = best.byPriority, best.Times
		r.Reset(best.Sequences, best.Times)
	}
}

func (r *replanner) candidates() (controllers []sim.Controller) {
	if r.author != nil {
		return []sim.Controller{r.author.Controller(r.problem, nil)}
	}
	if r.mode == Priority {
		controllers = append(controllers, &r.byPriority)
	} else {
		controllers = append(controllers, follow.New(&sim.Plan{Sequences: r.Left(), Times: r.times}))
	}
	controllers = append(controllers, &r.original)
	all := search.StartingRules(r.problem.Shop)
	for _, rule := range r.rules {
		controllers = append(controllers, all[rule])
	}
	return controllers
}

// try makes lists of a controller's run from a state, and estimates what following them costs.
func (r *replanner) try(s *sim.State, controller sim.Controller, seed sim.Seed) lists {
	made := lists{
		sim.Plan{Sequences: make([][]int, s.Units()), Cost: r.floor.From(s, controller, sim.Future{})},
		prioritizer{slices.Clone(r.byPriority.ranks), slices.Clone(r.byPriority.machines)},
	}
	if r.mode == StartTimes {
		made.Times = make([]models.Time, len(r.times))
	}
	for rank, e := range r.floor.Schedule().Operations {
		if job := s.Job(e.Job); job.Status == sim.Started && job.Step == e.Step {
			continue
		}
		made.Sequences[e.Unit] = append(made.Sequences[e.Unit], e.Operation)
		if made.byPriority.ranks[e.Operation], made.byPriority.machines[e.Operation] = float64(rank), e.Machine; made.Times != nil {
			made.Times[e.Operation] = e.Start
		}
	}
	if r.samples == 0 || r.author != nil || math.IsInf(made.Cost, 1) {
		return made
	}
	made.Cost = 0
	for n := range r.samples {
		if controller = follow.New(&made.Plan); r.mode == Priority {
			controller = &made.byPriority
		}
		made.Cost += r.floor.From(s, controller, sim.Sample(seed.At(n)))
	}
	return made
}
