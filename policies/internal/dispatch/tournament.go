package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// tournament finds the operation with the smallest index in a part of a queue. It is a kinetic tournament
// (Basch, Guibas and Hershberger 1999): each match in a binary tree keeps its winner, and how long that is
// sure to hold. A choice plays again only the matches that have expired, or whose players have changed.
type tournament struct {
	// matches has the final at 1. Its second half are the seats, each for one operation.
	matches []match
	// shortest goes with matches, if it is needed: the shortest time below each.
	shortest []models.Time
	// positions has, by seat, the operation's place in the queue.
	positions []int32
	vacant    []int32
	count     int
}

type match struct {
	validity // of this match and of all below it
	key      float64
	seat     int32 // of the winner, or noSeat
	rank     int32
	pace     pace
}

const noSeat = -1

var noMatch = match{validity: always, seat: noSeat}

// seat adds the operation at a position of the queue, and returns its seat.
func (t *tournament) seat(position int, time models.Time, timed bool) int32 {
	if len(t.vacant) == 0 {
		t.grow(timed)
	}
	// The seat that was vacated last is likely to have a path that must be played anyway.
	seat := t.vacant[len(t.vacant)-1]
	t.vacant, t.count = t.vacant[:len(t.vacant)-1], t.count+1
	t.change(seat, int32(position), time)
	return seat
}

func (t *tournament) vacate(seat int32) {
	t.vacant, t.count = append(t.vacant, seat), t.count-1
	t.change(seat, noSeat, models.Never)
}

func (t *tournament) change(seat, position int32, time models.Time) {
	t.positions[seat] = position
	leaf := len(t.positions) + int(seat)
	for i := leaf; i > 0 && t.matches[i].until != expired.until; i /= 2 {
		t.matches[i].until = expired.until
	}
	if t.shortest != nil {
		for i := leaf; i > 0 && t.shortest[i] != time; i /= 2 {
			t.shortest[i], time = time, min(time, t.shortest[i^1])
		}
	}
}

// grow doubles the seats. The old tree becomes the left half of the new one.
func (t *tournament) grow(timed bool) {
	seats := len(t.positions)
	t.matches = doubled(t.matches, noMatch)
	if timed {
		t.shortest = doubled(t.shortest, models.Never)
	}
	for seat := len(t.matches)/2 - 1; seat >= seats; seat-- {
		t.positions, t.vacant = append(t.positions, noSeat), append(t.vacant, int32(seat))
	}
}

func doubled[T match | models.Time](tree []T, empty T) []T {
	larger := make([]T, max(2, 2*len(tree)))
	for i := range larger {
		larger[i] = empty
	}
	for first := 1; first < len(tree); first *= 2 {
		copy(larger[2*first:], tree[first:2*first])
	}
	if len(tree) > 0 {
		larger[1] = tree[1]
	}
	return larger
}

// round is one choice from a long queue.
type round struct {
	occasion
	rule  *Rule
	moves *motion
	queue []sim.Waiting
	// fits, if not nil, says which operations may start.
	fits func(models.Task) bool
}

func (r *round) index(w *sim.Waiting) float64 {
	if r.moves.index != nil {
		return r.moves.index(&r.occasion, w)
	}
	return r.rule.Index(r.Choice, w)
}

func (r *round) pick(candidates []sim.Waiting) int {
	best := nobody
	for i := range candidates {
		best = best.against(r.index(&candidates[i]), candidates[i].Rank(), i)
	}
	return best.position()
}

// replay brings a match that has expired up to date, and those below it.
func (t *tournament) replay(r *round, i int) {
	if seat := i - len(t.positions); seat >= 0 {
		t.matches[i] = noMatch
		if position := t.positions[seat]; position != noSeat {
			w := &r.queue[position]
			p := r.phase(w)
			t.matches[i] = match{p.validity, p.key, int32(seat), int32(w.Rank()), p.pace}
		}
		return
	}
	pair := t.matches[2*i : 2*i+2]
	a, b := &pair[0], &pair[1]
	if !a.covers(&r.occasion) {
		t.replay(r, 2*i)
	}
	if !b.covers(&r.occasion) {
		t.replay(r, 2*i+1)
	}
	holds, second := a.and(b.validity), 0
	switch gap := a.key - b.key; {
	case a.seat == noSeat:
		second = 1
	case b.seat == noSeat:
	case a.pace == b.pace && a.pace != ownPace && (gap == 0 || !(math.Abs(gap) < r.moves.resolution)):
		second = nobody.against(a.key, int(a.rank), 0).against(b.key, int(b.rank), 1).position()
	default:
		var lead validity
		second, lead = r.play(&r.queue[t.positions[a.seat]], &r.queue[t.positions[b.seat]])
		holds = holds.and(lead)
	}
	m := &t.matches[i]
	*m = pair[second&1]
	m.validity = holds
}

func (r *round) phase(w *sim.Waiting) phase {
	if r.moves.phase == nil {
		return steady(r.index(w), always)
	}
	return r.moves.phase(&r.occasion, w)
}

// play returns 1 if the second of two operations wins and else 0, and how long that holds.
func (r *round) play(winner, loser *sim.Waiting) (second int, lead validity) {
	least, most := r.index(winner), r.index(loser)
	if most < least || most == least && loser.Rank() < winner.Rank() {
		winner, loser, least, most, second = loser, winner, most, least, 1
	}
	if r.moves.lead != nil {
		return second, r.moves.lead(&r.occasion, winner, loser)
	}
	return second, r.moves.linearLead(&r.occasion, winner, loser, least, most)
}
