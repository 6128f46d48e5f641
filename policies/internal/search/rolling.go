package search

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/sweep"
	"github.com/shopsim/shopsim/policies/internal/planning/tabu"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/sim"
)

// Rolls reports whether a graph is searched a window at a time. That is where it is too large for the
// other searches to time it whole at each move, or has what makes them slow.
func Rolls(g *schedule.Graph) bool {
	switch {
	case tabu.Applies(g):
		return false
	case sweep.Applies(g):
		return len(g.Ops) > leastRolledIfQuick
	}
	return len(g.Ops) > leastRolled
}

// roll returns the best schedule after some passes of a window, and the moves that those were worth.
func roll(ctx context.Context, g *schedule.Graph, start *schedule.Schedule, moves int, enough float64, random *rand.Rand) (found *schedule.Schedule, made int) {
	each := float64(len(g.Ops)) * WindowWork(g)
	pass := window.Roll{Blocks: 1, Work: float64(moves) * each / passes, Hot: rollHot, Cold: rollCold, Rounds: rollRounds, Chains: rollChains}
	found = &schedule.Schedule{}
	found.Set(start)
	g.Time(found)
	least, latest := costWithDelays(g, found), found
	for n := 0; n < passes && schedule.Below(enough, least) && ctx.Err() == nil; n++ {
		rolled := pass.Run(ctx, g, window.BookingsOf(g, latest), sim.Seed(random.Uint64()))
		latest, made = rolled.Schedule(g), min(moves, made+int(rolled.Work/each))
		if cost := costWithDelays(g, latest); cost < least {
			found, least = latest, cost
		}
	}
	return found, made
}

// costWithDelays returns the cost of a timed schedule, with each operation as late as it can be if that saves inventory.
func costWithDelays(g *schedule.Graph, s *schedule.Schedule) float64 {
	if g.HasInventory() {
		defer g.Time(s)
		g.Delay(s)
	}
	return g.Cost(s.Start, s.End)
}
