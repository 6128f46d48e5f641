package spec

import (
	"math"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// longRun says from when a shop's timetables only repeat, and with what period at most.
type longRun struct{ from, period models.Time }

func longRunOf(shop *models.Shop, outages []models.Outage) longRun {
	run := longRun{from: 2 * models.MaxTime, period: 1} // all outages that do not repeat are over
	if shop.Hours != nil {
		const week, laterThanAnyDate = 7 * 24 * time.Hour, 500_000
		run.period = models.TimeOf(week.Seconds() / shop.Calendar.Unit.Seconds())
		run.from = min(run.from, run.period.Scale(laterThanAnyDate))
	}
	for _, o := range outages {
		run.period = max(run.period, o.Every)
	}
	return run
}

// openShare is the share of time that a timetable leaves for work, over whole periods.
func (l longRun) openShare(table *models.Timetable) float64 {
	const fewestStops, mostStops = 200, 20_000
	if table.Stops.IsZero() {
		return table.Hours.Share()
	}
	t, end, open := l.from, l.from+l.period, models.Time(0)
	for stops := 0; stops < mostStops; stops++ {
		start := table.Start(t, models.Task{Time: 1})
		if start >= models.Horizon {
			return 0
		}
		if t = table.NextStop(start); t >= models.Horizon {
			return 1
		}
		if stops < fewestStops {
			end = l.from + (t-l.from)/l.period*l.period + l.period
		}
		if open += max(0, min(t, end)-start); t >= end {
			return float64(open) / float64(end-l.from)
		}
	}
	return float64(open) / float64(t-l.from)
}

// workingShare returns the share of its available time that failures leave to a unit that always
// has work. Repairs that go on while it is stopped anyway cost less than their length; then the
// share comes from a fixed sample of failures, and has an error.
func (l longRun) workingShare(table models.Timetable, f *models.Failures) (share, relativeError float64) {
	repairHours := table.Hours
	if f.RepairWhenClosed {
		repairHours = nil
	}
	if !f.BusyClock {
		table.Stops = models.Stops{} // up times pass during outages as repairs do
	}
	if !f.Occur() || table.Stops.IsZero() && repairHours == table.Hours {
		return 1 - f.Downtime(), 0
	}
	const mostCycles, mostPeriods, goldenRatio = 2000, 20_000, 0.6180339887498949
	cycles := int(max(20, min(mostCycles, mostPeriods*float64(l.period)/float64(f.Up.Mean))))
	up, repair, t, worked := f.Up.Variate(), f.Repair.Variate(), l.from, 0.0
	for _, i := range sim.NewSeed(0).Rand().Perm(cycles) {
		work := models.Task{Time: max(1, up.Quantile((float64(i)+0.5)/float64(cycles)))}
		t = table.Finish(table.Start(t, work), work)
		t = max(t, repairHours.Reach(repairHours.OpenTime(t)+repair.Quantile(math.Mod(float64(i+1)*goldenRatio, 1))))
		if worked += float64(work.Time); t >= models.Horizon {
			return 1 - f.Downtime(), f.Downtime()
		}
	}
	return min(1, worked/float64(t-l.from)/l.openShare(&table)), 0.02
}
