package gantt

import (
	"time"

	"gonum.org/v1/plot"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/chart"
)

const day = 24 * time.Hour

var dateSteps = []time.Duration{
	time.Minute, 5 * time.Minute, 15 * time.Minute, time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour,
	day, 2 * day, 7 * day, 14 * day, 28 * day, 91 * day, 364 * day,
}

// ticks marks round numbers or, with a calendar, round dates. Weeks start on Mondays.
func (l *layout) ticks() []plot.Tick {
	count, calendar := int(l.plot/80), l.trace.Calendar
	if calendar == nil {
		return chart.Ticks(l.from.Float(), l.to.Float(), count)
	}
	first, last := calendar.Date(l.from), calendar.Date(l.to)
	for _, step := range dateSteps {
		if float64(last.Unix()-first.Unix()) > float64(count)*step.Seconds() {
			continue
		}
		format := "Mon 2 Jan 15:04"
		if step >= day {
			format = "Mon 2 Jan 2006"
		}
		var ticks []plot.Tick
		for date := first.Add(step - 1).Truncate(step); !date.After(last); date = date.Add(step) {
			ticks = append(ticks, plot.Tick{Value: calendar.At(date).Float(), Label: date.Format(format)})
		}
		return ticks
	}
	ticks := chart.Ticks(l.from.Float(), l.to.Float(), count)
	for i := range ticks {
		ticks[i].Label = calendar.Date(models.TimeOf(ticks[i].Value)).Format(time.DateOnly)
	}
	return ticks
}
