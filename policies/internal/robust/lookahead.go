package robust

import (
	"errors"
	"fmt"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// lookahead runs the priorities from a state, as planned, for some operations.
type lookahead struct {
	*priorities
	floor    *sim.Floor
	nodes    []int
	bookings []window.Booking
	length   int
	// downUntil has, for each unit in a long unannounced outage, when that is taken to end. The floor expects it soon.
	downUntil map[int]models.Time
	// scanned counts the queued operations that it has looked at, for the budget.
	scanned int
}

var errFarEnough = errors.New("the lookahead is long enough")

func (l *lookahead) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if len(l.floor.Schedule().Operations) >= l.length {
		panic(errFarEnough)
	}
	if until := l.downUntil[unit]; until > s.Now() {
		return sim.WaitUntil(until)
	}
	l.scanned += len(queue)
	return dispatch.StartOrWait(l.pick(s, unit, queue))
}

// noteOutages finds the units that the next run does without for a while, and reports whether there are any.
func (l *lookahead) noteOutages(s *sim.State) bool {
	clear(l.downUntil)
	for unit := range s.Units() {
		if overrun := overrunOn(s, l.problem, unit); overrun > s.MeanTime() && s.Unit(unit).Down {
			l.downUntil[unit] = postponed(s.FreeAt(unit), s.Timetable(unit).Hours, overrun, outageQuantile)
		}
	}
	return len(l.downUntil) > 0
}

// run returns the operations under way, and up to so many that follow. If the shop cannot finish as
// planned, they are those that can start.
func (l *lookahead) run(s *sim.State, operations int) []window.Booking {
	if l.floor == nil {
		l.floor = sim.NewFloor(s.Problem(), sim.Options{Record: true})
	}
	l.length, l.bookings, l.scanned = operations+s.Units(), l.bookings[:0], 0
	err := l.floor.Resume(s.Context(), s, l, sim.Future{})
	endRunWithContext(s)
	if err != nil && !errors.Is(err, errFarEnough) && !errors.Is(err, sim.ErrCannotFinish) {
		panic(fmt.Errorf("in a trial run, %w", err))
	}
	for _, e := range l.floor.Schedule().Operations {
		if e.End == models.Never {
			e.End = min(models.Horizon, l.floor.State().FreeAt(e.Unit))
		}
		if e.Operation < len(l.nodes) && l.nodes[e.Operation] != schedule.None {
			l.bookings = append(l.bookings, window.Booking{Task: window.Task{Op: l.nodes[e.Operation], Unit: e.Unit}, Ready: e.Ready, Start: e.Start, End: e.End})
		}
	}
	return l.bookings
}
