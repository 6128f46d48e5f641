package models

import (
	"math"
	"strconv"
	"strings"
)

// Time is an instant or a duration in millionths of the user's time unit. Whole numbers make
// 0.1 + 0.2 and 0.3 the same instant.
type Time int64

const (
	// TimeUnit is one of the user's time units.
	TimeUnit Time = 1_000_000
	// Horizon is the latest instant that a run may reach.
	Horizon Time = 1e12 * TimeUnit
	// Never is later than any instant, and leaves room to add durations without overflow.
	Never Time = 4 * Horizon
)

// TimeOf converts a number of the user's units, rounding to the nearest millionth and
// saturating at the Horizon.
func TimeOf(units float64) Time {
	return TimeUnit.Scale(units)
}

// Scale multiplies t by a factor, rounding to the nearest millionth and saturating at the Horizon.
func (t Time) Scale(factor float64) Time {
	scaled := float64(t) * factor
	if !(math.Abs(scaled) < float64(Horizon)) {
		return Time(math.Copysign(float64(Horizon), scaled))
	}
	return Time(scaled + math.Copysign(0.5, scaled))
}

// Float returns t in the user's units.
func (t Time) Float() float64 { return float64(t) / float64(TimeUnit) }

// String returns t in the user's units, exactly and without trailing zeros.
func (t Time) String() string {
	if t < 0 {
		return "-" + (-t).String()
	}
	whole := strconv.FormatInt(int64(t/TimeUnit), 10)
	if t%TimeUnit == 0 {
		return whole
	}
	millionths := strconv.FormatInt(int64(TimeUnit+t%TimeUnit), 10)[1:]
	return whole + "." + strings.TrimRight(millionths, "0")
}
