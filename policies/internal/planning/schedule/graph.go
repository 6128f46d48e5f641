// Package schedule is the disjunctive graph that planners share: the operations still to be
// scheduled, what each waits for, where it can run, when it starts and ends, what a schedule costs,
// and lower bounds.
package schedule

import "github.com/shopsim/shopsim/models"

// None stands for no operation, machine or unit.
const None = -1

// Op is a node of the graph: work on a machine, or a wait.
type Op struct {
	Job int
	// Machine and Time are those of its shortest option. A wait's Machine is None, and so is its unit.
	Machine int
	// Number is the floor's number for it. In a detailed graph, a job with no step left to start
	// has one wait of length zero, whose Number is None.
	Number  int
	Time    models.Time
	Tail    models.Time // the work that follows it in its job, at its shortest
	Holding float64     // objective per tick, from its start until its job is delivered
}

// IsWait reports whether the operation needs no machine.
func (o *Op) IsWait() bool { return o.Machine == None }

// Option is one way to run an operation.
type Option struct {
	Machine int
	// Time is how long it takes in this graph. Planned is what the floor expects, which decides
	// whether it may start before a closing.
	Time, Planned models.Time
}

// Job is a chain of operations: Ops[First:End], which is never empty.
type Job struct {
	First, End int
	Index      int         // the floor's
	Ready      models.Time // but for the jobs that it waits for
	// The job costs Weight for each tick that it ends after Target.
	Target models.Time
	Weight float64
	// Due is the real due date, until which inventory is held. Held is the objective per tick
	// of the operations that have already started.
	Due  models.Time
	Held float64
}

// Machine is the units from First up to End.
type Machine struct {
	First, End int
	Restart    bool
}

// Units returns how many units the machine has.
func (m Machine) Units() int { return m.End - m.First }

// Graph is a static scheduling problem. For a whole shop without work in progress or empty jobs,
// operations keep the floor's numbers. A graph serves one goroutine at a time.
type Graph struct {
	Ops      []Op
	Jobs     []Job
	Machines []Machine
	// By unit: when it can start its first operation, and what it is then set up for.
	Free   []models.Time
	Family []models.Family
	Objective

	layout
	routes
	options []Option
	// whole says that the graph is of a whole run, so that costs count from time zero, and a plan may
	// release a job late.
	whole bool

	// For [Graph.Mend].
	listed []int
	placed []bool
}

// layout is what is the same in all graphs of a problem.
type layout struct {
	shop      *models.Shop
	features  models.Features
	machineOf []int // by unit
	// tables are by unit, and nil if every operation ends its own length after it can begin.
	tables []models.Timetable
	// always is the timetable of waits.
	always models.Timetable

	detailed, flexible, stops bool
	// rounds says that some sums keep whole seconds, and varies that times may differ from the planned ones.
	rounds, varies bool
	// addsPlainly says that each operation has one time, and ends that long after it can begin.
	addsPlainly bool
}

// routes is what does not change with a graph's times.
type routes struct {
	steps       []models.Operation // by operation
	firstOption []int              // by operation, and one more
	// By job. The lists are nil without assemblies.
	underWay         []int // the floor's number of its step in progress, or None
	after, followers [][]int
	// jobOrder has each job after those that it waits for.
	jobOrder []int
}

// Detailed reports whether the shop has hours, alternatives, setups, waits, assemblies or work in
// progress. Otherwise a job is a chain of operations on fixed machines.
func (g *Graph) Detailed() bool { return g.detailed }

// HasOnly reports whether the shop has no features but some.
func (g *Graph) HasOnly(features models.Features) bool { return g.features&^features == 0 }

// Flexible reports whether an operation may have a choice of machines, or of units that setups or hours tell apart.
func (g *Graph) Flexible() bool { return g.flexible }

// HasStops reports whether closings or announced outages can delay operations.
func (g *Graph) HasStops() bool { return g.stops }

// RoundsSums reports whether sums keep whole seconds, so that a plain sum may be off by a tick.
func (g *Graph) RoundsSums() bool { return g.rounds }

// HasSetups reports whether changing families can take time.
func (g *Graph) HasSetups() bool { return g.shop.Setups != nil }

// MachineOf returns the machine of a unit, and None for None.
func (g *Graph) MachineOf(unit int) int {
	if unit == None {
		return None
	}
	return g.machineOf[unit]
}

// Options returns the ways to run an operation, which must not be changed. A wait has one.
func (g *Graph) Options(op int) []Option { return g.options[g.firstOption[op]:g.firstOption[op+1]] }

// OptionOn returns an operation's option on a machine, or nil.
func (g *Graph) OptionOn(op, machine int) *Option {
	options := g.Options(op)
	for i := range options {
		if options[i].Machine == machine {
			return &options[i]
		}
	}
	return nil
}

// Shop returns the shop that the graph is of.
func (g *Graph) Shop() *models.Shop { return g.shop }

// Step returns an operation as the shop lists it.
func (g *Graph) Step(op int) models.Operation { return g.steps[op] }

// FamilyOf returns what a unit must be set up for, to run an operation.
func (g *Graph) FamilyOf(op int) models.Family { return g.steps[op].Family() }
