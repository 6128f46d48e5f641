package schedule

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// GraphOf returns the graph of a whole static shop.
func GraphOf(problem *sim.Problem) *Graph {
	g, shop := NewGraph(problem), problem.Shop
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		g.add(j, sim.JobState{Release: job.Release, Due: job.Due, Weight: job.Weight, Operations: job.Operations, First: len(g.Ops)}, 0, job.Release)
	}
	return g
}

// NewGraph returns a graph without operations, to [Graph.Load] with the states of a problem's runs.
func NewGraph(problem *sim.Problem) *Graph {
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
