package floorsearch

import (
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/sim"
)

const none = -1

// guide is one run of the current list. It says which changes are worth a try.
type guide struct {
	// steps are the operations in the order of their starts, and then the waits. All other numbers here are positions among them.
	steps []guideStep
	at    []int // by the floor's number
	// costly are the last steps of the jobs that add to the objective.
	costly []int
	last   []int       // by unit
	span   models.Time // from the first start to the end
}

type guideStep struct {
	models.Execution
	// previous is the one before it on its unit.
	previous int
	// slack is by how much its job was early.
	slack models.Time
}

func (g *guide) read(floor *sim.Floor, sh *shape) {
	run, s := floor.Schedule(), floor.State()
	g.steps, g.costly, g.span = g.steps[:0], g.costly[:0], 0
	for _, executions := range [][]models.Execution{run.Operations, run.Waits} {
		for i := range executions {
			if sh.isLeft(executions[i].Operation) {
				g.steps = append(g.steps, guideStep{Execution: executions[i], previous: none})
			}
		}
	}
	g.at, g.last = buffer.Resized(g.at, len(sh.steps)), buffer.Resized(g.last, s.Units())
	for unit := range g.last {
		g.last[unit] = none
	}
	for i := range g.steps {
		e := &g.steps[i]
		g.at[e.Operation], g.span = i, max(g.span, s.Now()-e.Start)
		if e.Unit >= 0 {
			e.previous, g.last[e.Unit] = g.last[e.Unit], i
		}
	}
	g.findCostly(s, sh)
}

func (g *guide) findCostly(s *sim.State, sh *shape) {
	objective := s.Problem().Objective
	for index, ends := range sh.ends {
		if len(ends) == 0 {
			continue
		}
		job, last := s.Job(index), g.at[ends[0]]
		g.steps[last].slack = job.Due - job.Finish
		costs := job.Finish > job.Due || objective == models.MeanFlowTime
		switch objective {
		case models.Makespan:
			costs = job.Finish == s.Now()
		case models.MaxTardiness:
			costs = (job.Finish - job.Due).Float() >= s.Value(objective)
		default:
		}
		if costs {
			g.costly = append(g.costly, last)
		}
	}
}

// critical draws an operation that queued on the longest path to a costly delivery, or returns none.
func (g *guide) critical(sh *shape, random *rand.Rand) (drawn int) {
	if len(g.costly) == 0 {
		return none
	}
	drawn = none
	for i, met := g.costly[random.IntN(len(g.costly))], 0; i != none; {
		e := &g.steps[i]
		if e.previous != none && g.steps[e.previous].End > e.Ready {
			if met++; random.IntN(met) == 0 {
				drawn = i
			}
			i = e.previous
			continue
		}
		i = none
		for _, before := range sh.steps[e.Operation].before {
			if i == none || g.steps[g.at[before]].End > g.steps[i].End {
				i = g.at[before]
			}
		}
	}
	return drawn
}
