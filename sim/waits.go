package sim

import "github.com/shopsim/shopsim/models"

// waits are the steps that need no machine.
type waits struct {
	floor *Floor
	ends  jobHeap // the actual end of each wait under way
}

func (w *waits) begin(p *points) {
	w.ends = w.ends[:0]
	if w.floor.state.has&models.Waits != 0 {
		p.ready.add(w)
		p.timers.add(w)
		p.rejoined.add(w)
	}
}

func (w *waits) rejoined() {
	for _, wait := range w.floor.state.inWait {
		w.planEnd(wait.job)
	}
}

func (w *waits) diverts(index int32) bool {
	s := &w.floor.state
	if !s.ops[s.jobs[index].op].IsWait() {
		return false
	}
	s.beginWait(index)
	w.planEnd(index)
	return true
}

// planEnd draws the end of a job's wait, given how long it has lasted.
func (w *waits) planEnd(index int32) {
	f, s := w.floor, &w.floor.state
	began := s.jobs[index].readyAt
	actual := f.times.current(index, s.now-began)
	w.ends.push(timedJob{max(s.now, s.problem.Shop.Seconds.Add(began, actual)), index})
	f.rescheduleTimers()
	f.recorder.beginWait(index, actual)
}

func (w *waits) next() models.Time { return w.ends.next() }

func (w *waits) fire() {
	f, s := w.floor, &w.floor.state
	for w.next() == s.now {
		index := w.ends.pop()
		s.inWait.remove(int(s.jobs[index].unit), s.jobs)
		f.recorder.endWait(index)
		f.events.note(WaitEnd, int(index), idle)
		f.ready(f.handOn(index), index)
	}
}

func (s *State) beginWait(index int32) {
	j := &s.jobs[index]
	j.status = Delayed
	j.begin(s.now)
	s.addHolding(j)
	s.listWait(index)
}

func (s *State) listWait(index int32) {
	s.inWait.insert(timedJob{s.plannedWaitEnd(index), index}, s.jobs)
}

func (s *State) plannedWaitEnd(index int32) models.Time {
	j := &s.jobs[index]
	return s.problem.Shop.Seconds.Add(j.readyAt, s.ops[j.op].Time())
}

// WaitEnd estimates when a Delayed job's wait ends, by its planned time. One that has overrun is
// expected to end at once.
func (s *State) WaitEnd(job int) models.Time { return max(s.now, s.plannedWaitEnd(int32(job))) }
