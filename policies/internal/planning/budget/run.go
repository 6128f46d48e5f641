package budget

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

const (
	// shortQueue is the length up to which scanning a queue costs less than the rest of an operation.
	shortQueue = 20
	// An operation's work covers usualOptions machines, usualEvents of units that go down or come up, and
	// a group of usualUnits.
	usualOptions, usualEvents, usualUnits = 8, 16, 100
)

// RunWork returns the work of simulating a number of operations, in operations. Each counts for
// more where there are many jobs to a machine, since queues are then long.
func RunWork(operations, jobs, machines int) float64 {
	return float64(operations) * max(1, float64(jobs)/float64(max(1, machines))/shortQueue)
}

// Affordable returns how many runs of a static shop, from 1 to most, take about as long as
// simulating so many operations.
func Affordable(problem *sim.Problem, operations float64, most int) int {
	return int(max(1, min(float64(most), operations/(usualWork(problem.Shop)*Slowdown(problem)))))
}

func usualWork(shop *models.Shop) float64 {
	return RunWork(shop.Operations(), len(shop.Jobs), len(shop.Machines))
}

// Slowdown returns how many times more than its [RunWork] a run of a static shop takes. It is 1 but for very
// many alternatives, units, outages or failures.
func Slowdown(problem *sim.Problem) float64 {
	shop, options, group := problem.Shop, 0, 0
	operations := shop.Operations()
	for j := range shop.Jobs {
		for _, op := range shop.Jobs[j].Operations {
			options += op.Options()
		}
	}
	for _, machine := range shop.Machines {
		group = max(group, machine.Units)
	}
	// An operation may wait in the queues of all its machines.
	extra := RunWork(max(0, options-usualOptions*operations), len(shop.Jobs)*options/max(1, operations), len(shop.Machines))
	// Each unit is set up for the run, and each round of choices goes through a group.
	extra += float64(max(0, shop.Units()-operations-usualUnits)) + float64(operations*max(0, group-usualUnits))/shortQueue
	extra += max(0, stopEvents(problem)-float64(usualEvents*operations))
	return 1 + extra/max(1, usualWork(shop))
}

// stopEvents estimates how often units go down or come up in a run.
func stopEvents(problem *sim.Problem) (events float64) {
	shop := problem.Shop
	length := leastLength(shop)
	for _, o := range problem.Outages {
		units, times := 1, 1.0
		if o.Unit == models.AllUnits {
			units = shop.Machines[o.Machine].Units
		}
		if o.Every > 0 {
			times = length / float64(o.Every)
		}
		events += 2 * float64(units) * times
	}
	for m, machine := range shop.Machines {
		if failures := problem.FailuresOf(m); failures.Occur() {
			events += 2 * float64(machine.Units) * length / float64(max(1, failures.Up.Mean+failures.Repair.Mean))
		}
	}
	return events
}

// leastLength returns the ticks that the longest job takes from time zero, or the mean unit if that is more.
func leastLength(shop *models.Shop) (length float64) {
	work := 0.0
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		length, work = max(length, float64(job.Release+job.Work())), work+float64(job.Work())
	}
	return max(length, work/float64(max(1, shop.Units())))
}
