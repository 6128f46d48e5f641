package spec

import (
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Load describes how much is asked of a machine.
type Load struct {
	Operations int
	// Work is the planned time on each unit: in all for a static shop, and per unit of time for
	// a dynamic one.
	Work float64
	// Stretch is the factor by which noise, failures and repeating outages lengthen that work.
	Stretch float64
}

// Loads returns the load of each machine.
func Loads(instance *Instance, problem *sim.Problem, options sim.Options) []Load {
	shop := problem.Shop
	stops := models.UnitStops(shop, slices.Concat(problem.Outages, options.Unannounced))
	loads := make([]Load, len(shop.Machines))
	for m, machine := range shop.Machines {
		demand, units := &instance.demand[m], float64(machine.Units)
		load := Load{Operations: demand.operations, Work: demand.work / units}
		var planned, expected, open float64
		for _, time := range demand.sample {
			planned += float64(time)
			expected += expectedTime(problem, m, time)
		}
		for u := range machine.Units {
			open += openShare(&stops[u]) / units
		}
		if load.Stretch = 1 / open; planned > 0 {
			load.Stretch *= expected / planned
		}
		loads[m], stops = load, stops[machine.Units:]
	}
	return loads
}

// expectedTime is how long an operation holds its unit on average, in ticks. Under restart it is
// exact for Poisson failures, and a lower estimate otherwise.
func expectedTime(problem *sim.Problem, machine int, planned models.Time) float64 {
	variate, failures := problem.Noise.Of(planned), problem.FailuresOf(machine)
	mean, _ := variate.Moments()
	work := float64(mean)
	if up := float64(failures.Up.Mean); failures.Occur() && failures.Restart && failures.Up.Distribution == models.Exponential {
		work = up * math.Expm1(work/up)
	}
	return work / (1 - failures.Downtime())
}

// openShare is the long-run share of time that a timetable leaves open.
func openShare(stops *models.Stops) float64 {
	const late = 2 * models.MaxTime // all outages that do not repeat are over
	from := stops.Up(late)
	t, open := from, models.Time(0)
	for range 500 {
		stop, _ := stops.Next(t)
		if t >= models.Horizon || stop >= models.Horizon {
			break
		}
		open += stop - t
		t = stops.Up(stop)
	}
	switch {
	case t >= models.Horizon:
		return 0
	case t == from:
		return 1
	}
	return float64(open) / float64(t-from)
}

// CheckFinishes returns why a shop can be seen in advance not to finish, and the key to blame.
func CheckFinishes(instance *Instance, problem *sim.Problem, options sim.Options) (key string, err error) {
	shop := problem.Shop
	stops := models.UnitStops(shop, slices.Concat(problem.Outages, options.Unannounced))
	for m, machine := range shop.Machines {
		longest, failures := instance.demand[m].longest, problem.FailuresOf(m)
		units := stops[:machine.Units]
		stops = stops[machine.Units:]
		up := failures.Up.Variate()
		switch {
		case !slices.ContainsFunc(units, func(s models.Stops) bool { return s.Up(0) < models.Horizon }):
			return "outages", fmt.Errorf("machine %q is never up", machine.Name)
		case failures.Restart && !slices.ContainsFunc(units, func(s models.Stops) bool { return s.Finish(0, longest, true) < models.Horizon }):
			return "outages", fmt.Errorf("an operation of length %v would restart for ever: machine %q is never up that long", longest, machine.Name)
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
	for m, load := range Loads(instance, problem, options) {
		if total := load.Work * load.Stretch; total >= 1-1e-6 {
			return "shop.generator.utilization", fmt.Errorf("machine %q has a load of %.3f once noise and downtime are counted, "+
				"so its queue would grow without end; the load must be below 1", shop.Machines[m].Name, total)
		}
	}
	return "", nil
}

// demand sums up the operations on one machine.
type demand struct {
	operations int
	work       float64 // as in Load, for all units together
	longest    models.Time
	sample     []models.Time // some typical planned times
}

func demands(shop *models.Shop) []demand {
	const sampleSize = 16
	all := make([]demand, len(shop.Machines))
	if a := shop.Arrivals; a != nil {
		r := &a.Routing
		visits := float64(r.Operations[0]+r.Operations[1]) / 2 / float64(r.Machines)
		for m := range all {
			d, factor := &all[m], r.TimeFactor(m)
			d.work = visits * factor * float64(r.MeanTime()) / float64(a.MeanGap)
			d.longest = models.TimeOf(factor * float64(r.Times[1]))
			for i := range sampleSize {
				d.sample = append(d.sample, models.TimeOf(factor*(float64(r.Times[0])+float64(r.Times[1]-r.Times[0])*float64(i)/(sampleSize-1))))
			}
		}
	}
	for j := range shop.Jobs {
		for _, op := range shop.Jobs[j].Operations {
			d := &all[op.Machine()]
			d.operations, d.work, d.longest = d.operations+1, d.work+op.Time().Float(), max(d.longest, op.Time())
			if len(d.sample) < sampleSize {
				d.sample = append(d.sample, op.Time())
			}
		}
	}
	return all
}
