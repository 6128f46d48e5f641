package models

import (
	"math"
	"time"
)

// Calendar ties a shop's time to dates. Time runs round the clock, and dates are those of a clock
// on the wall, without zones or summer time.
type Calendar struct {
	Start time.Time     `json:"start"` // time zero, in UTC
	Unit  time.Duration `json:"unit"`
}

// At returns the time of a date.
func (c *Calendar) At(date time.Time) Time {
	if date.Nanosecond() == c.Start.Nanosecond() && c.Unit >= time.Second && c.Unit%time.Second == 0 {
		// Whole numbers round a half tick as [Seconds] does.
		if seconds := date.Unix() - c.Start.Unix(); max(seconds, -seconds) < int64(Horizon/TimeUnit) {
			return Time(divideRounding(seconds*int64(TimeUnit), int64(c.Unit/time.Second)))
		}
	}
	seconds := float64(date.Unix()-c.Start.Unix()) + float64(date.Nanosecond()-c.Start.Nanosecond())/1e9
	return TimeOf(seconds / c.Unit.Seconds())
}

// Date returns the date of a time, to the second.
func (c *Calendar) Date(t Time) time.Time {
	return time.Unix(c.Start.Unix()+int64(math.Round(t.Float()*c.Unit.Seconds())), 0).UTC()
}

// Format writes the date of a time, to the minute unless the unit is shorter.
func (c *Calendar) Format(t Time) string {
	if c.Unit < time.Minute {
		return c.Date(t).Format(time.DateTime)
	}
	return c.Date(t).Round(time.Minute).Format("2006-01-02 15:04")
}
