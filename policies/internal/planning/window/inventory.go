package window

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
)

// A move is priced with each operation as late as it can be in each future, without delaying a delivery.

// holdingOf returns the holding cost of a job that has started its steps in the window.
func (w *Window) holdingOf(job *schedule.Job) float64 {
	holding := job.Held
	for op := job.First; op < job.End && (w.admitted[op] || w.origin.Started(op)); op++ {
		holding += w.graph.Ops[op].Holding
	}
	return holding
}

// addHolds gives each step a row for its latest start, if operations hold inventory.
func (w *Window) addHolds() {
	shop := &w.shop
	if !w.holdsInventory {
		return
	}
	shop.Holds = buffer.Resized(shop.Holds, len(w.steps)+1)
	for i, step := range w.steps {
		shop.Holds[i+1] = lanes.Hold{Late: w.newRow()}
		if op := w.ops[step.End]; op != schedule.None {
			shop.Holds[i+1].Rate = float32(w.graph.Ops[op].Holding * w.clock.beat / w.delayCost / w.openShare())
		}
		if int(step.Before) <= len(w.steps) {
			shop.Holds[step.Before].After = shop.Holds[i+1].Late
		}
	}
	for _, j := range w.jobs {
		shop.Holds[j.end].After = w.newRow()
	}
	shop.Limits = append(shop.Limits[:0], slices.Repeat([]uint16{w.newRow()}, len(shop.Slots))...)
	for slot, u := range w.units {
		if w.rest.nextStart[u.number] < models.Never {
			shop.Limits[slot] = w.newRow()
		}
	}
}

// writeLimits sets the times by which jobs and units must end their steps.
func (w *Window) writeLimits() {
	if !w.holdsInventory {
		return
	}
	g, shop := w.graph, &w.shop
	for _, j := range w.jobs {
		due := w.clock.open(g.Jobs[j.index].Due) - g.Ops[w.ops[j.end]].Tail.Scale(1+tailWaits)
		w.fillRow(shop.Holds[j.end].After, w.clock.reading(due))
	}
	for slot, row := range shop.Limits {
		limit := int32(math.MaxInt32)
		if slot < len(w.units) && w.rest.nextStart[w.units[slot].number] < models.Never {
			limit = w.clock.reading(w.clock.open(w.rest.nextStart[w.units[slot].number]))
		}
		w.fillRow(row, limit)
	}
}

// NotBefore returns, for each task, when it should start at the earliest. One that holds inventory starts
// late, but early enough to delay no delivery in most futures.
func (w *Window) NotBefore() []models.Time {
	notBefore := make([]models.Time, len(w.Tasks))
	if !w.holdsInventory {
		return notBefore
	}
	for b := range w.blocks {
		w.shop.Time(&w.blocks[b].Futures, w.steps, 0)
		w.shop.Delay(&w.blocks[b].Futures, w.steps)
	}
	w.Work += workToDelay * float64(len(w.steps)*len(w.blocks))
	task, starts := 0, make([]int32, 0, w.Futures())
	for _, step := range w.steps {
		op := w.ops[step.End]
		if op == schedule.None {
			continue
		}
		if task++; w.graph.DelayGain(op) == 0 {
			continue
		}
		starts = starts[:0]
		for b := range w.blocks {
			starts = append(starts, w.blocks[b].Rows[w.shop.Holds[step.End].Late][:]...)
		}
		slices.Sort(starts)
		start := starts[int(startQuantile(w.graph, op)*float64(len(starts)))]
		notBefore[task-1] = w.clock.hours.Leave(w.clock.openAt(start))
	}
	return notBefore
}

// startQuantile balances the holding cost that a later start saves against the lateness that it
// risks, as in the newsvendor problem. It is lowered, since other jobs may be delayed too. A job that
// others wait for takes no such risk.
func startQuantile(g *schedule.Graph, op int) float64 {
	job, gain := &g.Jobs[g.Ops[op].Job], g.DelayGain(op)
	for range g.Successors(job.End - 1) {
		return 0
	}
	return gain / (gain + job.Weight) * startCaution
}

// releaseLeadingWaits says when each job should be released that begins with a wait and holds inventory.
// It is for those that no window times, so it goes by the bookings, and leaves a margin for what may happen.
func releaseLeadingWaits(g *schedule.Graph, bookings []Booking, notBefore []models.Time) {
	var latest *schedule.Schedule
	for _, job := range g.Jobs {
		first := &g.Ops[job.First]
		if !first.IsWait() || g.DelayGain(job.First) == 0 {
			continue
		}
		if latest == nil {
			latest = Rolled{Bookings: bookings}.Schedule(g)
			g.Delay(latest)
		}
		notBefore[job.First] = max(0, latest.Start[job.First]-(first.Time+first.Tail).Scale(tailWaits))
	}
}
