package duration

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Expected returns the problem with expected durations for times, and without disturbances.
func (m *Model) Expected() *sim.Problem {
	expected, shifts := m.problem.Undisturbed(), shiftLimits{problem: m.problem}
	expected.Shop = expected.Shop.MapOperations(func(op models.Operation) models.Operation {
		option := -1
		return op.MapOptions(func(o models.Option) models.Option {
			option++
			mean := m.Mean(op.On(option))
			if op.AtClose() == models.Avoid && !op.IsWait() {
				mean = shifts.keepWithin(o, mean)
			}
			if mean > o.Time && !op.IsWait() {
				expected.Failures = nil // a lengthened operation that had to restart might fit no shift
			}
			return models.Option{Machine: o.Machine, Time: mean}
		})
	})
	for j, planned := range m.problem.Shop.Jobs {
		// Work in progress keeps the share of its time that is left.
		if job := &expected.Shop.Jobs[j]; job.Running && planned.Operations[0].Time() > 0 {
			job.Worked = job.Worked.Scale(float64(job.Operations[0].Time()) / float64(planned.Operations[0].Time()))
		}
	}
	return expected
}

// shiftLimits bounds the times of operations that must avoid a closing.
type shiftLimits struct {
	problem *sim.Problem
	// By machine, and made when first needed.
	tables         [][]models.Timetable
	longestSetup   []models.Time
	repeatingStops []bool
}

// keepWithin returns the time nearest to mean with which an operation fits the shifts of the same
// units as with its planned time.
func (l *shiftLimits) keepWithin(planned models.Option, mean models.Time) models.Time {
	if l.problem.Shop.Hours == nil {
		return mean
	}
	if l.tables == nil {
		l.read()
	}
	for _, table := range l.tables[planned.Machine] {
		longest := table.Hours.LongestShift()
		switch {
		case table.Hours == nil:
		case l.repeatingStops[planned.Machine] || longest < planned.Time: // it may fit only now and then
			return planned.Time
		case longest == models.Never:
			mean = max(mean, planned.Time)
		default:
			mean = max(planned.Time, min(mean, table.Seconds.Add(longest, -l.longestSetup[planned.Machine])))
		}
	}
	return mean
}

func (l *shiftLimits) read() {
	shop := l.problem.Shop
	tables := models.UnitTimetables(shop, nil)
	for _, machine := range shop.Machines {
		l.tables, tables = append(l.tables, tables[:machine.Units]), tables[machine.Units:]
	}
	l.longestSetup, l.repeatingStops = make([]models.Time, len(shop.Machines)), make([]bool, len(shop.Machines))
	for m := range shop.Machines {
		for _, row := range shop.Setups.Rows() {
			if row.Machine == m || row.Machine == models.AllMachines {
				l.longestSetup[m] = max(l.longestSetup[m], row.Time)
			}
		}
	}
	for _, outage := range l.problem.Outages {
		l.repeatingStops[outage.Machine] = l.repeatingStops[outage.Machine] || outage.Every > 0
	}
}
