package sim

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
)

// State is what is known of a run at one moment. It holds nothing that is yet to happen.
type State struct {
	problem *Problem
	tables  []models.Timetable // by unit, with the announced outages
	// cursors follow each of the shop's different hours. Without hours there are none.
	cursors []cursor
	// walksRoutes says that the work left is no plain sum, because of rounded seconds or of waits through closed time.
	walksRoutes bool
	routing     Routing
	meanTime    models.Time
	random      *rand.Rand
	ctx         context.Context

	now      models.Time
	jobs     []job
	ops      []models.Operation
	machines []machine
	units    []unit
	releases releases
	// details goes with jobs, in a shop with more than the basic features.
	details []jobDetail
	inWait  releases      // the jobs that are Delayed, by the planned end of their waits
	held    int           // see UnitsHeld
	totals  models.Totals // of the jobs that are done
}

// Status is where a job stands.
type Status uint8

const (
	// Done jobs have left. In a dynamic shop a later job takes the same index.
	Done Status = iota
	// Unreleased jobs are known, but have not joined their first queue. They may wait for other jobs.
	Unreleased
	// Queued jobs wait for a machine.
	Queued
	// Started jobs are on a unit, which may be down.
	Started
	// Delayed jobs are in a step that needs no machine.
	Delayed
)

// job has in its first 64 bytes all that an operation's way through a queue touches.
type job struct {
	left            models.Time // as shown to the controller, from op on
	Due, Start      models.Time
	Weight          float64
	first, op, last int32 // its operations are ops[first:last], and op is the current one
	rank            int32
	unit            int32 // or, if Delayed, its place in inWait
	machine         int32 // in whose queue it waits, or inAllQueues
	status          Status
	measured        bool
	component       bool

	Release, Finish                 models.Time
	Work, work                      models.Time // as planned, and as shown to the controller
	entry                           models.Time // when it joins, or joined, its first queue
	Holding, FirstHolding, Deferred float64
}

func (j *job) delivery() models.Delivery {
	return models.Delivery{
		Release: j.Release, Due: j.Due, Start: j.Start, Finish: j.Finish, Work: j.Work, Weight: j.Weight,
		Holding: j.Holding, FirstHolding: j.FirstHolding, Deferred: j.Deferred,
	}
}

const inAllQueues = -1

type jobDetail struct {
	// readyAt is when its current step became ready. A wait under way at time zero began before that.
	readyAt models.Time
	// setup is what routing expects its queued operation to add to its machine's setups.
	setup models.Time
	// openDue is its due date in the open time of the cursor numbered dueCursor, from 1.
	openDue    models.Time
	dueCursor  int32
	unfinished int32 // of the jobs that it waits for
	unrouted   bool  // it is Queued, and its machine is yet to be chosen
}

type machine struct {
	queue       []Waiting   // on a floor it always has room for one more
	long        *indexed    // if the queue has an index
	work        models.Time // of the queue
	number      int32
	first, last int32 // its units
	free        int32 // units that are idle and up
	called      bool  // it is listed for the next round of choices
	// timetabled says that hours or outages decide which of its units choose, and from what.
	timetabled bool
	regular    bool // it has one unit, whose timetable is zero
	// Before plainUntil it has one unit, which is open and can start anything. That spares a look at its hours.
	plainUntil models.Time
	// lastFamily is that of the latest operation with one to be routed to it.
	lastFamily models.Family
	waited     float64 // in its queue, by the operations that it has started
	setUp      float64 // the planned time of the setups that it has begun
	started    int32
	cursor     int32
	setups     models.Time // that its queue is expected to need
}

const idle = -1

type unit struct {
	machine, job int32
	down         bool
	broken       bool // down for a reason that was not announced
	// timed says that hours or rounded seconds bear on its times.
	timed bool
	// unattended says that its operation runs on through closed time, from resumeAt on.
	unattended  bool
	family      models.Family
	cursor      uint16
	since       models.Time // when it last started, finished, went down or came up
	worked      models.Time // on the present attempt and its setup, before since
	busy        models.Time // open time spent working, before since
	setup       models.Time // of its operation
	resumeAt    models.Time
	lostAttempt models.Time // the longest attempt at this operation that a restart undid
	brokenAt    models.Time
	repairedAt  models.Time // on the failure clock
	downtime    models.Time // open time spent down, before since
}

// Now returns the present instant.
func (s *State) Now() models.Time { return s.now }

// Problem returns the problem that is being run.
func (s *State) Problem() *Problem { return s.problem }

// MeanTime returns the shop's mean planned operation time.
func (s *State) MeanTime() models.Time { return s.meanTime }

// Rand returns the policy's own random stream, which is independent of the shop's.
func (s *State) Rand() *rand.Rand { return s.random }

// Context returns the run's context. A controller that thinks for long returns early, with any
// legal decision, once that has ended.
func (s *State) Context() context.Context { return s.ctx }

// Value returns a measure of the jobs that are done, or NaN where it does not apply. Utilization and
// downtime have one only when the run has ended.
func (s *State) Value(measure models.Measure) float64 { return s.totals.Value(measure) }

// Jobs returns the number of job indexes in use. In a static shop they are those of Shop.Jobs.
func (s *State) Jobs() int { return len(s.jobs) }

// JobState describes a job.
type JobState struct {
	Status       Status
	Release, Due models.Time
	Weight       float64
	Work         models.Time        // planned, in all
	Operations   []models.Operation // each on its machine, once that is chosen
	First        int                // the number of its first operation
	Step         int                // position of the operation that is next or in progress
	Unit         int                // if Started
	// Ready is when an Unreleased job will join its first queue, or Never while it waits for other
	// jobs. For a Delayed job it is when the wait began.
	Ready models.Time
	// Start is when its first operation began, if it has; Finish is when a Done job ended.
	Start, Finish models.Time
}

// Job describes the job with the given index.
func (s *State) Job(index int) JobState {
	j := &s.jobs[index]
	ready := j.entry
	if j.status == Delayed {
		ready = s.details[index].readyAt
	}
	return JobState{
		Status: j.status, Release: j.Release, Due: j.Due, Weight: j.Weight, Work: j.work,
		Operations: s.ops[j.first:j.last:j.last], First: int(j.first), Step: int(j.op - j.first),
		Unit: int(j.unit), Ready: ready, Start: j.Start, Finish: j.Finish,
	}
}

// Queue returns the operations that wait for a machine, in no particular order.
func (s *State) Queue(machine int) []Waiting { return s.machines[machine].queue }

// QueueWork returns the planned time of the operations that wait for a machine.
func (s *State) QueueWork(machine int) models.Time { return s.machines[machine].work }

// Waited returns how many operations a machine has started, and how long those waited in its queue in all.
func (s *State) Waited(machine int) (operations int, ticks float64) {
	return int(s.machines[machine].started), s.machines[machine].waited
}

// SetupsBegun returns the planned time, in all, of the setups that a machine has begun.
func (s *State) SetupsBegun(machine int) (ticks float64) { return s.machines[machine].setUp }

// UnitsHeld returns, during a choice, how many units of the same machine have just chosen to wait.
func (s *State) UnitsHeld() int { return s.held }

// Units returns the number of units in the shop.
func (s *State) Units() int { return len(s.units) }

// MachineOf returns the machine that a unit belongs to.
func (s *State) MachineOf(unit int) int { return int(s.units[unit].machine) }
