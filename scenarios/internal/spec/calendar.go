package spec

import (
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// Clock is what [shop] says about dates and about reading tables.
type Clock struct{ shopfile.Options }

func readClock(r *tree.Reader) Clock {
	var c Clock
	readTableKeys(r, &c.Options)
	c.DateOrder = optionalChoice(r, "date_order", "dmy", "mdy")
	if r.Has("time_unit") {
		if c.Unit = shopfile.ParseUnit(r.Text("time_unit", "")); c.Unit == 0 {
			r.Choice("time_unit", "", "second", "minute", "hour", "day", "week")
		}
	}
	if r.Has("start") {
		if c.Start, c.HasStart = c.date(r, "start"); !c.HasStart {
			r.Errorf("start", "expected a date, such as 2025-03-03 or 2025-03-03T06:00:00")
		}
	}
	if r.Has("due_time") {
		seconds, ok := shopfile.ParseDuration(r.Text("due_time", "0:00"))
		if c.DueTime = time.Duration(min(seconds, 86400)) * time.Second; !ok || seconds > 86400 {
			r.Errorf("due_time", `expected a time of day in quotes, from "0:00" to "24:00"`)
		}
	}
	return c
}

// calendar returns nil unless both the start and the unit are known.
func (c Clock) calendar() *models.Calendar {
	if !c.HasStart || c.Unit == 0 {
		return nil
	}
	return &models.Calendar{Start: c.Start, Unit: c.Unit}
}

// date reads a TOML date, or one in quotes.
func (c Clock) date(r *tree.Reader, key string) (time.Time, bool) {
	if _, isText := r.Raw(key).(string); isText {
		date, err := shopfile.ParseDate(r.Text(key, ""), c.DateOrder)
		return date, err == nil
	}
	date, ok := r.Date(key)
	return date, ok && date.Year() > 0
}

// duration reads a number in the shop's unit, or a text such as "1:30" or "90 min".
func (c Clock) duration(r *tree.Reader, key string, fallback, least float64) models.Time {
	text, isText := r.Raw(key).(string)
	if !isText {
		return readTime(r, key, fallback, least)
	}
	seconds, ok := shopfile.ParseDuration(text)
	if !ok {
		return readTime(r, key, fallback, least)
	}
	if r.Text(key, ""); c.Unit == 0 {
		r.Errorf(key, `the duration %q needs shop.time_unit, such as "hour"`, text)
		return models.TimeOf(fallback)
	}
	return inRange(r, key, models.TimeOf(seconds/c.Unit.Seconds()), least)
}

// instant reads a date, or a duration from the start. A date before the start counts as least.
func (c Clock) instant(r *tree.Reader, key string, least float64) models.Time {
	date, isDate := c.date(r, key)
	switch {
	case !isDate:
		return c.duration(r, key, 0, least)
	case c.calendar() == nil:
		r.Errorf(key, "a date needs shop.start and shop.time_unit")
		return 0
	case key == "due" && date.Equal(date.Truncate(24*time.Hour)):
		date = date.Add(c.DueTime)
	}
	return inRange(r, key, max(models.TimeOf(least), c.calendar().At(date)), least)
}

func inRange(r *tree.Reader, key string, t models.Time, least float64) models.Time {
	if t < models.TimeOf(least) || t > models.MaxTime {
		r.Errorf(key, "is %v in the shop's unit, which is not from %s to %v", t, tree.FormatNumber(least), models.MaxTime)
	}
	return t
}
