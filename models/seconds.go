package models

import (
	"math"
	"time"
)

// Seconds adds times so that whole seconds stay exact. A [Time] cannot hold 40 minutes in hours,
// so it holds the nearest tick, and plain sums of such ticks drift. The zero value adds plainly.
type Seconds struct {
	// A tick is divided into scale parts, of which a second has perSecond.
	scale, perSecond int64
}

// SecondsIn returns the arithmetic for a unit of time.
func SecondsIn(unit time.Duration) Seconds {
	seconds, ticks := int64(unit/time.Second), int64(TimeUnit)
	a, b := seconds, ticks
	for b != 0 {
		a, b = b, a%b
	}
	if seconds <= a {
		return Seconds{}
	}
	return Seconds{seconds / a, ticks / a}
}

// IsZero reports whether sums are plain.
func (s Seconds) IsZero() bool { return s.scale == 0 }

// Rounds reports whether a time stands for a whole second that it does not hold exactly. A number
// with few decimals is taken as it is written.
func (s Seconds) Rounds(t Time) bool {
	return !s.IsZero() && t%100 != 0 && s.parts(t) != int64(t)*s.scale
}

// Add returns a + b.
func (s Seconds) Add(a, b Time) Time {
	if s.scale == 0 {
		return a + b
	}
	return s.addParts(a, b)
}

func (s Seconds) addParts(a, b Time) Time {
	if max(a, -a, b, -b) >= s.longest() {
		return a + b
	}
	return s.ticks(s.parts(a) + s.parts(b))
}

// longest bounds the times whose parts can be added without overflow.
func (s Seconds) longest() Time { return Time(math.MaxInt64 / 4 / max(1, s.scale)) }

// parts takes a time for a whole second if no tick is nearer to one.
func (s Seconds) parts(t Time) int64 {
	if s.scale == 0 {
		return int64(t)
	}
	parts := int64(t) * s.scale
	if second := divideRounding(parts, s.perSecond) * s.perSecond; 2*max(second-parts, parts-second) <= s.scale {
		return second
	}
	return parts
}

func (s Seconds) ticks(parts int64) Time {
	if s.scale == 0 {
		return Time(parts)
	}
	return Time(divideRounding(parts, s.scale))
}

// divideRounding rounds halves away from zero, as [Time.Scale] does.
func divideRounding(a, b int64) int64 {
	if a < 0 {
		return -((b/2 - a) / b)
	}
	return (a + b/2) / b
}

func divideDown(a, b int64) int64 {
	if a < 0 {
		return (a+1)/b - 1
	}
	return a / b
}
