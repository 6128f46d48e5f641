package spec

import (
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// checkHours returns why a shop's hours leave no room for its work.
func checkHours(instance *Instance) error {
	shop := instance.Shop
	if shop.Hours == nil {
		return nil
	}
	tables := models.UnitTimetables(shop, nil)
	byMachine := make([][]models.Timetable, len(shop.Machines))
	for m, machine := range shop.Machines {
		byMachine[m], tables = tables[:machine.Units], tables[machine.Units:]
		hours, open := shop.Hours.Machine(m), 0.0
		for _, table := range byMachine[m] {
			open += table.Hours.OpenTime(models.Horizon - 1).Float()
		}
		switch {
		case hours.Share() > 0:
		case open == 0:
			return fmt.Errorf("has a machine that never opens: all shifts of %q are over by shop.start; "+
				"give it one with days", machine.Name)
		case shop.Arrivals != nil || open < instance.demand[m].ownWork:
			return fmt.Errorf("has too few shifts for machine %q: it is open only on single dates, for %v in all; "+
				"give it a shift with days", machine.Name, open)
		}
	}
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		for step, op := range job.Operations {
			if op.AtClose() == models.Avoid && (step > 0 || !job.Running) {
				if err := checkFits(shop, byMachine, op); err != nil {
					return fmt.Errorf(`cannot run step %d of job %q, which has at_close = "avoid": %w`, job.StepsDone+step+1, job.Name, err)
				}
			}
		}
	}
	return nil
}

// checkFits asks that each of an operation's machines can run it without a closing, since it may be sent to any.
func checkFits(shop *models.Shop, byMachine [][]models.Timetable, op models.Operation) error {
	for i := range op.Options() {
		option := op.Option(i)
		task := models.Task{Time: option.Time, AtClose: models.Avoid}
		if !slices.ContainsFunc(byMachine[option.Machine], func(t models.Timetable) bool {
			return task.Time <= t.Hours.LongestShift() || t.Start(0, task) < models.Horizon
		}) {
			return fmt.Errorf("it takes %v, which is longer than any shift of machine %q", option.Time, shop.Machines[option.Machine].Name)
		}
	}
	return nil
}

// CheckFinishes returns why a shop can be seen in advance not to finish, and the key to blame.
func CheckFinishes(instance *Instance, problem *sim.Problem, options sim.Options) (key string, err error) {
	shop := problem.Shop
	tables := models.UnitTimetables(shop, slices.Concat(problem.Outages, options.Unannounced))
	for m, machine := range shop.Machines {
		longest, failures := instance.demand[m].longest, problem.FailuresOf(m)
		units, task := tables[:machine.Units], models.Task{Time: longest, Restart: true}
		tables = tables[machine.Units:]
		up := failures.Up.Variate()
		finishes := func(t models.Timetable) bool { return t.Finish(t.Start(0, task), task) < models.Horizon }
		switch {
		case !slices.ContainsFunc(units, func(t models.Timetable) bool { return t.Start(0, models.Task{Time: 1}) < models.Horizon }):
			return "outages", fmt.Errorf("machine %q is never up", machine.Name)
		case failures.Restart && !slices.ContainsFunc(units, finishes):
			return "outages", fmt.Errorf("an operation of length %v would restart for ever: machine %q is never up that long",
				longest, machine.Name)
		case !failures.Occur():
		case failures.Restart && up.Quantile(1-1e-5) < longest:
			return "failures", fmt.Errorf("an operation of length %v would restart almost for ever: machine %q fails every %v on average",
				longest, machine.Name, failures.Up.Mean)
		case longest/failures.Up.Mean > 100_000:
			return "failures", fmt.Errorf("machine %q would fail more than 100000 times during one operation: its mean up time is %v",
				machine.Name, failures.Up.Mean)
		}
	}
	if shop.Arrivals == nil {
		return "", nil
	}
	if err := checkStable(shop, Loads(instance, problem, options)); err != nil {
		return "shop.generator.utilization", err
	}
	return "", nil
}

// checkStable refuses only loads that no rule can carry. So it leaves setups out, which a rule may
// save, and lets work with alternatives go wherever there is room.
func checkStable(shop *models.Shop, loads []Load) error {
	const reason = "once closed time, noise and downtime are counted, so queues would grow without end; the load must be below 1"
	alternatives, bound, room := shop.Arrivals.Routing.Alternatives, 1.0, 0.0
	if alternatives[1] > 1 {
		bound = max(0, float64(2-alternatives[0])) / float64(alternatives[1]-alternatives[0]+1) // the share of work with one machine
	}
	for m, load := range loads {
		total := load.Work * load.Stretch
		if bound*total*(1-load.doubt) >= 1-1e-6 {
			return fmt.Errorf("machine %q has a load of %.3f %s", shop.Machines[m].Name, bound*total, reason)
		}
		room += 1 / (total * (1 - load.doubt)) / float64(len(loads))
	}
	if room <= 1+1e-6 {
		return fmt.Errorf("the machines together have a load of %.3f %s", 1/room, reason)
	}
	return nil
}
