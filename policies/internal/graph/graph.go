// Package graph is the disjunctive graph that planners share: the operations still to be
// scheduled, what a schedule of them costs, longest paths through fixed sequences, and the
// controller that follows such sequences.
package graph

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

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

// Of returns the graph of a whole static shop.
func Of(problem *sim.Problem) *Graph {
	g, shop := empty(problem), problem.Shop
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		g.add(j, sim.JobState{Release: job.Release, Due: job.Due, Weight: job.Weight, Operations: job.Operations, First: len(g.Ops)}, 0, job.Release)
	}
	return g
}

// Remaining returns a graph to [Graph.Load] with the states of a problem's runs.
func Remaining(problem *sim.Problem) *Graph { return empty(problem) }

func empty(problem *sim.Problem) *Graph {
	g := &Graph{Objective: objectiveOf(problem), Free: make([]models.Time, problem.Shop.Units())}
	first := 0
	for m, machine := range problem.Shop.Machines {
		g.Machines = append(g.Machines, Machine{first, first + machine.Units, problem.FailuresOf(m).Restart})
		first += machine.Units
	}
	if len(problem.Outages) > 0 {
		g.stops = models.UnitStops(problem.Shop, problem.Outages)
	}
	return g
}

// Load makes the graph that of the operations yet to start in a state. Operations in progress
// and repairs block their units and jobs until they are expected to end.
func (g *Graph) Load(s *sim.State) {
	g.Ops, g.Jobs = g.Ops[:0], g.Jobs[:0]
	for unit := range g.Free {
		g.Free[unit] = s.FreeAt(unit) + overrunLeft(s, unit)
	}
	for index := range s.Jobs() {
		switch job := s.Job(index); job.Status {
		case sim.Unreleased:
			g.add(index, job, 0, max(s.Now(), job.Release))
		case sim.Queued:
			g.add(index, job, job.Step, s.Now())
		case sim.Started:
			g.add(index, job, job.Step+1, g.Free[job.Unit])
		case sim.Done:
		}
	}
}

// overrunLeft is the median of what is left of an operation that has run past its planned time.
func overrunLeft(s *sim.State, unit int) models.Time {
	u, noise := s.Unit(unit), &s.Problem().Noise
	if u.Job < 0 || noise.IsZero() {
		return 0
	}
	job := s.Job(u.Job)
	planned := job.Operations[job.Step].Time()
	if u.Worked < planned {
		return 0
	}
	actual := noise.Of(planned)
	return actual.Beyond(u.Worked, 0.5) - u.Worked
}

func (g *Graph) add(index int, from sim.JobState, step int, ready models.Time) {
	if step == len(from.Operations) {
		return
	}
	job := Job{First: len(g.Ops), Index: index, Ready: ready, Due: from.Due}
	if job.Due == models.NoDue {
		job.Due = 0
	}
	job.Target, job.Weight = g.terms(from)
	for i, op := range from.Operations {
		if i < step {
			job.Held += g.perHolding * op.Holding()
			continue
		}
		g.Ops = append(g.Ops, Op{Job: len(g.Jobs), Machine: op.Machine(), Number: from.First + i, Time: op.Time(), Holding: g.perHolding * op.Holding()})
	}
	job.End = len(g.Ops)
	g.Jobs = append(g.Jobs, job)
	g.sumTails(job)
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
	if g.Free[unit] = from + work; g.stops != nil {
		g.Free[unit] = g.stops[unit].Finish(from, work, false)
	}
}

// HasStops reports whether announced outages can delay operations.
func (g *Graph) HasStops() bool { return g.stops != nil }

// Run returns when an operation that could begin on a unit at a time starts and ends, given the
// announced outages.
func (g *Graph) Run(op, unit int, ready models.Time) (start, end models.Time) {
	if g.stops == nil {
		return ready, ready + g.Ops[op].Time
	}
	return g.runAroundStops(op, unit, ready)
}

func (g *Graph) runAroundStops(op, unit int, ready models.Time) (start, end models.Time) {
	o, stops := &g.Ops[op], &g.stops[unit]
	start = stops.Up(ready)
	return start, stops.Finish(start, o.Time, g.Machines[o.Machine].Restart)
}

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
