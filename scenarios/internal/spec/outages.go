package spec

import (
	"regexp"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

type outage struct {
	models.Outage
	key, machine string
	announced    bool
}

const shiftsExample = `[[shifts]] with days = "mon-fri", from = "08:00" and to = "16:00"`

func readOutage(r *tree.Reader, clock Clock) outage {
	defer r.Close()
	before := r.Problems()
	r.Require("machine", "start", "end")
	o := outage{key: r.Name(""), machine: readName(r, "machine", ""), announced: r.Switch("announced", true)}
	o.Start, o.End, o.Unit = readOutageEdge(r, "start", clock), readOutageEdge(r, "end", clock), models.AllUnits
	if r.Has("unit") {
		o.Unit = r.Whole("unit", 1, 1, models.MaxUnits) - 1
	}
	if r.Has("every") {
		o.Every = clock.duration(r, "every", 1, tick)
		if date, isDate := clock.date(r, "start"); isDate && date.Before(clock.Start) {
			r.Errorf("start", "an outage that repeats cannot begin before shop.start; "+
				"for nights and weekends write the open hours, as %s", shiftsExample)
		}
	}
	switch {
	case r.Problems() > before:
	case o.End <= o.Start:
		r.Errorf("end", "%v is not after the start, %v", o.End, o.Start)
	case o.announced && o.looksLikeClosedTime(clock):
		r.Parent().Notef("outages", "some repeat like nights or weekends. "+
			"An outage counts as downtime, repairs go on during it, and rules take it for slack. "+
			"For working hours write the open time instead, as %s", shiftsExample)
	}
	return o
}

var hoursAndMinutes = regexp.MustCompile(`^\s*\d{1,2}:\d\d(:\d\d)?\s*$`)

// readOutageEdge reads an outage's start or end, and says what to write for a time of day.
func readOutageEdge(r *tree.Reader, key string, clock Clock) models.Time {
	const advice = "for a time of day write it with a date, such as %s, or leave a daily break out between two [[shifts]]"
	if date, isDate := r.Raw(key).(time.Time); isDate && date.Year() == 0 {
		r.Errorf(key, "is a time without a date; "+advice, "2027-03-01T"+date.Format(time.TimeOnly))
		return 0
	}
	t, calendar := clock.instant(r, key, 0), clock.calendar()
	text, _ := r.Raw(key).(string)
	if timeOfDay, ok := shopfile.ParseTimeOfDay(text); ok && hoursAndMinutes.MatchString(text) && calendar != nil {
		if meant := clock.Start.Truncate(24 * time.Hour).Add(timeOfDay); !meant.Equal(calendar.Date(t)) {
			if meant.Before(clock.Start) {
				meant = meant.AddDate(0, 0, 1)
			}
			r.Notef(key, "%q is read as a duration from shop.start, "+
				"which gives %s; "+advice, text, calendar.Format(t), meant.Format("2006-01-02T15:04:05"))
		}
	}
	return t
}

// looksLikeClosedTime takes times without a unit for hours.
func (o *outage) looksLikeClosedTime(clock Clock) bool {
	const shortestNight, nearly = 5, 1e-3
	hoursIn := func(t models.Time) float64 {
		if clock.Unit == 0 {
			return t.Float()
		}
		return t.Float() * clock.Unit.Hours()
	}
	every, length := hoursIn(o.Every), hoursIn(o.End-o.Start)
	daily, weekly := every > 24-nearly && every < 24+nearly, every > 168-nearly && every < 168+nearly
	return length < every && (daily && length >= shortestNight || weekly && length >= 24-nearly)
}
