package kutanoglu

import (
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// Stops are read over so many times the length of ATC's schedule, since rounding and a poor ranking
// both lengthen it.
const stopsReach = 4

// mostStretch bounds how much longer than the pilot a schedule is taken to be, for shops whose planned
// times are next to nothing beside their setups and ranges.
const mostStretch = 10

// scaledProblem is the problem that is relaxed (step 2): weighted tardiness, with the times that
// meet the chance constraints, and one time unit for each period.
type scaledProblem struct {
	*sim.Problem
	period models.Time
	// lacksStops is set if stops that a schedule would meet were too many or too far off to keep.
	lacksStops bool
	// openFor has, by job and step, how many open periods in a row an operation needs in order to
	// start and then run on unattended. It is 0 for one that pauses, and nil if all do.
	openFor [][]int
	// length is about how many periods a schedule of the real shop takes.
	length models.Time
}

// scale writes any objective as weighted tardiness, which for a maximum or a count is only a guide.
func (l *Lagrange) scale(ctx context.Context, problem *sim.Problem) (*scaledProblem, error) {
	g := schedule.GraphOf(problem)
	start, plannedWork := origin(g), work(g)
	pilot := &adapt.Pilot{}
	if g.HasStops() || g.Detailed() {
		var err error
		if pilot, err = adapt.NewPilot(problem, l.ATC); err != nil {
			return nil, err
		}
	}
	l.simplify(ctx, problem, g, pilot)
	if g.Detailed() {
		plannedWork = max(plannedWork, work(g)/mostStretch)
	}
	// This is the length of a schedule with its stops.
	length := max(0, pilot.End-start).Scale(max(1, float64(work(g))/float64(max(1, plannedWork))))
	timetables, completeUntil := readTimetables(withWorkInProgress(problem, g), start, start+length.Scale(stopsReach))
	period, err := l.period(g, timetables, length)
	if err != nil {
		return nil, err
	}
	lastPeriod := periodsWithin(mostCells, g, timetables)
	scaled := &scaledProblem{
		Problem: &sim.Problem{Shop: &models.Shop{Machines: slices.Clone(problem.Shop.Machines), Jobs: l.scaleJobs(problem.Shop, g, period)}, Objective: models.WeightedTardiness},
		period:  period, lacksStops: completeUntil < start+length || lastPeriod < length/period,
		openFor: openPeriodsNeeded(problem.Shop, g, period), length: min(lastPeriod, length/period),
	}
	for _, t := range timetables {
		scaled.Outages = append(scaled.Outages, t.outages(start, period, lastPeriod)...)
	}
	return scaled, nil
}

// simplify gives a graph separate jobs and the pilot's machines. Each operation gets the time that the
// relaxation allows it (equation 28), and its machine's mean setup. Quantiles with failures are slow,
// so once ctx has ended the planned time stands in.
func (l *Lagrange) simplify(ctx context.Context, problem *sim.Problem, g *schedule.Graph, pilot *adapt.Pilot) {
	durations := duration.New(problem)
	allowed := durations.Quantiles(l.Confidence)
	if l.MeanTimes {
		allowed = durations.Mean
	}
	g.Retime(func(_ int, step models.Operation) models.Time {
		if ctx.Err() != nil {
			return step.Time() + pilot.Setup(step)
		}
		return allowed(step) + pilot.Setup(step)
	})
	adapt.Separate(g)
	for op := range g.Ops {
		if o := &g.Ops[op]; len(g.Options(op)) > 1 {
			o.Machine = pilot.Machines[o.Number]
			o.Time = g.OptionOn(op, o.Machine).Time
		}
	}
}

// scaleJobs keeps the floor's numbers: a step in progress becomes a wait of no length.
func (l *Lagrange) scaleJobs(shop *models.Shop, g *schedule.Graph, period models.Time) (jobs []models.Job) {
	start, perWeight := origin(g), float64(models.TimeUnit)
	if g.Flat {
		perWeight = 1
	}
	instant := func(t models.Time) models.Time {
		return models.TimeOf(math.Round(float64(min(t, models.Horizon)-start) / float64(period)))
	}
	for _, job := range g.Jobs {
		scaled := models.Job{Release: instant(job.Ready), Due: instant(l.surrogateDue(shop, g, job)), Weight: job.Weight * perWeight}
		steps := len(shop.Jobs[job.Index].Operations)
		for op := job.End - steps; op < job.End; op++ {
			step := models.NewWait(models.Option{}, 0)
			if op >= job.First {
				step = scaleStep(&g.Ops[op], period)
			}
			scaled.Operations = append(scaled.Operations, step)
		}
		jobs = append(jobs, scaled)
	}
	return jobs
}

func scaleStep(op *schedule.Op, period models.Time) models.Operation {
	time := periodsOf(op.Time, period) * models.TimeUnit
	if op.IsWait() {
		return models.NewWait(models.Option{Time: time}, 0)
	}
	return models.NewOperation(op.Machine, time, 0)
}

// surrogateDue is the shift before a job's target, in the open time of its last machine.
func (l *Lagrange) surrogateDue(shop *models.Shop, g *schedule.Graph, job schedule.Job) models.Time {
	var hours *models.Hours
	if last := g.Ops[job.End-1]; !last.IsWait() {
		hours = shop.Hours.Machine(last.Machine)
	}
	return adapt.Earlier(hours, job.Target, l.Shift)
}

// openPeriodsNeeded returns a scaled problem's openFor. An operation that must avoid a closing needs
// its planned time, rounded down so that it fits the same shifts in periods.
func openPeriodsNeeded(shop *models.Shop, g *schedule.Graph, period models.Time) (openFor [][]int) {
	for op, o := range g.Ops {
		if o.IsWait() || o.Time == 0 || shop.Hours.Machine(o.Machine) == nil {
			continue
		}
		step, needed := adapt.Step(shop, g, op, o.Machine), models.Time(1)
		switch step.AtClose() {
		case models.Pause:
			continue
		case models.Avoid:
			needed = max(1, min(step.Time(), o.Time)/period)
		case models.Continue:
		}
		for j := len(openFor); j < len(shop.Jobs); j++ {
			openFor = append(openFor, make([]int, len(shop.Jobs[j].Operations)))
		}
		steps := openFor[o.Job]
		steps[len(steps)-(g.Jobs[o.Job].End-op)] = int(needed)
	}
	return openFor
}
