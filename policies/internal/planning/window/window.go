package window

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
	"github.com/shopsim/shopsim/sim"
)

// Task is an operation of the graph on a unit, which is None for a wait.
type Task struct{ Op, Unit int }

// Origin is how units and jobs stand, in each future, before the window's operations.
type Origin interface {
	// Started reports whether an operation is no longer to be scheduled.
	Started(op int) bool
	// Free fills in when a unit can take its next operation, and returns what it is then set up for.
	Free(unit int, byFuture []models.Time) models.Family
	// Ready fills in when the first of a job's operations that have not started could, as far as
	// started operations go.
	Ready(job int, byFuture []models.Time)
}

// Window is some operations that are yet to start, in order and on units. It serves one goroutine at a time.
type Window struct {
	// Tasks has each operation after its predecessors, and after those before it on its unit.
	Tasks []Task
	// Size is how many it admits.
	Size int
	// Uncertain says that things will not go as planned, and that the tasks will be revised then.
	Uncertain bool
	// Work is what it has done so far, in steps timed in 16 futures.
	Work float64

	graph    *schedule.Graph
	origin   Origin
	admitted []bool // by operation

	// These are of the whole graph. The mean time is in ticks.
	delayCost, meanTime float64
	longestSetup        models.Time
	holdsInventory      bool
	// hasStops says that some unit stops, beside the hours that are cut out.
	hasStops bool

	rest    rest
	sampler sampler
	loader  loader
	model
	annealer
}

// New returns an empty window on a graph. With a problem, operations take times that are sampled from
// it, in so many blocks of 16 futures. Without one they take the graph's own.
func New(g *schedule.Graph, origin Origin, problem *sim.Problem, blocks int) *Window {
	w := &Window{
		Size: SizeFor(g), graph: g, origin: origin, admitted: make([]bool, len(g.Ops)),
		delayCost: g.DelayCost(), meanTime: max(1, float64(g.Shop().MeanTime())), holdsInventory: g.HasInventory(),
		rest: newRest(g), sampler: newSampler(problem, blocks),
	}
	if g.Worst {
		w.delayCost *= worstShare
	}
	if !(w.delayCost > 0) {
		w.delayCost = 1
	}
	w.clock.hours, w.blocks = cutOut(g), make([]block, blocks)
	for b := range w.blocks {
		w.blocks[b].margin = rejectMargin * math.Sqrt(float64((b+1)*(blocks-b-1))/float64(blocks))
	}
	for _, row := range g.Shop().Setups.Rows() {
		w.longestSetup = max(w.longestSetup, row.Time)
	}
	for unit := range g.Free {
		table := g.Timetable(unit)
		w.hasStops = w.hasStops || !table.Stops.IsZero() || table.Hours != nil && w.clock.hours == nil
	}
	return w
}

// SizeFor returns how many operations a window on a graph admits.
func SizeFor(g *schedule.Graph) int {
	size := min(max(operationsPerUnit*len(g.Free), leastSize), mostSize)
	if g.Worst {
		size = max(size, leastSizeForWorst)
	}
	return size
}

// Futures returns how many futures the window has.
func (w *Window) Futures() int { return len(w.blocks) * lanes.Width }

// Reach returns how many bookings a window is best filled from.
func (w *Window) Reach() int { return reachInWindows * w.Size }

// HasRest reports whether there were operations beyond the window when it was last filled.
func (w *Window) HasRest() bool { return w.rest.exists }

// DropStarted takes out the operations that have started.
func (w *Window) DropStarted() {
	w.Tasks = slices.DeleteFunc(w.Tasks, func(t Task) bool {
		if !w.origin.Started(t.Op) {
			return false
		}
		w.admitted[t.Op] = false
		return true
	})
}

// Remove takes out an operation that is about to start.
func (w *Window) Remove(op int) {
	w.Tasks, w.admitted[op] = slices.DeleteFunc(w.Tasks, func(t Task) bool { return t.Op == op }), false
}

// Truncate takes out all tasks but the first so many.
func (w *Window) Truncate(kept int) {
	kept = min(kept, len(w.Tasks))
	for _, t := range w.Tasks[kept:] {
		w.admitted[t.Op] = false
	}
	w.Tasks = w.Tasks[:kept]
}

// LoadWork returns about the work of loading some tasks in some blocks of futures.
func LoadWork(tasks float64, blocks int) float64 {
	return tasks * (workToLoad + workToSample*float64(2*blocks))
}

// Admit appends an operation, with the waits before and after it. Its other predecessors must have
// started, or be in the window.
func (w *Window) Admit(t Task) {
	g := w.graph
	if w.admitted[t.Op] || w.origin.Started(t.Op) {
		return
	}
	for before := range g.Predecessors(t.Op) {
		if g.Ops[before].IsWait() {
			w.Admit(Task{before, schedule.None})
		}
	}
	if w.admitted[t.Op] {
		return // as the wait after a predecessor
	}
	w.Tasks, w.admitted[t.Op] = append(w.Tasks, t), true
	if next := g.After(t.Op); next != schedule.None && g.Ops[next].IsWait() {
		w.Admit(Task{next, schedule.None})
	}
}

// Fill admits the first of some bookings until the window is full, and estimates from the others what
// follows it. They are in order of their starts, and begin with the operations that are next to start.
func (w *Window) Fill(ahead []Booking) {
	for i := 0; i < len(ahead) && len(w.Tasks) < w.Size; i++ {
		w.Admit(ahead[i].Task)
	}
	w.estimateRest(ahead)
	w.Work += workToBook * float64(len(ahead))
}

// handled are the features that a window's times and costs allow for.
const handled = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

// Handles reports whether a shop can be a graph, and that a window.
func Handles(shop *models.Shop) bool { return schedule.Handles(shop) && shop.Features()&^handled == 0 }
