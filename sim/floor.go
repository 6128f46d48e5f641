package sim

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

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
	state   State
	options Options
	// initial is the state before anything happens.
	initial State

	// What is yet to happen. The calendar has a slot for each unit, then one for new jobs.
	future      Future
	streams     streams // made when a future is first sampled
	calendar    calendar.Calendar
	clocks      []clock
	unannounced []models.Stops
	stream      stream
	noisy       bool               // actual times may differ from those that the state shows
	concealed   []models.Operation // under foresight, the operations as planned
	features    models.Features
	// detailed says that the shop has more than the basic features, and routed that those bear on where a job goes next.
	detailed, routed bool
	avoids           bool // some operation must avoid closing
	prepares         bool // a start has more to it than a time that may cross a closing
	holds            bool // some operation has a holding cost
	timed            bool // some unit is timed
	booksEnds        bool // the end of an operation needs bookEnd
	elaborate        bool // a start needs more than its planned time on a plain machine
	handsOver        bool // the run may take the shortcut of handOver
	routes           routes
	order            []int32 // for one machine's round of choices
	room             room    // of the unit that chooses

	indexes []indexed          // by machine, once a queue has been long
	ownOps  []models.Operation // the state's, in a run that changes them

	controller Controller
	keyer      Keyer
	releaser   Releaser
	observer   Observer
	router     Router
	lifecycle  Lifecycle
	indexer    Indexer
	events     []Event
	// called lists the machines that choose in the next round.
	called []int32

	open       int // measured jobs that are not done
	operations int
	source     rand.PCG
	schedule   models.Schedule
	proven     bool
	err        error
	fetched    models.Time // keeps the compiler from leaving out the reads of fetch.go
}

// clock is the hidden side of a unit.
type clock struct {
	// These three spare the hot path its bounds checks.
	number  int
	unit    *unit
	machine *machine
	sequel  sequel
	end     models.Time // of the operation while it works, or of a wait; else Never
	change  models.Time // when it next goes down or comes up
	actual  models.Time // working time of its operation, with the setup
	record  int         // its operation's place in the schedule
	failure failure
	spell   int // the place in the schedule of the downtime in progress
}

// NewFloor returns a floor for a problem.
func NewFloor(problem *Problem, options Options) *Floor {
	f := &Floor{options: options, initial: *InitialState(problem), features: problem.Shop.Features()}
	f.detailed, f.routed = f.initial.details != nil, f.features&(models.Alternatives|models.Waits) != 0
	f.routes.followers, f.avoids = followersOf(problem.Shop), meetsClosing(problem.Shop, models.Avoid)
	f.prepares = f.avoids || meetsClosing(problem.Shop, models.Continue) || hasFamilies(problem.Shop) ||
		slices.ContainsFunc(f.initial.tables, func(t models.Timetable) bool { return !t.Seconds.IsZero() })
	f.holds = slices.ContainsFunc(f.initial.ops, func(op models.Operation) bool { return op.Holding() != 0 })
	f.timed = slices.ContainsFunc(f.initial.units, func(u unit) bool { return u.timed })
	units := len(f.initial.units)
	f.calendar = calendar.New(units + 1)
	f.clocks, f.called = make([]clock, units), make([]int32, 0, len(f.initial.machines))
	f.unannounced = models.UnitStops(problem.Shop, options.Unannounced)
	f.state.random, f.room.admits = rand.New(&f.source), f.room.fits
	return f
}

// Run simulates from time zero until all measured jobs are done. After an error, including a
// panic in the controller, the floor has no results but can be run again.
func (f *Floor) Run(ctx context.Context, controller Controller, future Future) (err error) {
	defer f.explain(&err)
	f.state.ctx = ctx
	f.load(&f.initial, controller, future)
	if prophet, ok := controller.(Prophet); ok && f.options.Foresight == SeesAll {
		if f.proven, err = prophet.Foresee(ctx, Options{Actual: f.options.Actual, Unannounced: f.options.Unannounced}, future); err != nil {
			return err
		}
	}
	f.openStream()
	if f.options.Foresight == SeesTimes {
		f.revealTimes(true)
	}
	if f.features&models.WorkInProgress != 0 {
		f.rejoin()
	}
	f.admitKnownJobs()
	return f.loop(ctx)
}

