package kutanoglu

import (
	"cmp"
	"fmt"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

const (
	// The relaxation's work goes with its cells: operations x periods. Beyond comfortableCells
	// periods are made longer, and beyond mostCells or mostPeriods the shop is refused.
	comfortableCells, mostCells, mostPeriods = 5e6, 2e8, 1e6
	// A row of periods that is held in memory counts as so many operations.
	operationsPerRow = 30
)

// period returns the length of a period (section 3.3), or why no length will do. length is that of
// a schedule with its stops. It can lengthen the period, but no shop is refused for it.
func (l *Lagrange) period(g *schedule.Graph, timetables []timetable, length models.Time) (models.Time, error) {
	var longest, longestOnMachine models.Time
	for _, op := range g.Ops {
		if longest = max(longest, op.Time); !op.IsWait() {
			longestOnMachine = max(longestOnMachine, op.Time)
		}
	}
	period := max(1, commonDivisor(g, timetables))
	if l.Resolution > 0 {
		period = max(period, cmp.Or(longestOnMachine, longest)/models.Time(l.Resolution))
	}
	comfortable := periodsWithin(comfortableCells, g, timetables)
	for period < longest && max(leastSpan(g, period), length/period) > comfortable {
		period *= 2
	}
	if span := leastSpan(g, period); span > periodsWithin(mostCells, g, timetables) {
		return 0, fmt.Errorf("the horizon is too large for the relaxation: %d operations over %d periods, "+
			"even with a period as long as the longest operation", len(g.Ops), int64(span))
	}
	return period, nil
}

// periodsWithin returns how many periods make so many cells.
func periodsWithin(cells float64, g *schedule.Graph, timetables []timetable) models.Time {
	// The multipliers and one job's table are what is held in memory.
	rows := max(len(g.Machines), len(timetables))
	for _, job := range g.Jobs {
		rows = max(rows, job.End-job.First)
	}
	return models.Time(min(mostPeriods, cells/float64(max(len(g.Ops), operationsPerRow*rows))))
}

// commonDivisor returns the longest period that rounds nothing.
func commonDivisor(g *schedule.Graph, timetables []timetable) (common models.Time) {
	for _, op := range g.Ops {
		job := g.Jobs[op.Job]
		common = gcd(gcd(common, op.Time), gcd(job.Ready, job.Target))
	}
	for _, t := range timetables {
		for _, s := range t.stops {
			common = gcd(common, gcd(s.start, s.end))
		}
	}
	return common
}

func gcd(a, b models.Time) models.Time {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func nearest(time, period models.Time) models.Time { return (time + period/2) / period }

// periodsOf rounds a time to periods. What takes any time takes at least one.
func periodsOf(time, period models.Time) models.Time { return max(min(time, 1), nearest(time, period)) }

func origin(g *schedule.Graph) models.Time {
	first := models.Never
	for _, job := range g.Jobs {
		first = min(first, job.Ready)
	}
	return first
}

func work(g *schedule.Graph) (total models.Time) {
	for _, op := range g.Ops {
		total = min(total+op.Time, models.Horizon)
	}
	return total
}

// leastSpan returns how many periods any schedule needs at least.
func leastSpan(g *schedule.Graph, period models.Time) (span models.Time) {
	loads, start := make([]models.Time, len(g.Machines)), origin(g)
	for _, job := range g.Jobs {
		end := (job.Ready - start) / period
		for _, op := range g.Ops[job.First:job.End] {
			end += periodsOf(op.Time, period)
			if span = max(span, end); !op.IsWait() {
				loads[op.Machine] += periodsOf(op.Time, period)
				span = max(span, loads[op.Machine]/models.Time(g.Machines[op.Machine].Units()))
			}
		}
	}
	return span
}
