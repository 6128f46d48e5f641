package window

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
)

// Costs are in units of the graph's delay cost, and leave out what no order can change.

// addTerms writes the objective as terms on the ends of jobs and of units.
func (w *Window) addTerms() {
	shop := &w.shop
	shop.Worst, shop.Summed, shop.Rates = shop.Worst[:0], shop.Summed[:0], shop.Rates[:0]
	w.shop.Time(&w.blocks[0].Futures, w.steps, 0)
	for _, j := range w.jobs {
		slot, last := int32(w.newSlot(j.end)), w.ops[j.end]
		if tail := w.rest.jobTail[j.index]; w.graph.Worst && tail > -models.Never && w.continues(last) {
			w.addWorst(slot, -tail, w.rest.weight)
		}
		w.addLateness(slot, last, 0, mostFollowers)
		if w.isUncertain() {
			w.addRate(slot, flowShare*w.flowRate(j.index))
		}
	}
	for slot, u := range w.units {
		if tail := w.rest.unitTail[u.number]; w.graph.Worst && tail > -models.Never {
			w.addWorst(int32(slot), -tail, w.rest.weight)
		}
		if price := w.rest.price[u.number]; price > 0 {
			w.addRate(int32(slot), price)
		}
	}
	w.lowerWorst()
}

// isUncertain reports whether the futures leave something out, so that a job gains by being early.
func (w *Window) isUncertain() bool {
	return !w.holdsInventory && (w.Uncertain || w.rest.exists)
}

// flowRate is what each tick of a job's time in the shop would cost if it were late.
func (w *Window) flowRate(job int) float64 {
	switch g := w.graph; {
	case g.Flat:
		return g.Jobs[job].Weight / w.meanTime
	case g.Worst:
		return g.Jobs[job].Weight / float64(len(w.jobs))
	default:
		return g.Jobs[job].Weight
	}
}

// continues reports whether an operation has a successor outside the window.
func (w *Window) continues(op int) bool {
	for next := range w.graph.Successors(op) {
		if !w.admitted[next] {
			return true
		}
	}
	return false
}

// addLateness charges the job of an operation that ends at least some ticks after a slot, and up to
// so many of the jobs outside the window that wait for it. It returns how many of those it charged.
func (w *Window) addLateness(slot int32, op int, later models.Time, most int) (followers int) {
	g := w.graph
	job, tail := &g.Jobs[g.Ops[op].Job], later+g.Ops[op].Tail
	due, weight := w.clock.open(job.Target), job.Weight
	if w.holdsInventory || job.Held > 0 {
		weight += w.holdingOf(job)
	}
	// The rest of the job is taken to wait for between nothing and some times its work.
	blur := tail.Scale(tailWaits)
	switch {
	case weight == 0:
	case g.Worst:
		w.addWorst(slot, due-tail, weight)
	case g.Flat:
		w.addRise(slot, due-tail-blur, blur, weight)
		w.addHinge(slot, due-tail, 0, flatGuide*weight/(w.loader.totalWork+w.meanTime))
	case tail > 0:
		w.addHinge(slot, due-tail-blur, blur, weight/w.openShare())
	default:
		w.addDelivery(slot, job.Target, weight)
	}
	for next := range g.Successors(job.End - 1) {
		if followers < most && !w.admitted[next] {
			followers += 1 + w.addLateness(slot, next, tail+g.Ops[next].Time, most-followers-1)
		}
	}
	return followers
}

func (w *Window) openShare() float64 { return w.clock.hours.Share() }

