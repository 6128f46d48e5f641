package results

import (
	"context"
	"io"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// PromisedPercent is the share of futures in which an order is done by the date that it can be promised for.
const PromisedPercent = 90

// Plan is a schedule to hand out, with what is known of its risks.
type Plan struct {
	// Trace is its run on planned times.
	Trace *Trace
	// Manifest is that of its scenario, and Point is where in the sweep it was made.
	Manifest *Manifest
	Point    int
	// Orders go with the trace's Jobs.
	Orders []PlanOrder
	Follow Follow
	// Costs has the objective in each future in which it was followed. There is one if nothing is Random.
	Costs  []float64
	Random bool
	// CostsByPriority go with the first of those, where it is followed by its sequences and might be by priority.
	CostsByPriority []float64
	// Replanning is nil if nothing can go wrong.
	Replanning *Replanning
	// Revising is nil then too, and unless the policy can revise its plan as the shop runs.
	Revising *Revising
	// Kept is nil unless it was made with an earlier schedule.
	Kept *Kept
}

// Follow is how people keep to a plan. Its values are those of the policy "schedule".
type Follow string

// The ways to follow.
const (
	BySequence   Follow = "sequence"
	ByStartTimes Follow = "start_times"
	ByPriority   Follow = "priority"
)

// PlanOrder is a job in a plan.
type PlanOrder struct {
	// Steps are those that are not done. The first has the number FirstStep.
	Steps     []PlanStep
	FirstStep int
	// OnTime is the share of futures in which it meets its due date.
	OnTime float64
	// It is done by Median in half of the futures, and by Promise in [PromisedPercent] of them.
	Median, Promise models.Time
	// Earliest is its finish on planned times if it had the shop to itself, and EarliestIfOpen that in a shop that never stops.
	Earliest, EarliestIfOpen models.Time
	// WhenLate is nil if it is late in no future.
	WhenLate *TimeSpent
}

// PlanStep is what a plan says of a step, beside its times.
type PlanStep struct {
	// Name is what the order book calls it, or empty.
	Name, Family string
	// Latest is the latest start that leaves every order on time, and a late one no later, if all else goes as planned.
	Latest  models.Time
	Running bool
	// Frozen and Change compare it with an earlier schedule.
	Frozen bool
	Change Change
}

// Change is how an operation differs from an earlier schedule. The greatest that applies is given.
type Change uint8

// The changes.
const (
	Unchanged Change = iota
	StartsEarlier
	StartsLater
	// Reordered operations have left their place in their unit's list.
	Reordered
	// Reassigned operations are on another unit.
	Reassigned
	Added
)

// TimeSpent divides an order's time from its release to its finish. Each part is a mean, in the shop's unit.
type TimeSpent struct {
	// Work is on machines, with setups. Overrun is the part of it, and of the waits, that was not planned.
	Work, Overrun float64
	// Waits are steps without a machine. Before is the time until the orders that it needs are done, or until the plan lets it in.
	Waits, Before float64
	// Closed and Down count while the unit that it is on, or waits for, is so. Down includes work that is lost.
	Closed, Down float64
	// Queues has the rest of its waiting, by machine, the longest first.
	Queues []Queueing
}

// Queueing is time spent waiting for a machine that is open and up.
type Queueing struct {
	Machine string
	Time    float64
}

// Replanning is what happens if the shop gets new lists now and then.
type Replanning struct {
	// Costs go with the first of the plan's.
	Costs []float64
	// New lists come at every so many Shifts or, in a shop without any, after each Interval.
	Shifts   int
	Interval models.Time
	// ByPolicy says that the plan's own policy made them.
	ByPolicy bool
}

// Revising is what happens if the policy runs the shop, with some Effort, and revises its plan before each choice.
type Revising struct {
	// Costs go with the first of the plan's.
	Costs  []float64
	Effort float64
}

// Kept says what became of an earlier schedule.
type Kept struct {
	Path   string
	Frozen models.Time
	// Gone counts its rows that are done, or no longer in the shop. Unfrozen counts those that were in the frozen time and could not stay.
	Gone, Unfrozen int
	// OrderKept says that its order also holds after the frozen time, since a new plan was not clearly better.
	OrderKept bool
	// Copy is its content, if the plan replaces that very file.
	Copy []byte
}

// Step returns what the plan says of one of its trace's steps.
func (p *Plan) Step(o TraceOperation) *PlanStep {
	order := &p.Orders[o.Job]
	return &order.Steps[o.Step-order.FirstStep]
}

// Write replaces a folder's plan by schedule.csv and the files that fill adds.
func (p *Plan) Write(ctx context.Context, dir string, session *Session, fill func(*Batch) error) error {
	return session.Write(ctx, dir, PlanPart, p.Manifest.Inputs, func(b *Batch) error {
		if p.Kept != nil && p.Kept.Copy != nil {
			err := b.Create(PreviousScheduleFile, func(w io.Writer) error {
				_, err := w.Write(p.Kept.Copy)
				return err
			})
			if err != nil {
				return err
			}
		}
		if err := p.addSchedule(b); err != nil {
			return err
		}
		return fill(b)
	})
}

func (p *Plan) addSchedule(b *Batch) error {
	t, header := p.Trace, Row{}.Text("job", "operation", "machine", "unit", "start", "end")
	if t.Calendar != nil {
		header = header.Text("start_date", "end_date")
	}
	named := slices.ContainsFunc(p.Orders, func(o PlanOrder) bool {
		return slices.ContainsFunc(o.Steps, func(s PlanStep) bool { return s.Name != "" })
	})
	if named {
		header = header.Text("operation_name")
	}
	return writeRows(b, ScheduleFile, header, t.steps, func(row Row, o TraceOperation) Row {
		row = t.stepCells(row, o).times(o.Start, o.End).Dates(t.Calendar, o.Start, o.End)
		if named {
			row = row.Text(p.Step(o).Name)
		}
		return row
	})
}
