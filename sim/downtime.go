package sim

import "github.com/shopsim/shopsim/models"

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

// resetClock sets a unit's hidden side from what is known of it.
func (f *Floor) resetClock(number int) {
	s := &f.state
	u, c := &s.units[number], &f.clocks[number]
	c.number, c.unit, c.machine, c.end, c.change = number, u, &s.machines[u.machine], models.Never, models.Never
	c.sequel.at = noSequel
	p := &c.failure
	*p = failure{next: models.Never, seconds: s.tables[number].Seconds}
	model := s.problem.FailuresOf(int(u.machine))
	fails := f.future.sampled && model.Occur()
	if !fails && !u.down && s.tables[number].Stops.IsZero() && f.unannounced[number].IsZero() {
		return
	}
	if f.future.sampled {
		p.draws = f.future.units.At(f.streams.machines[u.machine]).At(number - int(s.machines[u.machine].first))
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
	if down, _, next := f.outlook(number); down == u.down {
		c.change = next
	} else {
		c.change = s.now
	}
	f.reschedule(c)
}

// outlook returns whether a unit is down now, whether for an unannounced reason, and when that
// may next change. A failure on the busy clock counts only if the unit is working.
func (f *Floor) outlook(number int) (down, broken bool, next models.Time) {
	s := &f.state
	u, p, table := &s.units[number], &f.clocks[number].failure, &s.tables[number]
	next = models.Never
	covers := func(start, end models.Time) bool {
		if start > s.now {
			end = start
		}
		next = min(next, end)
		return start <= s.now
	}
	broken = p.repairEnd > s.now && covers(s.now, p.repairEnd)
	broken = covers(f.unannounced[number].Next(s.now)) || broken
	down = covers(table.Stops.Next(s.now)) || broken
	switch {
	case !p.onBusyClock:
		next = min(next, table.Hours.Reach(p.next))
	case u.job != idle && !down:
		next = min(next, after(table, table.Hours, u.since, table.Seconds.Add(p.next, -u.busy)))
	}
	return down, broken, next
}

// readBusyClock moves a unit's next change when it starts or stops working.
func (f *Floor) readBusyClock(number int) {
	_, _, f.clocks[number].change = f.outlook(number)
}

// change takes a unit down or brings it up, as its failures and outages say.
func (f *Floor) change(number int) {
	s := &f.state
	u, c := &s.units[number], &f.clocks[number]
	model := s.problem.FailuresOf(int(u.machine))
	since := u.since
	s.account(u, number)
	failed := f.failIfDue(number, model)
	if u.job != idle && !u.down && model.Restart {
		// Even a repair of no length interrupts.
		if down, _, _ := f.outlook(number); down || failed {
			f.loseWork(u, c)
		}
	}
	down, broken, next := f.outlook(number)
	c.change = next
	if broken != u.broken {
		u.broken = broken
		if broken {
			u.brokenAt = s.now
			f.note(Failure, idle, number)
			f.withdrawFrom(u.machine)
		} else {
			f.note(Repair, idle, number)
		}
	}
	switch {
	case down != u.down:
		f.setDown(number, down)
	case u.job == idle && !down:
		u.since = since
	}
	switch {
	case down:
		c.end = models.Never
	case u.job != idle:
		c.end = f.endOfWork(number)
	}
}

func (f *Floor) failIfDue(number int, model *models.Failures) bool {
	u, p, table, now := &f.state.units[number], &f.clocks[number].failure, &f.state.tables[number], f.state.now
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
func (f *Floor) loseWork(u *unit, c *clock) {
	lost := u.worked
	if u.worked >= u.setup {
		lost -= u.setup
		u.lostAttempt = max(u.lostAttempt, lost)
	}
	if u.worked -= lost; f.options.Record {
		f.schedule.Operations[c.record].Lost += lost
	}
}

func (f *Floor) setDown(number int, down bool) {
	u := &f.state.units[number]
	if u.down = down; !down && u.unattended {
		u.resumeAt, _ = f.state.tables[number].Hours.Next(f.state.now)
	}
	if m := &f.state.machines[u.machine]; u.job == idle && down {
		m.free--
	} else if u.job == idle {
		m.free++
		f.call(m)
	}
	if f.options.Record {
		f.recordDowntime(number)
	}
}

func (f *Floor) recordDowntime(number int) {
	c, now := &f.clocks[number], f.state.now
	if f.state.units[number].down {
		c.spell = len(f.schedule.Downtimes)
		f.schedule.Downtimes = append(f.schedule.Downtimes, models.Downtime{Unit: number, Start: now})
	} else {
		f.schedule.Downtimes[c.spell].End = now
	}
}

// recordLastDowntime closes the downtime that outlasts the run, at the end of its present causes.
func (f *Floor) recordLastDowntime(number int) {
	c := &f.clocks[number]
	end := max(f.state.now, c.failure.repairEnd)
	end = f.state.tables[number].Stops.Up(f.unannounced[number].Up(end))
	if end >= models.Horizon {
		end = f.state.now
	}
	f.schedule.Downtimes[c.spell].End = end
}
