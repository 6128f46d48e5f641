package sim

import "github.com/shopsim/shopsim/models"

// actualTimes draws how long steps really take. Under [SeesTimes] it shows the controller those in place of the planned ones.
type actualTimes struct {
	floor *Floor
	// hidden says that they may differ from those that the state shows.
	hidden bool
	// concealed has the operations as planned, where the state shows others.
	concealed []models.Operation
}

func (t *actualTimes) begin(p *points) {
	f, s := t.floor, &t.floor.state
	t.hidden = f.options.Actual != nil || f.future.sampled && (!s.problem.Noise.IsZero() || s.has&models.Ranges != 0)
	if t.hidden && !t.reveals() {
		p.taken.add(t)
	}
}

func (t *actualTimes) taken(c *clock, w *Waiting) { c.actual = t.draw(w.job, w.op, 0) }

// current returns the actual time of a job's current step, given that it is longer than seen.
func (t *actualTimes) current(index int32, seen models.Time) models.Time {
	s := &t.floor.state
	if !t.hidden {
		return max(s.ops[s.jobs[index].op].Time(), seen)
	}
	return t.draw(index, s.jobs[index].op, seen)
}

// draw returns a step's working time on its machine, given that it is longer than seen.
func (t *actualTimes) draw(index, op int32, seen models.Time) models.Time {
	f, s := t.floor, &t.floor.state
	if f.options.Actual != nil {
		if actual, ok := f.options.Actual[int(op)]; ok {
			return max(actual, seen)
		}
	}
	if !f.future.sampled {
		return max(s.ops[op].Time(), seen)
	}
	noise, draw := &s.problem.Noise, f.future.times
	if !noise.Correlated {
		draw = f.streams.ofStep(draw, s, index, op)
	}
	variate := noise.OfOperation(s.ops[op])
	return variate.Beyond(seen, draw.Uniform())
}

func (t *actualTimes) reveals() bool { return t.floor.options.Foresight == SeesTimes }

// revealAll shows the actual times of the jobs yet to be released, and at the start of a run those of the work in progress too.
func (t *actualTimes) revealAll(atStart bool) {
	if !t.reveals() {
		return
	}
	s := &t.floor.state
	t.concealed, t.hidden = append(t.concealed[:0], s.ops...), false
	for index := range int32(len(s.jobs)) {
		if s.jobs[index].status == Unreleased {
			t.reveal(index, 0)
		} else if atStart {
			t.reveal(index, s.problem.Shop.Jobs[index].Worked)
		}
	}
}

// reveal shows a job's actual times, of which the first is longer than seen.
func (t *actualTimes) reveal(index int32, seen models.Time) {
	s := &t.floor.state
	j := &s.jobs[index]
	t.concealed = append(t.concealed, s.ops[len(t.concealed):]...)
	j.left = 0
	for op := j.first; op < j.last; op++ {
		planned, position := s.ops[op], 0
		t.concealed[op] = planned
		s.ops[op] = planned.MapOptions(func(option models.Option) models.Option {
			s.ops[op] = planned.On(position)
			position++
			return models.Option{Machine: option.Machine, Time: t.draw(index, op, seen)}
		})
		j.left, seen = min(j.left+s.ops[op].Time(), models.Horizon), 0
	}
	j.work = j.left
	if j.status == Delayed {
		s.inWait.remove(int(j.unit), s.jobs)
		s.listWait(index)
	}
}

// planned returns an operation's planned time on its machine, even where the state shows its actual one.
func (t *actualTimes) planned(op int32) models.Time {
	shown := &t.floor.state.ops[op]
	if !t.reveals() || int(op) >= len(t.concealed) {
		return shown.Time()
	}
	return t.concealed[op].Option(shown.OptionOn(shown.Machine())).Time
}
