package handout

import (
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

const hour = models.TimeUnit

// oneOrder is due at 10, planned from 0 to 4 with a setup of 1, and can be promised for 12.
func oneOrder() *results.Plan {
	return &results.Plan{
		Manifest: &results.Manifest{Points: []results.Point{{}}}, Follow: results.BySequence,
		Random: true, Costs: []float64{10, 20, 30, 99},
		Trace: &results.Trace{
			Objective:  models.WeightedTardiness.String(),
			Calendar:   &models.Calendar{Start: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC), Unit: time.Hour},
			Units:      []results.TraceUnit{{Machine: "saw", Number: 1, Of: 1}},
			Jobs:       []results.TraceJob{{Name: "A", Due: new(10 * hour), Finish: 4 * hour}},
			Operations: []results.TraceOperation{{Step: 1, Planned: 3 * hour, Setup: hour, End: 4 * hour}},
		},
		Orders: []results.PlanOrder{{
			FirstStep: 1, Steps: make([]results.PlanStep, 1), OnTime: 0.5, Promise: 12 * hour, WhenLate: &results.TimeSpent{Closed: 50},
		}},
	}
}

func TestTheMainCauseOfRisk(t *testing.T) {
	type order = results.PlanOrder
	atSaw := []results.Queueing{{Machine: "saw", Time: 3}}
	for want, change := range map[string]func(*order){
		"":                                   func(o *order) { o.Promise = 10 * hour },
		"Due date could never be met":        func(o *order) { o.Earliest, o.EarliestIfOpen = 11*hour, 11*hour },
		"Closed time rules the due date out": func(o *order) { o.Earliest, o.EarliestIfOpen = 11*hour, 10*hour },
		"Waiting at saw":                     func(o *order) { o.WhenLate.Queues, o.WhenLate.Down = atSaw, 2 },
		"Breakdowns and outages":             func(o *order) { o.WhenLate.Queues, o.WhenLate.Down = atSaw, 4 },
		"Waiting for other orders":           func(o *order) { o.WhenLate.Before = 2 },
		"Work taking longer than planned":    func(o *order) { o.WhenLate.Overrun = 2 },
		"Setups":                             func(o *order) { o.WhenLate.Overrun = 0.5 },
	} {
		plan := oneOrder()
		change(&plan.Orders[0])
		if got, _ := New(plan).cause(0); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRoundingNeverFlattersAPlan(t *testing.T) {
	plan := oneOrder()
	order := &plan.Orders[0]
	order.Promise, order.Steps[0].Latest, order.OnTime = 12*hour+hour/360, 2*hour-hour/360, 0.999 // ten seconds off
	h := New(plan)
	if got := h.Orders.Rows[0][2].Text + ", " + h.Orders.Rows[0][3].Text + ", " + h.latest(plan.Trace.Operations[0]).Text; got != ">99%, Mon 2027-03-01 12:01, Mon 2027-03-01 01:59" {
		t.Error("got", got)
	}
}

// Three futures have a t of 4.303. Savings of 4, 5 and 6 have a standard error of 0.577, on a mean cost of 20 in those futures.
func TestTheGainOfPlanningAgainIsPairedAndSaysWhatIsUnclear(t *testing.T) {
	for want, costs := range map[string][]float64{
		"each shift by a quick method would save 5.0 ± 2.5 weighted hours, or 25% (95% interval, 3 of the same futures)": {6, 15, 24},
		"would do worse, by 5.0 ± 2.5 weighted hours":                                                                    {14, 25, 36},
		"makes no clear difference": {9, 20, 29},
		"would save nothing":        {10, 20, 30},
	} {
		plan := oneOrder()
		plan.Replanning = &results.Replanning{Costs: costs, Shifts: 1}
		if got := New(plan).describeReplanning(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
