package bollapragada

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/search"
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
	// ReplanWork is how many operations annealing again may time in one replication.
	ReplanWork int
}

// paperDelayCost is about what delaying a job by one operation costs in the paper's problems.
// Temperatures are scaled by a shop's own figure over this, so that they suit any units.
const paperDelayCost = 140

// Automatic moves are so many for each operation. Beyond largeShop operations each move costs more,
// so they shrink to keep the work the same.
const (
	movesPerOperation       = 15
	replanMovesPerOperation = 2
	largeShop               = 200
)

// Hedge implements [sim.Hedger].
func (a *Anneal) Hedge(ctx context.Context, problem *sim.Problem, _ *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	s := newSetting(problem)
	timed, _, err := s.dispatched(firstRule)
	if err != nil {
		return nil, err
	}
	tried := a.search(ctx, s.graph, timed, movesFor(len(s.graph.Ops), a.Moves, movesPerOperation/slowdown(problem, s.graph)), seed.Rand())
	plan := a.releases(ctx, s, timed, seed)
	if a.Rule == nil {
		plan = s.graph.Plan(timed)
	}
	plan.Facts = []sim.Fact{fact.Count("schedules", tried)}
	return plan, nil
}

// slowdown is how many times longer than in the paper's shops a move takes, for hours and routes.
func slowdown(problem *sim.Problem, g *schedule.Graph) float64 {
	if !g.Detailed() {
		return 1
	}
	return search.Slowdown(problem)
}

func movesFor(operations, given int, perOperation float64) int {
	if given != budget.Auto {
		return given
	}
	n := float64(operations)
	return int(math.Ceil(perOperation * min(n, largeShop*largeShop/n)))
}

// search replaces a schedule with the best of all runs, each of which starts from it. It returns
// how many schedules it tried.
func (a *Anneal) search(ctx context.Context, g *schedule.Graph, best *schedule.Schedule, moves int, random *rand.Rand) (tried int) {
	m, inventory := &mover{Graph: g, random: random}, g.HasInventory()
	current, next := g.Fit(&schedule.Schedule{}), g.Fit(&schedule.Schedule{})
	least, start := price(g, best, inventory), &schedule.Schedule{}
	start.Set(best)
	startCost, scale := least, g.DelayCost()/paperDelayCost
	for run := 0; run < a.Runs && ctx.Err() == nil; run++ {
		current.Set(start)
		cost := startCost
		for temperature := a.Hot; temperature >= a.Cold && least > 0 && ctx.Err() == nil; temperature *= a.Cooling {
			current.SortByStart()
			for move := 0; move < moves && ctx.Err() == nil; move++ {
				next.Order = append(next.Order[:0], current.Order...)
				if g.Flexible() {
					m.units = current.Unit
				}
				if !m.change(next.Order) {
					continue
				}
				tried++
				nextCost := price(g, next, inventory)
				if !accepts(nextCost-cost, temperature*scale, random) {
					continue
				}
				current, next, cost = next, current, nextCost
				if cost < least {
					least = cost
					best.Set(current)
				}
			}
		}
	}
	price(g, best, inventory)
	g.Settle(best)
	return tried
}

// accepts is Metropolis's rule: a rise in cost passes with chance exp(-rise / temperature).
func accepts(rise, temperature float64, random *rand.Rand) bool {
	return rise <= temperature*random.ExpFloat64()
}

// price times an order with idle time, and returns its cost.
func price(g *schedule.Graph, s *schedule.Schedule, inventory bool) float64 {
	g.Place(s)
	if inventory {
		g.Delay(s)
	}
	return g.Cost(s.Start, s.End)
}

// Controller implements [sim.Policy].
func (a *Anneal) Controller(problem *sim.Problem, plan *sim.Plan) sim.Controller {
	if a.Rule != nil {
		return a.execute(problem, plan)
	}
	return &reannealer{
		Follower: follow.New(plan), policy: a, graph: schedule.NewGraph(problem), durations: duration.New(problem),
		operations: problem.Shop.Operations(),
	}
}

// reannealer follows the schedule, and anneals what is left of it at each breakdown that its budget allows.
type reannealer struct {
	*follow.Follower
	policy     *Anneal
	graph      *schedule.Graph
	durations  *duration.Model
	timed      schedule.Schedule
	operations int // in the whole shop
	work       int // operations timed so far
}

func (r *reannealer) Observe(s *sim.State, events []sim.Event) {
	if !hasFailure(events) {
		return
	}
	left := 0
	for _, sequence := range r.Left() {
		left += len(sequence)
	}
	if left == 0 || r.work >= r.allowedWork(left) {
		return
	}
	r.graph.Load(s)
	r.graph.Retime(r.durations.MeanOf)
	r.graph.Adopt(&r.timed, r.Left()).SortByStart()
	tried := r.policy.search(s.Context(), r.graph, &r.timed, movesFor(left, r.policy.ReplanMoves, replanMovesPerOperation/slowdown(s.Problem(), r.graph)), s.Rand())
	r.work += (1 + tried) * left
	plan := r.graph.Plan(&r.timed)
	r.Reset(plan.Sequences, plan.Times)
}

// allowedWork is half the budget at first. The rest comes as operations start, so that late
// breakdowns get their share.
func (r *reannealer) allowedWork(left int) int {
	return int(float64(r.policy.ReplanWork) * (1 - float64(left)/float64(2*r.operations)))
}
