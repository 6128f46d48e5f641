package spec

import (
	"math"
	"reflect"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Load describes how much is asked of a machine. An operation with alternatives counts in equal parts for each.
type Load struct {
	Operations int
	// Work is the planned time on each unit: in all for a static shop, and per unit of time for
	// a dynamic one.
	Work float64
	// Setups is what changing between random families adds to a dynamic shop's Work, in order of arrival.
	Setups float64
	// Open is the share of a usual week in which its units are open.
	Open float64
	// Stretch is the factor by which closed time, noise, failures and repeating outages lengthen the work.
	Stretch float64

	// doubt is the share by which Stretch may be too high.
	doubt float64
}

// Loads returns the load of each machine.
func Loads(instance *Instance, problem *sim.Problem, options sim.Options) []Load {
	shop, outages := problem.Shop, slices.Concat(problem.Outages, options.Unannounced)
	tables, run := models.UnitTimetables(shop, outages), longRunOf(shop, outages)
	loads := make([]Load, len(shop.Machines))
	for m, machine := range shop.Machines {
		demand, units := &instance.demand[m], float64(machine.Units)
		load := Load{Operations: demand.operations, Work: demand.work / units}
		var planned, expected, available, share float64
		for _, time := range demand.sample {
			planned += float64(time)
			expected += expectedTime(problem, m, time)
		}
		for u := range machine.Units {
			if u == 0 || !reflect.DeepEqual(tables[u], tables[u-1]) {
				share, load.doubt = run.workingShare(tables[u], problem.FailuresOf(m))
				share *= run.openShare(&tables[u])
			}
			available, load.Open = available+share/units, load.Open+tables[u].Hours.Share()/units
		}
		if load.Stretch = 1 / available; planned > 0 {
			load.Stretch *= expected / planned
			load.Setups = load.Work * meanSetup(shop, m) * float64(len(demand.sample)) / planned
		}
		loads[m], tables = load, tables[machine.Units:]
	}
	return loads
}

// expectedTime is how long an operation's unit works on it on average, in ticks. Under restart it is
// exact for Poisson failures, and a lower estimate otherwise.
func expectedTime(problem *sim.Problem, machine int, planned models.Time) float64 {
	variate, failures := problem.Noise.Of(planned), problem.FailuresOf(machine)
	mean, _ := variate.Moments()
	work := float64(mean)
	if up := float64(failures.Up.Mean); failures.Occur() && failures.Restart && failures.Up.Distribution == models.Exponential {
		work = up * math.Expm1(work/up)
	}
	return work
}

// meanSetup returns, in ticks, the mean setup on a machine between two random families of a dynamic shop.
func meanSetup(shop *models.Shop, machine int) (mean float64) {
	const mostSampled = 100
	if shop.Arrivals == nil || shop.Setups == nil {
		return 0
	}
	families := shop.Arrivals.Routing.Families
	sampled := min(families, mostSampled)
	for from := range sampled {
		for to := range sampled {
			mean += float64(shop.Setups.Time(machine, models.Family(1+from*families/sampled), models.Family(1+to*families/sampled)))
		}
	}
	return mean / float64(sampled*sampled)
}

// demand sums up the operations on one machine.
type demand struct {
	operations int
	work       float64 // as in Load, for all units together
	ownWork    float64 // of the operations that no other machine can run, less what has been worked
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
				planned := float64(r.Times[0]) + float64(r.Times[1]-r.Times[0])*float64(i)/(sampleSize-1)
				d.sample = append(d.sample, models.TimeOf(factor*planned))
			}
		}
	}
	for j := range shop.Jobs {
		worked := shop.Jobs[j].Worked
		for _, op := range shop.Jobs[j].Operations {
			for i := 0; i < op.Options() && !op.IsWait(); i++ {
				option := op.Option(i)
				d := &all[option.Machine]
				d.operations++
				d.work += option.Time.Float() / float64(op.Options())
				d.longest = max(d.longest, option.Time)
				if op.Options() == 1 {
					d.ownWork += max(0, option.Time-worked).Float()
				}
				if len(d.sample) < sampleSize {
					d.sample = append(d.sample, option.Time)
				}
			}
			worked = 0
		}
	}
	return all
}
