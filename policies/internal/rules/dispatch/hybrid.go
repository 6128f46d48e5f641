package dispatch

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// HYB is the hybrid rule that Raman and Talbot 1993 cite (reconstruction): MDD on machines with
// more than the mean workload, and MOD on the others.
var HYB = &Rule{Bind: func(problem *sim.Problem) *Rule {
	loads, mean := workloads(problem.Shop), 0.0
	for _, load := range loads {
		mean += load / float64(len(loads))
	}
	on := func(machine int) *Rule {
		// The margin keeps rounding from splitting machines with equal loads.
		if loads[machine] > mean*(1+1e-9) {
			return MDD
		}
		return MOD
	}
	return &Rule{
		Fixed: OperationDue,
		Live:  func(c Choice, w *sim.Waiting) float64 { return on(c.Machine).Live(c, w) },
		motion: &motion{resolution: tickResolution, phase: func(o *preparedChoice, w *sim.Waiting) phase {
			return on(o.Machine).motion.phase(o, w)
		}},
	}
}}

// workloads returns figures in proportion to the planned work on each unit of each machine, for
// an hour that it is open. An operation with alternatives counts equally for each.
func workloads(shop *models.Shop) []float64 {
	loads := make([]float64, len(shop.Machines))
	for j := range shop.Jobs {
		for _, op := range shop.Jobs[j].Operations {
			for i := 0; i < op.Options() && !op.IsWait(); i++ {
				loads[op.Option(i).Machine] += float64(op.Option(i).Time) / float64(op.Options())
			}
		}
	}
	for m, machine := range shop.Machines {
		if shop.Arrivals != nil {
			loads[m] = shop.Arrivals.Routing.TimeFactor(m)
		}
		loads[m] /= float64(machine.Units)
		if share := shop.Hours.Machine(m).Share(); share > 0 {
			loads[m] /= share
		}
	}
	return loads
}
