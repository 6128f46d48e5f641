package window

import (
	"math/bits"

	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
)

// mover is what moves need beside the model.
type mover struct {
	// A job or a slot is marked if its entry equals stamp.
	jobMarks, slotMarks []uint32
	stamp               uint32
	at                  int // the position of the last move
	places, otherPlaces []place
	// startAt is by place, and one more, and lengths by row. Both are sums over a block as of the last sorting.
	startAt, lengths []int64
	moved            []lanes.Step
	// Of 256 moves, those below each of these numbers are of that kind or an earlier one. The rest are shifts on a unit.
	rebookings, jobShifts, jobSwaps, reassignments, exchanges, familyJoins uint8
	// The work of timing one step, and of the rest of pricing, in 16 futures.
	stepWork, priceWork float64
}

func (v *mover) begin(m *model) {
	v.jobMarks, v.slotMarks, v.stamp = buffer.Resized(v.jobMarks, len(m.jobs)), buffer.Resized(v.slotMarks, len(m.shop.Slots)), 0
	clear(v.jobMarks)
	v.at = 0
	clear(v.slotMarks)
	v.rebookings = rebookShare
	v.jobShifts = v.rebookings + jobShiftShare
	v.jobSwaps = v.jobShifts + jobSwapShare
	v.reassignments = v.jobSwaps + share(m.flexible, reassignShare)
	v.exchanges = v.reassignments + share(m.flexible && m.interchangeable, exchangeShare)
	v.familyJoins = v.exchanges + share(len(m.setups) > 1, familyShare)
	v.stepWork = 1
	if len(m.shop.Stops) > 0 {
		v.stepWork = workWithStops + workToCross*m.extraStops
	} else if len(m.shop.Setups) > 0 {
		v.stepWork = workWithSetups
	}
	v.priceWork = workToPrice + workOfTerm*float64(len(m.shop.Worst)+len(m.shop.Summed)) + 0.5*workOfTerm*float64(len(m.shop.Rates)) +
		workToSkip*v.stepWork*float64(len(m.steps)) + workOfSlot*float64(len(m.shop.Slots)) + workOfHold*float64(len(m.shop.Holds))
}

func share(applies bool, of256 uint8) uint8 {
	if applies {
		return of256
	}
	return 0
}

// draw is one random number, whose bits make the choices of a move.
type draw uint64

func (d draw) kind() uint8 { return uint8(d) }

func (d draw) lane() int { return int(d >> 8 % lanes.Width) }

// later says that a step moves toward the end of the order.
func (d draw) later() bool { return d>>12&1 != 0 }

func (d draw) direction() int { return int(d>>12&1)*2 - 1 }

func (d draw) strict() bool { return d>>13&1 != 0 }

// quarter is from 0 to 3.
func (d draw) quarter() int { return int(d >> 14 & 3) }

// places is how many more steps on its unit a move passes. Each is half as likely.
func (d draw) places() int { return bits.TrailingZeros8(^uint8(d >> 16)) }

func (d draw) stride() int { return int(d >> 24 % longestStride) }

// share is from 0 to 255.
func (d draw) share() int64 { return int64(uint8(d >> 32)) }

// propose changes the steps, and returns the stretch in which they may differ. That is empty if it found no move.
func (w *Window) propose() (from, to int) {
	d := draw(w.random.next())
	// Moves go from the back to the front, so that the ends which an undone move left stale need timing anyway.
	if w.at -= d.stride(); w.at < 0 {
		w.at = len(w.steps) - 1 - w.random.below(min(len(w.steps), longestStride))
	}
	at := w.at
	switch kind := d.kind(); {
	case kind >= w.familyJoins:
		return w.shiftOnUnit(at, d)
	case kind >= w.exchanges:
		return w.joinFamily(at, d)
	case kind >= w.reassignments:
		return w.exchangeSequences(at)
	case kind >= w.jobSwaps:
		return w.reassign(at, d)
	case kind >= w.jobShifts:
		return w.swapJobs(at, d)
	case kind >= w.rebookings:
		return w.shiftJob(at, d)
	}
	return w.rebookJob(at, d)
}

// neighbor returns the position of the next step in a slot, in one direction from a position; or -1.
func (w *Window) neighbor(at, direction int, slot uint16) int {
	steps := w.steps
	for at += direction; uint(at) < uint(len(steps)); at += direction {
		if steps[at].Slot == slot {
			return at
		}
	}
	return -1
}

// farther goes on from a step by so many in its slot, or as many as there are.
func (w *Window) farther(at, direction, places int) int {
	for ; places > 0; places-- {
		next := w.neighbor(at, direction, w.steps[at].Slot)
		if next < 0 {
			break
		}
		at = next
	}
	return at
}

