package floorsearch

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// change makes one move in the trial list. It may leave that as it was.
func (s *Search) change() {
	at := s.random.IntN(len(s.guide.steps))
	if s.random.Float64() < criticalShare {
		if critical := s.guide.critical(&s.shape, s.random); critical != none {
			at = critical
		}
	}
	e := &s.guide.steps[at]
	step, entry := &s.shape.steps[e.Operation], &s.trial[e.Operation]
	switch kind := s.random.Float64(); {
	case s.holds(e.Operation) && s.random.Float64() < delayShare:
		s.delay(e)
	case e.Unit < 0 || kind < shiftShare:
		s.shiftJob(e)
	case kind < shiftShare+loosenShare && (entry.Awaited || step.Options() > 1) && !s.Fixed:
		s.bind(e, binding(s.random.IntN(int(toUnit))))
	case kind > 1-reassignShare && (step.Options() > 1 || s.problem.Shop.Machines[e.Machine].Units > 1):
		s.reassign(e)
	case kind > 1-reassignShare-familyShare && step.Family() != models.NoFamily && s.coin():
		s.joinFamily(at)
	default:
		s.pass(e)
	}
}

func (s *Search) coin() bool { return s.random.IntN(2) == 0 }

// pass lets an operation go before one that its unit ran earlier. Each further place is half as likely.
func (s *Search) pass(e *guideStep) {
	if e.previous == none {
		s.bind(e, toUnit)
		return
	}
	passed := &s.guide.steps[e.previous]
	for passed.previous != none && s.coin() {
		passed = &s.guide.steps[passed.previous]
	}
	if s.coin() {
		s.shape.prioritize(s.trial, e.Operation, s.trial[passed.Operation].Priority-1)
	} else {
		s.shape.prioritize(s.trial, passed.Operation, s.trial[e.Operation].Priority+1)
	}
	if e.Ready >= passed.Start {
		s.bind(e, toUnit)
	}
}

// reassign gives an operation to another machine or unit, where it may come a little sooner or later.
func (s *Search) reassign(e *guideStep) {
	step, entry := &s.shape.steps[e.Operation], &s.trial[e.Operation]
	entry.Units, entry.Awaited = s.shape.machines[step.Option(s.random.IntN(step.Options())).Machine], false
	if unit := entry.Units.First + s.random.IntN(entry.Units.End-entry.Units.First); s.Fixed || s.coin() {
		entry.Units, entry.Awaited = Units{unit, unit + 1}, s.Fixed || s.random.IntN(4) == 0
	}
	if s.coin() {
		s.shape.prioritize(s.trial, e.Operation, entry.Priority+s.shift())
	}
}

// joinFamily puts an operation next to the nearest of its family in one direction, on any unit that can run it.
func (s *Search) joinFamily(at int) {
	e, direction := &s.guide.steps[at], 2*s.random.IntN(2)-1
	step := &s.shape.steps[e.Operation]
	for at += direction; at >= 0 && at < len(s.guide.steps); at += direction {
		other := &s.guide.steps[at]
		if other.Unit >= 0 && s.shape.steps[other.Operation].Family() == step.Family() && step.OptionOn(other.Machine) >= 0 &&
			other.Job != e.Job && s.random.IntN(4) > 0 {
			s.shape.prioritize(s.trial, e.Operation, s.trial[other.Operation].Priority-models.Time(direction))
			s.trial[e.Operation].Units, s.trial[e.Operation].Awaited = Units{other.Unit, other.Unit + 1}, s.Fixed || s.coin()
			return
		}
	}
}

// shift draws a length of time, of either sign. Its size is between half a mean operation and the whole run.
func (s *Search) shift() models.Time {
	mean := max(1, s.floor.State().MeanTime())
	size := mean.Scale(0.5 * math.Pow(2*max(1, float64(s.guide.span)/float64(mean)), s.random.Float64()))
	if s.coin() {
		return -size
	}
	return size
}

// stepsOfJob returns the first and the last of the steps that are left of a step's job.
func (s *Search) stepsOfJob(op int) (first, last int) {
	job := s.shape.steps[op].job
	for first = op; first > 0 && s.shape.isLeft(first-1) && s.shape.steps[first-1].job == job; {
		first--
	}
	return first, s.shape.ends[job][0]
}

// shiftJob moves the priorities of a job, or of its steps up to or from one.
func (s *Search) shiftJob(e *guideStep) {
	first, last := s.stepsOfJob(e.Operation)
	shift := s.shift()
	switch {
	case s.coin():
	case shift > 0:
		first = e.Operation
	default:
		last = e.Operation
	}
	s.shiftSteps(first, last, func(op int) models.Time {
		s.trial[op].Awaited = s.Fixed && s.trial[op].Awaited
		return shift
	})
}

// shiftSteps adds to the priorities of some steps of a job, the last first.
func (s *Search) shiftSteps(first, last int, shift func(op int) models.Time) {
	for op := last; op >= first; op-- {
		s.shape.prioritize(s.trial, op, s.current[op].Priority+shift(op))
	}
}

// delay moves the earliest starts of a job's steps: so that it ends when it is due, or by any time. It may also take
// the waiting out from between them.
func (s *Search) delay(e *guideStep) {
	first, last := s.stepsOfJob(e.Operation)
	shift := s.guide.steps[s.guide.at[last]].slack
	switch {
	case shift >= models.Horizon || s.random.IntN(3) == 0:
		shift = s.shift().Scale(s.random.Float64())
	case s.coin():
		shift = shift.Scale(s.random.Float64())
	}
	if s.coin() {
		first = e.Operation
	}
	closesGaps := s.coin()
	s.shiftSteps(first, last, func(op int) models.Time {
		run, own := &s.guide.steps[s.guide.at[op]], shift
		if s.holds(op) {
			s.trial[op].NotBefore = max(0, run.Start+own)
		}
		if closesGaps {
			shift += run.Start - run.Ready
		}
		return own
	})
}
