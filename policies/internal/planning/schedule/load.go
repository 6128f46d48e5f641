package schedule

import (
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// handled are the features that a graph's times and costs allow for.
const handled = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

// Handles reports whether a shop can be a graph.
func Handles(shop *models.Shop) bool { return shop.Features()&^handled == 0 }

// NewGraph returns a graph without operations, to [Graph.Load] with the states of a problem's runs.
// It panics for a shop that it does not handle, rather than ignore a feature.
func NewGraph(problem *sim.Problem) *Graph {
	shop, features := problem.Shop, problem.Shop.Features()
	if features&^handled != 0 {
		panic(fmt.Errorf("a graph cannot allow for %v", features&^handled))
	}
	g := &Graph{Objective: objectiveOf(problem), Free: make([]models.Time, shop.Units()), Family: make([]models.Family, shop.Units())}
	g.shop, g.features, g.always.Seconds = shop, features, shop.Seconds
	g.detailed = features&^(models.Basics|models.Ranges) != 0 || slices.ContainsFunc(shop.Jobs, func(j models.Job) bool { return len(j.Operations) == 0 })
	g.flexible, g.varies = features&models.Alternatives != 0, features&models.Ranges != 0 || !problem.Noise.IsZero()
	g.stops = len(problem.Outages) > 0 || shop.Hours != nil
	if g.stops || !shop.Seconds.IsZero() {
		g.tables = models.UnitTimetables(shop, problem.Outages)
		g.rounds = slices.ContainsFunc(g.tables, func(t models.Timetable) bool { return !t.Seconds.IsZero() })
	}
	g.addsPlainly = g.tables == nil && !g.detailed
	for m, machine := range shop.Machines {
		first := len(g.machineOf)
		g.addMachine(Machine{first, first + machine.Units, problem.FailuresOf(m).Restart})
	}
	return g
}

func (g *Graph) addMachine(machine Machine) {
	alike := !g.HasSetups()
	for unit := machine.First; unit < machine.End; unit++ {
		alike = alike && g.shop.Hours.Unit(unit) == g.shop.Hours.Unit(machine.First)
		g.machineOf = append(g.machineOf, len(g.Machines))
	}
	g.Machines, g.flexible = append(g.Machines, machine), g.flexible || !alike && machine.Units() > 1
}

// GraphOf returns the graph of a whole static shop. Work in progress is not among its operations,
// and ends as planned.
func GraphOf(problem *sim.Problem) *Graph {
	g := NewGraph(problem)
	g.whole = true
	if g.detailed {
		g.load(sim.InitialState(problem))
		return g
	}
	g.clear()
	for j := range g.shop.Jobs {
		job := &g.shop.Jobs[j]
		g.add(j, sim.JobState{Release: job.Release, Due: job.Due, Weight: job.Weight, Operations: job.Operations, First: len(g.Ops)}, job.Release)
	}
	g.linkJobs()
	return g
}

// Load makes the graph that of the operations yet to start in a state. Steps in progress and
// repairs block their units and jobs until they are expected to end. A queued operation has all
// its options, wherever it was routed.
func (g *Graph) Load(s *sim.State) {
	g.whole = false
	g.load(s)
}

func (g *Graph) load(s *sim.State) {
	g.clear()
	for unit := range g.Free {
		u := s.Unit(unit)
		g.Free[unit], g.Family[unit] = s.FreeAt(unit), u.Family
		if u.Job >= 0 {
			g.Free[unit] = g.withOverrun(s, s.Job(u.Job), unit, u.Worked, g.Free[unit])
		}
	}
	for index := range s.Jobs() {
		switch job := s.Job(index); job.Status {
		case sim.Unreleased:
			ready := max(s.Now(), job.Release)
			if job.Ready != models.Never {
				ready = max(ready, job.Ready)
			}
			g.add(index, job, ready)
		case sim.Queued:
			g.add(index, job, s.Now())
		case sim.Started:
			g.add(index, job, g.Free[job.Unit])
		case sim.Delayed:
			g.add(index, job, g.withOverrun(s, job, None, s.Now()-job.Ready, s.WaitEnd(index)))
		case sim.Done:
		}
	}
	g.linkJobs()
}

func (g *Graph) clear() {
	g.Ops, g.Jobs, g.options = g.Ops[:0], g.Jobs[:0], g.options[:0]
	g.steps, g.firstOption, g.underWay = g.steps[:0], append(g.firstOption[:0], 0), g.underWay[:0]
}

// withOverrun adds to the end of a step that has run past its planned time the median of what is left.
func (g *Graph) withOverrun(s *sim.State, job sim.JobState, unit int, worked, end models.Time) models.Time {
	step := job.Operations[job.Step]
	switch {
	case worked < step.Time():
		return end
	case g.whole:
		return s.Now() // as planned nothing is left of it, so that it need not wait for an opening
	case !g.varies:
		return end
	}
	actual := s.Problem().Noise.OfOperation(step)
	left := actual.Beyond(worked, 0.5) - worked
	if !g.detailed {
		return end + left
	}
	return g.Timetable(unit).Finish(end, models.Task{Time: left, AtClose: step.AtClose()})
}

// add adds the steps that a job has yet to start.
func (g *Graph) add(index int, from sim.JobState, ready models.Time) {
	next, underWay := from.Step, None
	if from.Status == sim.Started || from.Status == sim.Delayed {
		next, underWay = next+1, from.First+from.Step
	}
	if next == len(from.Operations) && !g.detailed {
		return
	}
	job := Job{First: len(g.Ops), Index: index, Ready: ready, Due: from.Due}
	component := g.shop.Arrivals == nil && g.shop.Jobs[index].Component
	if job.Due == models.NoDue || component {
		job.Due = 0
	}
	job.Target, job.Weight = g.terms(from, component)
	for i, step := range from.Operations {
		if i < next {
			job.Held += g.perHolding * step.Holding()
		} else {
			g.addStep(step, from.First+i)
		}
	}
	if len(g.Ops) == job.First {
		g.addStep(models.NewWait(models.Option{}, 0), None) // the job still costs, and others may wait for it
	}
	job.End = len(g.Ops)
	g.Jobs, g.underWay = append(g.Jobs, job), append(g.underWay, underWay)
	g.sumTails(job)
}

func (g *Graph) addStep(step models.Operation, number int) {
	for i := range step.Options() {
		option := step.Option(i)
		if step.IsWait() {
			option.Machine = None
		}
		g.options = append(g.options, Option{option.Machine, option.Time, option.Time})
	}
	g.Ops = append(g.Ops, Op{Job: len(g.Jobs), Number: number, Holding: g.perHolding * step.Holding()})
	g.steps, g.firstOption = append(g.steps, step), append(g.firstOption, len(g.options))
	g.takeShortest(len(g.Ops) - 1)
}

func (g *Graph) takeShortest(op int) {
	o := &g.Ops[op]
	for i, option := range g.Options(op) {
		if i == 0 || option.Time < o.Time {
			o.Machine, o.Time = option.Machine, option.Time
		}
	}
}

func (g *Graph) sumTails(job Job) {
	for op := job.End - 2; op >= job.First; op-- {
		g.Ops[op].Tail = g.Ops[op+1].Tail + g.Ops[op+1].Time
	}
}
