package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// motion tells how a rule's indexes move while operations wait, so that a tournament knows how long the
// result of a match holds. Who wins a match is always decided by the index itself. So a motion that errs on
// the short side costs only time, and choices are exactly those of a scan.
type motion struct {
	// phase returns the piece of its course on which an operation's index now is.
	phase func(o *occasion, w *sim.Waiting) phase
	// lead, if set, returns how long one operation stays ahead of another while both keep their phases.
	// Without it indexes are taken to be linear in time, at their phases' rates.
	lead func(o *occasion, winner, loser *sim.Waiting) validity
	// alike, if set, reports whether two operations whose indexes move and tie will go on tying.
	alike func(a, b *sim.Waiting) bool
	// class, if set, parts the operations. Those of a class share a term of the index, which may change at will.
	class func(s *sim.State, w *sim.Waiting) int
	// prepare, if set, fills in an occasion's scales.
	prepare func(o *occasion, classes []*class)
	// index, if set, is the rule's Live, made quick by the occasion's scales.
	index func(o *occasion, w *sim.Waiting) float64
	// resolution is the difference of keys that no rounding of the index can hide.
	resolution float64
}

// occasion is a choice, with what is worked out once for it.
type occasion struct {
	Choice
	now models.Time
	// slackScale is 1 / (k x mean time), and setupScale is its like for setups.
	slackScale, setupScale float64
}

// phase is a piece of the course of an operation's index.
type phase struct {
	validity
	// Operations of one class and the same pace rank by their keys, unless that pace is ownPace.
	pace pace
	key  float64
	// rate is how much the index falls in a tick, and rounding how far it may be off beyond the usual.
	rate, rounding float64
}

type pace uint8

const (
	ownPace pace = iota
	constant
	withTheClock
	againstTheClock
)

// validity is the instants before until, at slack scales from low to high.
type validity struct {
	until     models.Time
	low, high float32
}

var (
	always  = validity{until: math.MaxInt64, high: float32(math.Inf(1))}
	expired = validity{until: math.MinInt64}
)

func (v validity) covers(o *occasion) bool {
	scale := float32(o.slackScale)
	return o.now < v.until && v.low <= scale && scale <= v.high
}

func (v validity) and(other validity) validity {
	v.until = min(v.until, other.until)
	if other.low > v.low {
		v.low = other.low
	}
	if other.high < v.high {
		v.high = other.high
	}
	return v
}

// scales returns the validity at a range of slack scales, narrowed by more than a float32 can be off.
func scales(low, high float64) validity {
	if !(low <= high) {
		return expired
	}
	return validity{always.until, float32(low * (1 + 0x1p-21)), float32(high * (1 - 0x1p-21))}
}

const (
	// relativeError is well above what an index can gather in its few roundings.
	relativeError = 0x1p-46
	// longestLead keeps an index from growing so far that its rounding outgrows the jitter.
	longestLead = 0x1p46
	// tickResolution is the spacing of floats at the largest times.
	tickResolution = 1024
)

// jitter bounds the ticks by which an instant can be off, through rounded seconds and floats.
func (o *occasion) jitter() float64 { return 4 + float64(o.now)*4*relativeError }

// lasting returns the validity for a little less than so many ticks.
func (o *occasion) lasting(ticks float64) validity {
	ticks = ticks*(1-relativeError) - o.jitter()
	if !(ticks > 0) {
		return expired
	}
	return validity{until: o.now + models.Time(min(ticks, float64(models.Horizon))), high: always.high}
}

func steady(index float64, v validity) phase { return phase{validity: v, pace: constant, key: index} }

// falling returns the phase of an index that falls at a rate. One that is infinite stays so.
func falling(index, rate float64, v validity) phase {
	if math.IsInf(index, 0) {
		return steady(index, v)
	}
	return phase{validity: v, rate: rate}
}

// clocked returns the last phase of an index that is a time plus or minus the present instant.
func clocked(pace pace, time models.Time) phase {
	p := phase{validity: always, pace: pace, key: float64(time), rate: -1}
	if pace == againstTheClock {
		p.rate = 1
	}
	if math.Abs(p.key) >= 0x1p53 { // unequal times would have equal keys
		p.pace = ownPace
	}
	return p
}

// linearLead returns how long a gap between two indexes lasts, where both are linear in time.
func (m *motion) linearLead(o *occasion, winner, loser *sim.Waiting, least, most float64) validity {
	a, b := m.phase(o, winner), m.phase(o, loser)
	switch {
	case math.IsInf(most-least, 1), least == most && a.rate == b.rate && m.alike != nil && m.alike(winner, loser):
		return always
	}
	gap := most - least - relativeError*(math.Abs(least)+math.Abs(most)) - a.rounding - b.rounding -
		o.jitter()*(math.Abs(a.rate)+math.Abs(b.rate))
	if !(gap > 0) {
		return expired
	}
	ticks := max(longestLead, float64(o.now))
	if closing := b.rate - a.rate; closing*ticks > gap {
		ticks = gap / closing
	}
	return o.lasting(ticks)
}

// scaledLead returns how long the winner stays ahead, where an index is a key plus the slack scale times the
// slack that is left, if any. The gaps are the loser's less the winner's, and less their possible errors.
func scaledLead(o *occasion, keyGap, slackGap float64, onlyLoserHasSlack bool) validity {
	switch {
	case keyGap > 0 && (slackGap >= 0 || onlyLoserHasSlack):
		return always
	case keyGap > 0:
		return scales(0, keyGap/-slackGap)
	case !(slackGap > 0):
		return expired
	case !onlyLoserHasSlack:
		return scales(-keyGap/slackGap, math.Inf(1))
	}
	// The loser gains both as time passes and as the scale falls. Each may use up half of the lead.
	low := max(-keyGap/slackGap, (o.slackScale-keyGap/slackGap)/2)
	return scales(low, math.Inf(1)).and(o.lasting(slackGap + keyGap/low))
}
