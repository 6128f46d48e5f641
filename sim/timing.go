package sim

import "github.com/shopsim/shopsim/models"

// This file says when work ends: actually, and as a controller may expect. Both go by the unit's [models.Timetable].

// endOfWork returns when a unit ends an operation of some actual time, if it stays up. Its time must be booked up to now.
func (s *State) endOfWork(u *unit, number int, actual models.Time) models.Time {
	if !u.timed {
		return s.now + actual - u.worked
	}
	return s.endByTimetable(u, number, actual)
}

func (s *State) endByTimetable(u *unit, number int, actual models.Time) models.Time {
	table := &s.tables[number]
	from, left := s.now, models.Task{Time: table.Seconds.Add(actual, -u.worked)}
	if u.unattended {
		from, left.AtClose = max(from, u.resumeAt), models.Continue
	} else if s.endsBeforeClosing(u, left.Time) {
		return from + left.Time
	}
	alone := models.Timetable{Hours: table.Hours, Seconds: table.Seconds} // outages are events
	return alone.Finish(from, left)
}

// endsBeforeClosing spares most operations a search of their unit's hours. It is false where sums are rounded.
func (s *State) endsBeforeClosing(u *unit, length models.Time) bool {
	if s.cursors == nil {
		return false
	}
	c := s.cursors[u.cursor].at(s.now)
	return c.opens <= s.now && s.now+length <= c.closes && c.seconds.IsZero()
}

// FreeAt estimates when a unit will have finished its operation or, if it has none, will be up.
// It uses the planned time, the unit's timetable and the median of what is left of a repair.
// An operation that has overrun is expected to end at once.
func (s *State) FreeAt(number int) models.Time {
	u, table := &s.units[number], &s.tables[number]
	t := s.now
	if u.broken {
		t = s.repairEnd(number, 0.5)
	}
	switch {
	case u.job == idle && table.Stops.IsZero():
		return t
	case u.job == idle:
		return table.Stops.Up(t)
	case !u.down && table.IsZero():
		return max(t, u.since+u.setup+s.ops[s.jobs[u.job].op].Time()-u.worked)
	}
	return s.finishFrom(number, t, s.ops[s.jobs[u.job].op].Time())
}

// FreeAtIf is FreeAt for a sampled future, in which the unit's operation takes some working time in all,
// and its repair lasts to a quantile of what may be left. Each is passed over where there is none.
func (s *State) FreeAtIf(number int, time models.Time, repairQuantile float64) models.Time {
	u, t := &s.units[number], s.now
	if u.broken {
		t = s.repairEnd(number, repairQuantile)
	}
	if u.job == idle {
		return s.tables[number].Stops.Up(t)
	}
	return s.finishFrom(number, t, time)
}

// finishFrom returns when a unit ends its operation, which takes some time, if it can go on from an instant.
func (s *State) finishFrom(number int, from, time models.Time) models.Time {
	u, table := s.units[number], &s.tables[number]
	s.account(&u, number)
	op := s.ops[s.jobs[u.job].op]
	whole := models.Task{Setup: u.setup, Time: time, AtClose: op.AtClose(), Restart: s.problem.FailuresOf(int(u.machine)).Restart}
	left := models.Task{
		Setup: max(0, table.Seconds.Add(u.setup, -u.worked)), AtClose: whole.AtClose,
		Time: max(0, min(whole.Time, table.Seconds.Add(table.Seconds.Add(u.setup, whole.Time), -u.worked))),
	}
	stop, _ := table.Stops.Next(from)
	resume := func(t models.Time) models.Time { return table.Start(t, models.Task{Time: 1}) }
	if from = max(from, u.resumeAt); u.down || !u.unattended && whole.Time+whole.Setup > 0 {
		from = resume(from)
	}
	end := table.Finish(from, left)
	if !whole.Restart || end <= stop || left.Setup+left.Time == 0 {
		return end
	}
	if left.Setup == 0 || table.Finish(from, models.Task{Time: left.Setup, AtClose: whole.AtClose}) <= stop {
		whole.Setup = 0
	}
	return table.Finish(resume(max(from, stop)), whole)
}

// repairEnd returns the end at a given quantile of the repair in progress. Where failures give
// no distribution, as at an unannounced outage, it supposes one mean operation time more.
func (s *State) repairEnd(number int, quantile float64) models.Time {
	u, table := &s.units[number], &s.tables[number]
	failures := s.problem.FailuresOf(int(u.machine))
	hours := repairHours(table, failures)
	if failures.Occur() {
		repair, lasted := failures.Repair.Variate(), hours.OpenTime(s.now)-hours.OpenTime(u.brokenAt)
		if length := repair.Beyond(lasted, quantile); length > lasted {
			return after(table, hours, u.brokenAt, length)
		}
	}
	return after(table, hours, s.now, max(1, s.meanTime))
}

// repairHours returns the hours in which a unit's repairs go on.
func repairHours(table *models.Timetable, failures *models.Failures) *models.Hours {
	if failures.RepairWhenClosed {
		return nil
	}
	return table.Hours
}

// after returns when so much of some hours has passed since an instant.
func after(table *models.Timetable, hours *models.Hours, from, length models.Time) models.Time {
	return max(from, hours.Reach(table.Seconds.Add(hours.OpenTime(from), length)))
}
