package runner

import (
	"fmt"
	"iter"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// mostClosedRows bounds the closed rows of outages.csv.
const mostClosedRows = 2_000_000

// closedStretches yields the closed time that begins before an instant.
func closedStretches(hours *models.Hours, before models.Time) iter.Seq[results.Stretch] {
	return func(yield func(results.Stretch) bool) {
		for t := models.Time(0); t < min(before, models.Horizon); {
			opens, closes := hours.Next(t)
			if opens > t && !yield(results.Stretch{Start: t, End: opens}) {
				return
			}
			t = max(closes, t+1)
		}
	}
}

func checkClosedRows(shop *models.Shop, end models.Time) error {
	rows := 0
	for unit := range shop.Units() {
		for range closedStretches(shop.Hours.Unit(unit), end) {
			if rows++; rows > mostClosedRows {
				return fmt.Errorf("the run is too long to trace: it lasts until time %v, "+
					"and outages.csv holds at most %d rows of closed time; trace fewer jobs, or check shop.time_unit",
					end, mostClosedRows)
			}
		}
	}
	return nil
}

// addClosedTime lists the units' closed time, in about so many stretches at most. It goes half as
// far again as the last instant of interest, since a chart shows due dates that come soon after.
func addClosedTime(trace *results.Trace, shop *models.Shop, last models.Time, most int) {
	if shop.Hours == nil {
		return
	}
	limitTo(trace, min(models.Horizon, last+last/2+1))
	var different []*models.Hours
	places := map[*models.Hours]int{nil: 0}
	for unit := range trace.Units {
		hours := shop.Hours.Unit(unit)
		if _, known := places[hours]; !known {
			different = append(different, hours)
			places[hours] = len(different)
		}
		trace.Units[unit].Hours = places[hours]
	}
	trace.Closed = make([]results.Stretches, len(different))
	for i, hours := range different {
		for closed := range closedStretches(hours, models.Horizon) {
			if len(trace.Closed[i]) > most/len(different) {
				trace.Partial = trace.Partial || closed.Start < last
				limitTo(trace, closed.Start)
				break
			}
			trace.Closed[i] = append(trace.Closed[i], closed)
			if closed.Start >= trace.Until {
				break // this one ends the last row of a repair that outlasts the run
			}
		}
	}
}
