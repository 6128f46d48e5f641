package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// This file takes a job from the end of one step to the queue of the next.

func (f *Floor) complete(c *clock) {
	s := &f.state
	if f.booksEnds {
		f.bookEnd(c.unit, c.number)
	} else {
		c.unit.busy += s.now - c.unit.since
	}
	index := c.unit.job
	c.vacate(s.now)
	f.operations++
	j := &s.jobs[index]
	j.left -= s.ops[j.op].Time()
	j.op++
	f.advance(j, index)
}

func (c *clock) vacate(now models.Time) {
	c.end, c.sequel.at = models.Never, noSequel
	c.unit.since, c.unit.job = now, idle
	c.machine.free++
}

// bookEnd adds an operation that ends to its unit's time, to the record and to the events.
func (f *Floor) bookEnd(u *unit, number int) {
	s := &f.state
	switch {
	case !u.timed:
		u.busy += s.now - u.since
	case u.unattended || !s.tables[number].Seconds.IsZero():
		s.account(u, number)
	default:
		u.busy += f.clocks[number].actual - u.worked
	}
	if f.options.Record {
		f.schedule.Operations[f.clocks[number].record].End = s.now
	}
	f.note(Completion, int(u.job), number)
}

// advance puts a job in the queue of its current operation, or delivers it.
func (f *Floor) advance(j *job, index int32) {
	s := &f.state
	if j.op == j.last {
		f.deliver(index)
		return
	}
	if f.routed && f.divert(index) {
		return
	}
	op := &s.ops[j.op]
	m := &s.machines[op.Machine()]
	j.status, j.machine = Queued, m.number
	w := m.extend(op.Time())
	w.describe(j, index, op.Time(), s.now)
	f.call(m)
	switch {
	case f.detailed || m.long != nil || len(m.queue) == cap(m.queue):
		f.finishJoining(m, w)
	case f.keyer != nil:
		w.key = f.keyer.Key(s, w)
	}
}

// extend adds an operation to the queue, which is yet to be described.
func (m *machine) extend(time models.Time) *Waiting {
	m.queue, m.work = m.queue[:len(m.queue)+1], m.work+time
	return &m.queue[len(m.queue)-1]
}

// finishJoining stands apart from advance, which then keeps its values in registers.
func (f *Floor) finishJoining(m *machine, w *Waiting) {
	s := &f.state
	if f.detailed {
		if detail := &s.details[w.job]; detail.unrouted {
			w.ready = detail.readyAt
		}
		if s.detail(w); f.routed {
			s.expectSetup(m, w)
		}
	}
	if f.keyer != nil {
		w.key = f.keyer.Key(s, w)
	}
	if m.long != nil {
		s.joinIndex(m)
	} else if f.routed && len(m.queue) >= longQueue {
		f.updateIndex(m) // routing reads the queue's work, perhaps long before a unit chooses
	}
	if len(m.queue) == cap(m.queue) {
		m.queue = slices.Grow(m.queue, len(m.queue))
	}
}

func (f *Floor) deliver(index int32) {
	j := &f.state.jobs[index]
	j.status, j.Finish = Done, f.state.now
	switch delivery := j.delivery(); {
	case j.component:
		f.state.totals.AddComponent(delivery)
		f.open--
	case j.measured:
		f.state.totals.Add(&delivery)
		f.open--
	}
	if f.routes.followers != nil {
		f.unblock(index)
	}
	if f.stream.arrivals != nil {
		f.stream.vacate(index, f.observer != nil)
	}
}
