package sim_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// daily returns a machine's shift on every day, between two hours.
func daily(machine int, from, to time.Duration) models.Shift {
	return models.Shift{Machine: machine, Unit: models.AllUnits, Days: [7]bool{true, true, true, true, true, true, true}, From: from * time.Hour, To: to * time.Hour}
}

// withShifts counts a problem's time in hours from a midnight. A machine without shifts never closes.
func withShifts(problem *sim.Problem, shifts ...models.Shift) {
	shop := problem.Shop
	shop.Calendar = &models.Calendar{Start: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC), Unit: time.Hour}
	shop.Hours = models.NewWorkingHours(shop, shifts, nil)
}

func closing(way models.AtClose, j models.Job) models.Job {
	j.Operations[0] = j.Operations[0].WithAtClose(way)
	return j
}

// Machine 0 is open from 0 to 8. At 1 it takes an operation of 6 with a setup of 10. It is down from 3 to 5.
func TestAUnitsAccountsThroughSetupsOutagesAndNights(t *testing.T) {
	for _, c := range []struct {
		way         models.AtClose
		now, freeAt float64
		want        sim.UnitState
	}{
		{models.Pause, 2, 51, sim.UnitState{Since: at(1), Busy: at(1), SetupLeft: at(9)}},
		{models.Pause, 4, 51, sim.UnitState{Down: true, Since: at(3), Busy: at(2), Downtime: at(1), SetupLeft: at(8)}},
		{models.Pause, 8, 51, sim.UnitState{Closed: true, Since: at(5), Busy: at(5), Downtime: at(2), SetupLeft: at(5)}},
		{models.Pause, 24, 51, sim.UnitState{Since: at(5), Busy: at(5), Downtime: at(2), SetupLeft: at(5)}},
		{models.Pause, 31, 51, sim.UnitState{Since: at(5), Busy: at(12), Downtime: at(2), Worked: at(2)}},
		{models.Continue, 4, 19, sim.UnitState{Down: true, Since: at(3), Busy: at(2), Downtime: at(1), SetupLeft: at(8)}},
		{models.Continue, 15, 19, sim.UnitState{Closed: true, Since: at(5), Busy: at(5), Downtime: at(2), Worked: at(2)}},
		{models.Continue, 25, 25, sim.UnitState{Job: -1, Since: at(19), Busy: at(5), Downtime: at(2)}},
	} {
		problem := problemOf([]int{1, 1}, closing(c.way, inFamily(2, job(1, 0, 0, 6))), job(c.now, 0, 1, 1))
		problem.Outages = []models.Outage{stop(0, 3, 5)}
		withSetups(problem)
		withShifts(problem, daily(0, 0, 8))
		lookAfterEvents(t, problem, sim.EarliestFinish, c.now, func(s *sim.State) {
			got := s.Unit(0)
			if got.Job < 0 {
				got.Worked = 0 // it means nothing then
			}
			c.want.Family, c.want.Idled = 2, c.want.Downtime //nolint:staticcheck // the old name must keep its value
			if got != c.want || s.FreeAt(0) != at(c.freeAt) || s.SetupsBegun(0) != float64(at(10)) {
				t.Errorf("%v at %v: got %+v, free at %v, after %v ticks of setups", c.way, c.now, got, s.FreeAt(0), s.SetupsBegun(0))
			}
		})
	}
}

// Machine 0 is open from 2 to 8, and machine 1 always.
func TestOpenTimeIsTheSameWheneverItIsAskedFor(t *testing.T) {
	open := func(hour int) models.Time { return at(float64(hour/24*6 + min(6, max(0, hour%24-2)))) }
	for _, now := range []int{0, 2, 5, 8, 20, 26, 32} {
		problem := problemOf([]int{1, 1}, job(0, 0, 0, 20), job(float64(now), 0, 1, 1))
		withShifts(problem, daily(0, 2, 8))
		lookAfterEvents(t, problem, sim.EarliestFinish, float64(now), func(s *sim.State) {
			for hour := range 60 {
				if instant := at(float64(hour)); s.OpenTime(0, instant) != open(hour) || s.OpenTime(1, instant) != instant {
					t.Errorf("at %d, hour %d is %v and %v", now, hour, s.OpenTime(0, instant), s.OpenTime(1, instant))
				}
			}
			if s.OpenNow(0) != open(now) || s.OpenNow(1) != s.Now() {
				t.Errorf("at %d the clocks read %v and %v", now, s.OpenNow(0), s.OpenNow(1))
			}
		})
	}
}

