package bollapragada

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/duration"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// Anneal is the simulated annealing of section 5.2. The paper only cites its moves, so they are a
// reconstruction: shift or swap an operation or a whole job, and time the result with idle time.
type Anneal struct {
	Handover
	Runs               int
	Hot, Cold, Cooling float64
	// Moves are tried at each temperature, and ReplanMoves when annealing again after a breakdown.
	Moves, ReplanMoves int
}

// paperDelayCost is about what delaying a job by one operation costs in the paper's problems.
// Temperatures are scaled by a shop's own figure over this, so that they suit any units.
const paperDelayCost = 140

// Hedge implements [sim.Hedger].
func (a *Anneal) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	s := newSetting(problem)
	if s.floor.Planned(dispatch.ATC(2, 0)); s.floor.Err() != nil {
		return nil, s.floor.Err()
	}
	schedule := s.graph.Recorded(s.floor.Floor)
	tried := a.search(ctx, s.graph, schedule, movesFor(s.graph, a.Moves, 15), seed.Rand())
	plan := a.releases(ctx, s, schedule, seed)
	if a.Rule == nil {
		plan = s.graph.Plan(schedule)
	}
	plan.Facts = []sim.Fact{trial.Count("schedules", tried)}
	return plan, nil
}

// movesFor grows with a small shop, and shrinks with a large one, where each move costs more.
func movesFor(g *graph.Graph, given int, perOperation float64) int {
	if n := float64(len(g.Ops)); given == trial.Auto {
		return int(math.Ceil(perOperation * min(n, 40_000/n)))
	}
	return given
}

// search replaces a schedule with the best of all runs, each of which starts from it. It returns
// how many schedules it tried.
func (a *Anneal) search(ctx context.Context, g *graph.Graph, best *graph.Schedule, moves int, random *rand.Rand) (tried int) {
	w := &walk{Graph: g, random: random, inventory: g.HasInventory(), current: g.Fit(&graph.Schedule{}), trial: g.Fit(&graph.Schedule{})}
	least, start := w.time(best), &graph.Schedule{}
	start.Set(best)
	startCost, scale := least, delayCost(g)/paperDelayCost
	for range a.Runs {
		w.current.Set(start)
		cost := startCost
		for temperature := a.Hot; temperature >= a.Cold && least > 0; temperature *= a.Cooling {
			w.current.SortByStart()
			for move := 0; move < moves && (move%256 != 0 || ctx.Err() == nil); move++ {
				if !w.propose() {
					continue
				}
				tried++
				if c := w.time(w.trial); c <= cost+temperature*scale*random.ExpFloat64() {
					if w.current, w.trial, cost = w.trial, w.current, c; c < least {
						least = c
						best.Set(w.current)
					}
				}
			}
		}
	}
	w.time(best)
	g.Settle(best)
	return tried
}

func delayCost(g *graph.Graph) float64 {
	var rate, work float64
	for _, op := range g.Ops {
		rate, work = rate+op.Holding, work+float64(op.Time)
	}
	for _, job := range g.Jobs {
		rate += job.Weight
	}
	if g.Flat {
		return rate / float64(len(g.Jobs))
	}
	return rate / float64(len(g.Jobs)) * work / float64(len(g.Ops))
}

// walk changes the order of all operations. Any order that keeps each job's own is a schedule.
type walk struct {
	*graph.Graph
	random         *rand.Rand
	inventory      bool
	current, trial *graph.Schedule
	moved          []int
}

func (w *walk) time(s *graph.Schedule) float64 {
	if w.Place(s); w.inventory {
		w.Delay(s)
	}
	return w.Cost(s.Start, s.End)
}

// propose makes the trial a neighbor of the current order, and reports whether it differs.
func (w *walk) propose() bool {
	w.trial.Order = append(w.trial.Order[:0], w.current.Order...)
	at, step := w.random.IntN(len(w.Ops)), 2*w.random.IntN(2)-1
	switch kind := w.random.IntN(10); {
	case kind < 3:
		return w.shiftOperation(at, step, 1) // a swap with its neighbor on the machine
	case kind < 5:
		return w.shiftOperation(at, step, 2+w.random.IntN(3))
	case kind < 8:
		w.shiftJob(w.Ops[w.trial.Order[at]].Job, step*(1+w.random.IntN(1+w.random.IntN(len(w.Ops)))))
		return true
	}
	other := min(len(w.Ops)-1, max(0, at+step*w.random.IntN(1+w.random.IntN(len(w.Ops)))))
	return w.swapJobs(w.Ops[w.trial.Order[at]].Job, w.Ops[w.trial.Order[other]].Job)
}

// shiftOperation moves an operation past some on its machine. Those of its job that it meets go along.
func (w *walk) shiftOperation(at, step, past int) bool {
	order := w.trial.Order
	op, passed, to := w.Ops[order[at]], 0, at
	w.moved = w.moved[:0]
	for i := at; i >= 0 && i < len(order) && passed < past; i += step {
		other := order[i]
		if w.Ops[other].Job == op.Job {
			w.moved = append(w.moved, other)
			continue
		}
		if order[to], to = other, to+step; w.Ops[other].Machine == op.Machine {
			passed++
		}
	}
	for _, other := range w.moved {
		order[to], to = other, to+step
	}
	return passed > 0
}

// shiftJob moves all of a job's operations by so many places.
func (w *walk) shiftJob(j, places int) {
	from, order, job := w.current.Order, w.trial.Order[:0], w.Jobs[j]
	for i := -max(places, -places); len(order) < len(from); i++ {
		if i >= 0 && i < len(from) && (from[i] < job.First || from[i] >= job.End) {
			order = append(order, from[i])
		}
		if k := i - places; k >= 0 && k < len(from) && from[k] >= job.First && from[k] < job.End {
			order = append(order, from[k])
		}
	}
}

// swapJobs gives each of two jobs the other's places. Where one is longer, its places alternate as they fall.
func (w *walk) swapJobs(a, b int) bool {
	next := [2]int{w.Jobs[a].First, w.Jobs[b].First}
	end := [2]int{w.Jobs[a].End, w.Jobs[b].End}
	for i, op := range w.trial.Order {
		if job := w.Ops[op].Job; a != b && (job == a || job == b) {
			taker := 0
			if job == a && next[1] < end[1] || next[0] == end[0] {
				taker = 1
			}
			w.trial.Order[i] = next[taker]
			next[taker]++
		}
	}
	return a != b
}

// Controller implements [sim.Policy].
func (a *Anneal) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if a.Rule != nil {
		return a.byRule(plan)
	}
	return &repairer{Follower: graph.Follow(plan), policy: a, graph: graph.Remaining(problem), durations: duration.New(problem)}
}

// repairer follows the schedule, and anneals what is left of it at each breakdown.
type repairer struct {
	*graph.Follower
	policy    *Anneal
	graph     *graph.Graph
	durations *duration.Model
	schedule  graph.Schedule
}

func (r *repairer) Observe(s *sim.State, events []sim.Event) {
	if !slices.ContainsFunc(events, func(e sim.Event) bool { return e.Kind == sim.Failure }) {
		return
	}
	if r.graph.Load(s); len(r.graph.Ops) == 0 {
		return
	}
	r.graph.Retime(r.durations.Mean)
	r.graph.Adopt(&r.schedule, r.Left()).SortByStart()
	r.policy.search(context.Background(), r.graph, &r.schedule, movesFor(r.graph, r.policy.ReplanMoves, 2), s.Rand())
	plan := r.graph.Plan(&r.schedule)
	r.Reset(plan.Sequences, plan.Times)
}
