package kutanoglu

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// mostStops bounds how many stops are read, over all units.
const mostStops = 2_000_000

// stop is a stretch in which a unit does no work.
type stop struct{ start, end models.Time }

// timetable is the stops, in order and apart, that some units of one machine share.
type timetable struct {
	machine int
	units   []int // numbered within the machine
	stops   []stop
}

// readTimetables returns the closed time and the announced outages between two instants, and the instant up to which none is
// missing. Every unit is in one timetable. Nothing else in the package reads a problem's stops.
func readTimetables(problem *sim.Problem, from, until models.Time) (timetables []timetable, completeUntil models.Time) {
	byUnit := models.UnitTimetables(problem.Shop, problem.Outages)
	most, completeUntil := mostStops/len(byUnit), until
	for m, machine := range problem.Shop.Machines {
		first := len(timetables)
		for unit := range machine.Units {
			stops, reached := readStops(&byUnit[unit], from, until, most)
			completeUntil = min(completeUntil, reached)
			i := slices.IndexFunc(timetables[first:], func(t timetable) bool { return slices.Equal(t.stops, stops) })
			if i < 0 {
				i = len(timetables) - first
				timetables = append(timetables, timetable{machine: m, stops: stops})
			}
			timetables[first+i].units = append(timetables[first+i].units, unit)
		}
		byUnit = byUnit[machine.Units:]
	}
	return timetables, completeUntil
}

// readStops returns up to most of a unit's stops, cut to lie between two instants, and how far it read.
func readStops(unit *models.Timetable, from, until models.Time, most int) (stops []stop, reached models.Time) {
	for range most {
		start, end := nextStop(unit, from)
		if start, end = max(start, from), min(end, until); start >= until {
			return stops, until
		}
		if last := len(stops) - 1; last >= 0 && stops[last].end == start {
			stops[last].end = end
		} else {
			stops = append(stops, stop{start, end})
		}
		from = end
	}
	return stops, from
}

// nextStop returns a unit's first closed stretch or outage that ends after an instant.
func nextStop(unit *models.Timetable, from models.Time) (start, end models.Time) {
	start, end = unit.Stops.Next(from)
	closed := stop{start: from}
	if opens, closes := unit.Hours.Next(from); opens == from {
		closed.start = closes
	}
	if closed.start >= start {
		return start, end
	}
	closed.end, _ = unit.Hours.Next(closed.start)
	return closed.start, closed.end
}

// withWorkInProgress returns a problem in which each unit is stopped for as long as work in progress holds it.
func withWorkInProgress(problem *sim.Problem, g *schedule.Graph) *sim.Problem {
	stopped := &sim.Problem{Shop: problem.Shop, Outages: slices.Clip(problem.Outages)}
	for unit, free := range g.Free {
		if m := g.MachineOf(unit); free > 0 {
			stopped.Outages = append(stopped.Outages, models.Outage{Machine: m, Unit: unit - g.Machines[m].First, End: free})
		}
	}
	return stopped
}

// outages returns the timetable in whole periods from an origin, up to the last period. It rounds
// the open time so far, not each stop, so that breaks and shifts shorter than a period add up.
func (t *timetable) outages(origin, period, last models.Time) (outages []models.Outage) {
	var closed, closedPeriods models.Time
	for _, s := range t.stops {
		start := closedPeriods + nearest(s.start-origin-closed, period)
		end := min(last, nearest(s.end-origin, period))
		if closed += s.end - s.start; end <= start {
			continue
		}
		closedPeriods += end - start
		for _, unit := range t.units {
			outages = append(outages, models.Outage{Machine: t.machine, Unit: unit, Start: start * models.TimeUnit, End: end * models.TimeUnit})
		}
	}
	return outages
}