func TestWhatAUnitStartsAroundItsClosing(t *testing.T) {
	ofUnit := func(unit int, shift models.Shift) models.Shift {
		shift.Unit = unit
		return shift
	}
	once := models.Shift{Unit: 0, Date: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC), To: 8 * time.Hour}
	untilEight := []models.Shift{daily(0, 0, 8)}
	for name, c := range map[string]struct {
		units   int
		shifts  []models.Shift
		outages []models.Outage
		jobs    []models.Job
		want    string
	}{
		"what just fits":             {1, untilEight, nil, []models.Job{closing(models.Avoid, job(5, 0, 0, 3))}, "A@0:5-8"},
		"what does not fit is left":  {1, untilEight, nil, []models.Job{closing(models.Avoid, job(5, 0, 0, 4)), job(5, 0, 0, 1)}, "B@0:5-6 A@0:24-28"},
		"others may cross":           {1, untilEight, nil, []models.Job{closing(models.Avoid, job(5, 0, 0, 4)), closing(models.Continue, job(5, 0, 0, 6))}, "B@0:5-11 A@0:24-28"},
		"no time at closing":         {1, untilEight, nil, []models.Job{job(8, 0, 0, 1), job(8, 0, 0, 0)}, "B@0:8-8 A@0:24-25"},
		"but not after it":           {1, untilEight, nil, []models.Job{job(9, 0, 0, 0)}, "A@0:24-24"},
		"the later closing first":    {2, []models.Shift{ofUnit(0, daily(0, 0, 6)), ofUnit(1, daily(0, 0, 8))}, nil, []models.Job{job(1, 0, 0, 2), job(1, 0, 0, 2)}, "A@1:1-3 B@0:1-3"},
		"an outage before a closing": {2, []models.Shift{ofUnit(0, daily(0, 0, 6)), ofUnit(1, daily(0, 0, 8))}, []models.Outage{{Unit: 1, Start: at(5), End: at(6)}}, []models.Job{job(1, 0, 0, 2)}, "A@0:1-3"},
		"the unit that opens first":  {2, []models.Shift{ofUnit(0, daily(0, 4, 12)), ofUnit(1, daily(0, 2, 8))}, nil, []models.Job{job(1, 0, 0, 2)}, "A@1:2-4"},
		"a last shift is too short":  {2, []models.Shift{once, ofUnit(1, daily(0, 0, 4))}, nil, []models.Job{job(5, 0, 0, 4), job(5, 0, 0, 3)}, "B@0:5-8 A@1:24-28"},
	} {
		problem := problemOf([]int{c.units}, c.jobs...)
		problem.Outages = c.outages
		withShifts(problem, c.shifts...)
		if got := story(run(t, problem, sim.Options{}, fifo).Schedule()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

// The first job cannot start before the closing. The controller holds the second back until a time.
func TestAUnitThatWaitsIsAskedAgainAtItsTimeOrAtOpening(t *testing.T) {
	for until, want := range map[float64]string{7: "B@0:7-8 A@0:24-28", 30: "A@0:24-28 B@0:30-31"} {
		problem := problemOf([]int{1}, closing(models.Avoid, job(5, 0, 0, 4)), job(5, 0, 0, 1))
		withShifts(problem, daily(0, 0, 8))
		holdsBack := choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
			if len(queue) == 1 && queue[0].Job() == 1 && s.Now() < at(until) {
				return sim.WaitUntil(at(until))
			}
			return fifo(s, unit, queue)
		})
		if got := story(run(t, problem, sim.Options{}, holdsBack).Schedule()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestUnitsHeldCountsTheWaitingUnitsOfOneMachineInOneRound(t *testing.T) {
	var held []int
	run(t, problemOf([]int{3, 1}, job(0, 0, 0, 1), job(0, 0, 1, 1)), sim.Options{}, choose(func(s *sim.State, _ int, _ []sim.Waiting) sim.Decision {
		if held = append(held, s.UnitsHeld()); s.Now() == 0 {
			return sim.WaitUntil(at(1))
		}
		return sim.Start(0)
	}))
	if want := []int{0, 1, 2, 0, 0, 0}; !slices.Equal(held, want) {
		t.Errorf("got %v, want %v", held, want)
	}
}

// The machine is open from 0 to 8, and fails after 6 of that for 4. The operation takes 9.
func TestARepairGoesOnAtNightOnlyIfItMay(t *testing.T) {
	for whenClosed, want := range map[bool]float64{false: 26 + 3, true: 24 + 3} {
		problem := problemOf([]int{1}, job(0, 0, 0, 9))
		problem.Failures = []models.Failures{clockwork(6, 4)}
		problem.Failures[0].RepairWhenClosed = whenClosed
		withShifts(problem, daily(0, 0, 8))
		lookAfterEvents(t, problem, sim.EarliestFinish, 6, func(s *sim.State) {
			sandbox := sim.NewFloor(problem, sim.Options{})
			if err := sandbox.Resume(t.Context(), s, fifo, sim.Sample(1)); err != nil || s.FreeAt(0) != at(want) || sandbox.Value(models.Makespan) != want {
				t.Errorf("it is expected to end at %v, and a copy ends at %v (%v), want %v", s.FreeAt(0), sandbox.Value(models.Makespan), err, want)
			}
		})
		if got := run(t, problem, sim.Options{}, fifo).Value(models.Makespan); got != want {
			t.Errorf("it ends at %v, want %v", got, want)
		}
	}
}

// Machine 0 is open from 0 to 8 and machine 1 from 0 to 4. The job is due at 51, and begins with 1 on machine 0.
func TestDueDatesAndWorkLeftCountInTheMachinesOpenTime(t *testing.T) {
	work := func(time float64) models.Operation { return models.NewOperation(0, at(time), 0) }
	for name, c := range map[string]struct {
		due   models.Time
		later []models.Operation
		left  float64
	}{
		"a wait in open time":    {at(51), []models.Operation{waitOf(2)}, 1 + 2},
		"a wait from 41":         {at(51), []models.Operation{waitOf(10)}, 1 + 3},
		"a wait from 30 to 49":   {at(51), []models.Operation{waitOf(19), work(2)}, 1 + 3 + 2},
		"a wait that ends at 48": {at(51), []models.Operation{waitOf(16), work(3)}, 1 + 3},
		"work from 30 to 32":     {at(51), []models.Operation{waitOf(1), work(2), waitOf(10)}, 1 + 1 + 2 + 3},
		"no due date":            {models.NoDue, []models.Operation{waitOf(19), work(2)}, 1 + 19 + 2},
	} {
		problem := problemOf([]int{1, 1}, models.Job{Due: c.due, Operations: append([]models.Operation{work(1)}, c.later...)})
		withShifts(problem, daily(0, 0, 8), daily(1, 0, 4))
		lookAfterEvents(t, problem, sim.EarliestFinish, 0, func(s *sim.State) {
			if got := s.Queue(0)[0].Left(); got != at(c.left) {
				t.Errorf("%s: %v is left, want %v", name, got, c.left)
			}
		})
	}
	problem := problemOf([]int{1, 1}, job(0, 51, 0, 1, 1, 1, 0, 1))
	withShifts(problem, daily(0, 0, 8), daily(1, 0, 4))
	var dues []models.Time
	run(t, problem, sim.Options{}, choose(func(_ *sim.State, _ int, queue []sim.Waiting) sim.Decision {
		dues = append(dues, queue[0].OpenDue())
		return sim.Start(0)
	}))
	if got := fmt.Sprint(dues); got != "[19 11 19]" {
		t.Errorf("the due dates in open time are %s", got)
	}
}
