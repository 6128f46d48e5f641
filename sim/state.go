package sim

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
)

// State is what is known of a run at one moment. It holds nothing that is yet to happen.
type State struct {
	problem  *Problem
	has      models.Features
	tables   []models.Timetable // by unit, with the announced outages
	meanTime models.Time
	routing  Routing
	random   *rand.Rand
	ctx      context.Context

	now      models.Time
	jobs     []job
	ops      []models.Operation
	machines []machine
	units    []unit
	held     int           // see UnitsHeld
	totals   models.Totals // of the jobs that are done

	// The known side of some features. Others have theirs in each job, machine or unit.
	openClocks
	routes     []jobRoute // by job, in a shop with alternatives
	unreleased jobHeap    // by when they join their first queue
	inWait     jobHeap    // the jobs that are Delayed, by the planned end of their waits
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
	readyAt         models.Time // when its current step became ready. A wait under way at time zero began before that.
	Weight          float64
	first, op, last int32 // its operations are ops[first:last], and op is the current one
	rank            int32
	unit            int32 // or, if Delayed, its place in inWait
	status          Status
	measured        bool
	component       bool

	Release, Finish models.Time
	Work, work      models.Time // as planned, and as shown to the controller
	entry           models.Time // when it joins, or joined, its first queue
	inventory
}

// begin notes when the job's first step begins.
func (j *job) begin(now models.Time) {
	began := j.Start // storing either way spares a branch that is hard to predict
	if j.op == j.first {
		began = now
	}
	j.Start = began
}

const idle = -1

type unit struct {
	machine, job int32
	since        models.Time // when it last started, finished, went down or came up
	worked       models.Time // on the present attempt and its setup, before since
	busy         models.Time // open time spent working, before since
	unitSetup
	unitHours
	unitDowntime
}

func (u *unit) isFree() bool { return u.job == idle && !u.down }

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
		ready = j.readyAt
	}
	return JobState{
		Status: j.status, Release: j.Release, Due: j.Due, Weight: j.Weight, Work: j.work,
		Operations: s.ops[j.first:j.last:j.last], First: int(j.first), Step: int(j.op - j.first),
		Unit: int(j.unit), Ready: ready, Start: j.Start, Finish: j.Finish,
	}
}

// UnitsHeld returns, during a choice, how many units of the same machine have just chosen to wait.
func (s *State) UnitsHeld() int { return s.held }

// Units returns the number of units in the shop.
func (s *State) Units() int { return len(s.units) }

// MachineOf returns the machine that a unit belongs to.
func (s *State) MachineOf(unit int) int { return int(s.units[unit].machine) }
