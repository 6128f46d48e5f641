package sim

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// expectedSetups are those that a machine's queue needs if it is worked in the order in which it was joined.
type expectedSetups struct {
	setups models.Time
	// lastFamily is that of the latest operation with one to be routed to it.
	lastFamily models.Family
}

// bestOption returns the first of an operation's options that a routing finds best.
func (s *State) bestOption(op *models.Operation, routing Routing) (best int) {
	least := models.Time(math.MaxInt64)
	for i := range op.Options() {
		option := op.Option(i)
		cost := option.Time
		switch routing {
		case EarliestFinish:
			cost = s.expectedFinish(op, option.Machine, option.Time)
		case LeastWork:
			cost = s.workAhead(option.Machine)
		case Shortest, FirstFree:
		}
		if cost < least {
			best = i
		}
		least = min(least, cost)
	}
	return best
}

// workAhead returns, for each unit of a machine, the work in its queue and the open time that
// operations and repairs under way are expected to take.
func (s *State) workAhead(number int) models.Time {
	m := &s.machines[number]
	add, work := s.problem.Shop.Seconds.Add, s.exactWork(m)
	if opens, _ := s.Hours(number).Next(s.now); opens >= models.Horizon {
		return models.Never
	}
	for u := int(m.first); u < int(m.last); u++ {
		hours := s.tables[u].Hours
		work = min(add(work, add(hours.OpenTime(s.FreeAt(u)), -hours.OpenTime(s.now))), models.Horizon)
	}
	return work / models.Time(m.last-m.first)
}

// exactWork returns the planned time in a machine's queue, free of the drift of rounded seconds.
func (s *State) exactWork(m *machine) (work models.Time) {
	seconds := s.problem.Shop.Seconds
	switch {
	case seconds.IsZero():
		return m.work
	case m.long != nil:
		return m.long.work
	}
	for i := range m.queue {
		work = seconds.Add(work, m.queue[i].time)
	}
	return work
}

// expectedFinish supposes that an operation comes after all those in a machine's queue. The units
// that are up share that work, but for as long as there are free ones each takes one operation.
func (s *State) expectedFinish(op *models.Operation, number int, time models.Time) models.Time {
	m, setups := &s.machines[number], s.problem.Shop.Setups
	ahead, behindQueue := s.problem.Shop.Seconds.Add(s.exactWork(m), m.setups), len(m.queue) > 0
	if m.last-m.first > 1 && behindQueue {
		if behindQueue = len(m.queue) >= int(m.free); !behindQueue {
			ahead = 0
		}
		up := 0
		for u := m.first; u < m.last; u++ {
			if !s.units[u].down {
				up++
			}
		}
		ahead /= models.Time(max(1, up))
	}
	earliest := models.Never
	for u := int(m.first); u < int(m.last); u++ {
		from := m.familyAfter(behindQueue, &s.units[u])
		task := models.Task{Setup: setups.Time(number, from, op.Family()), Time: time, AtClose: op.AtClose()}
		free, table := s.FreeAt(u), &s.tables[u]
		if table.IsZero() {
			earliest = min(earliest, free+ahead+task.Setup+time)
			continue
		}
		if ahead > 0 {
			queued := models.Task{Time: ahead}
			free = table.Finish(table.Start(free, queued), queued)
		}
		earliest = min(earliest, table.Finish(table.Start(free, task), task))
	}
	return earliest
}

// familyAfter returns what a unit is set up for: now, or after its machine's queue.
func (m *machine) familyAfter(queue bool, u *unit) models.Family {
	if queue && m.lastFamily != models.NoFamily {
		return m.lastFamily
	}
	return u.family
}

// expectSetup books the setup that an operation needs if the queue that it has joined is worked in order.
func (s *State) expectSetup(m *machine, w *Waiting) {
	if len(m.queue) == 1 {
		m.lastFamily = models.NoFamily
	}
	family := s.ops[w.op].Family()
	if family == models.NoFamily || s.routing != EarliestFinish {
		return
	}
	setup := s.problem.Shop.Setups.Time(int(w.machine), m.familyAfter(true, &s.units[m.first]), family)
	s.routes[w.job].setup, m.setups, m.lastFamily = setup, m.setups+setup, family
}
