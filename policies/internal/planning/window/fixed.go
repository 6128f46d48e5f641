package window

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// fixed is the start of a schedule, in each future.
type fixed struct {
	Rolled
	graph   *schedule.Graph
	started []bool
	// By unit and by job, the ends of the last operation that is fixed; or nil.
	unitEnds, jobEnds [][]models.Time
	family            []models.Family
}

func newFixed(g *schedule.Graph) *fixed {
	return &fixed{
		Rolled: Rolled{NotBefore: make([]models.Time, len(g.Ops))}, graph: g, started: make([]bool, len(g.Ops)),
		unitEnds: make([][]models.Time, len(g.Free)), jobEnds: make([][]models.Time, len(g.Jobs)), family: slices.Clone(g.Family),
	}
}

func (f *fixed) Started(op int) bool { return f.started[op] }

func (f *fixed) Free(unit int, byFuture []models.Time) models.Family {
	Fill(byFuture, f.graph.Free[unit])
	Raise(byFuture, f.unitEnds[unit])
	return f.family[unit]
}

func (f *fixed) Ready(job int, byFuture []models.Time) {
	g := f.graph
	Fill(byFuture, g.Jobs[job].Ready)
	Raise(byFuture, f.jobEnds[job])
	for before := range g.Predecessors(g.Jobs[job].First) {
		Raise(byFuture, f.jobEnds[g.Ops[before].Job])
	}
}

// Fill gives all futures one instant.
func Fill(byFuture []models.Time, t models.Time) {
	for i := range byFuture {
		byFuture[i] = t
	}
}

// Raise makes instants no earlier than some others, which may be nil.
func Raise(byFuture, others []models.Time) {
	for i, t := range others {
		byFuture[i] = max(byFuture[i], t)
	}
}

// keep appends some tasks, and then the other bookings, with the times that they had.
func (f *fixed) keep(bookings []Booking, first []Task) {
	at := map[int]int{}
	for i, b := range bookings {
		at[b.Op] = i
	}
	for _, t := range first {
		if f.started[t.Op] = true; t.Unit != schedule.None {
			b := bookings[at[t.Op]]
			b.Unit = t.Unit
			f.Bookings = append(f.Bookings, b)
		}
	}
	f.Bookings = append(f.Bookings, slices.DeleteFunc(bookings, func(b Booking) bool { return f.started[b.Op] })...)
}

// fix moves the first tasks out of a window that has just been annealed.
func (w *Window) fix(count int, f *fixed) {
	g, notBefore, task := w.graph, w.NotBefore(), 0
	for _, step := range w.steps {
		if w.ops[step.End] == schedule.None {
			continue
		}
		if task == count {
			break
		}
		t, ends := w.Tasks[task], w.instants(step.End)
		b := Booking{Task: t, Ready: meanOf(w.instants(step.Before)), End: meanOf(ends)}
		f.started[t.Op], f.NotBefore[t.Op], f.jobEnds[g.Ops[t.Op].Job] = true, notBefore[task], ends
		if task++; t.Unit == schedule.None {
			continue
		}
		starts := w.instants(step.Before)
		Raise(starts, f.unitEnds[t.Unit])
		b.Start = max(g.Free[t.Unit], meanOf(starts))
		f.Bookings, f.unitEnds[t.Unit], f.family[t.Unit] = append(f.Bookings, b), ends, cmp.Or(g.FamilyOf(t.Op), f.family[t.Unit])
	}
	w.DropStarted()
}

// instants returns a row's time in each future.
func (w *Window) instants(row uint16) []models.Time {
	byFuture := make([]models.Time, 0, w.Futures())
	for b := range w.blocks {
		for _, t := range w.blocks[b].Rows[row] {
			byFuture = append(byFuture, w.clock.hours.Reach(w.clock.openAt(t)))
		}
	}
	return byFuture
}

func meanOf(instants []models.Time) (mean models.Time) {
	for _, t := range instants {
		mean += t / models.Time(len(instants))
	}
	return mean
}
