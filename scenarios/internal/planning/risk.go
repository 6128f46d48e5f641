package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/runner"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// addRisks follows the lists in the futures of a run's replications, which no policy plans with.
func (r *Request) addRisks(ctx context.Context, plan *results.Plan, l *lists) error {
	options, shop, n := r.Hidden, r.Problem.Shop, r.futuresWithin(r.Futures)
	options.Record = true
	floor, account := sim.NewFloor(r.Problem, options), newAccount(shop)
	finishes := make([]models.Time, n*len(shop.Jobs))
	for future := range n {
		r.Session.Tell("following the plan in many futures", future, n)
		if err := floor.Run(ctx, l.controller(), runner.Future(r.Instance, future)); err != nil {
			return fmt.Errorf("following the plan in replication %d: %w", future+1, err)
		}
		plan.Costs = append(plan.Costs, costOf(floor))
		account.open(floor.Schedule())
		for j, job := range plan.Trace.Jobs {
			if finishes[j*n+future] = floor.State().Job(j).Finish; job.Due != nil && finishes[j*n+future] > *job.Due {
				account.add(j)
			}
		}
	}
	for j := range plan.Orders {
		order, own := &plan.Orders[j], finishes[j*n:][:n]
		slices.Sort(own)
		order.Median, order.Promise = runner.DoneBy(own, 50), runner.DoneBy(own, results.PromisedPercent)
		order.OnTime, order.WhenLate = float64(n-account.runs[j])/float64(n), account.mean(j)
	}
	r.Session.Tell("trying a new plan at each shift", 0, 0)
	return nil
}

// account adds up where jobs spend their time, over the runs in which they are late.
type account struct {
	shop  *models.Shop
	first []int
	// By job.
	runs  []int
	spent []results.TimeSpent
	// queued is by operation.
	queued []float64

	// Of the run in hand.
	steps []models.Execution
	down  []results.Stretches // by unit
}

func newAccount(shop *models.Shop) *account {
	return &account{
		shop: shop, first: firstOperations(shop), runs: make([]int, len(shop.Jobs)), spent: make([]results.TimeSpent, len(shop.Jobs)),
		queued: make([]float64, shop.Operations()), down: make([]results.Stretches, shop.Units()),
	}
}

func (a *account) open(schedule *models.Schedule) {
	a.steps = byOperation(a.steps, schedule)
	for unit := range a.down {
		a.down[unit] = a.down[unit][:0]
	}
	for _, d := range schedule.Downtimes {
		a.down[d.Unit] = append(a.down[d.Unit], results.Stretch{Start: d.Start, End: d.End})
	}
}

// openAndDown returns for how long a unit was open between two instants, and for how much of that it was down.
func (a *account) openAndDown(unit int, from, to models.Time) (open, down models.Time) {
	hours := a.shop.Hours.Unit(unit)
	for _, d := range a.down[unit].Touching(results.Stretch{Start: from, End: to}) {
		down += hours.OpenTime(min(to, d.End)) - hours.OpenTime(max(from, d.Start))
	}
	return hours.OpenTime(to) - hours.OpenTime(from), down
}

func (a *account) add(j int) {
	job, spent := &a.shop.Jobs[j], &a.spent[j]
	a.runs[j]++
	for step, e := range a.steps[a.first[j]:a.first[j+1]] {
		if step == 0 {
			spent.Before += max(0, e.Ready-job.Release).Float()
		}
		worked := models.Time(0)
		if step == 0 && job.Running {
			worked = job.Worked
		}
		if spent.Overrun += (e.Actual - max(e.Planned, worked)).Float(); e.Unit < 0 {
			spent.Waits += (e.End - e.Start).Float()
			continue
		}
		openBefore, downBefore := a.openAndDown(e.Unit, e.Ready, e.Start)
		_, down := a.openAndDown(e.Unit, e.Start, e.End)
		work, queued, down := e.Setup+e.Actual-worked, openBefore-downBefore, downBefore+down+e.Lost
		spent.Work += work.Float()
		spent.Down += down.Float()
		a.queued[e.Operation] += queued.Float()
		spent.Closed += max(0, e.End-e.Ready-work-queued-down).Float()
	}
}

// mean returns nil for a job that was never late. Each operation is on the same machine in all runs.
func (a *account) mean(j int) *results.TimeSpent {
	if a.runs[j] == 0 {
		return nil
	}
	spent, runs := a.spent[j], float64(a.runs[j])
	for _, part := range []*float64{&spent.Work, &spent.Overrun, &spent.Waits, &spent.Before, &spent.Closed, &spent.Down} {
		*part /= runs
	}
	for _, e := range a.steps[a.first[j]:a.first[j+1]] {
		if a.queued[e.Operation] <= 0 {
			continue
		}
		name := a.shop.Machines[e.Machine].Name
		i := slices.IndexFunc(spent.Queues, func(q results.Queueing) bool { return q.Machine == name })
		if i < 0 {
			i, spent.Queues = len(spent.Queues), append(spent.Queues, results.Queueing{Machine: name})
		}
		spent.Queues[i].Time += a.queued[e.Operation] / runs
	}
	slices.SortStableFunc(spent.Queues, func(x, y results.Queueing) int { return cmp.Compare(y.Time, x.Time) })
	return &spent
}
