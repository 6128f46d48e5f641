package robust

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// An unannounced outage or an actual time may last longer than the problem's distributions allow, and they then
// say that it ends at once. In their place, it is as likely as not to go on for as long again as its overrun.

// overrunOn returns the open time by which a unit's repair or operation has outlasted its distribution, or 0.
func overrunOn(s *sim.State, problem *sim.Problem, unit int) models.Time {
	u, table := s.Unit(unit), s.Timetable(unit)
	switch {
	case u.Down && table.Stops.Up(s.Now()) == s.Now():
		lasted, failures := table.Hours.OpenTime(s.Now())-table.Hours.OpenTime(u.Since), problem.FailuresOf(s.MachineOf(unit))
		if !failures.Occur() {
			return max(1, lasted)
		}
		return overrunOf(failures.Repair.Variate(), lasted)
	case u.Job >= 0:
		job := s.Job(u.Job)
		if step := job.Operations[job.Step]; u.Worked > step.Time() {
			return overrunOf(problem.Noise.OfOperation(step), u.Worked)
		}
	}
	return 0
}

func overrunOf(length models.Variate, lasted models.Time) models.Time {
	return max(0, lasted-length.Quantile(1-leastChance))
}

// postponed returns an instant, later by a quantile of the open time that may follow an overrun.
func postponed(t models.Time, hours *models.Hours, overrun models.Time, quantile float64) models.Time {
	if overrun == 0 {
		return t
	}
	return min(models.Horizon, max(t, hours.Reach(hours.OpenTime(t)+overrun.Scale(quantile/(1-quantile)))))
}
