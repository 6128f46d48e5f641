package sim

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// openClocks tell the time on the clocks that run only while a machine is open.
type openClocks struct {
	// cursors follow each of the shop's different hours. Without hours there are none.
	cursors []cursor
	// walksRoutes says that the work left is no plain sum, because of rounded seconds or of waits through closed time.
	walksRoutes bool
	// openDues remembers, by job, its due date on the clock that was last asked for it.
	openDues []openDue
}

type openDue struct {
	due, open models.Time
	cursor    int32 // from 1
}

func (s *State) addCursors() {
	shop, numbers := s.problem.Shop, map[*models.Hours]int32{}
	cursorOf := func(hours *models.Hours) int32 {
		if _, known := numbers[hours]; !known && shop.Hours != nil {
			numbers[hours] = int32(len(s.cursors))
			s.cursors = append(s.cursors, cursor{hours: hours, seconds: cmp.Or(shop.Seconds, hours.Seconds()), repeats: hours.Share() != 0})
		}
		return numbers[hours]
	}
	for number := range s.machines {
		m := &s.machines[number]
		m.cursor = cursorOf(shop.Hours.Machine(number))
		for unit := m.first; unit < m.last; unit++ {
			table := &s.tables[unit]
			s.units[unit].cursor, s.units[unit].timed = cursorOf(table.Hours), table.Hours != nil || !table.Seconds.IsZero()
		}
	}
	s.walksRoutes = !shop.Seconds.IsZero() || shop.Hours != nil && s.has&models.Waits != 0
}

// cursor remembers where some hours stand, so that most questions need no search.
type cursor struct {
	hours   *models.Hours
	seconds models.Seconds
	repeats bool // some shift comes every week
	// From an instant until it closes, the open time is base plus the time since it opens.
	from, opens, closes, base models.Time
	closing                   bool // from is a closing
}

func (c *cursor) at(now models.Time) *cursor {
	if now >= c.closes {
		c.move(now)
	}
	return c
}

func (c *cursor) move(now models.Time) {
	c.from, c.base = now, c.hours.OpenTime(now)
	c.opens, c.closes = c.hours.Next(now)
	c.closing = c.opens > now && c.hours.ClosesAt(now)
}

// openTime returns the open time at any instant.
func (c *cursor) openTime(t models.Time) models.Time {
	if t >= c.from && t < c.closes && c.seconds.IsZero() {
		return c.base + max(0, t-c.opens)
	}
	return c.hours.OpenTime(t)
}

// OpenTime returns an instant on the clock that runs only while a unit of a machine is open. Slack
// and lead times are differences on that clock. Without working hours it is the instant itself.
func (s *State) OpenTime(machine int, t models.Time) models.Time {
	if s.cursors == nil {
		return t
	}
	return s.openTime(machine, t)
}

// OpenNow returns the present instant on that clock.
func (s *State) OpenNow(machine int) models.Time {
	if s.cursors == nil {
		return s.now
	}
	return s.openNow(machine)
}

//go:noinline
func (s *State) openNow(machine int) models.Time {
	return s.cursors[s.machines[machine].cursor].at(s.now).openTime(s.now)
}

func (s *State) openTime(machine int, t models.Time) models.Time {
	return s.cursors[s.machines[machine].cursor].at(s.now).openTime(t)
}

// Hours returns those in which a unit of a machine is open.
func (s *State) Hours(machine int) *models.Hours { return s.problem.Shop.Hours.Machine(machine) }

// commonHours returns the hours that all units share, or nil.
func commonHours(shop *models.Shop) *models.Hours {
	if hours, common := shop.Hours.Shop(); common {
		return hours
	}
	return nil
}

// allowForHours corrects an operation's due date and work left for hours and rounded seconds.
func (s *State) allowForHours(w *Waiting) {
	if s.cursors != nil {
		w.openDue = s.openDue(w)
	}
	if s.walksRoutes {
		w.left = s.leadTime(w)
	}
}

// leadTime returns the open time from an operation's latest start to its job's due date. A wait counts
// only for the open time that it then takes up.
func (s *State) leadTime(w *Waiting) models.Time {
	add, hours := s.problem.Shop.Seconds.Add, s.Hours(int(w.machine))
	t, later := w.due, models.Time(0)
	if t == models.NoDue {
		t, hours = 0, nil
	}
	end := hours.OpenTime(t)
	for _, op := range slices.Backward(s.ops[w.op+1 : s.jobs[w.job].last]) {
		if op.IsWait() {
			t = add(t, -op.Time())
			later = add(end, -hours.OpenTime(t))
		} else {
			later = add(later, op.Time())
			t = min(t, hours.Leave(add(end, -later)))
		}
	}
	return add(later, w.time)
}

func (s *State) openDue(w *Waiting) models.Time {
	for len(s.openDues) <= int(w.job) {
		s.openDues = append(s.openDues, openDue{})
	}
	known, cursor := &s.openDues[w.job], s.machines[w.machine].cursor
	if known.cursor != cursor+1 || known.due != w.due {
		*known = openDue{w.due, s.cursors[cursor].openTime(w.due), cursor + 1}
	}
	return known.open
}
