// Package shoptest is what the tests of all policies share: random shops, a feasibility checker
// and brute force. It repeats the engine's rules on purpose, and uses none of its code.
package shoptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Check returns the first way in which a static shop's schedule is not feasible. outages are all
// that were fixed in advance, announced or not.
func Check(shop *models.Shop, outages []models.Outage, schedule *models.Schedule) error {
	if err := checkJobs(shop, Steps(schedule)); err != nil {
		return err
	}
	if err := checkUnits(shop, schedule); err != nil {
		return err
	}
	return checkDowntimes(shop, outages, schedule)
}

// checkJobs checks that each step ran once, and in its turn.
func checkJobs(shop *models.Shop, steps []models.Execution) error {
	if len(steps) != shop.Operations() {
		return fmt.Errorf("%d operations ran, of %d", len(steps), shop.Operations())
	}
	slices.SortFunc(steps, func(a, b models.Execution) int { return cmp.Or(a.Job-b.Job, a.Step-b.Step) })
	finish := make([]models.Time, len(shop.Jobs))
	for _, e := range steps {
		finish[e.Job] = e.End
	}
	for i, e := range steps {
		job := shop.Jobs[e.Job]
		op, worked := job.Operations[e.Step], workedBefore(shop, e)
		option, listed := optionOn(op, e.Machine)
		if op.IsWait() {
			option, listed = op.Option(0), e.Unit < 0
		}
		switch {
		case e.Operation != i || e.Step > 0 && (steps[i-1].Job != e.Job || steps[i-1].Step != e.Step-1):
			return fmt.Errorf("%+v is out of its job's order", e)
		case e.Ready < job.Release || e.Start < e.Ready || slices.ContainsFunc(job.After, func(j int) bool { return e.Ready < finish[j] }):
			return fmt.Errorf("%+v starts before it is ready", e)
		case e.Step > 0 && e.Ready != steps[i-1].End:
			return fmt.Errorf("%+v did not become ready as the step before ended", e)
		case !listed || e.Planned != option.Time:
			return fmt.Errorf("%+v is not the operation that the job lists", e)
		case job.Running && e.Step == 0 && e.Start != 0:
			return fmt.Errorf("%+v is not under way at time zero", e)
		case op.IsWait() && (e.Start != e.Ready || e.End-e.Start != e.Actual-worked):
			return fmt.Errorf("%+v does not wait round the clock", e)
		}
	}
	return nil
}

func workedBefore(shop *models.Shop, e models.Execution) models.Time {
	if e.Step > 0 {
		return 0
	}
	return shop.Jobs[e.Job].Worked
}

// checkUnits checks that each unit does one thing at a time, when it can and for as long as that takes.
func checkUnits(shop *models.Shop, schedule *models.Schedule) error {
	places, families, running := placesOf(shop), initialFamilies(shop), runningUnits(shop)
	free := make([]models.Time, len(places))
	for _, e := range schedule.Operations {
		op, p, down := shop.Jobs[e.Job].Operations[e.Step], places[e.Unit], downtimesOf(schedule, e.Unit)
		setup := setupTime(shop, p.machine, families[e.Unit], op.Family())
		unit, underWay := running[e.Job]
		if underWay = underWay && e.Step == 0; underWay {
			setup = 0
		}
		worked, lastWork := p.workingTime(shop, op, down, e.Start, e.End)
		switch {
		case p.machine != e.Machine || underWay && unit != e.Unit:
			return fmt.Errorf("%+v is on the wrong unit", e)
		case e.Start < free[e.Unit]:
			return fmt.Errorf("%+v overlaps another on its unit", e)
		case e.Setup != setup:
			return fmt.Errorf("%+v needs a setup of %v", e, setup)
		case !underWay && overlap(down, e.Start, e.Start+1) > 0:
			return fmt.Errorf("%+v starts on a unit that is down", e)
		// A clairvoyant rule goes by the actual time.
		case !underWay && !p.mayStart(shop, op, setup+e.Planned, e.Start) && !p.mayStart(shop, op, setup+e.Actual, e.Start):
			return fmt.Errorf("%+v starts when its unit's hours forbid it", e)
		case worked+workedBefore(shop, e) != setup+e.Actual+e.Lost:
			return fmt.Errorf("%+v: its unit worked on it for %v", e, worked)
		case lastWork != e.End:
			return fmt.Errorf("%+v ends on a unit that is down or closed", e)
		}
		families[e.Unit], free[e.Unit] = cmp.Or(op.Family(), families[e.Unit]), e.End
	}
	return nil
}

// workingTime returns for how long a unit worked on an operation between two instants, and until when.
func (p place) workingTime(shop *models.Shop, op models.Operation, down []models.Downtime, start, end models.Time) (worked, until models.Time) {
	until, unattended := start, op.AtClose() != models.Pause
	runsOn := unattended
	for t := start; t < end; {
		next := end
		if shop.Hours != nil {
			next = min(end, t+models.TimeUnit-t%models.TimeUnit)
		}
		for _, d := range down {
			for _, edge := range []models.Time{d.Start, d.End} {
				if edge > t {
					next = min(next, edge)
				}
			}
		}
		works := overlap(down, t, next) == 0 && (runsOn || IsOpen(shop, p.machine, p.number, t))
		if runsOn = works && unattended; works {
			worked, until = worked+next-t, next
		}
		t = next
	}
	return worked, until
}

// checkDowntimes checks that units are down through their outages, and fail only when they are open.
func checkDowntimes(shop *models.Shop, outages []models.Outage, schedule *models.Schedule) error {
	var makespan models.Time
	for _, e := range Steps(schedule) {
		makespan = max(makespan, e.End)
	}
	for unit, p := range placesOf(shop) {
		down := downtimesOf(schedule, unit)
		for i := 1; i < len(down); i++ {
			if down[i].Start <= down[i-1].End {
				return fmt.Errorf("downtimes %+v and %+v are not merged", down[i-1], down[i])
			}
		}
		own := slices.DeleteFunc(slices.Clone(outages), func(o models.Outage) bool { return !p.has(o) })
		for _, d := range down {
			if len(own) == 0 && !p.mayStart(shop, models.Operation{}, 0, d.Start) {
				return fmt.Errorf("%+v begins on a unit that is closed", d)
			}
		}
		for _, o := range own {
			for shift := models.Time(0); o.Start+shift < makespan; shift += cmp.Or(o.Every, models.Horizon) {
				if start, end := o.Start+shift, min(o.End+shift, makespan); overlap(down, start, end) != end-start {
					return fmt.Errorf("unit %d is not down from %v to %v", unit, start, end)
				}
			}
		}
	}
	return nil
}

func (p place) has(o models.Outage) bool {
	return o.Machine == p.machine && (o.Unit == models.AllUnits || o.Unit == p.number)
}

func downtimesOf(schedule *models.Schedule, unit int) []models.Downtime {
	return slices.DeleteFunc(slices.Clone(schedule.Downtimes), func(d models.Downtime) bool { return d.Unit != unit })
}

func overlap(down []models.Downtime, start, end models.Time) (total models.Time) {
	for _, d := range down {
		total += max(0, min(end, d.End)-max(start, d.Start))
	}
	return total
}
