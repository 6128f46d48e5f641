package window

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
)

// model is a window as steps in lanes. Row 0 is all zeros, and step i of a new model writes row i + 1.
type model struct {
	shop  lanes.Shop
	steps []lanes.Step
	clock clock
	rows  int
	// extraStops is how many more stops than usual a step crosses.
	extraStops float64

	// By row: the step's operation, which is None if it only waits for another job; its Before; and where its choices end.
	ops        []int
	before     []uint16
	choicesEnd []int
	choices    []choice
	jobs       []job
	// units are those of the first slots. Each later slot is for one step without a unit, or one job's end.
	units []unit
	// options are the rows of times.
	options []option
	// linked says that some job waits for another, flexible that some step has a choice, and
	// interchangeable that the units of a machine can all run the same steps.
	linked, flexible, interchangeable bool

	// These say where things of the graph are in the model.
	jobAt     map[int]int
	firstSlot map[int]int // by machine
	families  []models.Family
	familyAt  map[models.Family]uint16
	setupsAt  map[setupKey]uint32
	setups    []setupKey
}

// choice is a way to run a step.
type choice struct {
	slot, time uint16
	setups     uint32
}

type job struct {
	index int // the graph's
	steps int
	// ready and end are the rows before its first step and of its last.
	ready, end uint16
	// before and after are the jobs that it waits for, and that wait for it.
	before, after []uint16
	// readyAt is its ready row, summed over a block.
	readyAt int64
}

func (j *job) isLinked() bool { return len(j.before)+len(j.after) > 0 }

type unit struct {
	number int
	free   uint16 // row
	// Its machine's slots are from first up to end.
	first, end int
	family     models.Family
}

type option struct {
	op, position int
	row          uint16
}

type setupKey struct {
	machine int
	to      models.Family
}

func (m *model) newRow() uint16 {
	m.rows++
	return uint16(m.rows - 1)
}

func (m *model) newSlot(end uint16) uint16 {
	m.shop.Slots = append(m.shop.Slots, lanes.Slot{End: end})
	return uint16(len(m.shop.Slots) - 1)
}

// build makes the steps of the tasks, without any times. Tasks that there are no rows for are left out.
func (w *Window) build() {
	m := &w.model
	if m.jobAt == nil {
		m.jobAt, m.firstSlot, m.familyAt, m.setupsAt = map[int]int{}, map[int]int{}, map[models.Family]uint16{}, map[setupKey]uint32{}
	}
	clear(m.jobAt)
	clear(m.firstSlot)
	clear(m.familyAt)
	clear(m.setupsAt)
	m.steps, m.ops, m.choicesEnd, m.choices = m.steps[:0], append(m.ops[:0], schedule.None), append(m.choicesEnd[:0], 0), m.choices[:0]
	m.jobs, m.units, m.options, m.shop.Slots = m.jobs[:0], m.units[:0], m.options[:0], m.shop.Slots[:0]
	m.families, m.setups = append(m.families[:0], models.NoFamily), append(m.setups[:0], setupKey{})
	m.before = append(m.before[:0], 0)
	m.linked, m.flexible, m.interchangeable = false, false, true
	m.rows = 1 + w.trim()
	for _, t := range w.Tasks {
		for _, o := range w.graph.Options(t.Op) {
			w.addMachine(o.Machine)
		}
	}
	for _, t := range w.Tasks {
		w.addTask(t)
	}
}

// trim takes out the last tasks if they would need too many rows. It returns how many steps the others need.
func (w *Window) trim() (steps int) {
	options := 0
	for i, t := range w.Tasks {
		needs := 1
		for before := range w.graph.Predecessors(t.Op) {
			if w.admitted[before] && w.graph.After(before) == schedule.None {
				needs++
			}
		}
		if options += len(w.graph.Options(t.Op)); i > 0 && (steps+needs > mostSteps || options > mostOptions) {
			w.Truncate(i)
			break
		}
		steps += needs
	}
	return steps
}

func (w *Window) addMachine(number int) {
	if _, known := w.firstSlot[number]; known || number == schedule.None {
		return
	}
	machine, first := w.graph.Machines[number], len(w.units)
	w.firstSlot[number] = first
	for u := machine.First; u < machine.End; u++ {
		w.units = append(w.units, unit{number: u, free: w.newRow(), first: first, end: first + machine.Units()})
		w.newSlot(w.units[len(w.units)-1].free)
	}
}

