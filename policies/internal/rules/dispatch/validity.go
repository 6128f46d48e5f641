package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// validity is the instants before until, at slack scales from low to high.
type validity struct {
	until     models.Time
	low, high level
}

// level is a slack scale as the bits of a float32. Those sort as the number does, and compare without a branch.
type level uint32

func levelOf(scale float64) level { return level(math.Float32bits(float32(scale + 0))) }

var (
	always  = validity{until: math.MaxInt64, high: math.MaxUint32}
	expired = validity{until: math.MinInt64}
)

func (v validity) covers(o *preparedChoice) bool {
	return o.now < v.until && v.low <= o.level && o.level <= v.high
}

func (v validity) and(other validity) validity {
	return validity{min(v.until, other.until), max(v.low, other.low), min(v.high, other.high)}
}

// above and below return the validity on one side of a slack scale, less its rounding.
func above(scale float64) validity { return validity{always.until, levelOf(scale) + 2, always.high} }

func below(scale float64) validity { return validity{always.until, 0, max(2, levelOf(scale)) - 2} }

// lasting returns the validity for a little less than so many ticks.
func (o *preparedChoice) lasting(ticks float64) validity {
	ticks = ticks*(1-relativeError) - o.jitter
	switch {
	case !(ticks > 0):
		return expired
	case ticks > float64(models.Horizon):
		ticks = float64(models.Horizon)
	}
	return validity{o.now + models.Time(ticks), 0, always.high}
}

// exceeding returns a validity in which the slack scale times a slack stays above a positive limit, while
// that slack falls at a rate. Both the scale and time eat into the excess, so each is given half of it.
func (o *preparedChoice) exceeding(limit, slack, rate float64) validity {
	low := limit / slack
	if low < o.slackScale {
		low = (low + o.slackScale) / 2
	}
	return above(low).and(o.lasting((slack - limit/low) / rate))
}
