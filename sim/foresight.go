package sim

import "github.com/shopsim/shopsim/models"

// revealTimes shows the actual times of all known jobs in place of the planned ones.
func (f *Floor) revealTimes() {
	for index := range f.state.jobs {
		f.reveal(int32(index))
	}
	f.noisy = false
}

func (f *Floor) reveal(index int32) {
	s := &f.state
	j := &s.jobs[index]
	if j.status != Unreleased {
		return
	}
	for len(f.concealed) < len(s.ops) {
		f.concealed = append(f.concealed, 0)
	}
	j.left = 0
	for op := j.first; op < j.last; op++ {
		f.concealed[op] = s.ops[op].Time()
		s.ops[op] = s.ops[op].WithTime(f.actualTime(index, op, 0))
		j.left = min(j.left+s.ops[op].Time(), models.Horizon)
	}
	j.work = j.left
}

// plannedTime returns an operation's planned time, even where the state shows its actual one.
func (f *Floor) plannedTime(op int32) models.Time {
	if f.options.Foresight == SeesTimes {
		return f.concealed[op]
	}
	return f.state.ops[op].Time()
}
