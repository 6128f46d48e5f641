package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// hours keep a closed unit from choosing, and allow for closed time and for rounded seconds in what is booked.
//
// Closing and opening are no events. An operation's end is worked out through its unit's hours, and
// an idle unit that is closed asks to be woken when it opens. So long nights and long runs cost nothing.
type hours struct {
	floor  *Floor
	avoids bool // some operation must avoid closing
}

type unitHours struct {
	resumeAt models.Time
	cursor   int32
	// timed says that hours or rounded seconds bear on its times.
	timed bool
	// unattended says that its operation runs on through closed time, from resumeAt on.
	unattended bool
}

func newHours(f *Floor) *hours {
	return &hours{f, slices.ContainsFunc(f.initial.ops, func(op models.Operation) bool { return op.AtClose() == models.Avoid })}
}

func (h *hours) begin(p *points) {
	s, initial := &h.floor.state, &h.floor.initial
	s.cursors, s.walksRoutes = append(s.cursors[:0], initial.cursors...), initial.walksRoutes
	if s.cursors != nil {
		p.gates.add(h)
	}
	if s.cursors != nil || s.walksRoutes {
		p.queued.add(h)
		p.setUp.add(h)
		p.worked.add(h)
	}
}

func (h *hours) queued(_ *machine, w *Waiting) { h.floor.state.allowForHours(w) }

func (h *hours) access(c *clock) access {
	s := &h.floor.state
	at := s.cursors[c.unit.cursor].at(s.now)
	switch open := at.opens <= s.now; {
	case at.hours == nil, open && !h.avoids && at.repeats:
		return toAll
	case open || at.closing && at.from == s.now: // what takes no time may start at closing
		return toSome
	}
	return toNone
}

func (h *hours) admits(c *clock, task models.Task) bool {
	s := &h.floor.state
	table := &s.tables[c.number]
	if s.endsBeforeClosing(c.unit, table.Seconds.Add(task.Setup, task.Time)) {
		return true
	}
	alone := models.Timetable{Hours: table.Hours, Seconds: table.Seconds} // outages are events
	lastShiftMayEnd := !s.cursors[c.unit.cursor].repeats
	return alone.Start(s.now, task) == s.now && (!lastShiftMayEnd || alone.Finish(s.now, task) < models.Horizon)
}

// keptIdle has the unit woken when it next opens.
func (h *hours) keptIdle(c *clock, asked bool) {
	s := &h.floor.state
	at := &s.cursors[c.unit.cursor]
	again := at.opens
	if again <= s.now {
		again, _ = at.hours.Next(at.closes)
	}
	if asked {
		again = min(again, c.end)
	}
	h.floor.askAgainAt(c, again)
}

func (h *hours) setUp(c *clock) {
	s, u := &h.floor.state, c.unit
	u.unattended, u.resumeAt = s.ops[s.jobs[u.job].op].AtClose() != models.Pause, s.now
}

// worked books the open time of the work, so that none is left for the floor to book.
func (h *hours) worked(c *clock) {
	s, u := &h.floor.state, c.unit
	switch {
	case !u.timed:
	case u.unattended || !s.tables[c.number].Seconds.IsZero():
		s.account(u, c.number)
	default:
		u.busy, u.since = u.busy+c.actual-u.worked, s.now
	}
}
