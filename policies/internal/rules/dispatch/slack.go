package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// The rules of this file have indexes that are linear in time, piece by piece.

func allowance(c Choice, w *sim.Waiting) float64 { return float64(c.add(w.OpenDue(), -c.Now())) }

func slack(c Choice, w *sim.Waiting) float64 {
	return float64(c.add(c.add(w.OpenDue(), -c.Now()), -w.Left()))
}

func sameSlack(_ Choice, a, b *sim.Waiting) bool {
	return a.OpenDue() == b.OpenDue() && a.Left() == b.Left()
}

func sameUrgency(c Choice, a, b *sim.Waiting) bool {
	return sameSlack(c, a, b) && a.Time() == b.Time() && a.Weight() == b.Weight()
}

// Slack starts the operation whose job has the least slack.
var Slack = &Rule{Live: slack, motion: &motion{alike: sameSlack, resolution: tickResolution, phase: func(o *preparedChoice, w *sim.Waiting) phase {
	p := clocked(againstTheClock, w.OpenDue()-w.Left())
	if !o.State.Problem().Shop.Seconds.IsZero() { // equal keys may be rounded apart
		p.trend = 0
	}
	return p
}}}

// CR is the critical ratio, and SRPT the slack per remaining processing time.
var (
	CR = &Rule{
		Live:   func(c Choice, w *sim.Waiting) float64 { return Ratio(allowance(c, w), float64(w.Left())) },
		motion: perWorkLeft(allowance),
	}
	SRPT = &Rule{
		Live:   func(c Choice, w *sim.Waiting) float64 { return Ratio(slack(c, w), float64(w.Left())) },
		motion: perWorkLeft(slack),
	}
)

// perWorkLeft is the motion of a time that runs out, divided by the work left.
func perWorkLeft(time func(Choice, *sim.Waiting) float64) *motion {
	return &motion{alike: sameSlack, phase: func(o *preparedChoice, w *sim.Waiting) phase {
		left := time(o.Choice, w)
		if w.Left() > 0 {
			return falling(0, 1/float64(w.Left()), float64(o.now)+left, always)
		}
		if left < 0 {
			return steady(math.Inf(-1), always)
		}
		return steady(Ratio(left, 0), o.lasting(left))
	}}
}

// MDD is the modified due date rule.
var MDD = &Rule{
	Live: func(c Choice, w *sim.Waiting) float64 { return float64(max(w.OpenDue(), c.add(c.Now(), w.Left()))) },
	motion: &motion{resolution: tickResolution, phase: func(o *preparedChoice, w *sim.Waiting) phase {
		if spare := w.OpenDue() - o.add(o.now, w.Left()); spare > 0 {
			return steady(float64(w.OpenDue()), o.lasting(float64(spare)))
		}
		return clocked(withTheClock, w.Left())
	}},
}

// MOD is ModifiedDue with due dates in proportion to the work.
var MOD = ModifiedDue(OperationDue)

// ModifiedDue is the MOD rule (Baker and Kanet 1983) over any operation due dates, in ticks.
func ModifiedDue(due func(s *sim.State, w *sim.Waiting) float64) *Rule {
	index := func(now models.Time, w *sim.Waiting) float64 { return max(float64(now+w.Time()), w.Key()) }
	return &Rule{
		Fixed: due,
		Live:  func(c Choice, w *sim.Waiting) float64 { return index(c.Now(), w) },
		scan: func(c Choice, candidates []sim.Waiting) int {
			best, now := nobody, c.Now()
			for i := range candidates {
				best = best.or(leaderOf(index(now, &candidates[i]), candidates[i].Rank(), i))
			}
			return best.position()
		},
		motion: &motion{resolution: tickResolution, phase: func(o *preparedChoice, w *sim.Waiting) phase {
			if spare := w.Key() - float64(o.now+w.Time()); spare > 0 {
				return steady(w.Key(), o.lasting(spare-relativeError*w.Key()))
			}
			return clocked(withTheClock, w.Time())
		}},
	}
}

// WMOD is the weighted modified operation due date rule.
var WMOD = &Rule{
	Fixed: OperationDue,
	Live:  func(c Choice, w *sim.Waiting) float64 { return wmodIndex(c.Now(), w) },
	motion: &motion{
		alike: func(_ Choice, a, b *sim.Waiting) bool { return a.Key() == b.Key() && a.Weight() == b.Weight() },
		phase: func(o *preparedChoice, w *sim.Waiting) phase {
			spare := w.Key() - float64(o.now) - float64(w.Time())
			switch early := o.lasting(spare - relativeError*w.Key()); {
			case spare <= 0:
				return steady(wmodIndex(o.now, w), always)
			case w.Weight() == 0:
				return steady(math.Inf(1), early)
			default:
				return falling(0, 1/w.Weight(), w.Key(), early)
			}
		},
	},
}

func wmodIndex(now models.Time, w *sim.Waiting) float64 {
	return Ratio(max(float64(w.Time()), w.Key()-float64(now)), w.Weight())
}

// WCOVERT is the weighted cost-over-time rule (Vepsalainen and Morton 1987).
func WCOVERT(k, b float64) *Rule {
	index := func(c Choice, w *sim.Waiting) float64 {
		urgency := max(0, 1-Ratio(max(0, slack(c, w)), k*b*float64(w.Left())))
		return -Ratio(w.Weight()*urgency, float64(w.Time()))
	}
	return &Rule{Live: index, motion: &motion{
		alike: sameUrgency,
		phase: func(o *preparedChoice, w *sim.Waiting) phase {
			spare, wait := slack(o.Choice, w), k*b*float64(w.Left())
			switch {
			case spare <= 0 || w.Weight() == 0:
				return steady(index(o.Choice, w), always)
			case spare >= wait*(1-relativeError):
				return steady(index(o.Choice, w), o.lasting(spare-wait*(1+relativeError)))
			case w.Time() == 0:
				return steady(math.Inf(-1), o.lasting(spare))
			}
			most := w.Weight() / float64(w.Time())
			return falling(-most, most/wait, float64(o.now)+spare, o.lasting(spare))
		},
	}}
}
