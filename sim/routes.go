package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// routes is what a floor keeps for alternatives, waits and assemblies.
type routes struct {
	// unrouted are the jobs whose machine is chosen when all events of the instant are in.
	unrouted []unrouted
	// putOff counts the first of those, which were found to have to wait for the shop to open.
	putOff int
	// resumeAt is the opening for which some of those are kept, or Never.
	resumeAt models.Time
	// waits has the actual end of each wait under way.
	waits releases
	// records has, by job, the place in the schedule of its wait.
	records []int
	// followers has, by job, those that wait for it. It is nil without assemblies.
	followers [][]int32
}

// unrouted carries what orders a job among others, so that a sort reads one slice.
type unrouted struct {
	ready     models.Time // in the shop's open time
	rank, job int32
}

func (r *routes) clear() {
	r.unrouted, r.putOff, r.waits, r.resumeAt = r.unrouted[:0], 0, r.waits[:0], models.Never
}

// divert takes a job whose step is a wait or has several machines, and reports whether it did.
func (f *Floor) divert(index int32) bool {
	s := &f.state
	switch op := &s.ops[s.jobs[index].op]; {
	case op.IsWait():
		s.delay(index, s.now)
		f.planWait(index)
	case op.Options() > 1 && !s.details[index].unrouted: // else routeAll has just chosen
		s.jobs[index].status, s.details[index].readyAt = Queued, s.now
		f.routeLater(index)
	default:
		return false
	}
	return true
}

func (f *Floor) routeLater(index int32) {
	s := &f.state
	ready := commonHours(s.problem.Shop).OpenTime(s.details[index].readyAt)
	s.details[index].unrouted, f.routes.unrouted = true, append(f.routes.unrouted, unrouted{ready, s.jobs[index].rank, index})
}

// routeAll chooses machines in order of readiness and then of rank, so that each choice sees those
// before it. While the whole shop is closed that is put off, since more will be known at opening.
func (f *Floor) routeAll() {
	s := &f.state
	if len(f.routes.unrouted) == 0 {
		return
	}
	closed := commonHours(s.problem.Shop) != nil && s.routing != FirstFree && s.cursors[0].at(s.now).opens > s.now
	if !closed {
		f.routes.putOff = 0
	}
	kept, due := f.routes.unrouted[:f.routes.putOff], f.routes.unrouted[f.routes.putOff:]
	if len(due) > 1 {
		slices.SortFunc(due, func(a, b unrouted) int { return cmp.Or(cmp.Compare(a.ready, b.ready), cmp.Compare(a.rank, b.rank)) })
	}
	for i, next := range due {
		if i%fetchedTogether == 0 && i+fetchedTogether <= len(due) {
			f.fetchOptions(due[i : i+fetchedTogether])
		}
		index := next.job
		switch {
		case closed && !s.mayTakeNoTime(index):
			kept = append(kept, next)
			continue
		case s.routing == FirstFree:
			f.enqueueEverywhere(index)
		default:
			s.choose(index, f.route(index))
			f.advance(&s.jobs[index], index)
		}
		s.details[index].unrouted = false
	}
	if f.routes.unrouted, f.routes.putOff = kept, len(kept); len(kept) > 0 {
		f.routes.resumeAt = s.cursors[0].opens
		f.planAdmission()
	}
}

// mayTakeNoTime reports whether a job's operation might be done at the very instant of closing.
func (s *State) mayTakeNoTime(index int32) bool {
	op := &s.ops[s.jobs[index].op]
	return op.Option(s.bestOption(op, Shortest)).Time == 0
}

func (f *Floor) enqueueEverywhere(index int32) {
	s := &f.state
	j := &s.jobs[index]
	for option := range s.ops[j.op].Options() {
		s.choose(index, option)
		f.advance(j, index)
	}
	s.choose(index, s.bestOption(&s.ops[j.op], Shortest))
	j.machine = inAllQueues
}

func (f *Floor) route(index int32) int {
	s := &f.state
	op := &s.ops[s.jobs[index].op]
	if f.router == nil {
		return s.bestOption(op, s.routing)
	}
	option := f.router.Route(s, int(index), *op)
	if option < 0 || option >= op.Options() {
		f.err = cmp.Or(f.err, fmt.Errorf("illegal decision: the policy routes an operation to option %d of %d", option, op.Options()))
		return 0
	}
	return option
}

// choose puts a job's current operation on one of its machines.
func (s *State) choose(index int32, option int) {
	j := &s.jobs[index]
	op := &s.ops[j.op]
	j.left -= op.Time()
	*op = op.On(option)
	j.left += op.Time()
}

// takeFromAllQueues gives a machine an operation that waits in all its queues, and reports whether it does.
func (f *Floor) takeFromAllQueues(index, machine int32) bool {
	s := &f.state
	j := &s.jobs[index]
	option := s.ops[j.op].OptionOn(int(machine))
	if j.machine != inAllQueues || option < 0 {
		return false
	}
	s.leaveQueues(index, machine)
	s.choose(index, option)
	j.machine = machine
	return true
}

// leaveQueues takes a job out of every queue that it is in, but for one machine's.
func (s *State) leaveQueues(index, but int32) {
	op := &s.ops[s.jobs[index].op]
	for option := range op.Options() {
		if number := op.Option(option).Machine; number != int(but) {
			m := &s.machines[number]
			if position := m.positionOf(index); position >= 0 {
				s.leaveQueue(m, position)
			}
		}
	}
}

func (s *State) leaveQueue(m *machine, position int) {
	detail := &s.details[m.queue[position].job]
	m.setups, detail.setup = m.setups-detail.setup, 0
	if m.long != nil {
		s.leaveIndex(m, position)
	}
	m.remove(m.queue, &m.queue[position])
}

// withdrawFrom has the work that waits at a machine routed anew, if the routing allows for breakdowns.
func (f *Floor) withdrawFrom(number int32) {
	s := &f.state
	if !f.routed || f.router != nil || s.routing != EarliestFinish && s.routing != LeastWork {
		return
	}
	m := &s.machines[number]
	for i := len(m.queue) - 1; i >= 0; i-- {
		if s.ops[m.queue[i].op].Options() > 1 {
			f.routeLater(m.queue[i].job)
			s.leaveQueue(m, i)
		}
	}
}

// rejoinRoutes takes up a copied state's waits. It routes anew what is in one queue and should be
// in all, or the other way round.
func (f *Floor) rejoinRoutes() {
	s := &f.state
	for _, wait := range s.inWait {
		f.planWait(wait.job)
	}
	for index := range int32(len(s.jobs)) {
		j := &s.jobs[index]
		if j.status != Queued || s.ops[j.op].Options() == 1 {
			continue
		}
		// A state that is copied at night, or while a Router thinks, has jobs that are in no queue yet.
		if (j.machine == inAllQueues) != (s.routing == FirstFree) || s.details[index].unrouted {
			s.leaveQueues(index, inAllQueues)
			f.routeLater(index)
		}
	}
}
