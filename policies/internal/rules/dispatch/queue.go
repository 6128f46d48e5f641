package dispatch

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// queueIndex chooses from a long queue as a rule would. It has a tournament for each class of operations.
type queueIndex struct {
	round
	machine int
	// active, if not nil, is the controller that may hold a unit.
	active   *Controller
	hasHours bool
	// fits, if not nil, says which operations may start at this choice.
	fits func(models.Task) bool
	// places has, by position in the queue, where the operation sits.
	places   []place
	classes  []*class
	numbers  map[classKey]int32 // of classes
	occupied []*class
	// newcomers are the positions of operations without a seat. One that joins a long queue is often
	// the next to start, so it gets a seat only once it has lost to one that has.
	newcomers []int32
	// debt is the steps by which searches have cost more than scans would, and scansLeft how many choices are to scan.
	debt, scansLeft int
}

// mostNewcomers is about as many as can be read for the cost of one way through a tournament.
const mostNewcomers = 16

type place struct {
	class int32
	// seat is that in its class, or the complement of its place among the newcomers.
	seat int32
}

type class struct {
	tournament
	classKey
	count int // with the newcomers
}

type classKey struct {
	byRule int32
	// These two decide, with the time, whether an operation fits in a unit's hours. The family is
	// given only where a closing must be avoided, since each class costs time at each choice.
	family  models.Family
	atClose models.AtClose
}

// indexQueue returns an index of a machine's queue, or nil if the rule must read all of it.
func (r *Rule) indexQueue(s *sim.State, machine int, spare sim.QueueIndex, active *Controller) sim.QueueIndex {
	moves := r.motion
	if moves == nil {
		if !r.ranksByKey() && !r.Unchanging {
			return nil
		}
		moves = &motionless
	}
	x, isOurs := spare.(*queueIndex)
	if !isOurs {
		x = &queueIndex{numbers: map[classKey]int32{}}
	}
	clear(x.numbers)
	*x = queueIndex{
		round:   round{rule: r, moves: moves, queue: s.Queue(machine), byKey: r.ranksByKey()},
		machine: machine, active: active, hasHours: s.Problem().Shop.Hours != nil,
		places: x.places[:0], classes: x.classes[:0], numbers: x.numbers, occupied: x.occupied[:0], newcomers: x.newcomers[:0],
	}
	for range x.queue {
		x.Joined(s)
		x.seat(0)
	}
	return x
}

var motionless motion

// Joined implements [sim.QueueIndex].
func (x *queueIndex) Joined(s *sim.State) {
	position := len(x.places)
	number := x.classOf(s, &s.Queue(x.machine)[position])
	c := x.classes[number]
	if c.count++; c.count == 1 {
		x.occupied = append(x.occupied, c)
	}
	x.places, x.newcomers = append(x.places, place{number, ^int32(len(x.newcomers))}), append(x.newcomers, int32(position))
}

func (x *queueIndex) classOf(s *sim.State, w *sim.Waiting) int32 {
	var key classKey
	if x.moves.class != nil {
		key.byRule = int32(x.moves.class(s, w))
	}
	if x.hasHours {
		op := operationOf(s, w)
		if key.atClose = op.AtClose(); key.atClose == models.Avoid {
			key.family = op.Family()
		}
	}
	if len(x.classes) > 0 && x.classes[0].classKey == key {
		return 0
	}
	number, known := x.numbers[key]
	if !known {
		number = x.addClass(key)
	}
	return number
}

// addClass uses the memory of an earlier index's class, if there is one.
func (x *queueIndex) addClass(key classKey) int32 {
	number := len(x.classes)
	x.classes = slices.Grow(x.classes, 1)[:number+1]
	if x.classes[number] == nil {
		x.classes[number] = &class{}
	}
	c := x.classes[number]
	c.classKey, c.count, x.numbers[key] = key, 0, int32(number)
	c.reset(x.hasHours || x.active != nil)
	return int32(number)
}

// seat moves a newcomer to its tournament.
func (x *queueIndex) seat(newcomer int) {
	position := x.newcomers[newcomer]
	x.dropNewcomer(newcomer)
	p := &x.places[position]
	p.seat = x.classes[p.class].seat(position, x.queue[position].Time())
}

func (x *queueIndex) dropNewcomer(i int) {
	last := x.newcomers[len(x.newcomers)-1]
	x.newcomers[i], x.places[last].seat = last, ^int32(i)
	x.newcomers = x.newcomers[:len(x.newcomers)-1]
}

// Left implements [sim.QueueIndex].
func (x *queueIndex) Left(position int) {
	gone, end := x.places[position], len(x.places)-1
	c := x.classes[gone.class]
	if gone.seat < 0 {
		x.dropNewcomer(int(^gone.seat))
	} else {
		c.vacate(gone.seat)
	}
	if c.count--; c.count == 0 {
		x.occupied = slices.DeleteFunc(x.occupied, func(other *class) bool { return other == c })
	}
	last := x.places[end]
	x.places[position], x.places = last, x.places[:end]
	switch {
	case position == end:
	case last.seat < 0:
		x.newcomers[^last.seat] = int32(position)
	default:
		x.classes[last.class].positions[last.seat] = int32(position)
	}
}
