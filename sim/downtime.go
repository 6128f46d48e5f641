package sim

import "github.com/shopsim/shopsim/models"

// downtime takes units down and brings them up, for failures and outages.
type downtime struct {
	floor *Floor
	// By unit.
	failures    []failure
	unannounced []models.Stops
}

type unitDowntime struct {
	lostAttempt models.Time // the longest attempt at its operation that a restart undid
	brokenAt    models.Time
	repairedAt  models.Time // on the failure clock
	downtime    models.Time // open time spent down, before since
	down        bool
	broken      bool // down for a reason that was not announced
}

func newDowntime(f *Floor) *downtime {
	return &downtime{f, make([]failure, len(f.clocks)), models.UnitStops(f.initial.problem.Shop, f.options.Unannounced)}
}

func (d *downtime) begin(p *points) {
	onBusyClock := false
	for number := range d.failures {
		d.reset(&d.floor.clocks[number])
		onBusyClock = onBusyClock || d.failures[number].onBusyClock
	}
	if onBusyClock {
		p.setUp.add(d)
		p.worked.add(d)
	}
}

// setUp starts a unit's busy clock.
func (d *downtime) setUp(c *clock) {
	if d.failures[c.number].onBusyClock {
		_, _, c.change = d.outlook(c, true)
	}
}

// worked stops that clock, unless the unit fails at this very instant.
func (d *downtime) worked(c *clock) {
	if d.failures[c.number].onBusyClock && c.change != d.floor.state.now {
		_, _, c.change = d.outlook(c, false)
	}
}

// failure is one unit's alternation of up times and repairs. On the calendar clock it runs
// regardless of outages and of the policy.
type failure struct {
	onBusyClock bool
	draws       Seed
	drawn       int
	seconds     models.Seconds
	// next is when the unit fails, on its failure clock: open time, or its own working time.
	next      models.Time
	repairEnd models.Time
}

func (p *failure) draw(spell models.Spell, seen models.Time) models.Time {
	variate := spell.Variate()
	p.drawn++
	return variate.Beyond(seen, p.draws.At(p.drawn).Uniform())
}

// planFailure draws the up time that began at from and has lasted for age.
func (p *failure) planFailure(model *models.Failures, from, age models.Time) {
	p.next = p.seconds.Add(from, max(age+1, p.draw(model.Up, age)))
}

// reset draws a unit's failures anew, given what is known of it.
func (d *downtime) reset(c *clock) {
	f, s := d.floor, &d.floor.state
	u, number, p := c.unit, c.number, &d.failures[c.number]
	*p = failure{next: models.Never, seconds: s.tables[number].Seconds}
	model := s.problem.FailuresOf(int(u.machine))
	fails := f.future.sampled && model.Occur()
	if !fails && !u.down && s.tables[number].Stops.IsZero() && d.unannounced[number].IsZero() {
		return
	}
	if f.future.sampled {
		p.draws = f.future.units.At(f.streams.machines[u.machine]).At(number - int(c.machine.first))
	}
	if u.broken {
		quantile := 0.5
		if f.future.sampled {
			quantile = p.draws.At(0).Uniform()
		}
		p.repairEnd = s.repairEnd(number, quantile)
	}
	if fails {
		p.onBusyClock = model.BusyClock
		hours := s.tables[number].Hours
		switch {
		case p.onBusyClock:
			p.planFailure(model, u.repairedAt, s.Unit(number).Busy-u.repairedAt)
		case u.broken:
			p.planFailure(model, hours.OpenTime(p.repairEnd), 0)
		default:
			p.planFailure(model, u.repairedAt, hours.OpenTime(s.now)-u.repairedAt)
		}
	}
	down, _, next := d.outlook(c, u.job != idle)
	if down != u.down {
		next = s.now
	}
	c.change = next
	f.reschedule(c)
}

