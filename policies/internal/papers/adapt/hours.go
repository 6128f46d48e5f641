package adapt

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Earlier returns the last instant that is so much open time before another.
func Earlier(hours *models.Hours, t, lead models.Time) models.Time {
	return min(t, hours.Leave(hours.OpenTime(t)-lead))
}

// leastShare stands in for hours that have hardly any repeating shifts.
const leastShare = 0.05

// OpenShare returns the share of a usual week that is open. It is never zero.
func OpenShare(hours *models.Hours) float64 { return max(leastShare, hours.Share()) }

// Loads returns, by machine, about how long its work would keep all its units busy, closed time
// included. An operation with alternatives counts equally for each.
func Loads(g *schedule.Graph) []float64 {
	loads, capacity := make([]float64, len(g.Machines)), make([]float64, len(g.Machines))
	for unit := range g.Free {
		capacity[g.MachineOf(unit)] += OpenShare(g.Hours(unit))
	}
	for op := range g.Ops {
		if g.Ops[op].IsWait() {
			continue
		}
		options := g.Options(op)
		for _, option := range options {
			loads[option.Machine] += float64(option.Time) / float64(len(options)) / capacity[option.Machine]
		}
	}
	return loads
}

// unitsOf returns the units of an option's machine. A wait has the one unit None.
func unitsOf(g *schedule.Graph, option schedule.Option) (first, end int) {
	if option.Machine == schedule.None {
		return schedule.None, schedule.None + 1
	}
	return g.Machines[option.Machine].First, g.Machines[option.Machine].End
}

// EarliestEndOn returns when an operation ends at the earliest by one of its options, if nothing
// else is in its way. In a graph that is not detailed it leaves outages out, as the papers do.
func EarliestEndOn(g *schedule.Graph, op int, option schedule.Option, ready models.Time) models.Time {
	if !g.Detailed() {
		return ready + option.Time
	}
	earliest := models.Never
	first, end := unitsOf(g, option)
	for unit := first; unit < end; unit++ {
		if unit == first || !g.SameTimetable(unit, unit-1) {
			_, done := g.Run(op, unit, 0, ready)
			earliest = min(earliest, done)
		}
	}
	return earliest
}

// LatestStartOn is the reverse of [EarliestEndOn]. The start may be before time zero.
func LatestStartOn(g *schedule.Graph, op int, option schedule.Option, limit models.Time) models.Time {
	if !g.Detailed() {
		return limit - option.Time
	}
	latest := -models.Horizon
	first, end := unitsOf(g, option)
	for unit := first; unit < end; unit++ {
		if unit != first && g.SameTimetable(unit, unit-1) {
			continue
		}
		start := min(0, Earlier(g.Hours(unit), limit, option.Time))
		if _, done := g.Run(op, unit, 0, 0); done <= limit {
			start = g.Latest(op, unit, 0, 0, limit)
		}
		latest = max(latest, start)
	}
	return latest
}

// LatestStart is [LatestStartOn] by the option that allows the latest.
func LatestStart(g *schedule.Graph, op int, limit models.Time) models.Time {
	latest := -models.Horizon
	for _, option := range g.Options(op) {
		latest = max(latest, LatestStartOn(g, op, option, limit))
	}
	return latest
}

// JustInTime returns when a job that never queues must start, to end at its target.
func JustInTime(g *schedule.Graph, job schedule.Job) models.Time {
	start := job.Target
	for op := job.End - 1; op >= job.First; op-- {
		start = LatestStart(g, op, start)
	}
	return start
}
