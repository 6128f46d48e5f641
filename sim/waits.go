package sim

import "github.com/shopsim/shopsim/models"

// delay begins a job's step that needs no machine.
func (s *State) delay(index int32, began models.Time) {
	j := &s.jobs[index]
	if j.op == j.first {
		j.Start = s.now
	}
	s.addHolding(j)
	j.status, s.details[index].readyAt = Delayed, began
	s.listWait(index)
}

func (s *State) listWait(index int32) {
	s.inWait.insert(release{s.plannedWaitEnd(index), index}, s.jobs)
}

func (s *State) plannedWaitEnd(index int32) models.Time {
	return s.problem.Shop.Seconds.Add(s.details[index].readyAt, s.ops[s.jobs[index].op].Time())
}

// WaitEnd estimates when a Delayed job's wait ends, by its planned time. One that has overrun is
// expected to end at once.
func (s *State) WaitEnd(job int) models.Time { return max(s.now, s.plannedWaitEnd(int32(job))) }

// planWait draws the end of a job's wait, given how long it has lasted.
func (f *Floor) planWait(index int32) {
	s := &f.state
	began := s.details[index].readyAt
	actual := f.shownOrDrawn(index, s.now-began)
	f.routes.waits.push(release{max(s.now, s.problem.Shop.Seconds.Add(began, actual)), index})
	f.planAdmission()
	if f.options.Record {
		f.recordWait(index, actual)
	}
}

func (f *Floor) endWait(index int32) {
	s := &f.state
	j := &s.jobs[index]
	s.inWait.remove(int(j.unit), s.jobs)
	if f.options.Record {
		f.schedule.Waits[f.routes.records[index]].End = s.now
	}
	f.operations++
	f.note(WaitEnd, int(index), idle)
	j.left -= s.ops[j.op].Time()
	j.op++
	f.advance(j, index)
}

// followersOf returns, by job, those that wait for it; or nil if none does.
func followersOf(shop *models.Shop) (followers [][]int32) {
	for j := range shop.Jobs {
		for _, before := range shop.Jobs[j].After {
			if followers == nil {
				followers = make([][]int32, len(shop.Jobs))
			}
			followers[before] = append(followers[before], int32(j))
		}
	}
	return followers
}

// isBlocked counts the unfinished jobs that a job waits for, and reports whether there are any.
func (f *Floor) isBlocked(index int) bool {
	s := &f.state
	if f.routes.followers == nil {
		return false
	}
	s.details[index].unfinished = 0
	for _, before := range s.problem.Shop.Jobs[index].After {
		if s.jobs[before].status != Done {
			s.details[index].unfinished++
		}
	}
	return s.details[index].unfinished > 0
}

// unblock plans the release of the jobs for which a finished one was the last to wait for.
func (f *Floor) unblock(finished int32) {
	for _, index := range f.routes.followers[finished] {
		detail := &f.state.details[index]
		if detail.unfinished--; detail.unfinished == 0 {
			f.planRelease(index)
			f.planAdmission()
		}
	}
}
