package sim

import "github.com/shopsim/shopsim/models"

// revealTimes shows the actual times of the jobs yet to be released in place of the planned ones,
// and at the start of a run those of the work in progress too.
func (f *Floor) revealTimes(atStart bool) {
	s := &f.state
	f.concealed = append(f.concealed[:0], s.ops...)
	for index := range int32(len(s.jobs)) {
		if s.jobs[index].status == Unreleased {
			f.reveal(index, 0)
		} else if atStart {
			f.reveal(index, s.problem.Shop.Jobs[index].Worked)
		}
	}
	f.noisy = false
}

// reveal shows a job's actual times, of which the first is longer than seen.
func (f *Floor) reveal(index int32, seen models.Time) {
	s := &f.state
	j := &s.jobs[index]
	f.concealed = append(f.concealed, s.ops[len(f.concealed):]...)
	j.left = 0
	for op := j.first; op < j.last; op++ {
		planned, position := s.ops[op], 0
		f.concealed[op] = planned
		s.ops[op] = planned.MapOptions(func(option models.Option) models.Option {
			s.ops[op] = planned.On(position)
			position++
			return models.Option{Machine: option.Machine, Time: f.actualTime(index, op, seen)}
		})
		j.left, seen = min(j.left+s.ops[op].Time(), models.Horizon), 0
	}
	if j.work = j.left; j.status == Delayed {
		s.inWait.remove(int(j.unit), s.jobs)
		s.listWait(index)
	}
}

// plannedTime returns an operation's planned time on its machine, even where the state shows its actual one.
func (f *Floor) plannedTime(op int32) models.Time {
	shown := &f.state.ops[op]
	if f.options.Foresight != SeesTimes || int(op) >= len(f.concealed) {
		return shown.Time()
	}
	return f.concealed[op].Option(shown.OptionOn(shown.Machine())).Time
}