// addDelivery charges a job that ends in the window. Where hours are cut out, it also pays for each
// closing that it misses: exactly for those near its present ends, and evenly for the others.
func (w *Window) addDelivery(slot int32, target models.Time, weight float64) {
	hours, due := w.clock.hours, w.clock.open(target)
	var blur models.Time
	if w.sampler.problem != nil {
		blur = models.Time(dueBlur * w.meanTime)
	}
	ends, reach := w.blocks[0].Rows[w.shop.Slots[slot].End][:], models.Time(closingReach*w.meanTime)
	near, far := max(due, w.clock.openAt(slices.Min(ends))-reach), w.clock.openAt(slices.Max(ends))+reach
	if hours == nil || far < due {
		w.addHinge(slot, due-blur/2, blur, weight/w.openShare())
		return
	}
	w.addHinge(slot, due-blur/2, blur, weight)
	t := max(target, hours.Reach(near))
	if missed := t - target - (near - due); missed > 0 && near > w.clock.zero {
		// Of a very long delay only the part that the clock shows is charged, lest it drown all other costs.
		from := max(due, w.clock.zero-w.clock.margin)
		shown := w.clock.sinceZero(near) - w.clock.sinceZero(from)
		w.addRise(slot, from, shown, weight*float64(missed)*(float64(max(1, shown))/float64(max(1, near-due))))
	}
	last := near
	for n := 0; n < mostClosings && t < models.Horizon; n++ {
		opens, closes := hours.Next(t)
		if opens == t {
			t = closes
			opens, _ = hours.Next(t)
		}
		if w.clock.open(t) > far {
			break
		}
		last = w.clock.open(t)
		w.addRise(slot, last-blur/2, blur, weight*float64(opens-t))
		t = opens
	}
	w.addHinge(slot, max(last, min(far, last+reach)), 0, weight*(1/w.openShare()-1))
}

// addHinge adds a cost whose slope grows evenly, over a ramp from an open time on, to some cost for each tick.
func (w *Window) addHinge(slot int32, from, ramp models.Time, perTick float64) {
	if from+ramp <= w.clock.zero {
		w.addRate(slot, perTick)
	} else {
		w.shop.Summed = append(w.shop.Summed, w.hinge(slot, w.clock.reading(from), ramp, perTick))
	}
}

func (w *Window) hinge(slot, target int32, ramp models.Time, perTick float64) lanes.Term {
	beats, perBeat := max(1, float64(w.clock.length(float64(ramp)))), perTick*w.clock.beat/w.delayCost
	term := lanes.Term{Slot: slot, Target: target, Ramp: float32(beats), Slope: float32(perBeat / beats)}
	if beats == 1 {
		term.Rise = float32(perBeat / 2) // which makes the corner sharp
	}
	return term
}

// addRate adds a cost for each tick before a slot's end.
func (w *Window) addRate(slot int32, perTick float64) {
	rates := &w.shop.Rates
	if len(*rates) == 0 || (*rates)[len(*rates)-1].Slot != slot {
		*rates = append(*rates, lanes.Rate{Slot: slot})
	}
	(*rates)[len(*rates)-1].Cost += float32(perTick * w.clock.beat / w.delayCost)
}

// addRise adds a cost that rises evenly over a ramp, from an open time on.
func (w *Window) addRise(slot int32, from, ramp models.Time, cost float64) {
	if beats := max(1, float64(w.clock.length(float64(ramp)))); from+ramp >= w.clock.zero {
		w.shop.Summed = append(w.shop.Summed, lanes.Term{Slot: slot, Target: w.clock.reading(from), Ramp: float32(beats), Rise: float32(cost / w.delayCost / beats)})
	}
}

// addWorst holds a term of the worst cost back until all their targets are known.
func (w *Window) addWorst(slot int32, target models.Time, perTick float64) {
	w.loader.worst = append(w.loader.worst, worstTerm{slot, target, perTick / w.openShare()})
}

type worstTerm struct {
	slot    int32
	target  models.Time
	perTick float64
}

// lowerWorst takes off the cost that the earliest target has already at the clock's zero.
func (w *Window) lowerWorst() {
	earliest := w.clock.zero
	for _, t := range w.loader.worst {
		earliest = min(earliest, t.target)
	}
	for _, t := range w.loader.worst {
		w.shop.Worst = append(w.shop.Worst, w.hinge(t.slot, w.clock.beats(w.clock.sinceZero(t.target)+w.clock.zero-earliest), 0, t.perTick))
	}
	w.loader.worst = w.loader.worst[:0]
}
