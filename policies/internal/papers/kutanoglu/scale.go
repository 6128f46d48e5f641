package kutanoglu

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/duration"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

const (
	// The relaxation's work goes with its cells: operations x periods. Beyond comfortableCells
	// periods are made longer, and beyond mostCells or mostPeriods the shop is refused.
	comfortableCells, mostCells, mostPeriods = 5e6, 2e8, 1e6
	// A row of periods that is held in memory counts as so many operations.
	operationsPerRow = 30
	// Stops are read over so many times the length of ATC's schedule, since rounding and a poor
	// ranking both lengthen it.
	stopsReach = 4
)

// scaledProblem is the problem that is relaxed (step 2): weighted tardiness, with the times that
// meet the chance constraints, and one time unit for each period.
type scaledProblem struct {
	*sim.Problem
	period models.Time
	// lacksStops is set if stops that a schedule would meet were too many or too far off to keep.
	lacksStops bool
}

// scale writes any objective as weighted tardiness, which for a maximum or a count is only a guide.
func (l *Lagrange) scale(ctx context.Context, problem *sim.Problem) (*scaledProblem, error) {
	g := schedule.GraphOf(problem)
	start, plannedWork := origin(g), work(g)
	g.Retime(duration.OfSteps(l.allowedTime(ctx, problem)))

	var length models.Time // of a schedule with its stops
	if g.HasStops() {
		floor := trial.New(problem, false)
		if floor.Planned(l.ATC); floor.Err() != nil {
			return nil, floor.Err()
		}
		length = (floor.State().Now() - start).Scale(max(1, float64(work(g))/float64(max(1, plannedWork))))
	}
	timetables, completeUntil := readTimetables(problem, start, start+length.Scale(stopsReach))
	period, err := l.period(g, timetables, length)
	if err != nil {
		return nil, err
	}
	lastPeriod := periodsWithin(mostCells, g, timetables)
	scaled := &scaledProblem{
		Problem: &sim.Problem{Shop: &models.Shop{Machines: slices.Clone(problem.Shop.Machines), Jobs: l.scaleJobs(g, period)}, Objective: models.WeightedTardiness},
		period:  period, lacksStops: completeUntil < start+length || lastPeriod < length/period,
	}
	for _, t := range timetables {
		scaled.Outages = append(scaled.Outages, t.outages(start, period, lastPeriod)...)
	}
	return scaled, nil
}

// allowedTime gives the time that the relaxation allows an operation (equation 28). Quantiles with
// failures are slow, so once ctx has ended it gives the planned time.
func (l *Lagrange) allowedTime(ctx context.Context, problem *sim.Problem) func(machine int, planned models.Time) models.Time {
	durations := duration.New(problem)
	allowed := durations.Quantiles(l.Confidence)
	if l.MeanTimes {
		allowed = durations.Mean
	}
	return func(machine int, planned models.Time) models.Time {
		if ctx.Err() != nil {
			return planned
		}
		return allowed(machine, planned)
	}
}

func (l *Lagrange) scaleJobs(g *schedule.Graph, period models.Time) (jobs []models.Job) {
	start, perWeight := origin(g), float64(models.TimeUnit)
	if g.Flat {
		perWeight = 1
	}
	instant := func(t models.Time) models.Time {
		return models.TimeOf(math.Round(float64(min(t, models.Horizon)-start) / float64(period)))
	}
	for _, job := range g.Jobs {
		scaled := models.Job{Release: instant(job.Ready), Due: instant(job.Target - l.Shift), Weight: job.Weight * perWeight}
		for _, op := range g.Ops[job.First:job.End] {
			scaled.Operations = append(scaled.Operations, models.NewOperation(op.Machine, periodsOf(op.Time, period)*models.TimeUnit, 0))
		}
		jobs = append(jobs, scaled)
	}
	return jobs
}

// period returns the length of a period (section 3.3), or why no length will do. length is that of
// a schedule with its stops. It can lengthen the period, but no shop is refused for it.
func (l *Lagrange) period(g *schedule.Graph, timetables []timetable, length models.Time) (models.Time, error) {
	longest := models.Time(1)
	for _, op := range g.Ops {
		longest = max(longest, op.Time)
	}
	period := max(1, commonDivisor(g, timetables))
	if l.Resolution > 0 {
		period = max(period, longest/models.Time(l.Resolution))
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
			end, loads[op.Machine] = end+periodsOf(op.Time, period), loads[op.Machine]+periodsOf(op.Time, period)
			span = max(span, end, loads[op.Machine]/models.Time(g.Machines[op.Machine].Units()))
		}
	}
	return span
}
