package sim

import "github.com/shopsim/shopsim/models"

// serial identifies a job for good, where its index may be used again.
func (s *State) serial(index int32) int {
	if s.problem.Shop.Arrivals != nil {
		return int(s.jobs[index].rank)
	}
	return int(index)
}

// execution describes a job's current step as it begins.
func (f *Floor) execution(index int32, ready, actual models.Time) models.Execution {
	s := &f.state
	j := &s.jobs[index]
	return models.Execution{
		Job: s.serial(index), Step: int(j.op - j.first), Operation: int(j.op), Machine: -1, Unit: -1,
		Planned: f.plannedTime(j.op), Actual: actual, Ready: ready, Start: s.now, End: models.Never,
	}
}

func (f *Floor) record(number int, ready models.Time) {
	u, c := &f.state.units[number], &f.clocks[number]
	e := f.execution(u.job, ready, f.state.tables[number].Seconds.Add(c.actual, -u.setup))
	e.Machine, e.Unit, e.Setup = int(u.machine), number, u.setup
	c.record = len(f.schedule.Operations)
	f.schedule.Operations = append(f.schedule.Operations, e)
}

func (f *Floor) recordWait(index int32, actual models.Time) {
	for len(f.routes.records) <= int(index) {
		f.routes.records = append(f.routes.records, 0)
	}
	f.routes.records[index] = len(f.schedule.Waits)
	f.schedule.Waits = append(f.schedule.Waits, f.execution(index, f.state.now, actual))
}
