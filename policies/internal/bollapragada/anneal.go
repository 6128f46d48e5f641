package bollapragada

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/duration"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/policies/internal/reorder"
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
	mover, inventory := &reorder.Mover{Graph: g, Random: random}, g.HasInventory()
	current, next := g.Fit(&graph.Schedule{}), g.Fit(&graph.Schedule{})
	least, start := price(g, best, inventory), &graph.Schedule{}
	start.Set(best)
	startCost, scale := least, g.DelayCost()/paperDelayCost
	for range a.Runs {
		current.Set(start)
		cost := startCost
		for temperature := a.Hot; temperature >= a.Cold && least > 0; temperature *= a.Cooling {
			current.SortByStart()
			for move := 0; move < moves && (move%256 != 0 || ctx.Err() == nil); move++ {
				next.Order = append(next.Order[:0], current.Order...)
				if !mover.Any(next.Order) {
					continue
				}
				tried++
				if c := price(g, next, inventory); c <= cost+temperature*scale*random.ExpFloat64() {
					if current, next, cost = next, current, c; c < least {
						least = c
						best.Set(current)
					}
				}
			}
		}
	}
	price(g, best, inventory)
	g.Settle(best)
	return tried
}

// price times an order with idle time, and returns its cost.
func price(g *graph.Graph, s *graph.Schedule, inventory bool) float64 {
	if g.Place(s); inventory {
		g.Delay(s)
	}
	return g.Cost(s.Start, s.End)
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
