package sim

import (
	"context"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
)

// State is what is known of a run at one moment. It holds nothing that is yet to happen.
type State struct {
	problem  *Problem
	stops    []models.Stops // announced, by unit
	meanTime models.Time
	random   *rand.Rand
	ctx      context.Context

	now      models.Time
	jobs     []job
	ops      []models.Operation
	machines []machine
	units    []unit
	releases releases
	totals   models.Totals // of the jobs that are done
}

// Status is where a job stands.
type Status uint8

const (
	// Done jobs have left. In a dynamic shop a later job takes the same index.
	Done Status = iota
	// Unreleased jobs are known, but have not joined their first queue.
	Unreleased
	// Queued jobs wait for a machine.
	Queued
	// Started jobs are on a unit, which may be down.
	Started
)

type job struct {
	models.Delivery
	work, left      models.Time // as shown to the controller: in all, and from op on
	entry           models.Time // when it joins, or joined, its first queue
	first, op, last int32       // its operations are ops[first:last], and op is the current one
	rank            int32
	unit            int32
	status          Status
	measured        bool
	// These two repeat the current operation's, which in a large shop spares its start a cache miss.
	holds   bool
	machine int32
}

type machine struct {
	queue       []Waiting
	work        models.Time // of the queue
	first, last int32       // its units
	free        int32       // units that are idle and up
	called      bool        // it is listed for the next round of choices
}

const idle = -1

