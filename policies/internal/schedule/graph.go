// Package schedule is the disjunctive graph that planners share: the operations still to be
// scheduled, what each waits for, when it starts and ends, what a schedule costs, and lower bounds.
package schedule

import "github.com/shopsim/shopsim/models"

// None stands for no operation.
const None = -1

// Op is a node of the graph.
type Op struct {
	Job, Machine int
	Number       int // the floor's number for it
	Time         models.Time
	Tail         models.Time // the work that follows it in its job
	Holding      float64     // objective per tick, from its start until its job is delivered
}

// Job is a chain of operations: Ops[First:End], which is never empty.
type Job struct {
	First, End int
	Index      int // the floor's
	Ready      models.Time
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

// Graph is a static scheduling problem. For a whole shop, operations keep the floor's numbers.
type Graph struct {
	Ops      []Op
	Jobs     []Job
	Machines []Machine
	Free     []models.Time // by unit: when it can start its first operation
	Objective

	stops []models.Stops // nil if there are no announced outages
}

func (g *Graph) sumTails(job Job) {
	for op := job.End - 2; op >= job.First; op-- {
		g.Ops[op].Tail = g.Ops[op+1].Tail + g.Ops[op+1].Time
	}
}

// Retime replaces each operation's time, as with one that allows for failures.
func (g *Graph) Retime(time func(machine int, planned models.Time) models.Time) {
	for i, op := range g.Ops {
		g.SetTime(i, time(op.Machine, op.Time))
	}
	for _, job := range g.Jobs {
		g.sumTails(job)
	}
}

// SetTime replaces one operation's time. It leaves the tails as they are.
func (g *Graph) SetTime(op int, time models.Time) {
	o := &g.Ops[op]
	if time > o.Time {
		g.Machines[o.Machine].Restart = false // it might fit no shift
	}
	o.Time = time
}

// SetJobs gives the graph the operations, jobs and free times of another of the same problem.
func (g *Graph) SetJobs(from *Graph) {
	g.Ops, g.Jobs = append(g.Ops[:0], from.Ops...), append(g.Jobs[:0], from.Jobs...)
	copy(g.Machines, from.Machines)
	copy(g.Free, from.Free)
}

// Occupy makes a unit free only after some work from a time on.
func (g *Graph) Occupy(unit int, from, work models.Time) {
	g.Free[unit] = from + work
	if g.stops != nil {
		g.Free[unit] = g.stops[unit].Finish(from, work, false)
	}
}

// HasStops reports whether announced outages can delay operations.
func (g *Graph) HasStops() bool { return g.stops != nil }

// Before returns the operation before op in its job, or None.
func (g *Graph) Before(op int) int {
	if op == g.Jobs[g.Ops[op].Job].First {
		return None
	}
	return op - 1
}

// After returns the operation after op in its job, or None.
func (g *Graph) After(op int) int {
	if op+1 == g.Jobs[g.Ops[op].Job].End {
		return None
	}
	return op + 1
}
