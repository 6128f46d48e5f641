package planning

import (
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// lists are each unit's work in order, as they are handed out.
type lists struct {
	problem *sim.Problem
	// planned has run them on planned times.
	planned *sim.Floor
	follow  results.Follow
	// follower and plan do in a simulation what people do.
	follower spec.Follower
	plan     *sim.Plan
}

// newLists times some bookings. Units take them in the order given, and none before its Start.
func newLists(ctx context.Context, problem *sim.Problem, bookings []models.Booking, follow results.Follow) (*lists, error) {
	l := &lists{problem: problem, planned: sim.NewFloor(problem, sim.Options{Record: true})}
	if err := l.handOut(ctx, bookings, results.ByStartTimes); err != nil {
		return nil, err
	}
	if err := l.planned.Run(ctx, l.controller(), sim.Future{}); err != nil {
		return nil, err
	}
	return l, l.handOut(ctx, bookingsOf(l.planned), follow)
}

func (l *lists) controller() sim.Controller { return l.follower.Controller(l.problem, l.plan) }

func (l *lists) handOut(ctx context.Context, bookings []models.Booking, follow results.Follow) (err error) {
	first, inTurn := firstOperations(l.problem.Shop), slices.Clone(bookings)
	starts := make([]models.Time, first[len(first)-1])
	for i, b := range bookings {
		starts[first[b.Job]+b.Step], inTurn[i].Start = b.Start, models.Time(i)
	}
	l.follow, l.follower = follow, spec.NewFollower(inTurn, follow)
	if l.plan, err = l.follower.Plan(ctx, l.problem, 0); err == nil && follow == results.ByStartTimes {
		l.plan.Times = starts
	}
	return err
}

// freeze has people who follow the sequences keep to the start times too, until an instant.
func (l *lists) freeze(until models.Time) {
	if l.follow == results.BySequence && until > 0 {
		l.plan.Times = startsOf(l.planned)
		for op, start := range l.plan.Times {
			l.plan.Times[op] = min(start, until)
		}
	}
}

// firstOperations returns the number of each job's first operation, and then the number of all.
func firstOperations(shop *models.Shop) []int {
	first := make([]int, len(shop.Jobs)+1)
	for j := range shop.Jobs {
		first[j+1] = first[j] + len(shop.Jobs[j].Operations)
	}
	return first
}

func stepsOf(schedule *models.Schedule) []models.Execution {
	return slices.Concat(schedule.Operations, schedule.Waits)
}

// bookingsOf returns a floor's last run: the operations in order of starting, and then the waits.
func bookingsOf(floor *sim.Floor) (bookings []models.Booking) {
	firstUnits := floor.State().Problem().Shop.FirstUnits()
	for _, e := range stepsOf(floor.Schedule()) {
		b := models.Booking{Job: e.Job, Step: e.Step, Machine: e.Machine, Start: e.Start}
		if e.Unit >= 0 {
			b.Unit = e.Unit - firstUnits[e.Machine] + 1
		}
		bookings = append(bookings, b)
	}
	return bookings
}

// byOperation returns the steps of a run by their numbers, in buffer if that is large enough.
func byOperation(buffer []models.Execution, schedule *models.Schedule) []models.Execution {
	count := len(schedule.Operations) + len(schedule.Waits)
	buffer = slices.Grow(buffer[:0], count)[:count]
	for _, steps := range [][]models.Execution{schedule.Operations, schedule.Waits} {
		for _, e := range steps {
			buffer[e.Operation] = e
		}
	}
	return buffer
}

func startsOf(floor *sim.Floor) (starts []models.Time) {
	for _, e := range byOperation(nil, floor.Schedule()) {
		starts = append(starts, e.Start)
	}
	return starts
}

// notBefore returns a copy of some bookings that may all start at an instant.
func notBefore(bookings []models.Booking, instant models.Time) []models.Booking {
	bookings = slices.Clone(bookings)
	for i := range bookings {
		if bookings[i].Start = instant; bookings[i].Machine < 0 {
			bookings[i].Start = 0
		}
	}
	return bookings
}

// inAssemblyOrder returns a shop's jobs so that each comes after those that it waits for.
func inAssemblyOrder(shop *models.Shop) (order []int) {
	listed := make([]bool, len(shop.Jobs))
	var list func(j int)
	list = func(j int) {
		if listed[j] {
			return
		}
		listed[j] = true
		for _, before := range shop.Jobs[j].After {
			list(before)
		}
		order = append(order, j)
	}
	for j := range shop.Jobs {
		list(j)
	}
	return order
}
