package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// ATC is the apparent tardiness cost rule (Vepsalainen and Morton 1987), which expects each
// later operation to wait b times its own length.
func ATC(k, b float64) *Rule {
	stretch := 1 + b
	return &Rule{
		Fixed: logTimePerWeight, remembering: rememberLogs,
		Live: func(c Choice, w *sim.Waiting) float64 {
			return atcIndex(w, c.Now(), laterWork(stretch, w), atcScale(c, k))
		},
		scan: func(c Choice, candidates []sim.Waiting) int {
			best, now, scale := nobody, c.Now(), atcScale(c, k)
			for i := range candidates {
				w := &candidates[i]
				best = best.or(leaderOf(atcIndex(w, now, laterWork(stretch, w), scale), w.Rank(), i))
			}
			return best.position()
		},
		motion: atcMotion(k, stretch, 0),
	}
}

// ATCWithLeadTimes is ATC where lead gives, by operation, the ticks that the rest of its job is
// expected to take. The caller may change them between runs.
func ATCWithLeadTimes(k float64, lead []float64) *Rule {
	return &Rule{Fixed: logTimePerWeight, Live: func(c Choice, w *sim.Waiting) float64 {
		return atcIndex(w, c.Now(), lead[w.Operation()], atcScale(c, k))
	}}
}

// The index is in logarithms, so that distant due dates do not all underflow to a tie.
func logTimePerWeight(_ *sim.State, w *sim.Waiting) float64 {
	return Log(Ratio(float64(w.Time()), w.Weight()) * (1 / float64(models.TimeUnit)))
}

// rememberLogs returns logTimePerWeight with a cache. Shops have the same few times and weights again and again.
func rememberLogs() func(*sim.State, *sim.Waiting) float64 {
	type entry struct {
		time        models.Time
		weight, log float64
	}
	const bits, goldenRatio = 9, 0x9e3779b97f4a7c15
	cache := new([1 << bits]entry)
	return func(s *sim.State, w *sim.Waiting) float64 {
		e := &cache[(uint64(w.Time())+math.Float64bits(w.Weight())>>32)*goldenRatio>>(64-bits)]
		if e.time != w.Time() || e.weight != w.Weight() || e.time == 0 {
			*e = entry{w.Time(), w.Weight(), logTimePerWeight(s, w)}
		}
		return e.log
	}
}

// atcScale is 1 / (k x mean time). Where all times are zero, slack has no say.
func atcScale(c Choice, k float64) float64 {
	work := c.State.QueueWork(c.Machine)
	if work == 0 {
		return 0
	}
	return float64(len(c.State.Queue(c.Machine))) / (k * float64(work))
}

func laterWork(stretch float64, w *sim.Waiting) float64 { return stretch * float64(w.Left()-w.Time()) }

func atcSlack(w *sim.Waiting, now models.Time, lead float64) float64 {
	return float64(w.OpenDue()-now-w.Time()) - lead
}

func atcIndex(w *sim.Waiting, now models.Time, lead, scale float64) float64 {
	slack := atcSlack(w, now, lead)
	// This is max(0, slack), without the cost of the built-in's care for NaN.
	return w.Key() + (slack+math.Abs(slack))*(0.5*scale)
}

// atcMotion serves an index to which a term may be added that hides differences below a resolution.
func atcMotion(k, stretch, resolution float64) *motion {
	return &motion{
		resolution: resolution,
		scale:      func(o *preparedChoice, _ []*class) { o.slackScale = atcScale(o.Choice, k) },
		index: func(o *preparedChoice, w *sim.Waiting) float64 {
			return atcIndex(w, o.now, laterWork(stretch, w), o.slackScale)
		},
		phase: func(o *preparedChoice, w *sim.Waiting) phase {
			slack, margin := atcSlack(w, o.now, laterWork(stretch, w)), 1+relativeError*math.Abs(float64(w.OpenDue()-o.now))
			if slack < -margin || math.IsInf(w.Key(), 0) {
				return steady(w.Key(), always)
			} else if slack < margin {
				return falling(w.Key(), 1, float64(o.now), expired)
			}
			return falling(w.Key(), 1, float64(o.now)+slack, o.lasting(slack-margin))
		},
		alike: func(c Choice, a, b *sim.Waiting) bool {
			if a.Key() != b.Key() {
				return false
			}
			// Whole numbers below 2^52 add up exactly, so that equal slacks stay equal whatever their parts.
			if stretch == math.Trunc(stretch) && max(a.OpenDue(), b.OpenDue()) < 1<<52 {
				return atcSlack(a, c.Now(), laterWork(stretch, a)) == atcSlack(b, c.Now(), laterWork(stretch, b))
			}
			return a.Left()-a.Time() == b.Left()-b.Time() && a.OpenDue()-a.Time() == b.OpenDue()-b.Time()
		},
	}
}
