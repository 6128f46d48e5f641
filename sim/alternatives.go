package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// alternatives give an operation with several machines one of them, or put it in the queues of all.
type alternatives struct {
	floor  *Floor
	router Router
	// unrouted are the jobs whose machine is chosen when all events of the instant are in.
	unrouted []unrouted
	// putOff counts the first of those, which were found to have to wait for the shop to open.
	putOff int
	// resumeAt is the opening for which those are kept, or Never.
	resumeAt models.Time
}

// jobRoute is where a Queued job stands.
type jobRoute struct {
	// setup is what its operation adds to its machine's expectedSetups.
	setup      models.Time
	unrouted   bool // its machine is yet to be chosen
	everywhere bool // it waits in the queues of all its machines
}

// unrouted carries what orders a job among others, so that a sort reads one slice.
type unrouted struct {
	ready     models.Time // in the shop's open time
	rank, job int32
}

func (a *alternatives) begin(p *points) {
	s := &a.floor.state
	a.router, _ = a.floor.controller.(Router)
	a.unrouted, a.putOff, a.resumeAt, s.routing = a.unrouted[:0], 0, models.Never, EarliestFinish
	if routed, ok := a.floor.controller.(Routed); ok && a.router == nil {
		s.routing = routed.Routing()
	}
	if s.has&models.Alternatives != 0 {
		p.ready.add(a)
		p.queued.add(a)
		p.taken.add(a)
		p.settled.add(a)
		p.rejoined.add(a)
		p.timers.add(a)
	}
}

// rejoined routes anew what is in one queue and should be in all, or the other way round. A state that is copied
// at night, or while a Router thinks, also has jobs that are in no queue yet.
func (a *alternatives) rejoined() {
	s := &a.floor.state
	for index, route := range s.routes {
		j := &s.jobs[index]
		if j.status == Queued && s.ops[j.op].Options() > 1 && (route.unrouted || route.everywhere != (s.routing == FirstFree)) {
			a.leaveQueues(int32(index), noMachine)
			a.routeLater(int32(index))
		}
	}
}

func (a *alternatives) diverts(index int32) bool {
	s := &a.floor.state
	for len(s.routes) <= int(index) {
		s.routes = append(s.routes, jobRoute{})
	}
	j := &s.jobs[index]
	if s.ops[j.op].Options() == 1 || s.routes[index].unrouted { // then its machine has just been chosen
		return false
	}
	j.status = Queued
	a.routeLater(index)
	return true
}

func (a *alternatives) routeLater(index int32) {
	s := &a.floor.state
	j := &s.jobs[index]
	s.routes[index].unrouted, s.routes[index].everywhere = true, false
	a.unrouted = append(a.unrouted, unrouted{commonHours(s.problem.Shop).OpenTime(j.readyAt), j.rank, index})
}

// settled chooses machines in order of readiness and then of rank, so that each choice sees those
// before it. While the whole shop is closed that is put off, since more will be known at opening.
func (a *alternatives) settled() {
	s := &a.floor.state
	if len(a.unrouted) == 0 {
		return
	}
	closed := commonHours(s.problem.Shop) != nil && s.routing != FirstFree && s.cursors[0].at(s.now).opens > s.now
	if !closed {
		a.putOff = 0
	}
	kept, due := a.unrouted[:a.putOff], a.unrouted[a.putOff:]
	if len(due) > 1 {
		slices.SortFunc(due, func(x, y unrouted) int { return cmp.Or(cmp.Compare(x.ready, y.ready), cmp.Compare(x.rank, y.rank)) })
	}
	for _, next := range due {
		if closed && !s.mayTakeNoTime(next.job) {
			kept = append(kept, next)
		} else {
			a.route(next.job)
		}
	}
	a.unrouted, a.putOff = kept, len(kept)
	if len(kept) > 0 {
		a.resumeAt = s.cursors[0].opens
		a.floor.rescheduleTimers()
	}
}

func (a *alternatives) next() models.Time { return a.resumeAt }

func (a *alternatives) fire() {
	if a.resumeAt == a.floor.state.now {
		a.resumeAt = models.Never
	}
}

// mayTakeNoTime reports whether a job's operation might be done at the very instant of closing.
func (s *State) mayTakeNoTime(index int32) bool {
	op := &s.ops[s.jobs[index].op]
	return op.Option(s.bestOption(op, Shortest)).Time == 0
}

// route puts a job back on its path.
func (a *alternatives) route(index int32) {
	f, s := a.floor, &a.floor.state
	j := &s.jobs[index]
	op := &s.ops[j.op]
	if s.routing == FirstFree {
		for option := range op.Options() {
			s.choose(j, option)
			f.ready(j, index)
		}
		s.choose(j, s.bestOption(op, Shortest))
	} else {
		s.choose(j, a.option(index, op))
		f.ready(j, index)
		f.indexes.covers(&s.machines[op.Machine()]) // routing reads the queue's work, perhaps long before a unit chooses
	}
	s.routes[index].unrouted, s.routes[index].everywhere = false, s.routing == FirstFree
}

func (a *alternatives) option(index int32, op *models.Operation) int {
	f, s := a.floor, &a.floor.state
	if a.router == nil {
		return s.bestOption(op, s.routing)
	}
	option := a.router.Route(s, int(index), *op)
	if option < 0 || option >= op.Options() {
		f.err = cmp.Or(f.err, fmt.Errorf("illegal decision: the policy routes an operation to option %d of %d", option, op.Options()))
		return 0
	}
	return option
}

// choose puts a job's current operation on one of its machines.
func (s *State) choose(j *job, option int) {
	op := &s.ops[j.op]
	j.left -= op.Time()
	*op = op.On(option)
	j.left += op.Time()
}

func (a *alternatives) queued(m *machine, w *Waiting) { a.floor.state.expectSetup(m, w) }

func (a *alternatives) taken(c *clock, w *Waiting) {
	s, index := &a.floor.state, w.job
	route, j := &s.routes[index], &s.jobs[index]
	if route.everywhere {
		a.leaveQueues(index, int(c.machine.number))
		s.choose(j, s.ops[j.op].OptionOn(int(c.machine.number)))
	}
	c.machine.setups -= route.setup
	*route = jobRoute{}
}

const noMachine = -1

// leaveQueues takes a job out of every queue that it is in, but for one machine's.
func (a *alternatives) leaveQueues(index int32, but int) {
	s := &a.floor.state
	op := &s.ops[s.jobs[index].op]
	for option := range op.Options() {
		number := op.Option(option).Machine
		if number == but {
			continue
		}
		m := &s.machines[number]
		if position := m.positionOf(index); position >= 0 {
			a.leaveQueue(m, position)
		}
	}
}

func (a *alternatives) leaveQueue(m *machine, position int) {
	s := &a.floor.state
	route := &s.routes[m.queue[position].job]
	m.setups, route.setup = m.setups-route.setup, 0
	if m.long != nil {
		m.long.leave(s, m, position)
	}
	m.remove(position)
}

// withdrawFrom has the work that waits at a machine routed anew, if the routing allows for breakdowns.
func (a *alternatives) withdrawFrom(m *machine) {
	s := &a.floor.state
	if s.has&models.Alternatives == 0 || a.router != nil || s.routing != EarliestFinish && s.routing != LeastWork {
		return
	}
	for i := len(m.queue) - 1; i >= 0; i-- {
		if s.ops[m.queue[i].op].Options() > 1 {
			a.routeLater(m.queue[i].job)
			a.leaveQueue(m, i)
		}
	}
}
