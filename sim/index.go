package sim

import "github.com/shopsim/shopsim/models"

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

// indexedFeatures are those that an index allows for. On a shop with any other, the controller reads whole queues.
const indexedFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

// queueIndexes gives long queues an index, if the controller is an [Indexer].
type queueIndexes struct {
	floor     *Floor
	indexer   Indexer
	byMachine []indexed   // once a queue has been long
	read      models.Time // keeps the compiler from leaving out what readAhead reads
}

// indexed is what a machine keeps while its queue is long.
type indexed struct {
	QueueIndex
	// work is that of the queue, free of the drift of rounded seconds.
	work models.Time
	// positions has each job's place in the queue, where work waits in several.
	positions map[int32]int32
}

func (q *queueIndexes) begin(*points) {
	q.indexer = nil
	if q.floor.state.has&^indexedFeatures == 0 {
		q.indexer, _ = q.floor.controller.(Indexer)
	}
}

// covers gives a machine's queue an index or takes it away, as its length says, and reports whether it has one.
func (q *queueIndexes) covers(m *machine) bool { return m.mayHaveIndex() && q.update(m) }

func (m *machine) mayHaveIndex() bool { return m.long != nil || len(m.queue) >= longQueue }

func (q *queueIndexes) update(m *machine) bool {
	s := &q.floor.state
	if len(m.queue) < shortQueue {
		m.long = nil
	} else if m.long == nil && q.indexer != nil {
		if q.byMachine == nil {
			q.byMachine = make([]indexed, len(s.machines))
		}
		long := &q.byMachine[m.number]
		index := q.indexer.IndexQueue(s, int(m.number), long.QueueIndex)
		if index != nil {
			long.start(s, m, index)
		}
	}
	return m.long != nil
}

// readAhead reads a chosen job and its next steps, which have left the cache. Read together, they wait for memory together.
func (q *queueIndexes) readAhead(m *machine, decision Decision) {
	s, w := &q.floor.state, &m.queue[min(uint(decision.value), uint(len(m.queue)-1))]
	q.read = s.jobs[w.job].left + s.jobs[w.job].Release
	for op := int(w.op); op < min(len(s.ops), int(w.op)+8); op += 2 { // two share a line of the cache
		q.read += s.ops[op].Time()
	}
}

func (long *indexed) start(s *State, m *machine, index QueueIndex) {
	*long = indexed{QueueIndex: index, work: s.exactWork(m)}
	m.long = long
	if s.routing == FirstFree {
		long.positions = make(map[int32]int32, len(m.queue))
		for i := range m.queue {
			long.positions[m.queue[i].job] = int32(i)
		}
	}
}

// join follows an operation's joining the queue.
func (long *indexed) join(s *State, m *machine) {
	last := len(m.queue) - 1
	long.work = s.problem.Shop.Seconds.Add(long.work, m.queue[last].time)
	if long.positions != nil {
		long.positions[m.queue[last].job] = int32(last)
	}
	long.Joined(s)
}

// leave comes before an operation's leaving the queue.
func (long *indexed) leave(s *State, m *machine, position int) {
	w := &m.queue[position]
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
