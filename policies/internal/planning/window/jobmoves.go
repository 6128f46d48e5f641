package window

import (
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
)

// place says that a step at one position is to go before whatever is at another.
type place struct {
	at, to int
	length int64
}

// placesOf lists where the steps of a job are, from one of them. It returns which of the list that one is.
func (w *Window) placesOf(at int, list *[]place) (places []place, own int) {
	row := w.steps[at].End
	j := &w.jobs[w.steps[at].Job]
	places = buffer.Resized(*list, j.steps)
	for k, end := j.steps-1, j.end; k >= 0; k-- {
		position := int(w.positions[end])
		if places[k] = (place{position, position, w.lengths[end]}); end == row {
			own = k
		}
		end = w.before[end]
	}
	*list, w.Work = places, w.Work+workToPlace*float64(len(places))
	return places, own
}

// shiftJob moves a job's steps by some positions: all of them, or one and those that it would pass.
func (w *Window) shiftJob(at int, d draw) (from, to int) {
	places, own := w.placesOf(at, &w.places)
	by := 1 + len(w.units)/2 + w.random.below(1+w.random.below(1+min(len(w.steps), longestShift*len(w.units))))
	for i := range places {
		switch p := &places[i]; {
		case d.strict() && (i-own)*d.direction() < 0:
		case d.later():
			p.to = min(len(w.steps), p.at+1+by)
		default:
			p.to = max(0, p.at-by)
		}
	}
	return w.putAt(places)
}

// rebookJob moves a step past some on its unit, and the rest of its job as far as it must to keep in
// step. Either part of the job may also be drawn close to the step. The others are placed by time: one
// that came right after its predecessor in the order would keep its unit waiting.
func (w *Window) rebookJob(at int, d draw) (from, to int) {
	near := w.neighbor(at, d.direction(), w.steps[at].Slot)
	if near < 0 {
		return 0, 0
	}
	places, own := w.placesOf(at, &w.places)
	if places[own].to = w.farther(near, d.direction(), d.places()); d.later() {
		places[own].to++
	}
	closeBefore, closeAfter := d.quarter()&1 != 0, d.quarter()&2 != 0
	for i := own - 1; i >= 0; i-- {
		latest := w.placeBy(places[i+1].to, w.startAt[places[i+1].to]-places[i].length)
		if closeBefore || latest < places[i].to {
			places[i].to = latest
		}
	}
	for i, ready, before := 0, w.jobs[w.steps[at].Job].readyAt, 0; i < len(places); i++ {
		p := &places[i]
		if i > own && closeAfter {
			p.to = before
		}
		if p.to = max(p.to, before); p.to != p.at || i > 0 && before != places[i-1].at {
			// It may go ahead of a step that starts a little before it is ready.
			p.to = w.placeFrom(p.to, ready-p.length*d.share()/(256*mostAhead))
		}
		if i == own && !d.later() && p.to > near {
			return 0, 0 // it cannot be ready in time
		}
		ready, before = max(ready, w.startAt[p.to])+p.length, p.to
	}
	return w.putAt(places)
}

// swapJobs gives the jobs of two steps on a unit each other's positions, as far as their lengths allow.
func (w *Window) swapJobs(at int, d draw) (from, to int) {
	near := w.neighbor(at, d.direction(), w.steps[at].Slot)
	if near < 0 {
		return 0, 0
	}
	near = w.farther(near, d.direction(), d.places())
	if a, b := w.steps[at].Job, w.steps[near].Job; a == b || w.jobs[a].isLinked() || w.jobs[b].isLinked() {
		return 0, 0
	}
	var given [2][]place
	given[0], _ = w.placesOf(at, &w.places)
	given[1], _ = w.placesOf(near, &w.otherPlaces)
	from = min(given[0][0].at, given[1][0].at)
	for left := given; len(given[0])+len(given[1]) > 0; {
		giver := 0
		if len(given[0]) == 0 || len(given[1]) > 0 && given[1][0].at < given[0][0].at {
			giver = 1
		}
		taker := 1 - giver
		if len(left[taker]) == 0 {
			taker = giver
		}
		w.steps[given[giver][0].at], to = w.accepted[left[taker][0].at], given[giver][0].at+1
		given[giver], left[taker] = given[giver][1:], left[taker][1:]
	}
	return from, to
}

// keepLinks holds a job's places after the jobs that it waits for, and before those that wait for it.
func (w *Window) keepLinks(places []place) {
	job := w.steps[places[0].at].Job
	w.stamp++
	w.markLinked(job, -1)
	least := 0
	for i, step := range w.steps {
		if w.jobMarks[step.Job] == w.stamp {
			least = i + 1
		}
	}
	w.stamp++
	w.markLinked(job, 1)
	most := len(w.steps)
	for i, step := range slices.Backward(w.steps) {
		if w.jobMarks[step.Job] == w.stamp {
			most = i
		}
	}
	for i := range places {
		p := &places[i]
		p.to = min(max(p.to, min(least, p.at)), max(most, p.at))
	}
	w.Work += workToLink * float64(len(w.steps))
}

// placeBy returns the last place up to one at which a step would start by a time, or the first of all.
func (w *Window) placeBy(place int, time int64) int {
	for place > 0 && w.startAt[place] > time {
		place--
	}
	return place
}

// placeFrom returns the first place from one on at which a step would start no earlier than a time, or the last of all.
func (w *Window) placeFrom(place int, time int64) int {
	for place < len(w.steps) && w.startAt[place] < time {
		place++
	}
	return place
}

// putAt moves the steps of one job to their places, which are in order.
func (w *Window) putAt(places []place) (from, to int) {
	if w.jobs[w.steps[places[0].at].Job].isLinked() {
		w.keepLinks(places)
	}
	// Each place becomes the position at which its step ends up.
	from = len(w.steps)
	for i, passed := 0, 0; i < len(places); i++ {
		p := &places[i]
		for passed < len(places) && places[passed].at < p.to {
			passed++
		}
		if p.to += i - passed; p.to != p.at {
			from, to = min(from, p.at, p.to), max(to, p.at+1, p.to+1)
		}
	}
	// In this order no step passes another of the job.
	steps := w.steps
	for _, p := range places {
		if step := steps[p.at]; p.to < p.at {
			copy(steps[p.to+1:p.at+1], steps[p.to:])
			steps[p.to] = step
		}
	}
	for _, p := range slices.Backward(places) {
		if step := steps[p.at]; p.to > p.at {
			copy(steps[p.at:p.to], steps[p.at+1:])
			steps[p.to] = step
		}
	}
	return min(from, to), to
}
