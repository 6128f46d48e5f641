package schedule

import (
	"cmp"

	"github.com/shopsim/shopsim/models"
)

// Timetable returns that of a unit, or for None that of waits.
func (g *Graph) Timetable(unit int) *models.Timetable {
	if unit == None || g.tables == nil {
		return &g.always
	}
	return &g.tables[unit]
}

// Hours returns those of a unit.
func (g *Graph) Hours(unit int) *models.Hours { return g.Timetable(unit).Hours }

// SameTimetable reports whether two units are sure to be open and up at the same times.
func (g *Graph) SameTimetable(one, other int) bool {
	a, b := g.Timetable(one), g.Timetable(other)
	return a.Hours == b.Hours && a.Stops.IsZero() && b.Stops.IsZero()
}

// Setup returns how long a unit that is set up for a family takes to set up for an operation.
func (g *Graph) Setup(op, unit int, from models.Family) models.Time {
	return g.shop.Setups.Time(g.machineOf[unit], from, g.FamilyOf(op))
}

// Run is the planners' rule of timing. It returns when a unit takes an operation that could begin
// there at a time, and when it ends it, given a setup, the unit's hours and the announced outages.
func (g *Graph) Run(op, unit int, setup, ready models.Time) (start, end models.Time) {
	if g.addsPlainly {
		return ready, ready + g.Ops[op].Time
	}
	return g.runByTimetable(op, unit, setup, ready)
}

func (g *Graph) runByTimetable(op, unit int, setup, ready models.Time) (start, end models.Time) {
	table := g.Timetable(unit)
	task, planned := g.task(op, unit, setup)
	if table.IsZero() {
		return ready, min(ready+setup+task.Time, models.Horizon)
	}
	start = table.Start(ready, models.Task{Setup: setup, Time: planned, AtClose: task.AtClose})
	return start, table.Finish(start, task)
}

func (g *Graph) task(op, unit int, setup models.Time) (task models.Task, planned models.Time) {
	if o := &g.Ops[op]; !g.detailed {
		return models.Task{Time: o.Time, Restart: g.Machines[o.Machine].Restart}, o.Time
	}
	machine := g.MachineOf(unit)
	option := g.OptionOn(op, machine)
	return models.Task{Setup: setup, Time: option.Time, AtClose: g.steps[op].AtClose(), Restart: machine != None && g.Machines[machine].Restart}, option.Planned
}

// Time starts each operation on its unit as early as its predecessors and the unit allow: the longest paths.
func (g *Graph) Time(s *Schedule) { g.forward(s, false) }

// forward is Time, but with keepDelays an operation that gains by a delay starts no earlier than it did.
func (g *Graph) forward(s *Schedule, keepDelays bool) {
	s.begin(g)
	for _, op := range s.Order {
		ready, _ := g.Ready(op, s.End)
		if keepDelays && g.DelayGain(op) > 0 {
			ready = max(ready, s.Start[op])
		}
		g.book(s, op, g.slotOn(s, op, s.Unit[op], ready))
	}
}

// Place is Time, but it also chooses units: of all that can run an operation the one that ends it
// first, and among equals the one that would stand idle least.
func (g *Graph) Place(s *Schedule) {
	if !g.detailed {
		g.placeChains(s)
		return
	}
	s.begin(g)
	for _, op := range s.Order {
		ready, _ := g.Ready(op, s.End)
		best := slot{unit: None}
		if g.Ops[op].IsWait() {
			best = g.slotOn(s, op, None, ready)
		} else {
			for _, option := range g.Options(op) {
				best = g.bestSlot(s, op, g.Machines[option.Machine], ready, best)
			}
		}
		g.book(s, op, best)
	}
}

// slot is where and when an operation would run next.
type slot struct {
	unit              int
	setup, start, end models.Time
}

func (g *Graph) slotOn(s *Schedule, op, unit int, ready models.Time) slot {
	next := slot{unit: unit}
	if unit != None {
		next.setup, ready = g.Setup(op, unit, s.family[unit]), max(ready, s.edge[unit])
	}
	next.start, next.end = g.runByTimetable(op, unit, next.setup, ready)
	return next
}

func (g *Graph) bestSlot(s *Schedule, op int, units Machine, ready models.Time, best slot) slot {
	for unit := units.First; unit < units.End; unit++ {
		next := g.slotOn(s, op, unit, ready)
		if best.unit == None || next.end < best.end || next.end == best.end && s.edge[unit] > s.edge[best.unit] {
			best = next
		}
	}
	return best
}

func (g *Graph) book(s *Schedule, op int, at slot) {
	s.Unit[op], s.Setup[op], s.Start[op], s.End[op] = at.unit, at.setup, at.start, at.end
	if at.unit != None {
		s.edge[at.unit], s.family[at.unit] = at.end, cmp.Or(g.FamilyOf(op), s.family[at.unit])
	}
}

// WorkPerCheck is how many operations a search times or bounds between two looks at its context.
const WorkPerCheck = 10_000
