package robust

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/sim"
)

// priorities dispatches by the solution in force, and never holds a unit back for a job on its way.
type priorities struct{ *reviser }

func (p priorities) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if position := p.pick(s, unit, queue); position != schedule.None {
		return sim.Start(position)
	}
	return sim.Wait()
}

// pick returns the position of the first in order of the operations meant for a unit's pool. If there
// is none, it takes the first that the unit would end sooner than the operation's own pool could, or None.
func (p priorities) pick(s *sim.State, unit int, queue []sim.Waiting) int {
	first := func(meets func(*sim.Waiting) bool) int {
		best := schedule.None
		for i := range queue {
			if (best == schedule.None || p.rank(queue[i].Operation()) < p.rank(queue[best].Operation())) && meets(&queue[i]) {
				best = i
			}
		}
		return best
	}
	if own := first(func(w *sim.Waiting) bool { return !p.isElsewhere(w.Operation(), unit) }); own != schedule.None {
		return own
	}
	return first(func(w *sim.Waiting) bool {
		here, pool := endIfNext(s, unit, w), p.graph.PoolOf(p.pools[w.Operation()])
		for other := pool.First; other < pool.End; other++ {
			if endIfNext(s, other, w) <= here {
				return false
			}
		}
		return true
	})
}

// endIfNext estimates when a unit would end a waiting operation, if it took no other first.
func endIfNext(s *sim.State, unit int, w *sim.Waiting) models.Time {
	job, table := s.Job(w.Job()), s.Timetable(unit)
	step := job.Operations[job.Step]
	option := step.OptionOn(s.MachineOf(unit))
	task := models.Task{Setup: s.SetupTime(unit, w), Time: step.Option(option).Time, AtClose: step.AtClose()}
	return table.Finish(table.Start(s.FreeAt(unit), task), task)
}

// startFirst is Choose for the real run, in which a start is booked.
func (p priorities) startFirst(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if position := p.pick(s, unit, queue); position != schedule.None {
		return p.start(queue, position)
	}
	return sim.Wait()
}
