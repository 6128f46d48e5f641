package sim

import "github.com/shopsim/shopsim/models"

type machine struct {
	queue       []Waiting   // on a floor it always has room for one more
	long        *indexed    // if the queue has an index
	work        models.Time // of the queue
	number      int32
	first, last int32 // its units
	free        int32 // units that are idle and up
	called      bool  // it is listed for the next round of choices
	stops       bool  // some unit has hours or announced outages
	started     int32
	waited      float64 // in its queue, by the operations that it has started
	setUp       float64 // the planned time of the setups that it has begun
	cursor      int32   // of the hours in which some unit is open
	expectedSetups
}

func (m *machine) hasChoice() bool { return m.free > 0 && len(m.queue) > 0 }

// extend adds an operation to the queue, which is yet to be described.
func (m *machine) extend(time models.Time) *Waiting {
	m.queue, m.work = m.queue[:len(m.queue)+1], m.work+time
	return &m.queue[len(m.queue)-1]
}

// remove takes an operation out of the queue, and puts the last one in its place.
func (m *machine) remove(position int) {
	queue, last := m.queue, len(m.queue)-1
	m.queue, m.work = m.queue[:last], m.work-queue[position].time
	queue[position] = queue[last]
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

// Queue returns the operations that wait for a machine, in no particular order.
func (s *State) Queue(machine int) []Waiting { return s.machines[machine].queue }

// QueueWork returns the planned time of the operations that wait for a machine.
func (s *State) QueueWork(machine int) models.Time { return s.machines[machine].work }

// Waited returns how many operations a machine has started, and how long those waited in its queue in all.
func (s *State) Waited(machine int) (operations int, ticks float64) {
	return int(s.machines[machine].started), s.machines[machine].waited
}
