package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// recorder keeps a run's schedule, under [Options.Record].
type recorder struct {
	floor    *Floor
	schedule models.Schedule
	// The places in the schedule of what is in progress: by unit, and for waits by job.
	operations, downtimes, waits []int
}

func (r *recorder) isOn() bool { return r.floor.options.Record }

func (r *recorder) begin(p *points) {
	if !r.isOn() {
		return
	}
	old, units := &r.schedule, len(r.floor.clocks)
	r.schedule = models.Schedule{Operations: old.Operations[:0], Waits: old.Waits[:0], Downtimes: old.Downtimes[:0], Due: old.Due[:0]}
	r.operations, r.downtimes = slices.Grow(r.operations[:0], units)[:units], slices.Grow(r.downtimes[:0], units)[:units]
	p.setUp.add(r)
	p.worked.add(r)
	p.rejoined.add(r)
}

func (r *recorder) rejoined() {
	s := &r.floor.state
	for number := range r.floor.clocks {
		c := &r.floor.clocks[number]
		if c.unit.down {
			r.change(c)
		}
		if c.unit.job != idle {
			r.setUp(c)
			r.schedule.Operations[r.operations[number]].Ready = s.now
		}
	}
	for index := 0; s.problem.Shop.Arrivals == nil && index < len(s.jobs); index++ {
		r.due(s.jobs[index].Due)
	}
}

// due notes that of the next job.
func (r *recorder) due(due models.Time) {
	if r.isOn() {
		r.schedule.Due = append(r.schedule.Due, due)
	}
}

// execution describes a job's current step as it begins.
func (r *recorder) execution(index int32, ready, actual models.Time) models.Execution {
	s := &r.floor.state
	j, serial := &s.jobs[index], int(index)
	if s.problem.Shop.Arrivals != nil {
		serial = int(j.rank) // a later job takes the same index
	}
	return models.Execution{
		Job: serial, Step: int(j.op - j.first), Operation: int(j.op), Machine: -1, Unit: -1,
		Planned: r.floor.times.planned(j.op), Actual: actual, Ready: ready, Start: s.now, End: models.Never,
	}
}

func (r *recorder) setUp(c *clock) {
	s, u := &r.floor.state, c.unit
	e := r.execution(u.job, s.jobs[u.job].readyAt, s.tables[c.number].Seconds.Add(c.actual, -u.setup))
	e.Machine, e.Unit, e.Setup = int(u.machine), c.number, u.setup
	r.operations[c.number] = len(r.schedule.Operations)
	r.schedule.Operations = append(r.schedule.Operations, e)
}

func (r *recorder) worked(c *clock) {
	r.schedule.Operations[r.operations[c.number]].End = r.floor.state.now
}

// lose notes work that a restart has undone.
func (r *recorder) lose(c *clock, work models.Time) {
	if r.isOn() {
		r.schedule.Operations[r.operations[c.number]].Lost += work
	}
}

func (r *recorder) beginWait(index int32, actual models.Time) {
	if !r.isOn() {
		return
	}
	for len(r.waits) <= int(index) {
		r.waits = append(r.waits, 0)
	}
	r.waits[index] = len(r.schedule.Waits)
	r.schedule.Waits = append(r.schedule.Waits, r.execution(index, r.floor.state.now, actual))
}

func (r *recorder) endWait(index int32) {
	if r.isOn() {
		r.schedule.Waits[r.waits[index]].End = r.floor.state.now
	}
}

// change notes that a unit has gone down or come up.
func (r *recorder) change(c *clock) {
	switch now := r.floor.state.now; {
	case !r.isOn():
	case c.unit.down:
		r.downtimes[c.number] = len(r.schedule.Downtimes)
		r.schedule.Downtimes = append(r.schedule.Downtimes, models.Downtime{Unit: c.number, Start: now})
	default:
		r.schedule.Downtimes[r.downtimes[c.number]].End = now
	}
}

// close ends each downtime that outlasts the run, at the end of its present causes.
func (r *recorder) close() {
	for number := 0; r.isOn() && number < len(r.floor.clocks); number++ {
		if r.floor.state.units[number].down {
			r.schedule.Downtimes[r.downtimes[number]].End = r.floor.downtime.presentEnd(number)
		}
	}
}
