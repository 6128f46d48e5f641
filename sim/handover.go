package sim

import "github.com/shopsim/shopsim/models"

// Usually an instant has one event, the end of an operation. Then only two machines can choose: its own and its
// job's next. This file is a shortcut for those instants, which a test holds equal to the long way. It repeats
// complete, advance and apply in one loop, which is some 5% quicker than calling them.

// sequel is what follows from the end of a unit's operation. It is worked out at the start, when no branch waits for it.
type sequel struct {
	// at is the end, or noSequel if that must take the long way.
	at      models.Time
	planned models.Time
	// These describe the job's next operation. After its last, machine is negative.
	time    models.Time
	machine int32
}

const noSequel = -1

// describeNext fills in what a sequel says of the operation after a job's current one.
func (s *State) describeNext(j *job, q *sequel) {
	// This is -1 at the last operation and else 0, without a branch that would be mispredicted for each job.
	last := (j.last - j.op - 2) >> 31
	next := &s.ops[j.op+1+last]
	q.time, q.machine = next.Time(), int32(next.Machine())|last
}

// expect notes that an operation of some planned time ends as the clock says, unless the unit goes down first.
func (c *clock) expect(planned models.Time) {
	at := c.end
	if at >= min(c.change, models.Horizon) {
		at = noSequel
	}
	c.sequel.at, c.sequel.planned = at, planned
}

// handOver runs such instants until another kind comes, or so many have passed. It returns how many are left.
func (f *Floor) handOver(instants uint) uint {
	s := &f.state
	for ; instants > 0 && f.open > 0 && len(f.called) == 0; instants-- {
		now, slot := f.calendar.Peek()
		if uint(slot) >= uint(len(f.clocks)) {
			break
		}
		c := &f.clocks[slot]
		if c.sequel.at != models.Time(now) || !f.calendar.IsAlone(slot, now) {
			break
		}
		s.now = models.Time(now)
		if f.booksEnds {
			f.bookEnd(c.unit, slot)
		} else {
			c.unit.busy += s.now - c.unit.since
		}
		index := c.unit.job
		j := &s.jobs[index]
		c.vacate(s.now)
		f.operations++
		j.left -= c.sequel.planned
		j.op++

		// then is the unit that chooses after c, if any.
		var then *clock
		if uint(c.sequel.machine) >= uint(len(s.machines)) {
			f.deliver(index)
		} else {
			next := &s.machines[c.sequel.machine]
			j.status, j.machine = Queued, next.number
			w := next.extend(c.sequel.time)
			w.describe(j, index, c.sequel.time, s.now)
			if next.free > 0 && next != c.machine {
				then = &f.clocks[next.first]
			}
			if f.detailed || next.long != nil || len(next.queue) == cap(next.queue) {
				f.finishJoining(next, w)
			} else if f.keyer != nil {
				w.key = f.keyer.Key(s, w)
			}
		}

		// If c chooses first and starts something, the calendar is set only once for it.
		stale := c
		switch m := c.machine; {
		case !m.isPlain(s.now) || then != nil && !then.machine.isPlain(s.now):
			if f.call(m); then != nil {
				f.call(then.machine)
			}
			f.reschedule(c)
			f.chooseAll()
			continue
		case len(m.queue) == 0:
			f.reschedule(c)
			c, then = then, nil
		case then != nil && then.number < c.number:
			f.reschedule(c)
			c, then, stale = then, c, nil
		}
		for s.held = 0; c != nil; c, then = then, nil {
			decision := f.controller.Choose(s, c.number, c.machine.queue)
			m := c.machine
			queue, position := m.queue, uint(decision.value)
			if decision.action == startAction && position < uint(len(queue)) {
				w := &queue[position]
				if j := &s.jobs[w.job]; m.offers(j, w) && !f.elaborate && s.now+w.time <= m.plainUntil {
					c.take(w, s.now)
					j.start(c.number, s.now)
					m.count(w, s.now)
					m.remove(queue, w)
					s.describeNext(j, &c.sequel)
					c.expect(c.actual)
					f.reschedule(c)
					continue
				}
			}
			if f.apply(c, decision, len(queue)); c.unit.job == idle {
				if s.held = 0; c == stale {
					f.reschedule(c)
				}
				f.call(c.machine)
			}
		}
	}
	return instants
}

// isPlain reports whether a machine has one unit, which can start anything in a queue that is too short to have an index.
func (m *machine) isPlain(now models.Time) bool {
	return now < m.plainUntil && len(m.queue) < shortQueue-1
}
