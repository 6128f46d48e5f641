package gantt

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/chart"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	day = 24 * time.Hour
	// Numbers are about so far apart, and any two labels have at least this gap.
	tickSpacing, tickGap = 80, 6

	minuteFormat, dayFormat, yearFormat = "Mon 2 Jan 15:04", "Mon 2 Jan", "Mon 2 Jan 2006"
)

var dateSteps = []time.Duration{
	time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 2 * time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour,
	day, 2 * day, 7 * day, 14 * day, 28 * day, 91 * day, 364 * day,
}

type tick struct {
	x, middle float64 // of its line, and of its label
	label     string
}

// chooseTicks dates the end of each cut, and marks round numbers or round dates where that leaves room.
func (a *axis) chooseTicks(calendar *models.Calendar, pageWidth float64) (ticks []tick) {
	add := func(t models.Time, label string) {
		next, half := tick{a.x(t), a.x(t), label}, width(label, nameSize)/2
		if calendar != nil && !strings.Contains(label, ":") {
			next.middle += half // a day's name stands over that day
		}
		clashes := func(other tick) bool {
			apart := math.Abs(other.middle - next.middle)
			return other.label == label || apart < 2*tickSpacing && apart < half+width(other.label, nameSize)/2+tickGap
		}
		if next.middle >= half && next.middle+half <= pageWidth && !slices.ContainsFunc(ticks, clashes) {
			ticks = append(ticks, next)
		}
	}
	if calendar != nil && len(a.cuts) > 0 {
		a.cutTicks(calendar, add)
	}
	a.roundTicks(calendar, func(t models.Time, label string) {
		if len(a.cuts.Touching(results.Stretch{Start: t, End: t + 1})) == 0 {
			add(t, label)
		}
	})
	return ticks
}

// cutTicks offers the ends of the longest cuts first, so that the starts of weeks have labels.
// Where days are narrow, the time of day makes way for a label on each.
func (a *axis) cutTicks(calendar *models.Calendar, add func(models.Time, string)) {
	format, cuts := minuteFormat, slices.Clone(a.cuts)
	if a.plot/float64(len(cuts)) < spacingFor(minuteFormat) {
		format = dayFormat
	}
	if cuts[0].Start > a.span.Start {
		cuts = slices.Insert(cuts, 0, results.Stretch{Start: -models.Horizon, End: a.span.Start})
	}
	slices.SortStableFunc(cuts, func(a, b results.Stretch) int { return cmp.Compare(length(b), length(a)) })
	for _, cut := range cuts {
		if cut.End < a.span.End {
			add(cut.End, calendar.Date(cut.End).Format(format))
		}
	}
}

// spacingFor returns the room that the widest date of a format needs.
func spacingFor(format string) float64 {
	return width(time.Date(2000, time.May, 24, 0, 0, 0, 0, time.UTC).Format(format), nameSize) + tickGap
}

// roundTicks offers round numbers or, with a calendar, round dates. Weeks start on Mondays.
func (a *axis) roundTicks(calendar *models.Calendar, add func(models.Time, string)) {
	for i := 0; calendar != nil && i < len(dateSteps); i++ {
		step, format := dateSteps[i], minuteFormat
		if step > 7*day {
			format = yearFormat
		} else if step >= day {
			format = dayFormat
		}
		if a.scale*float64(models.TimeUnit)*step.Seconds()/calendar.Unit.Seconds() < spacingFor(format) {
			continue
		}
		for _, kept := range a.cuts.Gaps(a.span) {
			last := calendar.Date(kept.End)
			for date := calendar.Date(kept.Start).Add(step - 1).Truncate(step); !date.After(last); date = date.Add(step) {
				add(calendar.At(date), date.Format(format))
			}
		}
		return
	}
	for _, round := range chart.Ticks(a.span.Start.Float(), a.span.End.Float(), int(a.plot/tickSpacing)) {
		t := models.TimeOf(round.Value)
		if calendar != nil {
			round.Label = calendar.Date(t).Format(time.DateOnly)
		}
		add(t, round.Label)
	}
}
