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
	state := UnitState{
		Job: int(u.job), Down: u.down, Since: since, Worked: max(0, u.worked-u.setup), Busy: u.busy,
		Idled: u.downtime, Downtime: u.downtime, Family: u.family,
	}
	if u.job != idle {
		state.SetupLeft = max(0, u.setup-u.worked)
	}
	state.Closed = s.cursors != nil && s.cursors[u.cursor].at(s.now).opens > s.now
	return state
}

// Timetable returns a unit's hours and announced outages. It must not be changed.
func (s *State) Timetable(unit int) *models.Timetable { return &s.tables[unit] }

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
