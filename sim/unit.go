package sim

import "github.com/shopsim/shopsim/models"

// UnitState describes a unit.
type UnitState struct {
	Job    int // negative if it has none
	Down   bool
	Since  models.Time // when it last started, finished, went down or came up
	Worked models.Time // on its present attempt at an operation, after the setup
	Busy   models.Time // how much open time it has worked so far, setups included
	// Deprecated: Idled is Downtime under a misleading name.
	Idled models.Time
	// Downtime is how much open time it has been down so far.
	Downtime models.Time
	// Closed says that it is outside its working hours. That is not Down.
	Closed bool
	// Family is what it is set up for, once SetupLeft has passed.
	Family    models.Family
	SetupLeft models.Time
}

// Unit describes the unit with the given number.
func (s *State) Unit(number int) UnitState {
	u := s.units[number]
	since := u.since
	s.account(&u, number)
	state := UnitState{Job: int(u.job), Down: u.down, Since: since, Worked: u.worked, Busy: u.busy, Idled: u.downtime, Downtime: u.downtime, Family: u.family}
	if u.job != idle {
		state.SetupLeft = max(0, u.setup-u.worked)
	}
	state.Worked = max(0, u.worked-u.setup)
	state.Closed = s.cursors != nil && s.cursors[u.cursor].at(s.now).opens > s.now
	return state
}

// Timetable returns a unit's hours and announced outages. It must not be changed.
func (s *State) Timetable(unit int) *models.Timetable { return &s.tables[unit] }

// SetupTime returns how long a unit would take to set up for a waiting operation.
func (s *State) SetupTime(unit int, w *Waiting) models.Time {
	u := &s.units[unit]
	return s.problem.Shop.Setups.Time(int(u.machine), u.family, s.ops[w.op].Family())
}

// account books the time since a unit's last change. u may be a copy.
func (s *State) account(u *unit, number int) {
	switch {
	case u.timed:
		s.accountTimed(u, number)
	case u.down:
		u.downtime += s.now - u.since
	case u.job != idle:
		u.busy += s.now - u.since
		u.worked += s.now - u.since
	}
	u.since = s.now
}

func (s *State) accountTimed(u *unit, number int) {
	if !u.down && u.job == idle {
		return
	}
	table := &s.tables[number]
	add := table.Seconds.Add
	open := add(table.Hours.OpenTime(s.now), -table.Hours.OpenTime(u.since))
	switch {
	case u.down:
		u.downtime = add(u.downtime, open)
	case u.unattended:
		u.busy, u.worked = add(u.busy, open), add(u.worked, max(0, add(s.now, -max(u.since, u.resumeAt))))
	default:
		u.busy, u.worked = add(u.busy, open), add(u.worked, open)
	}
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
