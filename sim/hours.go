package sim

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Closing and opening are no events. An operation's end is worked out through its unit's hours, and
// an idle unit that is closed asks to be woken when it opens. So long nights and long runs cost nothing.

// cursor remembers where some hours stand, so that most questions need no search.
type cursor struct {
	hours   *models.Hours
	seconds models.Seconds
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

// after returns when so much open time has passed from now on.
func (c *cursor) after(now, length models.Time) models.Time {
	if c.at(now); c.opens <= now && now+length <= c.closes && c.seconds.IsZero() {
		return now + length
	}
	return max(now, c.hours.Reach(c.seconds.Add(c.openTime(now), length)))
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

// chooseByTimetable lets a machine's free units choose, the one whose next known stop is latest first.
func (f *Floor) chooseByTimetable(m *machine) {
	s := &f.state
	if m.last-m.first == 1 {
		if m.free > 0 && len(m.queue) > 0 {
			f.offer(m, int(m.first))
		}
		return
	}
	f.order = f.order[:0]
	for u := m.first; u < m.last; u++ {
		if unit := &s.units[u]; unit.job == idle && !unit.down {
			f.order = append(f.order, u)
		}
	}
	slices.SortStableFunc(f.order, func(a, b int32) int { return cmp.Compare(s.nextStop(b), s.nextStop(a)) })
	for _, u := range f.order {
		if len(m.queue) > 0 {
			f.offer(m, int(u))
		}
	}
}

// nextStop returns when a unit that is up next closes or has an announced outage.
func (s *State) nextStop(number int32) models.Time {
	stop, _ := s.tables[number].Stops.Next(s.now)
	if s.cursors == nil {
		return stop
	}
	c := s.cursors[s.units[number].cursor].at(s.now)
	if c.opens > s.now {
		return s.now
	}
	return min(stop, c.closes)
}

// room is the time that a unit's hours leave it.
type room struct {
	*cursor
	now     models.Time
	seconds models.Seconds
	// admits is the method fits as a value, which is made only once.
	admits func(models.Task) bool
}

// fits reports whether a task may start now, when the unit is open or at its very closing.
func (r *room) fits(task models.Task) bool {
	length := r.seconds.Add(task.Setup, task.Time)
	switch {
	case r.opens > r.now:
		return length == 0
	case task.AtClose == models.Avoid:
		return r.seconds.Add(r.now, length) <= r.closes
	case task.AtClose == models.Pause && r.hours.Share() == 0: // its last shift may end first
		return r.after(r.now, length) < models.Horizon
	}
	return true
}

// task returns what a waiting operation would ask of a unit.
func (s *State) task(unit int, w *Waiting) models.Task {
	return models.Task{Setup: s.SetupTime(unit, w), Time: w.time, AtClose: s.ops[w.op].AtClose()}
}

// offer asks a free unit to choose among the operations that its hours let it start now. If it
// stays idle and others were kept from it, it is woken when it next opens.
func (f *Floor) offer(m *machine, number int) {
	s := &f.state
	table := &s.tables[number]
	if table.Hours == nil {
		f.ask(m, number)
		return
	}
	c, asked, kept := s.cursors[s.units[number].cursor].at(s.now), false, true
	switch open := c.opens <= s.now; {
	case open && !f.avoids && table.Hours.Share() != 0:
		if m.last-m.first == 1 {
			m.plainUntil = c.closes
		}
		f.ask(m, number)
		return
	case open || c.closing && c.from == s.now:
		f.room.cursor, f.room.now, f.room.seconds = c, s.now, table.Seconds
		asked, kept = f.offerWhatFits(m, number)
	}
	if !kept || s.units[number].job != idle {
		return
	}
	again := c.opens
	if again <= s.now {
		again, _ = table.Hours.Next(c.closes)
	}
	if asked {
		again = min(again, f.clocks[number].end)
	}
	f.askAgainAt(number, again)
}

// offerWhatFits reports whether any operation fitted in the unit's room, and whether any did not.
func (f *Floor) offerWhatFits(m *machine, number int) (asked, kept bool) {
	s := &f.state
	if f.isIndexed(m) {
		return f.offerIndexed(m, number, f.room.admits)
	}
	offered := m.putFirst(func(w *Waiting) bool { return f.room.fits(s.task(number, w)) })
	if kept = offered < len(m.queue); offered > 0 {
		f.apply(&f.clocks[number], f.controller.Choose(s, number, m.queue[:offered]), offered)
	}
	return offered > 0, kept
}

// putFirst moves the operations that meet a condition to the start of the queue, and counts them.
func (m *machine) putFirst(meets func(*Waiting) bool) (count int) {
	for i := range m.queue {
		if meets(&m.queue[i]) {
			m.queue[count], m.queue[i] = m.queue[i], m.queue[count]
			count++
		}
	}
	return count
}

// meetsClosing reports whether any operation of a shop with hours meets a closing in some way.
func meetsClosing(shop *models.Shop, way models.AtClose) bool {
	return shop.Hours != nil && slices.ContainsFunc(shop.Jobs, func(j models.Job) bool {
		return slices.ContainsFunc(j.Operations, func(op models.Operation) bool { return op.AtClose() == way })
	})
}
