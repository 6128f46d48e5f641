package search

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/chains"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/tabu"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/sim"
)

// Moves returns those of a search of a static shop.
func Moves(problem *sim.Problem) int {
	if window.Handles(problem.Shop) {
		return MovesFor(problem, schedule.GraphOf(problem))
	}
	size := problem.Shop.Operations() + floorPadding
	return budget.Affordable(problem, floorWork, floorLength*size*size)
}

// MovesFor is some 15 seconds' worth at 300 operations. Smaller shops need far less, and larger
// ones get the same time.
func MovesFor(problem *sim.Problem, g *schedule.Graph) int {
	n := float64(len(g.Ops)) / fullSize
	if g.HasInventory() { // no enumeration serves it, however small
		n = max(n, leastWithInventory/fullSize)
	}
	return int(mostMoves * min(smallShopFactor*n*n, n, 1/n) / Slowdown(problem) * moveRate(g))
}

// WindowWork returns the work that a window may do for each operation of a graph, in the time of one move of the other searches.
func WindowWork(g *schedule.Graph) float64 { return hoursSlowdown(g.Shop()) / moveRate(g) }

// moveRate returns how many moves the search that applies to a graph makes, in the time of one of tabu search.
func moveRate(g *schedule.Graph) float64 {
	switch {
	case tabu.Applies(g):
		return 1
	case !chains.Applies(g):
		return 1.0 / SlowWork
	case g.HasStops():
		return 1
	}
	return min(mostChainsGain, max(1, float64(len(g.Ops))/chainsGainFrom))
}

func hoursSlowdown(shop *models.Shop) float64 {
	if shop.Hours != nil {
		return hoursWork
	}
	return 1
}

// Slowdown returns how many times more work than usual it takes to time an operation, in a shop
// with working hours, very large groups, or very many outages, alternatives or components. It is at least 1.
func Slowdown(problem *sim.Problem) float64 {
	shop, units, outages, perOperation := problem.Shop, 0.0, 1.0, 0.0
	if shop.Arrivals == nil {
		perOperation = 1 / float64(max(1, shop.Operations()))
	}
	for _, machine := range shop.Machines {
		units = max(units, float64(machine.Units))
	}
	// Each move also goes through all units once.
	units = max(units, float64(shop.Units())*perOperation)
	meanTime, crossings := float64(shop.MeanTime()), 0.0
	for _, o := range problem.Outages {
		if o.Every > 0 {
			outages += (1 + meanTime/float64(o.Every)) / float64(len(shop.Machines))
			crossings += meanTime / float64(o.Every) / float64(len(shop.Machines))
		} else {
			outages += perOperation
		}
	}
	return max(1, (units*outages+extraLinks(shop))/usualTrials, crossings/usualCrossings) * hoursSlowdown(shop)
}

// extraLinks returns the mean number, for an operation, of further machines and of jobs waited for.
func extraLinks(shop *models.Shop) float64 {
	if shop.Arrivals != nil {
		return float64(max(1, shop.Arrivals.Routing.Alternatives[1]) - 1)
	}
	links := 0
	for _, job := range shop.Jobs {
		links += len(job.After)
		for _, op := range job.Operations {
			links += op.Options() - 1
		}
	}
	return float64(links) / float64(max(1, shop.Operations()))
}

// NodeSlowdown returns how many times more work than usual a node of an enumeration takes. In a
// detailed graph its bound times each operation on each of its machines.
func NodeSlowdown(problem *sim.Problem, g *schedule.Graph) float64 {
	if !g.Detailed() {
		return 1
	}
	return SlowWork * Slowdown(problem) * (1 + extraLinks(problem.Shop))
}
