package robust

import (
	"context"

	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// fix returns the sequences that do best on training futures: those after some rolls, the best for the mean
// times, or the plan's own.
func (r *Robust) fix(ctx context.Context, problem *sim.Problem, plan *sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	g, expected := schedule.GraphOf(problem), schedule.GraphOf(problem)
	if trial.Disturbed(problem) {
		expected.Retime(duration.New(problem).MeanOf)
	}
	start := expected.Adopt(&schedule.Schedule{}, plan.Sequences)
	search.Improve(ctx, expected, start, r.moves(problem), seed.For("means").Rand())
	if !trial.Disturbed(problem) {
		return cheaperOf(plan, expected.Plan(start)), nil
	}
	field, bookings, rolls := []*sim.Plan{expected.Plan(start), plan}, window.BookingsOf(expected, start), 1
	if len(g.Ops) > window.SizeFor(g) {
		rolls = rollsOfLargeShop
	}
	roll := r.roll(problem, g, min(mostFixWork, fixWork*max(fullSize, float64(len(g.Ops))))/float64(rolls))
	for n := range rolls {
		rolled := roll.Run(ctx, g, bookings, seed.For("training").At(n))
		timed := rolled.Schedule(g)
		timed.Start = rolled.NotBefore
		field, bookings = append([]*sim.Plan{g.Plan(timed)}, field...), rolled.Bookings
	}
	return r.bestInTraining(ctx, problem, field, seed)
}

// bestInTraining returns the plan whose sequences do best on training futures, with its mean cost there.
func (r *Robust) bestInTraining(ctx context.Context, problem *sim.Problem, field []*sim.Plan, seed sim.Seed) (*sim.Plan, error) {
	following := func(i int) sim.Controller { return follow.New(field[i]) }
	winner, err := race(ctx, problem, len(field), following, r.Effort*trainingWork/lesserChoice, seed.For("plans"))
	fixed := *field[winner.number]
	fixed.Cost, fixed.Costed = winner.mean()
	return &fixed, err
}

func cheaperOf(plan, other *sim.Plan) *sim.Plan {
	if other.Cost < plan.Cost {
		return other
	}
	return plan
}
