package search

import (
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/floorsearch"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// latenessIsCheap reports whether some job costs more to hold than to deliver late.
func latenessIsCheap(g *schedule.Graph) bool {
	return slices.ContainsFunc(g.Jobs, func(job schedule.Job) bool {
		holding := 0.0
		for _, op := range g.Ops[job.First:job.End] {
			holding += op.Holding
		}
		return holding > job.Weight
	})
}

// tradeOff improves a schedule with each move priced at its optimal idle time, and returns how many moves it made. A window
// makes no job late to save inventory, and prices holding over closed time only roughly. So it may have ranked sequences wrongly.
func tradeOff(ctx context.Context, g *schedule.Graph, best *schedule.Schedule, moves int, seed sim.Seed) int {
	s := floorsearch.New(&sim.Problem{Shop: g.Shop(), Objective: models.WeightedTardiness}, sim.Options{})
	s.Fixed, s.Cost = true, func(floor *sim.Floor) float64 {
		own := g.Fork()
		timed := own.Recorded(floor)
		own.InsertIdleTime(ctx, timed)
		return own.Cost(timed.Start, timed.End)
	}
	found, made, err := s.Plan(ctx, []sim.Controller{follow.New(&sim.Plan{Sequences: g.Plan(best).Sequences})}, moves, seed)
	if err == nil { // else only the graph's own times let the shop finish
		keepIfBetter(ctx, g, best, g.Adopt(&schedule.Schedule{}, found.Sequences))
	}
	return made
}
