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
	// places has, by position in the queue, where the operation sits.
	places   []place
	classes  map[classKey]*class
	occupied []*class
}

type place struct {
	class *class
	seat  int32
}

type class struct {
	tournament
	classKey
}

type classKey struct {
	byRule int32
	// These two decide, with the time, whether an operation fits in a unit's hours. The family is
	// given only where a closing must be avoided, since each class costs time at each choice.
	family  models.Family
	atClose models.AtClose
}

// indexQueue returns an index of a machine's queue, or nil if the rule must read all of it.
func (r *Rule) indexQueue(s *sim.State, machine int, active *Controller) sim.QueueIndex {
	moves := r.motion
	if moves == nil && (r.Live != nil || r.Batch != nil && !r.Unchanging) {
		return nil
	} else if moves == nil {
		moves = &motion{}
	}
	queue := s.Queue(machine)
	x := &queueIndex{
		round: round{rule: r, moves: moves}, machine: machine, active: active, hasHours: s.Problem().Shop.Hours != nil,
		places: make([]place, 0, len(queue)), classes: map[classKey]*class{},
	}
	for i := range queue {
		x.add(s, &queue[i])
	}
	return x
}

// Joined implements [sim.QueueIndex].
func (x *queueIndex) Joined(s *sim.State) { x.add(s, &s.Queue(x.machine)[len(x.places)]) }

func (x *queueIndex) add(s *sim.State, w *sim.Waiting) {
	c := x.classOf(s, w)
	if c.count == 0 {
		x.occupied = append(x.occupied, c)
	}
	x.places = append(x.places, place{c, c.seat(len(x.places), w.Time(), x.hasHours || x.active != nil)})
}

func (x *queueIndex) classOf(s *sim.State, w *sim.Waiting) *class {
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
	if len(x.occupied) > 0 && x.occupied[0].classKey == key {
		return x.occupied[0]
	}
	c := x.classes[key]
	if c == nil {
		c = &class{classKey: key}
		x.classes[key] = c
	}
	return c
}

// Left implements [sim.QueueIndex].
func (x *queueIndex) Left(position int) {
	gone, last := x.places[position], x.places[len(x.places)-1]
	last.class.positions[last.seat], x.places[position] = int32(position), last
	x.places = x.places[:len(x.places)-1]
	if gone.class.vacate(gone.seat); gone.class.count == 0 {
		x.occupied = slices.DeleteFunc(x.occupied, func(c *class) bool { return c == gone.class })
	}
}

// Choose implements [sim.QueueIndex].
func (x *queueIndex) Choose(s *sim.State, unit int, fits func(models.Task) bool) (sim.Decision, bool) {
	x.Choice, x.queue, x.fits = Choice{s, x.machine, unit}, s.Queue(x.machine), fits
	if x.now = x.Now(); x.moves.prepare != nil {
		x.moves.prepare(&x.occasion, x.occupied)
	}
	best := nobody
	for _, c := range x.occupied {
		if !c.matches[1].covers(&x.occasion) {
			c.replay(&x.round, 1)
		}
		best = x.bestThatFits(c, 1, best)
	}
	switch {
	case best == nobody:
		return sim.Decision{}, false
	case x.active != nil:
		return x.chooseActively(best.position()), true
	}
	return sim.Start(best.position()), true
}

// bestThatFits returns the better of a leader and the best operation below a match that may start.
func (x *queueIndex) bestThatFits(c *class, i int, best leader) leader {
	seat := c.matches[i].seat
	if seat == noSeat || !x.mayFit(c, i) {
		return best
	}
	position := int(c.positions[seat])
	w := &x.queue[position]
	if ahead := best.against(x.index(w), w.Rank(), position); ahead == best || x.canStart(c, w) {
		return ahead
	} else if i >= len(c.positions) {
		return best
	}
	return x.bestThatFits(c, 2*i+1, x.bestThatFits(c, 2*i, best))
}

// mayFit is false if no operation below a match fits in the unit's hours.
func (x *queueIndex) mayFit(c *class, i int) bool {
	if x.fits == nil {
		return true
	}
	task := models.Task{Time: c.shortest[i], AtClose: c.atClose}
	if c.family != models.NoFamily {
		task.Setup = x.State.SetupTime(x.Unit, &x.queue[c.positions[c.matches[i].seat]])
	}
	return x.fits(task)
}

func (x *queueIndex) canStart(c *class, w *sim.Waiting) bool {
	return x.fits == nil || x.fits(models.Task{Setup: x.State.SetupTime(x.Unit, w), Time: w.Time(), AtClose: c.atClose})
}

// chooseActively sets the best of the queue against the operations on their way.
func (x *queueIndex) chooseActively(position int) sim.Decision {
	free, patience := freeSince(x.Choice), models.Never
	for _, c := range x.occupied {
		patience = x.firstEnd(c, 1, free, patience)
	}
	decision := x.active.decide(x.Choice, x.queue[position:position+1], patience, &x.round)
	if decision == sim.Start(0) {
		return sim.Start(position)
	}
	return decision
}

// firstEnd returns the earliest that an operation below a match could have ended, if that is before least.
func (x *queueIndex) firstEnd(c *class, i int, free, least models.Time) models.Time {
	seat := c.matches[i].seat
	if seat == noSeat || free+c.shortest[i] >= least || !x.mayFit(c, i) {
		return least
	}
	if i >= len(c.positions) {
		if w := &x.queue[c.positions[seat]]; x.canStart(c, w) {
			return min(least, earliestEnd(x.Choice, free, w))
		}
		return least
	}
	shorter := 2 * i
	if c.shortest[shorter+1] < c.shortest[shorter] {
		shorter++
	}
	return x.firstEnd(c, shorter^1, free, x.firstEnd(c, shorter, free, least))
}
