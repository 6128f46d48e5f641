package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Setup returns how long the unit would take to set up for an operation, in ticks.
func (c Choice) Setup(w *sim.Waiting) float64 { return float64(c.State.SetupTime(c.Unit, w)) }

// familyOf parts operations by their setups.
func familyOf(s *sim.State, w *sim.Waiting) int {
	if s.Problem().Shop.Setups == nil {
		return int(models.NoFamily)
	}
	return int(operationOf(s, w).Family())
}

// LeastSetup starts the operation with the shortest setup.
var LeastSetup = &Rule{
	Live:   Choice.Setup,
	motion: &motion{class: familyOf, phase: func(*preparedChoice, *sim.Waiting) phase { return steady(0, always) }},
}

// setupResolution is the spacing of floats at a billion, far above any setup's term that can win.
const setupResolution = 1e-7

// ATCS is ATC with a factor exp(-s / (k2 s̄)) for the setup s (Lee, Bhaskaran and Pinedo 1997), where
// s̄ is the mean setup of the operations in the queue. Its slack allows for later operations as ATC's does.
// A negative k2 asks for their τ / (2 √(s̄ / p̄)), with the tightness τ at its largest, 1.
func ATCS(k1, k2, b float64) *Rule {
	index := func(o *preparedChoice, w *sim.Waiting) float64 {
		return atcIndex(w, o.now, laterWork(1+b, w), o.slackScale) + o.Setup(w)*o.setupScale
	}
	setupScale := func(c Choice, total float64) float64 {
		if total == 0 {
			return 0
		}
		mean := total / float64(len(c.State.Queue(c.Machine)))
		if k2 < 0 {
			return 2 / math.Sqrt(mean*max(1, c.MeanTime()))
		}
		return 1 / (k2 * mean)
	}
	occasionOf := func(c Choice) preparedChoice {
		queue, total := c.State.Queue(c.Machine), 0.0
		for i := range queue {
			total += c.Setup(&queue[i])
		}
		return preparedChoice{Choice: c, now: c.Now(), slackScale: atcScale(c, k1), setupScale: setupScale(c, total)}
	}
	moves := atcMotion(k1, 1+b, setupResolution)
	moves.class, moves.index = familyOf, index
	moves.scale = func(o *preparedChoice, classes []*class) {
		o.slackScale, o.setupScale = atcScale(o.Choice, k1), setupScale(o.Choice, totalSetup(o.Choice, classes))
	}
	return &Rule{
		Fixed: logTimePerWeight, remembering: rememberLogs,
		Live: func(c Choice, w *sim.Waiting) float64 {
			o := occasionOf(c)
			return index(&o, w)
		},
		scan: func(c Choice, candidates []sim.Waiting) int {
			best, o := nobody, occasionOf(c)
			for i := range candidates {
				best = best.or(leaderOf(index(&o, &candidates[i]), candidates[i].Rank(), i))
			}
			return best.position()
		},
		motion: moves,
	}
}

// totalSetup returns the sum of the setups that a unit would need for the operations in some classes by family.
func totalSetup(c Choice, classes []*class) (total float64) {
	setups := c.State.Problem().Shop.Setups
	if setups == nil {
		return 0
	}
	from := c.State.Unit(c.Unit).Family
	for _, class := range classes {
		total += float64(class.count) * float64(setups.Time(c.Machine, from, models.Family(class.byRule)))
	}
	return total
}