type unit struct {
	machine, job int32
	down         bool
	broken       bool        // down for a reason that was not announced
	since        models.Time // when it last started, finished, went down or came up
	worked       models.Time // on the present attempt, before since
	lostAttempt  models.Time // the longest attempt at this operation that a restart undid
	brokenAt     models.Time
	repairedAt   models.Time // on the failure clock
	busy, idled  models.Time // time spent working and down, before since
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

// Jobs returns the number of job indexes in use. In a static shop they are those of Shop.Jobs.
func (s *State) Jobs() int { return len(s.jobs) }

// JobState describes a job.
type JobState struct {
	Status       Status
	Release, Due models.Time
	Weight       float64
	Work         models.Time // planned, in all
	Operations   []models.Operation
	First        int // the number of its first operation
	Step         int // position of the operation that is next or in progress
	Unit         int // if Started
	// Ready is when an Unreleased job will join its first queue.
	Ready models.Time
	// Start is when its first operation began, if it has; Finish is when a Done job ended.
	Start, Finish models.Time
}

// Job describes the job with the given index.
func (s *State) Job(index int) JobState {
	j := &s.jobs[index]
	return JobState{
		Status: j.status, Release: j.Release, Due: j.Due, Weight: j.Weight, Work: j.work,
		Operations: s.ops[j.first:j.last:j.last], First: int(j.first), Step: int(j.op - j.first),
		Unit: int(j.unit), Ready: j.entry, Start: j.Start, Finish: j.Finish,
	}
}

// Queue returns the operations that wait for a machine, in no particular order.
func (s *State) Queue(machine int) []Waiting { return s.machines[machine].queue }

// QueueWork returns the planned time of the operations that wait for a machine.
func (s *State) QueueWork(machine int) models.Time { return s.machines[machine].work }

// Units returns the number of units in the shop.
func (s *State) Units() int { return len(s.units) }

// MachineOf returns the machine that a unit belongs to.
func (s *State) MachineOf(unit int) int { return int(s.units[unit].machine) }

// UnitState describes a unit.
type UnitState struct {
	Job    int // negative if it has none
	Down   bool
	Since  models.Time // when it last started, finished, went down or came up
	Worked models.Time // on its present attempt at an operation
	Busy   models.Time // how long it has worked so far
	Idled  models.Time // how long it has been down so far
}

// Unit describes the unit with the given number.
func (s *State) Unit(number int) UnitState {
	u := s.units[number]
	since := u.since
	u.account(s.now)
	return UnitState{Job: int(u.job), Down: u.down, Since: since, Worked: u.worked, Busy: u.busy, Idled: u.idled}
}

// account books the time since the unit's last change.
func (u *unit) account(now models.Time) {
	switch {
	case u.down:
		u.idled += now - u.since
	case u.job != idle:
		u.busy += now - u.since
		u.worked += now - u.since
	}
	u.since = now
}

// FreeAt estimates when a unit will have finished its operation or, if it has none, will be up.
// It uses the planned time, the announced outages and the median of what is left of a repair.
// An operation that has overrun is expected to end at once.
func (s *State) FreeAt(number int) models.Time {
	u := s.units[number]
	u.account(s.now)
	t, stops := s.now, &s.stops[number]
	if u.broken {
		t = s.repairEnd(&u, 0.5)
	}
	var planned models.Time
	if u.job != idle {
		planned = s.ops[s.jobs[u.job].op].Time()
	}
	left := max(0, planned-u.worked)
	if stops.IsZero() {
		return t + left
	}
	restart := s.problem.FailuresOf(int(u.machine)).Restart
	if stop, _ := stops.Next(t); restart && t+left > stop {
		return stops.Finish(max(t, stop), planned, true)
	}
	return stops.Finish(t, left, restart)
}

// repairEnd returns the end at a given quantile of the repair in progress. Where failures give
// no distribution, as at an unannounced outage, it supposes one mean operation time more.
func (s *State) repairEnd(u *unit, quantile float64) models.Time {
	failures := s.problem.FailuresOf(int(u.machine))
	if failures.Occur() {
		repair := failures.Repair.Variate()
		if end := u.brokenAt + repair.Beyond(s.now-u.brokenAt, quantile); end > s.now {
			return end
		}
	}
	return s.now + max(1, s.meanTime)
}

// Waiting is an operation in a queue. It carries what rules read, so that a choice scans one slice.
type Waiting struct {
	key                    float64
	time, left, due, ready models.Time
	weight                 float64
	job, op, rank          int32
}

// Key returns what the controller, as a [Keyer], computed for the operation.
func (w *Waiting) Key() float64 { return w.key }

// Time returns the operation's planned time.
func (w *Waiting) Time() models.Time { return w.time }

// Left returns the job's planned work from this operation on.
func (w *Waiting) Left() models.Time { return w.left }

// Due returns the job's due date.
func (w *Waiting) Due() models.Time { return w.due }

// Ready returns when the operation joined the queue.
func (w *Waiting) Ready() models.Time { return w.ready }

// Weight returns the job's weight.
func (w *Waiting) Weight() float64 { return w.weight }

// Job returns the job's index.
func (w *Waiting) Job() int { return int(w.job) }

// Operation returns the operation's number. In a dynamic shop a later job takes the same numbers.
func (w *Waiting) Operation() int { return int(w.op) }

// Rank orders jobs by release date, then as listed. Rules give ties to the lowest rank.
func (w *Waiting) Rank() int { return int(w.rank) }

func (s *State) describe(w *Waiting, index int32, ready models.Time) {
	j := &s.jobs[index]
	w.time, w.left, w.due, w.ready = s.ops[j.op].Time(), j.left, j.Due, ready
	w.weight, w.job, w.op, w.rank = j.Weight, index, j.op, j.rank
}

// Approaching appends the operations that are known to join a machine's queue before a given
// time: those whose job is on a unit for the step before, and those of jobs about to be released.
// Their Ready is an estimate, as from [State.FreeAt]. keyer may be nil.
func (s *State) Approaching(list []Waiting, machine int, before models.Time, keyer Keyer) []Waiting {
	known := len(list)
	for number := range s.units {
		index := s.units[number].job
		if index == idle {
			continue
		}
		j := &s.jobs[index]
		if j.op+1 == j.last || s.ops[j.op+1].Machine() != machine {
			continue
		}
		if ready := s.FreeAt(number); ready < before {
			list = append(list, Waiting{})
			w := &list[len(list)-1]
			s.describe(w, index, ready)
			w.op, w.time, w.left = j.op+1, s.ops[j.op+1].Time(), j.left-w.time
		}
	}
	list = s.releases.approaching(s, list, machine, before, 0)
	for i := known; keyer != nil && i < len(list); i++ {
		list[i].key = keyer.Key(s, &list[i])
	}
	return list
}
