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

// offer asks a free unit to choose among the operations that its hours let it start now. If it
// stays idle and others were kept from it, it is woken when it next opens.
func (f *Floor) offer(m *machine, number int) {
	s := &f.state
	table := &s.tables[number]
	if table.Hours == nil {
		f.ask(m, number, m.queue)
		return
	}
	c, offered := s.cursors[s.units[number].cursor].at(s.now), len(m.queue)
	length := func(w *Waiting) models.Time { return table.Seconds.Add(s.SetupTime(number, w), w.time) }
	switch {
	case c.opens > s.now && c.closing && c.from == s.now:
		offered = m.putFirst(func(w *Waiting) bool { return w.time == 0 && length(w) == 0 })
	case c.opens > s.now:
		offered = 0
	case f.avoids || table.Hours.Share() == 0:
		offered = m.putFirst(func(w *Waiting) bool {
			switch s.ops[w.op].AtClose() {
			case models.Avoid:
				return table.Seconds.Add(s.now, length(w)) <= c.closes
			case models.Pause: // its last shift may end first
				return c.after(s.now, length(w)) < models.Horizon
			case models.Continue:
			}
			return true
		})
	case m.last-m.first == 1:
		m.plainUntil = c.closes
	}
	kept, again := offered < len(m.queue), models.Never
	if offered > 0 {
		f.ask(m, number, m.queue[:offered])
		again = f.clocks[number].end
	}
	if kept && s.units[number].job == idle {
		opens := c.opens
		if opens <= s.now {
			opens, _ = table.Hours.Next(c.closes)
		}
		f.askAgainAt(number, min(again, opens))
	}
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