// outlook returns whether a unit is down now, whether for an unannounced reason, and when that
// may next change. A failure on the busy clock counts only if the unit is working.
func (d *downtime) outlook(c *clock, working bool) (down, broken bool, next models.Time) {
	s, u, number := &d.floor.state, c.unit, c.number
	p, table := &d.failures[number], &s.tables[number]
	next = models.Never
	covers := func(start, end models.Time) bool {
		if start > s.now {
			end = start
		}
		next = min(next, end)
		return start <= s.now
	}
	broken = p.repairEnd > s.now && covers(s.now, p.repairEnd)
	broken = covers(d.unannounced[number].Next(s.now)) || broken
	down = covers(table.Stops.Next(s.now)) || broken
	switch {
	case !p.onBusyClock:
		next = min(next, table.Hours.Reach(p.next))
	case working && !down:
		next = min(next, after(table, table.Hours, u.since, table.Seconds.Add(p.next, -u.busy)))
	}
	return down, broken, next
}

// change takes a unit down or brings it up, as its failures and outages say.
func (d *downtime) change(c *clock) {
	f, s, u := d.floor, &d.floor.state, c.unit
	model, since := s.problem.FailuresOf(int(u.machine)), u.since
	s.account(u, c.number)
	failed := d.failIfDue(c, model)
	down, broken, next := d.outlook(c, u.job != idle)
	c.change = next
	if u.job != idle && !u.down && model.Restart && (down || failed) { // even a repair of no length interrupts
		d.loseWork(c)
	}
	switch {
	case broken && !u.broken:
		u.broken, u.brokenAt = true, s.now
		f.events.note(Failure, idle, c.number)
		f.alternatives.withdrawFrom(c.machine)
	case u.broken && !broken:
		u.broken = false
		f.events.note(Repair, idle, c.number)
	}
	switch {
	case down != u.down:
		d.setDown(c, down)
	case u.isFree():
		u.since = since
	}
	switch {
	case down:
		c.end = models.Never
	case u.job != idle:
		c.end = s.endOfWork(u, c.number, c.actual)
	}
}

func (d *downtime) failIfDue(c *clock, model *models.Failures) bool {
	u, p, table, now := c.unit, &d.failures[c.number], &d.floor.state.tables[c.number], d.floor.state.now
	reading := table.Hours.OpenTime(now)
	if p.onBusyClock {
		reading = u.busy
	}
	failed := reading >= p.next
	if failed {
		p.repairEnd = after(table, repairHours(table, model), now, p.draw(model.Repair, 0))
		if p.onBusyClock {
			u.repairedAt = reading
			p.planFailure(model, reading, 0)
		} else {
			p.planFailure(model, table.Hours.OpenTime(p.repairEnd), 0)
		}
	}
	if !p.onBusyClock && p.repairEnd == now {
		u.repairedAt = reading
	}
	return failed
}

// loseWork undoes the setup or the work that is under way. A finished setup stays.
func (d *downtime) loseWork(c *clock) {
	u := c.unit
	lost := u.worked
	if u.worked >= u.setup {
		lost -= u.setup
		u.lostAttempt = max(u.lostAttempt, lost)
	}
	u.worked -= lost
	d.floor.recorder.lose(c, lost)
}

func (d *downtime) setDown(c *clock, down bool) {
	f, u := d.floor, c.unit
	u.down = down
	if !down && u.unattended {
		u.resumeAt, _ = f.state.tables[c.number].Hours.Next(f.state.now)
	}
	switch {
	case u.job != idle:
	case down:
		c.machine.free--
	default:
		c.machine.free++
		f.round.call(c.machine)
	}
	f.recorder.change(c)
}

// presentEnd returns when the present causes of a unit's downtime end, or now if they never do.
func (d *downtime) presentEnd(number int) models.Time {
	s := &d.floor.state
	end := s.tables[number].Stops.Up(d.unannounced[number].Up(max(s.now, d.failures[number].repairEnd)))
	if end >= models.Horizon {
		return s.now
	}
	return end
}
