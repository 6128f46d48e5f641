package sim

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim/internal/calendar"
)

// Options are a floor's settings beside its problem.
type Options struct {
	// Actual fixes real durations by operation number, in place of noise.
	Actual map[int]models.Time
	// Unannounced outages are hidden from the controller until they start.
	Unannounced []models.Outage
	Foresight   Foresight
	// Record keeps each run's [models.Schedule].
	Record bool
}

// Floor simulates one problem, any number of times. Once its buffers have grown, a run does not
// allocate. A floor serves one goroutine at a time.
type Floor struct {
	state State
	// initial is the state before anything happens.
	initial State
	options Options
	ownOps  []models.Operation // the state's, in a run that changes them

	// What is yet to happen. The calendar has a slot for each unit, then one for all timers.
	future   Future
	streams  streams // made when a future is first sampled
	calendar calendar.Calendar
	clocks   []clock

	features
	points points
	round  round

	controller Controller
	keyer      Keyer
	source     rand.PCG // of the controller's draws

	open       int // measured jobs that are not done
	operations int
	proven     bool
	watchdog   watchdog
	err        error
}

// clock is the hidden side of a unit.
type clock struct {
	number  int
	unit    *unit
	machine *machine
	actual  models.Time // working time of its operation, with the setup
	end     models.Time // of the operation while it works, or of its waiting; else Never
	change  models.Time // when it next goes down or comes up
}

// NewFloor returns a floor for a problem.
func NewFloor(problem *Problem, options Options) *Floor {
	f := &Floor{options: options, initial: *InitialState(problem)}
	f.state.random = rand.New(&f.source)
	f.calendar, f.clocks = calendar.New(len(f.initial.units)+1), make([]clock, len(f.initial.units))
	f.round, f.features = newRound(f), newFeatures(f)
	return f
}

// Run simulates from time zero until all measured jobs are done. After an error, including a
// panic in the controller, the floor has no results but can be run again.
func (f *Floor) Run(ctx context.Context, controller Controller, future Future) (err error) {
	defer f.explain(&err)
	f.load(ctx, &f.initial, controller, future)
	if prophet, ok := controller.(Prophet); ok && f.options.Foresight == SeesAll {
		f.proven, err = prophet.Foresee(ctx, Options{Actual: f.options.Actual, Unannounced: f.options.Unannounced}, future)
		if err != nil {
			return err
		}
	}
	f.arrivals.open()
	f.times.revealAll(true)
	f.rejoin()
	f.admitKnownJobs()
	return f.loop()
}

// Resume simulates onward from a copy of a state of the same shop, until the jobs known in it
// are done; no more arrive. The rest of each operation, repair and up time in progress is drawn
// from future, given how long it has lasted. Measures include the jobs already done.
func (f *Floor) Resume(ctx context.Context, from *State, controller Controller, future Future) (err error) {
	defer f.explain(&err)
	f.load(ctx, from, controller, future)
	f.rejoin()
	f.times.revealAll(false)
	f.admitKnownJobs()
	f.chooseAll()
	return f.loop()
}

// Value returns a measure of the last run, or NaN where it does not apply.
func (f *Floor) Value(measure models.Measure) float64 { return f.state.totals.Value(measure) }

// Operations returns how many operations the last run completed.
func (f *Floor) Operations() int { return f.operations }

// Proven reports whether the last run's controller was a [Prophet] that proved it optimal.
func (f *Floor) Proven() bool { return f.proven }

// ControllerDrew reports whether the last run's controller drew from [State.Rand].
func (f *Floor) ControllerDrew() bool {
	var unused rand.PCG
	f.future.policy.restart(&unused)
	return f.source != unused
}

// State returns the state in which the last run ended. It is valid until the next run.
func (f *Floor) State() *State { return &f.state }

// Schedule returns the record of the last run, which is empty without [Options.Record]. It is
// valid until the next run.
func (f *Floor) Schedule() *models.Schedule { return &f.recorder.schedule }

// loop goes from instant to instant. In each it applies all that is due, and then has a round of choices.
func (f *Floor) loop() error {
	s := &f.state
	for f.open > 0 && f.err == nil {
		due, slot := f.calendar.Peek()
		if models.Time(due) >= models.Horizon {
			f.err = f.stuck(fmt.Sprintf("nothing more happens before time %v", models.Horizon))
			break
		}
		for s.now = models.Time(due); models.Time(due) == s.now; due, slot = f.calendar.Peek() {
			if uint(slot) >= uint(len(f.clocks)) {
				f.fireTimers()
				continue
			}
			c := &f.clocks[slot]
			if c.end == s.now { // an operation that ends as an outage starts is done
				f.finish(c)
			}
			if c.change == s.now {
				f.downtime.change(c)
			}
			f.reschedule(c)
		}
		f.chooseAll()
		if f.watchdog.isDue() {
			f.watch()
		}
	}
	f.close()
	err := cmp.Or(f.err, s.ctx.Err()) // a controller may have cut its thinking short
	if lifecycle, ok := f.controller.(Lifecycle); ok && err == nil {
		lifecycle.End(s)
	}
	return err
}

// reschedule puts a unit's next event in the calendar.
func (f *Floor) reschedule(c *clock) { f.calendar.Set(c.number, int64(min(c.end, c.change))) }

func (f *Floor) fireTimers() {
	for at := f.points.timers.first; at != nil; at = at.next {
		at.feature.fire()
	}
	f.rescheduleTimers()
}

// rescheduleTimers puts the next event of any timer in the calendar.
func (f *Floor) rescheduleTimers() {
	next := models.Never
	for at := f.points.timers.first; at != nil; at = at.next {
		next = min(next, at.feature.next())
	}
	f.calendar.Set(len(f.clocks), int64(next))
}

// close books the units' time at the end of a run.
func (f *Floor) close() {
	s := &f.state
	for number := range s.units {
		u, before := s.Unit(number), f.arrivals.atWarmup(number)
		hours := s.tables[number].Hours
		s.totals.AddUnit(hours.OpenTime(s.now)-hours.OpenTime(f.arrivals.warmedUp), u.Busy-before.Busy, u.Downtime-before.Downtime)
	}
	f.recorder.close()
}