func (w *Window) addTask(t Task) {
	g := w.graph
	j, known := w.jobAt[g.Ops[t.Op].Job]
	if !known {
		j = w.addJob(t.Op)
	}
	step := lanes.Step{Job: uint16(j)}
	if g.HasSetups() && t.Unit != schedule.None {
		step.Family = w.familyOf(g.FamilyOf(t.Op))
	}
	first := len(w.choices)
	for position, o := range g.Options(t.Op) {
		row := w.newRow()
		w.options = append(w.options, option{t.Op, position, row})
		if t.Unit == schedule.None {
			step.Slot, step.Time = w.newSlot(0), row
			break
		}
		machine, setups := g.Machines[o.Machine], w.setupsOf(o.Machine, t.Op)
		// Of a very large group some units will do, from the task's own on.
		from := t.Unit - machine.First
		if g.MachineOf(t.Unit) != o.Machine {
			from = w.random.below(machine.Units())
		}
		for n := range min(machine.Units(), mostUnitsTried) {
			inGroup := (from + n) % machine.Units()
			c := choice{uint16(w.firstSlot[o.Machine] + inGroup), row, setups}
			switch u := machine.First + inGroup; {
			case u == t.Unit:
				c.applyTo(&step)
			case !w.surelyFits(t.Op, u, o.Planned):
				w.interchangeable = false
				continue
			}
			w.choices = append(w.choices, c)
		}
		w.interchangeable = w.interchangeable && machine.Units() <= mostUnitsTried
	}
	w.flexible = w.flexible || len(w.choices) > first+1
	w.addStep(step, t.Op)
}

func (c choice) applyTo(step *lanes.Step) {
	step.Slot, step.Time, step.Setups = c.slot, c.time, c.setups
}

// addJob adds the job of its first operation in the window, with a step for each job that it waits for there.
func (w *Window) addJob(op int) int {
	g, j, ready := w.graph, len(w.jobs), w.newRow()
	w.jobAt[g.Ops[op].Job], w.jobs = j, append(w.jobs, job{index: g.Ops[op].Job, ready: ready, end: ready})
	for before := range g.Predecessors(op) {
		if w.admitted[before] {
			other := w.jobAt[g.Ops[before].Job]
			w.jobs[j].before, w.jobs[other].after = append(w.jobs[j].before, uint16(other)), append(w.jobs[other].after, uint16(j))
			w.addStep(lanes.Step{Job: uint16(j), Slot: w.newSlot(w.jobs[other].end)}, schedule.None)
			w.linked = true
		}
	}
	return j
}

func (m *model) addStep(step lanes.Step, op int) {
	j := &m.jobs[step.Job]
	step.Before, step.End = j.end, uint16(len(m.steps)+1)
	j.end, j.steps, m.steps = step.End, j.steps+1, append(m.steps, step)
	m.ops, m.before, m.choicesEnd = append(m.ops, op), append(m.before, step.Before), append(m.choicesEnd, len(m.choices))
}

func (m *model) choicesOf(step *lanes.Step) []choice {
	return m.choices[m.choicesEnd[step.End-1]:m.choicesEnd[step.End]]
}

// surelyFits reports whether a unit will have a shift for an operation, whatever it runs before.
func (w *Window) surelyFits(op, unit int, planned models.Time) bool {
	hours := w.graph.Hours(unit)
	return hours == nil || w.graph.Step(op).AtClose() != models.Avoid || planned+w.longestSetup <= hours.LongestShift()
}

func (m *model) familyOf(family models.Family) uint16 {
	number, known := m.familyAt[family]
	if !known && family != models.NoFamily {
		number = uint16(len(m.families))
		m.familyAt[family], m.families = number, append(m.families, family)
	}
	return number
}

// setupsOf returns the number of an operation's list of setups on a machine. List 0 is all zeros.
func (w *Window) setupsOf(machine, op int) uint32 {
	key := setupKey{machine, w.graph.FamilyOf(op)}
	if !w.graph.HasSetups() || key.to == models.NoFamily {
		return 0
	}
	number, known := w.setupsAt[key]
	if !known {
		number = uint32(len(w.setups))
		w.setupsAt[key], w.setups = number, append(w.setups, key)
	}
	return number
}

// store makes the tasks those of the steps.
func (w *Window) store() {
	w.Tasks = w.Tasks[:0]
	for _, step := range w.steps {
		if op := w.ops[step.End]; op != schedule.None {
			w.Tasks = append(w.Tasks, Task{op, w.unitOf(step)})
		}
	}
}

func (m *model) unitOf(step lanes.Step) int {
	if int(step.Slot) < len(m.units) {
		return m.units[step.Slot].number
	}
	return schedule.None
}
