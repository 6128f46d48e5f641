package planning

import (
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/runner"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

const (
	// replanningWork bounds the operations that are simulated to make new lists, in all futures together.
	replanningWork = 6_000_000
	// workOfAnyRun is what it costs to begin a run, in operations.
	workOfAnyRun = 30
	// The comparison has so many futures. Where the work would not do for the fewest, it saves on the
	// samples that judge new lists, and then on how often there are new ones.
	fewestCompared, mostCompared, mostSamples = 16, 400, 8
	// "robust" revises at this effort, for about revisedWork operations in all futures together, and not on a larger shop than mostRevised.
	revisingEffort, revisedWork, mostRevised = 0.1, 20_000, 6000
	fewestRevised, mostRevisedFutures        = 8, 100
	// A shop without shifts gets new lists after each usualShift or, without dates, so often during the plan.
	usualShift, plansWithoutDates = 8 * time.Hour, 10
)

// compareReplanning starts the runs in which the shop gets new lists. The result is complete when the group's work is.
func (r *Request) compareReplanning(ctx context.Context, group *errgroup.Group, l *lists) *results.Replanning {
	for shifts, samples := 1, mostSamples; ; {
		result, next := everySoOften(r.Problem.Shop, l.planned.State().Now(), shifts)
		left := operationsLeft(l.planned.Schedule(), next)
		fresh, byPolicy, work := l.follower.Replanning(r.Problem, l.plan, r.Policy.Policy, next, samples)
		switch affordable := replanningWork / (left*work + r.Problem.Shop.Operations()); {
		case affordable >= r.futuresWithin(fewestCompared) || left == 0:
			result.ByPolicy, result.Costs = byPolicy, make([]float64, r.futuresWithin(max(fewestCompared, min(affordable, mostCompared))))
			for future := range result.Costs {
				group.Go(func() (err error) {
					result.Costs[future], err = r.costIn(ctx, future, fresh())
					return err
				})
			}
			return result
		case samples > 0:
			samples /= 4
		default:
			shifts *= 2
		}
	}
}

// compareRevising starts the runs in which the policy revises its plan before each choice, if it can. The quick lists
// of compareReplanning gain less than its full plans would, so this is given beside them.
func (r *Request) compareRevising(ctx context.Context, group *errgroup.Group) *results.Revising {
	policy, effort := r.Policy.Revising(revisingEffort)
	operations := r.Problem.Shop.Operations()
	if policy == nil || operations > mostRevised {
		return nil
	}
	futures := r.futuresWithin(max(fewestRevised, min(mostRevisedFutures, revisedWork/operations)))
	result := &results.Revising{Effort: effort, Costs: make([]float64, futures)}
	prepare := sync.OnceValues(func() (*sim.Plan, error) { return runner.Prepare(ctx, r.Instance, policy, r.Problem) })
	for future := range result.Costs {
		group.Go(func() error {
			plan, err := prepare()
			if err == nil {
				result.Costs[future], err = r.costIn(ctx, future, policy.Policy.Controller(r.Problem, plan))
			}
			return err
		})
	}
	return result
}

// costsByPriority follows a copy of the lists without holding any unit back.
func (r *Request) costsByPriority(ctx context.Context, l lists) (costs []float64, err error) {
	err = l.handOut(ctx, bookingsOf(l.planned), results.ByPriority)
	costs = make([]float64, r.futuresWithin(max(fewestCompared, min(mostCompared, trialWork/r.Problem.Shop.Operations()))))
	for future := 0; future < len(costs) && err == nil; future++ {
		costs[future], err = r.costIn(ctx, future, l.controller())
	}
	return costs, err
}

func (r *Request) costIn(ctx context.Context, future int, controller sim.Controller) (float64, error) {
	floor := sim.NewFloor(r.Problem, r.Hidden)
	if err := floor.Run(ctx, controller, runner.Future(r.Instance, future)); err != nil {
		return 0, fmt.Errorf("with other lists, in replication %d: %w", future+1, err)
	}
	return costOf(floor), nil
}

// operationsLeft adds up the operations that are yet to start at each instant at which there would be new lists.
func operationsLeft(planned *models.Schedule, next func(models.Time) models.Time) (sum int) {
	due := next(0)
	for i, e := range planned.Operations {
		for ; e.Start >= due && sum <= replanningWork; due = next(due) {
			sum += len(planned.Operations) - i + workOfAnyRun
		}
	}
	return sum
}

// everySoOften returns what gives the instant so many shifts after another. end is that of the plan.
func everySoOften(shop *models.Shop, end models.Time, shifts int) (*results.Replanning, func(models.Time) models.Time) {
	if shop.Hours != nil {
		return &results.Replanning{Shifts: shifts}, func(t models.Time) models.Time {
			for range shifts {
				t = nextShift(shop, t)
			}
			return t
		}
	}
	interval := end / plansWithoutDates
	if c := shop.Calendar; c != nil {
		interval = c.At(c.Start.Add(usualShift))
	}
	interval = max(1, interval) * models.Time(shifts)
	return &results.Replanning{Interval: interval}, func(t models.Time) models.Time { return (t/interval + 1) * interval }
}

// nextShift returns the first instant after another at which a shift begins, or Never.
func nextShift(shop *models.Shop, after models.Time) models.Time {
	const day, mostDays = 24 * time.Hour, 400
	shifts, _ := shop.Hours.Shifts()
	open, _ := shop.Hours.Shop()
	next := models.Never
	if after >= models.Horizon {
		return next
	}
	date := shop.Calendar.Date(after).Truncate(day)
	for days := 0; days < mostDays && next == models.Never; days, date = days+1, date.Add(day) {
		for _, shift := range shifts {
			begins := shop.Calendar.At(date.Add(shift.From))
			if begins > after && begins < next && (shift.Days[date.Weekday()] || shift.Date.Equal(date)) {
				if opens, _ := open.Next(begins); opens == begins { // else it is a holiday
					next = begins
				}
			}
		}
	}
	return next
}
