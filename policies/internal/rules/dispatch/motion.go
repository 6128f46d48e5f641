package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// motion tells how a rule's indexes move while operations wait, so that a tournament knows who wins a match
// and for how long. A match that rounding could turn is decided by the index itself, and played again at the next
// choice. So choices are exactly those of a scan.
type motion struct {
	// phase returns the piece of its course on which an operation's index now is.
	phase func(o *preparedChoice, w *sim.Waiting) phase
	// alike, if set, reports whether two operations whose indexes fall at one rate have the same index for as long
	// as they keep their phases.
	alike func(c Choice, a, b *sim.Waiting) bool
	// class, if set, parts the operations. Those of a class share a term of the index, which may change
	// at will and which phases leave out.
	class func(s *sim.State, w *sim.Waiting) int
	// scale, if set, fills in a choice's scales. Without it the slack scale is 1.
	scale func(o *preparedChoice, classes []*class)
	// index, if set, is the rule's Live, made quick by what is prepared.
	index func(o *preparedChoice, w *sim.Waiting) float64
	// resolution is a difference of keys that no rounding of the index can hide.
	resolution float64
}

// preparedChoice is a choice, with what is worked out once for it.
type preparedChoice struct {
	Choice
	now models.Time
	// slackScale is 1 / (k x mean time), and setupScale is its like for setups.
	slackScale, setupScale float64
	level                  level // of slackScale
	// jitter bounds the ticks by which an instant can be off, through rounded seconds and floats.
	jitter float64
}

// phase is a piece of the course of an operation's index.
type phase struct {
	validity
	line
	trend trend
}

// line says that an index is about key + slack scale x rate x (zero - now).
type line struct {
	key, rate, zero float64
	// keyError and timeError bound how far key and zero can be off.
	keyError, timeError float32
}

// trend is shared by operations whose indexes rank exactly as their keys do, ties included.
type trend uint8

const (
	constant trend = 1 << iota
	withTheClock
	againstTheClock
	// anyTrend is that of an empty seat.
	anyTrend
	trendBits = iota
)

const (
	// relativeError is well above what an index can gather in its few roundings.
	relativeError = 0x1p-46
	// longestLead, in ticks, keeps an index from growing so far that its rounding outgrows the jitter.
	longestLead = 0x1p46
	// tickResolution is the spacing of floats at the largest times.
	tickResolution = 1024
)

func steady(index float64, v validity) phase { return phase{v, line{key: index}, constant} }

// falling returns the phase of an index that falls at a rate, and passes key at the instant zero.
func falling(key, rate, zero float64, v validity) phase {
	return phase{validity: v, line: line{key: key, rate: rate, zero: zero}}
}

// clocked returns the last phase of an index that is a time plus or minus the present instant.
func clocked(trend trend, time models.Time) phase {
	p := falling(float64(time), -1, 0, always)
	if trend == againstTheClock {
		p.rate = 1
	}
	if math.Abs(p.key) < 0x1p53 { // else unequal times can have equal keys
		p.trend = trend
	}
	return p
}

// withErrors returns the line with the errors that any rule's arithmetic on an operation can have.
func (l line) withErrors(w *sim.Waiting) line {
	if !math.IsInf(l.key, 0) {
		l.keyError += float32(relativeError * math.Abs(l.key))
	}
	l.timeError = float32(relativeError * (math.Abs(l.zero) + math.Abs(float64(w.OpenDue())) + float64(w.Left())))
	return l
}

// race returns 1 if the second of two lines is the lower and else 0, and how long that holds.
// ok is false if they are too close to tell.
func (m *motion) race(o *preparedChoice, a, b *line) (second int, lead validity, ok bool) {
	now := float64(o.now)
	keyGap, timeGap := b.key-a.key, b.rate*(b.zero-now)-a.rate*(a.zero-now)
	gap := keyGap + o.slackScale*timeGap
	sign := math.Copysign(1, gap)
	keyGap = sign*keyGap - float64(a.keyError+b.keyError) - m.resolution
	timeGap = sign*timeGap - math.Abs(a.rate)*(o.jitter+float64(a.timeError)) - math.Abs(b.rate)*(o.jitter+float64(b.timeError))
	if !(keyGap+o.slackScale*timeGap > 0) {
		return 0, expired, false
	}
	second = int(math.Float64bits(gap) >> 63)
	closing := sign * (b.rate - a.rate)
	switch {
	case m.scale == nil:
		ticks := max(longestLead, now)
		if gap = keyGap + timeGap; closing*ticks > gap {
			ticks = gap / closing
		}
		lead = o.lasting(ticks)
	case closing > 0 && keyGap < 0:
		lead = o.exceeding(-keyGap, timeGap, closing)
	case closing > 0:
		lead = o.lasting(timeGap / closing)
	case keyGap <= 0:
		lead = above(math.Abs(keyGap) / timeGap)
	case timeGap < 0:
		lead = below(keyGap / -timeGap)
	default:
		lead = always
	}
	return second, lead, true
}
