package search

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/policies/internal/planning/chains"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/tabu"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/sim"
)

// Rolls reports whether a graph is searched a window at a time. That is where neither other search applies, or where
// it is too large to be annealed whole.
func Rolls(g *schedule.Graph) bool {
	return !tabu.Applies(g) && (!chains.Applies(g) || len(g.Ops) > mostAnnealedWhole)
}

// roll returns the best schedule after some passes of a window, and the moves that those were worth.
func roll(ctx context.Context, g *schedule.Graph, start *schedule.Schedule, moves int, enough float64, random *rand.Rand) (found *schedule.Schedule, made int) {
	each := float64(len(g.Ops)) * WindowWork(g)
	pass := window.Roll{Blocks: 1, Work: float64(moves) * each / passes, Hot: rollHot, Cold: rollCold, Rounds: rollRounds, Chains: rollChains}
	found = &schedule.Schedule{}
	found.Set(start)
	g.Time(found)
	least, latest := costWithDelays(g, found), found
	count := passes
	if len(g.Ops) <= smallShop {
		count = passesIfSmall
	}
	for n := 0; n < count && schedule.Below(enough, least) && ctx.Err() == nil; n++ {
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
