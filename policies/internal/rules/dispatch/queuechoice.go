package dispatch

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Choose implements [sim.QueueIndex].
func (x *queueIndex) Choose(s *sim.State, unit int, fits func(models.Task) bool) (sim.Decision, bool) {
	x.Choice, x.queue, x.fits = Choice{s, x.machine, unit}, s.Queue(x.machine), fits
	if !x.byKey {
		x.now, x.slackScale = x.Now(), 1
		if x.moves.scale != nil {
			x.moves.scale(&x.preparedChoice, x.occupied)
		}
		x.level, x.jitter = levelOf(x.slackScale), 4+float64(x.now)*4*relativeError
	}
	var best leader
	var patience models.Time
	if x.scansLeft > 0 {
		x.scansLeft--
		best, patience = x.scan()
	} else {
		best, patience = x.search()
		x.weighWork()
	}
	switch {
	case best == nobody:
		return sim.Decision{}, false
	case x.active != nil:
		position := best.position()
		if decision := x.active.decide(x.Choice, x.queue[position:position+1], patience, &x.round); decision != sim.Start(0) {
			return decision, true
		}
	}
	return sim.Start(best.position()), true
}

// search returns the best operation that may start and, for an active rule, the unit's patience.
func (x *queueIndex) search() (best leader, patience models.Time) {
	seated, patience := nobody, models.Never
	for _, c := range x.occupied {
		c.update(&x.round)
		seated = x.bestThatFits(c, 1, seated)
	}
	// This comes before any newcomer is seated, which leaves its tournament out of date.
	if x.active != nil {
		patience = x.patience()
	}
	return x.bestNewcomer(seated), patience
}

// scan returns what search does, from a look at each operation.
func (x *queueIndex) scan() (best leader, patience models.Time) {
	best, patience = nobody, models.Never
	if x.fits == nil {
		best = leaderOf(0, 0, x.rule.Pick(x.Choice, x.queue))
	} else {
		for i := range x.queue {
			w := &x.queue[i]
			if ahead := best.or(leaderOf(x.index(w), w.Rank(), i)); ahead != best && x.canStart(i) {
				best = ahead
			}
		}
	}
	if x.active != nil {
		free := freeSince(x.Choice)
		for i := range x.queue {
			patience = min(patience, x.end(i, free))
		}
	}
	return best, patience
}

// weighWork turns to scans for a while if searches keep costing more, as where very many indexes nearly tie.
func (x *queueIndex) weighWork() {
	const (
		scannedPerStep, freeSteps = 8, 32
		// A search may overspend by so many steps for each operation, since all can change phase at once.
		mostDebt = 8
		scans    = 1024
	)
	x.debt, x.steps = max(0, x.debt+x.steps-freeSteps-len(x.queue)/scannedPerStep), 0
	if x.debt > mostDebt*len(x.queue) {
		x.debt, x.scansLeft = 0, scans
	}
}

// bestNewcomer returns the better of a leader and the best newcomer that may start. It seats those
// that the leader beats, and those that are too many.
func (x *queueIndex) bestNewcomer(seated leader) leader {
	best := seated
	for i := len(x.newcomers) - 1; i >= 0; i-- {
		position := int(x.newcomers[i])
		w := &x.queue[position]
		newcomer := leaderOf(x.index(w), w.Rank(), position)
		if x.fits == nil || x.canStart(position) {
			best = best.or(newcomer)
		}
		if seated.or(newcomer) == seated || i >= mostNewcomers {
			x.seat(i)
		}
	}
	return best
}

// bestThatFits returns the better of a leader and the best operation below a match that may start.
func (x *queueIndex) bestThatFits(c *class, i int, best leader) leader {
	x.steps++
	winner := c.matches[i].winner
	if winner == nobody || x.fits != nil && !x.mayFit(c, i) {
		return best
	}
	position := int(c.positions[seatOf(winner)])
	w := &x.queue[position]
	if ahead := best.or(leaderOf(x.index(w), w.Rank(), position)); x.fits == nil || ahead == best || x.canStart(position) {
		return ahead
	} else if i >= len(c.positions) {
		return best
	}
	return x.bestThatFits(c, 2*i+1, x.bestThatFits(c, 2*i, best))
}

// mayFit is false if no operation below a match fits in the unit's hours.
func (x *queueIndex) mayFit(c *class, i int) bool {
	task := models.Task{Time: c.shortest[i], AtClose: c.atClose}
	if c.family != models.NoFamily {
		task.Setup = x.State.SetupTime(x.Unit, &x.queue[c.positions[seatOf(c.matches[i].winner)]])
	}
	return x.fits(task)
}

func (x *queueIndex) canStart(position int) bool {
	w := &x.queue[position]
	return x.fits(models.Task{Setup: x.State.SetupTime(x.Unit, w), Time: w.Time(), AtClose: x.classes[x.places[position].class].atClose})
}

// patience returns, for an active rule, the earliest that an operation which may start could have ended.
func (x *queueIndex) patience() models.Time {
	least, free := models.Never, freeSince(x.Choice)
	for _, position := range x.newcomers {
		least = min(least, x.end(int(position), free))
	}
	for _, c := range x.occupied {
		least = x.firstEnd(c, 1, free, least)
	}
	return least
}

func (x *queueIndex) end(position int, free models.Time) models.Time {
	if x.fits != nil && !x.canStart(position) {
		return models.Never
	}
	return earliestEnd(x.Choice, free, &x.queue[position])
}

// firstEnd returns the earliest that an operation below a match could have ended, if that is before least.
func (x *queueIndex) firstEnd(c *class, i int, free, least models.Time) models.Time {
	switch {
	case c.matches[i].winner == nobody || free+c.shortest[i] >= least || x.fits != nil && !x.mayFit(c, i):
		return least
	case i >= len(c.positions):
		return min(least, x.end(int(c.positions[i-len(c.positions)]), free))
	}
	shorter := 2 * i
	if c.shortest[shorter+1] < c.shortest[shorter] {
		shorter++
	}
	return x.firstEnd(c, shorter^1, free, x.firstEnd(c, shorter, free, least))
}
