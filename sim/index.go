package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Indexer is a controller that can choose from a long queue without reading all of it.
type Indexer interface {
	// IndexQueue is called when a queue is long and has no index. Until that queue
	// is short again, the index chooses in place of the controller. With nil the controller chooses.
	// spare is nil, or the machine's last index, perhaps of another run and controller. Its memory may be used again.
	IndexQueue(state *State, machine int, spare QueueIndex) QueueIndex
}

// QueueIndex follows one machine's [State.Queue], from the order in which it stands when the index is made.
type QueueIndex interface {
	// Joined says that an operation was added at the end.
	Joined(state *State)
	// Left says that the operation at a position is gone, and that the last one has taken its place.
	Left(position int)
	// Choose is that of [Controller], for the whole queue. If fits is not nil, only an operation that fits may
	// start, and ok is false if none does. What fits also fits with a shorter time or setup.
	Choose(state *State, unit int, fits func(models.Task) bool) (decision Decision, ok bool)
}

// A queue gets an index at the length where that begins to beat a scan. It keeps it until it is much
// shorter, so that one which hovers there is not indexed again and again.
const longQueue, shortQueue = 96, 40

// indexed is what a machine keeps while its queue is long.
type indexed struct {
	QueueIndex
	// work is that of the queue, free of the drift of rounded seconds.
	work models.Time
	// positions has each job's place in the queue, where work waits in several.
	positions map[int32]int32
}

// isIndexed gives a machine's queue an index or takes it away, as its length says, and reports whether it has one.
func (f *Floor) isIndexed(m *machine) bool {
	if m.long == nil && len(m.queue) < longQueue {
		return false
	}
	return f.updateIndex(m)
}

func (f *Floor) updateIndex(m *machine) bool {
	s := &f.state
	if len(m.queue) < shortQueue {
		m.long = nil
	} else if m.long == nil && f.indexer != nil {
		if f.indexes == nil {
			f.indexes = make([]indexed, len(s.machines))
		}
		long := &f.indexes[m.number]
		if index := f.indexer.IndexQueue(s, int(m.number), long.QueueIndex); index != nil {
			s.startIndex(m, long, index)
		}
	}
	return m.long != nil
}

func (s *State) startIndex(m *machine, long *indexed, index QueueIndex) {
	long.QueueIndex, long.work, long.positions = index, s.exactWork(m), nil
	if m.long = long; s.routing == FirstFree {
		long.positions = make(map[int32]int32, len(m.queue))
		for i := range m.queue {
			long.positions[m.queue[i].job] = int32(i)
		}
	}
}

// joinIndex follows an operation's joining a long queue.
func (s *State) joinIndex(m *machine) {
	long, last := m.long, len(m.queue)-1
	long.work = s.problem.Shop.Seconds.Add(long.work, m.queue[last].time)
	if long.positions != nil {
		long.positions[m.queue[last].job] = int32(last)
	}
	long.Joined(s)
}

// leaveIndex comes before an operation's leaving a long queue.
func (s *State) leaveIndex(m *machine, position int) {
	long, w := m.long, &m.queue[position]
	long.work = s.problem.Shop.Seconds.Add(long.work, -w.time)
	if long.positions != nil {
		long.positions[m.queue[len(m.queue)-1].job] = int32(position)
		delete(long.positions, w.job)
	}
	long.Left(position)
}

// positionOf returns a job's place in a machine's queue, or -1.
func (m *machine) positionOf(job int32) int {
	if m.long != nil && m.long.positions != nil {
		if position, waits := m.long.positions[job]; waits {
			return int(position)
		}
		return -1
	}
	for i := range m.queue {
		if m.queue[i].job == job {
			return i
		}
	}
	return -1
}

// offerIndexed lets a unit choose among the operations of a long queue that fit. It reports whether
// any did, and whether the unit stays idle while some do not.
func (f *Floor) offerIndexed(m *machine, number int, fits func(models.Task) bool) (asked, kept bool) {
	s := &f.state
	decision, asked := m.long.Choose(s, number, fits)
	if !asked {
		return false, true
	}
	if decision.action == startAction && uint64(decision.value) < uint64(len(m.queue)) {
		f.fetchJob(&m.queue[decision.value])
		s.leaveIndex(m, int(decision.value))
	}
	f.apply(&f.clocks[number], decision, len(m.queue))
	return true, fits != nil && s.units[number].job == idle &&
		slices.ContainsFunc(m.queue, func(w Waiting) bool { return !fits(s.task(number, &w)) })
}
