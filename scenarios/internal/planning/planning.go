// Package planning makes one plan to hand out, and finds out how it holds up.
//
//  1. A policy plans the shop, and runs its plan on the planned times. That gives each unit a list.
//     With an earlier schedule, it plans only what is left after the frozen part.
//  2. The lists are followed in many futures, as people would follow them. That gives each order's risk.
//  3. Some of those futures are run again, with new lists at each shift, and with "robust" revising all the time.
package planning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/runner"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// Request says what to plan.
type Request struct {
	Instance *spec.Instance
	Policy   *spec.Policy
	Problem  *sim.Problem
	// Hidden is what the floor knows and the policy does not.
	Hidden sim.Options
	// Follow may be empty. The plan is then followed by its start times if it holds work back, and otherwise by its sequences.
	Follow results.Follow
	// Earlier may be nil.
	Earlier          *Earlier
	Futures, Workers int
	Session          *results.Session
}

// Make returns a plan that lacks only what it is of: its manifest, its point and its trace's policy.
func Make(ctx context.Context, r *Request) (*results.Plan, error) {
	r.Session.Tell("planning", 0, 0)
	shop := r.Problem.Shop
	plan := &results.Plan{Orders: ordersOf(shop), Random: r.Problem.IsRandom()}
	makeLists, handedIn := r.planAll, r.handedIn()
	if r.Earlier != nil {
		makeLists = func(ctx context.Context) (*lists, error) { return r.planAfter(ctx, plan) }
	}
	l, err := makeLists(ctx)
	if err != nil {
		return nil, err
	}
	plan.Trace, plan.Follow = runner.Describe(l.planned), l.follow
	plan.Trace.Objective, plan.Trace.Cost = r.Problem.Objective.String(), costOf(l.planned)
	renumberUnits(plan.Trace, l.follower.MatchUnits(r.Problem, handedIn))
	addLatestStarts(plan, r.Problem, l.planned.Schedule())
	addEarliestFinishes(plan, r.Problem)

	group, ctx := errgroup.WithContext(runner.WithCores(ctx, 0))
	group.SetLimit(r.Workers)
	group.Go(func() error { return r.addRisks(ctx, plan, l) })
	if plan.Random || len(r.Hidden.Unannounced)+len(r.Hidden.Actual) > 0 {
		if l.follow == results.BySequence {
			group.Go(func() (err error) {
				plan.CostsByPriority, err = r.costsByPriority(ctx, *l)
				return err
			})
		}
		plan.Revising = r.compareRevising(ctx, group)
		plan.Replanning = r.compareReplanning(ctx, group, l)
	}
	return plan, group.Wait()
}

// handedIn returns the schedule whose numbers of units the plan is to have, if any.
func (r *Request) handedIn() []models.Booking {
	if r.Earlier != nil {
		return r.Earlier.Table.Bookings
	}
	bookings, _ := r.Policy.ScheduleOf(r.Instance)
	return bookings
}

func (r *Request) planAll(ctx context.Context) (*lists, error) {
	bookings, follow, err := r.plan(ctx, r.Problem, 0)
	if err != nil {
		return nil, err
	}
	return newLists(ctx, r.Problem, bookings, follow)
}

// plan returns the policy's schedule for a problem, and how to follow it. Unless that is by its start times, all may
// start from an instant on.
func (r *Request) plan(ctx context.Context, problem *sim.Problem, from models.Time) ([]models.Booking, results.Follow, error) {
	floor, err := runner.RunAsPlanned(runner.WithCores(ctx, r.Workers-1), r.Instance, r.Policy, problem)
	if err != nil {
		return nil, "", err
	}
	_, own := r.Policy.ScheduleOf(r.Instance)
	bookings, follow := bookingsOf(floor), cmp.Or(r.Follow, own)
	if follow == "" {
		eager, err := newLists(ctx, problem, notBefore(bookings, 0), results.BySequence)
		if err != nil {
			return nil, "", err
		}
		if follow = results.BySequence; !slices.Equal(startsOf(floor), startsOf(eager.planned)) {
			follow = results.ByStartTimes
		}
	}
	if follow != results.ByStartTimes {
		return notBefore(bookings, from), follow, nil
	}
	for i, b := range bookings {
		if b.Machine >= 0 {
			bookings[i].Start = max(b.Start, from)
		}
	}
	return bookings, follow, nil
}

func ordersOf(shop *models.Shop) []results.PlanOrder {
	orders := make([]results.PlanOrder, len(shop.Jobs))
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		orders[j] = results.PlanOrder{FirstStep: job.StepsDone + 1, Steps: make([]results.PlanStep, len(job.Operations))}
		for i, op := range job.Operations {
			step := &orders[j].Steps[i]
			if step.Running = job.Running && i == 0; job.StepsDone+i < len(job.StepNames) {
				step.Name = job.StepNames[job.StepsDone+i]
			}
			if family := int(op.Family()); family > 0 && family <= len(shop.Families) {
				step.Family = shop.Families[family-1]
			}
		}
	}
	return orders
}

// renumberUnits gives units the numbers that a schedule has for them. floorUnits has the floor's for each of those.
func renumberUnits(trace *results.Trace, floorUnits []int) {
	named := make([]int, len(floorUnits))
	for unit, onFloor := range floorUnits {
		named[onFloor] = unit
	}
	for i := range trace.Operations {
		trace.Operations[i].Unit = named[trace.Operations[i].Unit]
	}
}

// costOf returns the objective of a floor's last run. A ratio is NaN where nothing is at stake.
func costOf(floor *sim.Floor) float64 {
	if cost := floor.Value(floor.State().Problem().Objective); !math.IsNaN(cost) {
		return cost
	}
	return 0
}

// futuresWithin returns how many of the request's futures are worth running, at most so many.
func (r *Request) futuresWithin(most int) int {
	if !r.Problem.IsRandom() {
		return 1
	}
	return min(most, r.Futures)
}
