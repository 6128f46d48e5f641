package sim_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

func TestARunThatHoursKeepFromEndingSaysWhy(t *testing.T) {
	once := models.Shift{Unit: models.AllUnits, Date: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC), To: 8 * time.Hour}
	late := models.Horizon.Float() - 100 // so that few days are tried
	idles := choose(func(*sim.State, int, []sim.Waiting) sim.Decision { return sim.Wait() })
	for name, c := range map[string]struct {
		shift      models.Shift
		job        models.Job
		controller sim.Controller
		want       string
	}{
		"it comes after the last shift": {once, job(9, 0, 0, 1), fifo, "are too few for its work"},
		"it outlasts the last shift":    {once, job(0, 0, 0, 9), fifo, "are too few for its work"},
		"it is too long":                {daily(0, 0, 8), closing(models.Avoid, job(late, 0, 0, 9)), fifo, "of length 9 must avoid closing"},
		"its setup is too long":         {daily(0, 0, 12), closing(models.Avoid, inFamily(2, job(late, 0, 0, 3))), fifo, "of length 3 must avoid closing"},
		"it would just fit":             {daily(0, 0, 12), closing(models.Avoid, inFamily(2, job(0, 0, 0, 2))), idles, "deadlock"},
		"it could pause":                {daily(0, 0, 8), job(0, 0, 0, 9), idles, "deadlock"},
	} {
		problem := problemOf([]int{1}, c.job)
		withSetups(problem)
		withShifts(problem, c.shift)
		err := sim.NewFloor(problem, sim.Options{}).Run(t.Context(), c.controller, sim.Future{})
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, sim.ErrCannotFinish) == (c.want == "deadlock") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The operation of 7 starts, but the outage leaves it 6 of the only shift.
func TestAnOperationThatIsHeldUpBeyondTheLastShiftSaysSo(t *testing.T) {
	problem := problemOf([]int{1}, job(0, 0, 0, 7))
	withShifts(problem, models.Shift{Unit: models.AllUnits, Date: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC), To: 8 * time.Hour})
	err := sim.NewFloor(problem, sim.Options{Unannounced: []models.Outage{stop(0, 1, 3)}}).Run(t.Context(), fifo, sim.Future{})
	if !errors.Is(err, sim.ErrCannotFinish) || !strings.Contains(err.Error(), "ends before its operation does") {
		t.Errorf("got %v", err)
	}
}

// The controller puts an operation of machine 1 into the queue that machine 0 is offered.
func TestAnOperationCannotBeTakenFromAnotherMachinesQueue(t *testing.T) {
	for routing, other := range map[sim.Routing]models.Job{sim.Shortest: either(0, 1, 1, 0, 2), sim.FirstFree: either(0, 1, 1, 2, 1)} {
		takes := choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
			if unit == 0 {
				queue[0] = s.Queue(1)[0]
			}
			return sim.Start(0)
		})
		controller := struct {
			sim.Controller
			sim.Routed
		}{takes, onlooker{routing: routing}}
		err := sim.NewFloor(problemOf([]int{1, 1, 1}, job(0, 0, 0, 1), other), sim.Options{}).Run(t.Context(), controller, sim.Future{})
		if err == nil || !strings.Contains(err.Error(), `"M0" the policy starts an operation that is not waiting there`) {
			t.Errorf("under routing %d it gives %v", routing, err)
		}
	}
}

// The first unit of machine 1 has one shift, which ends before the job comes. Machine 0 waits too.
func TestASequenceThatIsStrandedIsNoDeadlock(t *testing.T) {
	problem := problemOf([]int{1, 2}, job(0, 0, 0, 1), job(9, 0, 1, 1))
	withShifts(problem, models.Shift{Machine: 1, Date: time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC), To: 8 * time.Hour})
	idles := choose(func(*sim.State, int, []sim.Waiting) sim.Decision { return sim.Wait() })
	err := sim.NewFloor(problem, sim.Options{}).Run(t.Context(), idles, sim.Future{})
	if !errors.Is(err, sim.ErrCannotFinish) || !strings.Contains(err.Error(), `unit 1 of machine "M1" can no longer run`) {
		t.Errorf("got %v", err)
	}
}
