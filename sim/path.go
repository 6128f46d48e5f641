package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Every operation takes this one path: it becomes ready, queues, is taken, set up and worked, and its job is handed on.

// ready puts a job in the queue of its current step's machine, or delivers a job that has no step left.
func (f *Floor) ready(j *job, index int32) {
	if j.op == j.last {
		f.deliver(index)
		return
	}
	for at := f.points.ready.first; at != nil; at = at.next {
		if at.feature.diverts(index) {
			return
		}
	}
	s := &f.state
	op := &s.ops[j.op]
	m := &s.machines[op.Machine()]
	j.status = Queued
	w := m.extend(op.Time())
	w.describe(j, index, m.number, op.Time(), j.readyAt)
	f.round.call(m)
	if f.points.queued.first != nil || m.long != nil || len(m.queue) == cap(m.queue) {
		f.join(m, w)
	} else {
		f.key(w)
	}
}

// join is the rest of joining a queue. Standing apart, it lets ready keep its values in registers.
func (f *Floor) join(m *machine, w *Waiting) {
	for at := f.points.queued.first; at != nil; at = at.next {
		at.feature.queued(m, w)
	}
	f.key(w)
	if m.long != nil {
		m.long.join(&f.state, m)
	}
	if len(m.queue) == cap(m.queue) {
		m.queue = slices.Grow(m.queue, len(m.queue))
	}
}

func (f *Floor) key(w *Waiting) {
	if f.keyer != nil {
		w.key = f.keyer.Key(&f.state, w)
	}
}

// start carries out a unit's decision on the first operations of its queue. It takes one, sets up for it, and begins work.
func (f *Floor) start(c *clock, decision Decision, offered int) {
	s, u, m, position := &f.state, c.unit, c.machine, int(decision.value)
	if decision.action != startAction || uint(position) >= uint(offered) {
		f.leaveIdle(c, decision, offered)
		return
	}
	w := &m.queue[position]
	j := &s.jobs[w.job]
	if j.status != Queued || j.op != w.op || w.machine != m.number {
		f.illegal(c.number, "starts an operation that is not waiting there; the queue must not be changed")
		return
	}
	u.job, u.since, u.worked, u.lostAttempt, c.actual = w.job, s.now, 0, 0, w.time
	m.free--
	c.take(j, s.now)
	for at := f.points.taken.first; at != nil; at = at.next {
		at.feature.taken(c, w)
	}
	if m.long != nil {
		m.long.leave(s, m, position)
	}
	m.remove(position)
	for at := f.points.setUp.first; at != nil; at = at.next {
		at.feature.setUp(c)
	}
	c.end = s.endOfWork(u, c.number, c.actual)
	f.reschedule(c)
}

// take puts a job on the unit.
func (c *clock) take(j *job, now models.Time) {
	j.status, j.unit = Started, int32(c.number)
	j.begin(now)
	c.machine.started++
	c.machine.waited += float64(now - j.readyAt)
}

// finish ends a unit's work, frees it, and hands its job on. An idle unit has only ended its waiting.
func (f *Floor) finish(c *clock) {
	c.end = models.Never
	if c.unit.job == idle {
		return
	}
	for at := f.points.worked.first; at != nil; at = at.next {
		at.feature.worked(c)
	}
	u, now := c.unit, f.state.now
	index := u.job
	u.job, u.busy, u.since = idle, u.busy+now-u.since, now
	c.machine.free++
	f.round.call(c.machine)
	f.ready(f.handOn(index), index)
}

// handOn moves a job past a step that has ended.
func (f *Floor) handOn(index int32) *job {
	j := &f.state.jobs[index]
	j.left -= f.state.ops[j.op].Time()
	j.op, j.readyAt = j.op+1, f.state.now
	f.operations++
	return j
}

// deliver books a job that is done.
func (f *Floor) deliver(index int32) {
	s := &f.state
	j := &s.jobs[index]
	j.status, j.Finish = Done, s.now
	delivery := models.Delivery{
		Release: j.Release, Due: j.Due, Start: j.Start, Finish: j.Finish, Work: j.Work, Weight: j.Weight,
		Holding: j.Holding, FirstHolding: j.FirstHolding, Deferred: j.Deferred,
	}
	switch {
	case j.component:
		s.totals.AddComponent(delivery)
		f.open--
	case j.measured:
		s.totals.Add(&delivery)
		f.open--
	}
	for at := f.points.delivered.first; at != nil; at = at.next {
		at.feature.delivered(index)
	}
}