// Resume simulates onward from a copy of a state of the same shop, until the jobs known in it
// are done; no more arrive. The rest of each operation, repair and up time in progress is drawn
// from future, given how long it has lasted. Measures include the jobs already done.
func (f *Floor) Resume(ctx context.Context, from *State, controller Controller, future Future) (err error) {
	defer f.explain(&err)
	f.state.ctx = ctx
	f.load(from, controller, future)
	f.rejoin()
	if f.options.Foresight == SeesTimes {
		f.revealTimes(false)
	}
	f.admitKnownJobs()
	f.routeAll()
	f.chooseAll()
	return f.loop(ctx)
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
func (f *Floor) Schedule() *models.Schedule { return &f.schedule }

func (f *Floor) loop(ctx context.Context) error {
	s := &f.state
	watch := watchdog{}
	for stretch := 1; f.isRunning(); stretch++ {
		f.runFor(instantsPerStretch)
		if f.err == nil {
			if f.err = ctx.Err(); f.err == nil && stretch%stretchesPerCheck == 0 {
				f.err = watch.check(f)
			}
		}
	}
	f.close()
	err := cmp.Or(f.err, ctx.Err()) // a controller may have cut its thinking short
	if f.lifecycle != nil && err == nil {
		f.lifecycle.End(s)
	}
	return err
}

func (f *Floor) isRunning() bool { return f.open > 0 && f.err == nil }

// runFor runs at most so many instants.
func (f *Floor) runFor(instants uint) {
	for ; instants > 0 && f.isRunning(); instants-- {
		if f.handsOver {
			if instants = f.handOver(instants); instants == 0 || !f.isRunning() {
				return
			}
		}
		now, _ := f.calendar.Peek()
		if models.Time(now) >= models.Horizon {
			f.err = f.stuck(fmt.Sprintf("nothing more happens before time %v", models.Horizon))
			return
		}
		f.state.now = models.Time(now)
		f.instant()
	}
}

// instant applies all that is due now, and then has a round of choices.
func (f *Floor) instant() {
	for next, slot := f.calendar.Peek(); models.Time(next) == f.state.now; next, slot = f.calendar.Peek() {
		if slot < len(f.clocks) {
			f.wake(&f.clocks[slot])
		} else {
			f.admit()
		}
	}
	if f.routed {
		f.routeAll()
	}
	if f.observer != nil {
		f.report()
	}
	f.chooseAll()
}

// reschedule puts a unit's next event in the calendar.
func (f *Floor) reschedule(c *clock) { f.calendar.Set(c.number, int64(min(c.end, c.change))) }

// wake applies what is due on a unit. An operation that ends as an outage starts is done.
func (f *Floor) wake(c *clock) {
	if c.end == f.state.now {
		if c.end = models.Never; c.unit.job != idle {
			f.complete(c)
			f.call(c.machine)
		}
	}
	if c.change == f.state.now {
		f.change(c.number)
	} else if c.failure.onBusyClock {
		f.readBusyClock(c.number)
	}
	f.reschedule(c)
}

func (f *Floor) note(kind EventKind, job, unit int) {
	if f.observer != nil {
		f.events = append(f.events, Event{kind, job, unit})
	}
}

func (f *Floor) report() {
	if len(f.events) > 0 {
		f.observer.Observe(&f.state, f.events)
		f.events = f.events[:0]
	}
	f.stream.reuseVacated()
}

// close books the units' time at the end of a run.
func (f *Floor) close() {
	s := &f.state
	for number := range s.units {
		u, before := s.Unit(number), f.stream.atWarmup(number)
		hours := s.tables[number].Hours
		s.totals.AddUnit(hours.OpenTime(s.now)-hours.OpenTime(f.stream.warmedUp), u.Busy-before.Busy, u.Downtime-before.Downtime)
		if u.Down && f.options.Record {
			f.recordLastDowntime(number)
		}
	}
}
