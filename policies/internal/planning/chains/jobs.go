package chains

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// keyed is a step with the time at which it is wanted.
type keyed struct {
	step
	key models.Time
}

// moveJob gives the steps of a random job other times, and lets all steps fill the gaps that this opens.
// Without that, such a move leaves machines waiting and is seldom any good. The cursor must be at the start.
func (a *annealer) moveJob(temperature float64) {
	if len(a.urgent) == 0 {
		a.sortByUrgency()
	}
	job := a.urgent[a.random.IntN(len(a.urgent))].job
	own, moved := a.own[:0], a.stretch[:0]
	for _, k := range a.urgent {
		if k.job == job {
			own = append(own, k)
		}
	}
	a.own = own
	a.rekey(own)
	for _, k := range a.urgent {
		for ; len(own) > 0 && own[0].key < k.key; own = own[1:] {
			moved = append(moved, own[0].step)
		}
		if k.job != job {
			moved = append(moved, k.step)
		}
	}
	for _, k := range own {
		moved = append(moved, k.step)
	}
	copy(a.trial, a.initial)
	a.compact(moved, a.trial, a.trialEnds)
	if a.costOf(a.trial) <= a.limit(temperature) {
		copy(a.order, moved)
		copy(a.ends, a.trialEnds)
		a.settle()
	}
}

// rekey shifts a job's steps, or takes the waiting out from between them, from one of them on or as a whole.
func (a *annealer) rekey(own []keyed) {
	extent := a.urgent[len(a.urgent)-1].key - a.urgent[0].key
	shift := extent.Scale((2*a.random.Float64() - 1) * a.random.Float64())
	pivot, whole, rush := a.random.IntN(len(own)), a.random.IntN(2) == 0, a.random.IntN(2) == 0
	switch {
	case whole:
	case rush:
		own, shift = own[pivot:], 0
	case shift > 0:
		own = own[pivot:]
	default:
		own = own[:pivot+1]
	}
	for i := range own {
		own[i].key += shift
		if rush && i > 0 {
			own[i].key = own[i-1].key + own[i].time/2
		}
	}
}

// sortByUrgency keys each step with the latest time at which it delays no job that would then cost more. So a
// job that is moved goes ahead of steps with slack. Outages run forward only, so with them the keys are the present times.
func (a *annealer) sortByUrgency() {
	steps, ends := a.stretch[:len(a.order)], a.trialEnds
	copy(steps, a.order)
	copy(ends, a.ends)
	if a.up == nil {
		a.timeLate(steps, ends)
	}
	a.sortByTime(steps, ends)
	for i, s := range steps {
		a.urgent = append(a.urgent, keyed{s, ends[i]})
	}
}

// timeLate moves timed steps as late as they can be, by compacting them on a clock that runs backward.
func (a *annealer) timeLate(steps []step, ends []models.Time) {
	now, last := a.trial, slices.Max(ends)
	for i := range now {
		now[i] = -last
	}
	for i, s := range steps {
		now[s.job] = -max(ends[i], min(last, a.graph.Jobs[s.job].Target))
	}
	slices.Reverse(steps)
	a.compact(steps, now, ends)
	for i, s := range steps {
		ends[i] = s.time - ends[i]
	}
	slices.Reverse(steps)
	slices.Reverse(ends)
}
