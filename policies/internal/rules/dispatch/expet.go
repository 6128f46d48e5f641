package dispatch

import (
	"cmp"
	"math"

	"github.com/shopsim/shopsim/sim"
)

// ExpET is the exponential early/tardy rule (Ow and Morton 1989). Its priority falls from the
// tardiness cost to minus the holding cost as slack grows. Without holding cost it is R&M's.
func ExpET(k float64) *Rule {
	index := func(c Choice, w *sim.Waiting) float64 {
		tardy, holding, share := w.Weight(), w.Key(), Ratio(max(0, slack(c, w)), k*c.MeanTime())
		var priority float64
		switch margin := tardy - min(share, 1)*(tardy+holding); {
		case holding == 0:
			priority = tardy * math.Exp(-share)
		case margin >= 0:
			priority = tardy * math.Exp(-share*(tardy+holding)/holding)
		default:
			priority = margin * margin * margin / (holding * holding)
		}
		return -Ratio(priority, float64(w.Time()))
	}
	return &Rule{
		Fixed: func(s *sim.State, w *sim.Waiting) float64 { return HoldingThrough(s.Job(w.Job()), w.Operation()) },
		Live:  index,
		motion: &motion{
			resolution: logResolution,
			scale:      func(o *preparedChoice, _ []*class) { o.slackScale = 1 / (k * o.MeanTime()) },
			// Operations with and without holding costs have keys that cannot be compared.
			class: func(_ *sim.State, w *sim.Waiting) int { return cmp.Compare(w.Key(), 0) },
			phase: func(o *preparedChoice, w *sim.Waiting) phase {
				if w.Key() == 0 {
					return logarithmicPhase(o, w)
				}
				return holdingPhase(o, w, index(o.Choice, w))
			},
			alike: func(c Choice, a, b *sim.Waiting) bool {
				return sameUrgency(c, a, b) && a.Key() == b.Key() || slack(c, a) <= 0 && slack(c, b) <= 0 && index(c, a) == index(c, b)
			},
		},
	}
}

// curved is the phase of an index that follows no line, so that all its matches are decided by the index itself.
func curved(v validity) phase { return phase{validity: v, line: line{keyError: float32(math.Inf(1))}} }

// holdingPhase is constant once slack is gone, and while it is more than the look-ahead.
func holdingPhase(o *preparedChoice, w *sim.Waiting, index float64) phase {
	const beyond = 1.001
	switch spare := slack(o.Choice, w); {
	case spare <= 0:
		return steady(index, always)
	case spare*o.slackScale > beyond:
		return steady(index, o.exceeding(beyond, spare, 1))
	}
	return curved(expired)
}

// logResolution is well above the errors of [Log] and of math.Exp.
const logResolution = 1e-9

// exp(-x) is exact to the last few bits up to precise, and to a fifth up to coarse. From vanishing on it is zero.
const precise, coarse, vanishing = 690, 742, 748

// logarithmicPhase follows minus the logarithm of a priority without holding cost, which is a line as in ATC.
func logarithmicPhase(o *preparedChoice, w *sim.Waiting) phase {
	spare, key := slack(o.Choice, w), -Log(Ratio(w.Weight(), float64(w.Time())))
	// The exponential can vanish before or after it is multiplied by weight / time.
	offset := max(0, key)
	p := falling(key, 1, float64(o.now)+spare, o.lasting(spare))
	switch exponent := offset + spare*o.slackScale; {
	case w.Weight() == 0:
		return steady(key, always)
	case spare <= 0:
		return falling(key, 0, 0, always) // not steady, since unequal priorities can have equal logarithms
	case exponent < precise:
		p.validity = p.and(below((precise - offset) / spare))
	case exponent < coarse:
		p.validity, p.keyError = o.exceeding(precise-offset, spare, 1).and(below((coarse-offset)/spare)), 0.2
	case exponent > vanishing:
		return steady(math.Inf(1), o.exceeding(vanishing-offset, spare, 1))
	default:
		return curved(expired)
	}
	return p
}
