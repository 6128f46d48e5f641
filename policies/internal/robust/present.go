package robust

import (
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
	"github.com/shopsim/shopsim/sim"
)

// present is a state of the run, as the origin of a window. It samples the ends of the steps and repairs under way.
type present struct {
	state *sim.State
	graph *schedule.Graph
	// problem is the one that the controller believes in.
	problem *sim.Problem
	// releaser is the controller's.
	releaser sim.Releaser
	// ends has, by unit, the futures that were drawn since the last call of forget.
	ends map[int][]models.Time
	// draws counts the times that were drawn since then, for the budget.
	draws int
}

func (p *present) forget() {
	clear(p.ends)
	p.draws = 0
}

func (p *present) Started(op int) bool {
	o := &p.graph.Ops[op]
	job := p.state.Job(p.graph.Jobs[o.Job].Index)
	if job.Status == sim.Done || o.Number == schedule.None {
		return job.Status == sim.Done
	}
	step := o.Number - job.First
	return step < job.Step || step == job.Step && (job.Status == sim.Started || job.Status == sim.Delayed)
}

func (p *present) Free(unit int, byFuture []models.Time) models.Family {
	copy(byFuture, p.endsOn(unit, len(byFuture)))
	return p.state.Unit(unit).Family
}

func (p *present) Ready(job int, byFuture []models.Time) {
	g, s := p.graph, p.state
	index := g.Jobs[job].Index
	window.Fill(byFuture, max(s.Now(), s.Job(index).Release, p.releaser.Release(s, index)))
	p.raiseToStep(index, byFuture)
	for before := range g.Predecessors(g.Jobs[job].First) {
		p.raiseToStep(g.Jobs[g.Ops[before].Job].Index, byFuture)
	}
}

// raiseToStep makes instants no earlier than the end of a job's step under way, if it has one.
func (p *present) raiseToStep(index int, byFuture []models.Time) {
	switch job := p.state.Job(index); job.Status {
	case sim.Started:
		window.Raise(byFuture, p.endsOn(job.Unit, len(byFuture)))
	case sim.Delayed:
		wait := p.problem.Noise.OfOperation(job.Operations[job.Step])
		lasted := p.state.Now() - job.Ready
		overrun := overrunOf(wait, lasted)
		window.Raise(byFuture, p.draw(len(byFuture), func(quantile float64, _ *rand.Rand) models.Time {
			return postponed(job.Ready+wait.Beyond(lasted, quantile), nil, overrun, quantile)
		}))
	default:
	}
}

// endsOn returns when a unit is free. Failures that its operation has yet to meet count at their mean.
func (p *present) endsOn(unit, futures int) []models.Time {
	if ends := p.ends[unit]; ends != nil {
		return ends
	}
	s := p.state
	u, hours, overrun := s.Unit(unit), s.Timetable(unit).Hours, overrunOn(s, p.problem, unit)
	switch {
	case u.Job >= 0:
		job := s.Job(u.Job)
		step := job.Operations[job.Step]
		time, stretch := p.problem.Noise.OfOperation(step), 1/(1-min(mostDowntime, p.problem.FailuresOf(step.Machine()).Downtime()))
		p.ends[unit] = p.draw(futures, func(quantile float64, random *rand.Rand) models.Time {
			free := s.FreeAtIf(unit, u.Worked+(time.Beyond(u.Worked, quantile)-u.Worked).Scale(stretch), sim.Seed(random.Uint64()).Uniform())
			return postponed(free, hours, overrun, quantile)
		})
	case u.Down:
		p.ends[unit] = p.draw(futures, func(quantile float64, _ *rand.Rand) models.Time {
			return postponed(s.FreeAtIf(unit, 0, quantile), hours, overrun, quantile)
		})
	default:
		p.ends[unit] = make([]models.Time, futures)
		window.Fill(p.ends[unit], s.Now())
	}
	return p.ends[unit]
}

// draw takes one instant from each sixteenth of a distribution, and gives each block of futures all of them.
func (p *present) draw(futures int, at func(quantile float64, random *rand.Rand) models.Time) []models.Time {
	random, instants := p.state.Rand(), make([]models.Time, futures)
	for i := range instants {
		if i < lanes.Width {
			instants[i] = at((float64(i)+0.5)/lanes.Width, random)
		} else {
			instants[i] = instants[i-lanes.Width]
		}
	}
	for i := range instants {
		j := i - random.IntN(i%lanes.Width+1)
		instants[i], instants[j] = instants[j], instants[i]
	}
	p.draws += lanes.Width
	return instants
}
