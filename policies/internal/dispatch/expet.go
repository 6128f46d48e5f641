package dispatch

import (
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
			prepare: func(o *occasion, _ []*class) { o.slackScale = 1 / (k * o.MeanTime()) },
			phase:   func(o *occasion, w *sim.Waiting) phase { return expETPhase(o, w, index) },
			lead:    expETLead,
		},
	}
}

// exp(-x) is exact to the last few bits up to precise, also when divided by a time. From vanishing on it is zero.
const precise, vanishing = 650, 750

// expETPhase is constant once slack is gone, and while there is so much that more changes nothing.
func expETPhase(o *occasion, w *sim.Waiting, index func(Choice, *sim.Waiting) float64) phase {
	spare, enough := slack(o.Choice, w), 1.001
	if w.Key() == 0 {
		enough = vanishing
	}
	switch share := spare * o.slackScale; {
	case spare <= 0 || w.Weight() == 0 && w.Key() == 0:
		return steady(index(o.Choice, w), always)
	case share > enough:
		low := (o.slackScale + enough/spare) / 2
		return steady(index(o.Choice, w), scales(low, math.Inf(1)).and(o.lasting(spare-enough/low)))
	}
	return phase{validity: o.lasting(spare)}
}

// expETLead knows how long a lead lasts only without holding costs, where the index is ATC's but for a logarithm.
func expETLead(o *occasion, winner, loser *sim.Waiting) validity {
	key := func(w *sim.Waiting) float64 { return -Log(Ratio(w.Weight(), float64(w.Time()))) }
	switch {
	case sameSlack(winner, loser) && winner.Time() == loser.Time() && winner.Weight() == loser.Weight() && winner.Key() == loser.Key():
		return always
	case winner.Key() != 0 || loser.Key() != 0:
		return expired
	}
	least, most := max(0, slack(o.Choice, winner)), max(0, slack(o.Choice, loser))
	const keyError = 1e-9
	lead := scaledLead(o, key(loser)-key(winner)-keyError, most-least-relativeError*(most+least)-2*o.jitter(), most > 0 && least == 0)
	return lead.and(scales(0, (precise-max(0, key(winner)))/least))
}
