package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Setup returns how long the unit would take to set up for an operation, in ticks.
func (c Choice) Setup(w *sim.Waiting) float64 { return float64(c.State.SetupTime(c.Unit, w)) }

// LeastSetup starts the operation with the shortest setup.
var LeastSetup = live(Choice.Setup)

// ATCS is ATC with a factor exp(-s / (k2 s̄)) for the setup s (Lee, Bhaskaran and Pinedo 1997), where
// s̄ is the mean setup of the operations in the queue. Its slack allows for later operations as ATC's does.
// A negative k2 asks for their τ / (2 √(s̄ / p̄)), with the tightness τ at its largest, 1.
func ATCS(k1, k2, b float64) *Rule {
	index := func(c Choice, w *sim.Waiting, now models.Time, slackScale, setupScale float64) float64 {
		return atcIndex(w, now, (1+b)*float64(w.Left()-w.Time()), slackScale) + c.Setup(w)*setupScale
	}
	setupScale := func(c Choice) float64 {
		queue, total := c.State.Queue(c.Machine), 0.0
		for i := range queue {
			total += c.Setup(&queue[i])
		}
		if total == 0 {
			return 0
		}
		mean := total / float64(len(queue))
		if k2 < 0 {
			return 2 / math.Sqrt(mean*max(1, c.MeanTime()))
		}
		return 1 / (k2 * mean)
	}
	return &Rule{
		Fixed: logTimePerWeight,
		Live:  func(c Choice, w *sim.Waiting) float64 { return index(c, w, c.Now(), atcScale(c, k1), setupScale(c)) },
		scan: func(c Choice, candidates []sim.Waiting) int {
			best, now, forSlack, forSetup := nobody, c.Now(), atcScale(c, k1), setupScale(c)
			for i := range candidates {
				best = best.against(index(c, &candidates[i], now, forSlack, forSetup), candidates[i].Rank(), i)
			}
			return best.position()
		},
	}
}
