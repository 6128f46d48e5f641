package sim

import "github.com/shopsim/shopsim/models"

// Waiting is an operation in a queue. It carries what rules read, so that a choice scans one slice.
type Waiting struct {
	key                             float64
	time, left, due, openDue, ready models.Time
	weight                          float64
	job, op, rank, machine          int32
}

// Key returns what the controller, as a [Keyer], computed for the operation.
func (w *Waiting) Key() float64 { return w.key }

// Time returns the operation's planned time on this machine.
func (w *Waiting) Time() models.Time { return w.time }

// Left returns the job's planned work from this operation on, with its waits, and each later
// operation at its shortest. With working hours a wait counts for the open time that it would take
// up if the job ran just in time.
func (w *Waiting) Left() models.Time { return w.left }

// Due returns the job's due date.
func (w *Waiting) Due() models.Time { return w.due }

// OpenDue returns the due date in this machine's [State.OpenTime].
func (w *Waiting) OpenDue() models.Time { return w.openDue }

// Ready returns when the operation became ready.
func (w *Waiting) Ready() models.Time { return w.ready }

// Weight returns the job's weight.
func (w *Waiting) Weight() float64 { return w.weight }

// Job returns the job's index.
func (w *Waiting) Job() int { return int(w.job) }

// Machine returns the machine in whose queue it is.
func (w *Waiting) Machine() int { return int(w.machine) }

// Operation returns the operation's number. In a dynamic shop a later job takes the same numbers.
func (w *Waiting) Operation() int { return int(w.op) }

// Rank orders jobs by release date, then as listed. Rules give ties to the lowest rank. Where all
// units share their hours, releases in one closed stretch count as equal.
func (w *Waiting) Rank() int { return int(w.rank) }

func (w *Waiting) describe(j *job, index, machine int32, time, ready models.Time) {
	w.time, w.left, w.due, w.openDue, w.ready = time, j.left, j.Due, j.Due, ready
	w.weight, w.job, w.op, w.rank, w.machine = j.Weight, index, j.op, j.rank, machine
}

// task returns what a waiting operation would ask of a unit.
func (s *State) task(unit int, w *Waiting) models.Task {
	return models.Task{Setup: s.SetupTime(unit, w), Time: w.time, AtClose: s.ops[w.op].AtClose()}
}

// Approaching appends the operations that are known to join a machine's queue before a given
// time: those whose job is in the step before, and those of jobs about to be released. One with
// several machines counts only under [FirstFree]. Their Ready is an estimate, as from
// [State.FreeAt]. keyer may be nil.
func (s *State) Approaching(list []Waiting, machine int, before models.Time, keyer Keyer) []Waiting {
	known := len(list)
	for number := range s.units {
		if index := s.units[number].job; index != idle && s.joins(index, s.jobs[index].op+1, machine) >= 0 {
			if ready := s.FreeAt(number); ready < before {
				list = s.expect(list, index, s.jobs[index].op+1, machine, ready)
			}
		}
	}
	list = s.inWait.approaching(s, list, machine, before, 0)
	list = s.unreleased.approaching(s, list, machine, before, 0)
	for i := known; keyer != nil && i < len(list); i++ {
		list[i].key = keyer.Key(s, &list[i])
	}
	return list
}

// joins returns the option by which a job's operation is sure to join a machine's queue, or -1.
func (s *State) joins(index, number int32, machine int) int {
	if number == s.jobs[index].last {
		return -1
	}
	op := &s.ops[number]
	if op.IsWait() || op.Options() > 1 && s.routing != FirstFree {
		return -1
	}
	return op.OptionOn(machine)
}

// expect appends a job's current or next operation, if it is sure to join a machine's queue.
func (s *State) expect(list []Waiting, index, number int32, machine int, ready models.Time) []Waiting {
	option := s.joins(index, number, machine)
	if option < 0 {
		return list
	}
	list = append(list, Waiting{})
	w := &list[len(list)-1]
	j := &s.jobs[index]
	w.describe(j, index, int32(machine), s.ops[j.op].Time(), ready)
	if number != w.op {
		w.left -= w.time
	}
	w.op, w.time = number, s.ops[number].Option(option).Time
	w.left += w.time - s.ops[number].Time()
	s.allowForHours(w)
	return list
}