// shiftOnUnit takes a step that waits for its unit in some future. It moves that before the step which
// it waits for, or that one after it. Either may pass more.
func (w *Window) shiftOnUnit(at int, d draw) (from, to int) {
	step, rows := &w.steps[at], w.blocks[0].Rows
	setup := w.blocks[0].Setup[step.End]
	waits := rows[step.End][d.lane()]-rows[step.Time][d.lane()]-setup > rows[step.Before][d.lane()]
	if !waits && (d.quarter() > 0 || setup == 0 && !w.holdsInventory) {
		return 0, 0
	}
	before := w.neighbor(at, -1, step.Slot)
	switch {
	case before < 0:
		return 0, 0
	case d.later():
		return w.pass(before, w.farther(at, 1, d.places()), d.strict())
	}
	return w.pass(at, w.farther(before, -1, d.places()), d.strict())
}

// pass moves the step at one position past the one at another. It takes along those in between that it
// waits for, or that wait for it. If strict, it also takes their neighbors on units, so that no other
// unit's sequence changes.
func (w *Window) pass(at, past int, strict bool) (from, to int) {
	w.stamp++
	direction, stamp := 1, w.stamp
	if past < at {
		direction = -1
	}
	steps, jobMarks, slotMarks, moved, free := w.steps, w.jobMarks, w.slotMarks, w.moved[:0], at
	jobMarks[steps[at].Job] = stamp
	for i := at; i != past+direction; i += direction {
		step := steps[i]
		if jobMarks[step.Job] != stamp && slotMarks[step.Slot] != stamp {
			steps[free], free = step, free+direction
			continue
		}
		moved, jobMarks[step.Job] = append(moved, step), stamp
		if strict && i != at {
			slotMarks[step.Slot] = stamp
		}
		if w.linked {
			w.markLinked(step.Job, direction)
		}
	}
	for _, step := range moved {
		steps[free], free = step, free+direction
	}
	w.moved = moved
	return min(at, past), max(at, past) + 1
}

// markLinked marks the jobs that a job must not pass as it moves in a direction.
func (w *Window) markLinked(job uint16, direction int) {
	others := w.jobs[job].before
	if direction > 0 {
		others = w.jobs[job].after
	}
	for _, other := range others {
		w.jobMarks[other] = w.stamp
	}
}

// reassign gives a step another unit. It may pass its neighbors there, or give one its old unit.
func (w *Window) reassign(at int, d draw) (from, to int) {
	step := &w.steps[at]
	choices, old := w.choicesOf(step), step.Slot
	if len(choices) < 2 {
		return 0, 0
	}
	c := choices[w.random.below(len(choices)-1)]
	if c.slot == old {
		c = choices[len(choices)-1]
	}
	c.applyTo(step)
	near := w.neighbor(at, d.direction(), c.slot)
	switch {
	case near < 0 || d.quarter() == 0:
	case d.quarter() == 1:
		return w.pass(at, w.farther(near, d.direction(), d.places()), false)
	case w.putIn(near, old):
		return min(at, near), max(at, near) + 1
	}
	return at, at + 1
}

// putIn gives the step at a position a slot, and reports whether it can run there.
func (w *Window) putIn(at int, slot uint16) bool {
	for _, c := range w.choicesOf(&w.steps[at]) {
		if c.slot == slot {
			c.applyTo(&w.steps[at])
			return true
		}
	}
	return false
}

// exchangeSequences makes two units of a machine exchange all their steps from a position on.
func (w *Window) exchangeSequences(at int) (from, to int) {
	one := w.steps[at].Slot
	if int(one) >= len(w.units) {
		return 0, 0
	}
	u := &w.units[one]
	other := uint16(u.first + w.random.below(u.end-u.first))
	if other == one {
		return 0, 0
	}
	for i := at; i < len(w.steps); i++ {
		if slot := &w.steps[i].Slot; *slot == one || *slot == other {
			*slot ^= one ^ other
		}
	}
	return at, len(w.steps)
}

// joinFamily moves a step next to one of its family, on any unit that can run it.
func (w *Window) joinFamily(at int, d draw) (from, to int) {
	step, skip := w.steps[at], d.quarter()/2
	for near := at + d.direction(); step.Family != 0 && uint(near) < uint(len(w.steps)); near += d.direction() {
		if other := &w.steps[near]; other.Family != step.Family || other.Job == step.Job || !w.putIn(at, other.Slot) {
			continue
		}
		if skip--; skip < 0 {
			return w.pass(at, near, false)
		}
	}
	w.steps[at] = step
	return 0, 0
}
