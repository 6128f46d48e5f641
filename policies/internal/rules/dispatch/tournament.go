package dispatch

import (
	"math"
	"slices"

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
	// positions and lines have, by seat, the operation's place in the queue and its index's course.
	positions []int32
	lines     []line
	vacant    []int32
	// changed is the match of the seat that changed last, or 0. Those above it are not marked as expired.
	changed int
	// fetched keeps the compiler from leaving out the reads of fetch.
	fetched models.Time
}

type match struct {
	validity // of this match and of all below it
	// winner has a phase's key for its index, and the seat and trend for its position.
	winner leader
}

const noPosition = -1

var noMatch = match{always, nobody}

func seatOf(winner leader) int { return winner.position() >> trendBits }

// reset leaves one vacant seat. timed says whether to follow the shortest times.
func (t *tournament) reset(timed bool) {
	t.matches, t.shortest, t.lines, t.changed = append(t.matches[:0], noMatch, noMatch), t.shortest[:0], t.lines[:0], 0
	t.positions, t.vacant = append(t.positions[:0], noPosition), append(t.vacant[:0], 0)
	if timed {
		t.shortest = append(t.shortest, models.Never, models.Never)
	}
}

// seat adds the operation at a position of the queue, and returns its seat.
func (t *tournament) seat(position int32, time models.Time) int32 {
	if len(t.vacant) == 0 {
		t.grow()
	}
	// The seat that was vacated last has a path that must be played anyway, or is in the cache.
	seat := t.vacant[len(t.vacant)-1]
	t.vacant = t.vacant[:len(t.vacant)-1]
	t.change(seat, position, time)
	return seat
}

func (t *tournament) vacate(seat int32) {
	t.vacant = append(t.vacant, seat)
	t.change(seat, noPosition, models.Never)
}

func (t *tournament) change(seat, position int32, time models.Time) {
	t.positions[seat] = position
	if leaf := len(t.positions) + int(seat); leaf != t.changed {
		t.expireChanged()
		t.changed = leaf
	}
	for i := t.changed; len(t.shortest) > 0 && i > 0 && t.shortest[i] != time; i /= 2 {
		t.shortest[i], time = time, min(time, t.shortest[i^1])
	}
}

func (t *tournament) expireChanged() {
	for i := t.changed; i > 0 && t.matches[i].until != expired.until; i /= 2 {
		t.matches[i].until = expired.until
	}
	t.changed = 0
}

// grow doubles the seats. The old tree becomes the left half of the new one.
func (t *tournament) grow() {
	seats := len(t.positions)
	t.expireChanged()
	t.matches = doubled(t.matches, noMatch)
	if len(t.shortest) > 0 {
		t.shortest = doubled(t.shortest, models.Never)
	}
	for seat := len(t.matches)/2 - 1; seat >= seats; seat-- {
		t.positions, t.vacant = append(t.positions, noPosition), append(t.vacant, int32(seat))
	}
}

func doubled[T match | models.Time](tree []T, empty T) []T {
	size := len(tree)
	tree = slices.Grow(tree, size)[:2*size]
	for first := size / 2; first > 0; first /= 2 {
		copy(tree[2*first:], tree[first:2*first])
		for i := 3 * first; i < 4*first; i++ {
			tree[i] = empty
		}
	}
	return tree
}

// update brings the final up to date.
func (t *tournament) update(r *round) {
	if r.moves.phase != nil && len(t.lines) < len(t.positions) {
		t.lines = append(t.lines, make([]line, len(t.positions)-len(t.lines))...)
	}
	switch {
	case t.changed != 0:
		t.climb(r, t.changed, 1)
		t.changed = 0
	case !t.matches[1].covers(&r.preparedChoice):
		t.replay(r, 1)
	default:
		return
	}
	if winner := t.matches[1].winner; winner != nobody {
		t.fetch(seatOf(winner))
	}
}

// fetch reads the lowest matches above a seat. Those are seldom in the cache, and are played when its operation
// starts. Reads that do not depend on each other wait for memory together.
func (t *tournament) fetch(seat int) {
	sum := models.Time(t.positions[seat])
	for i := len(t.positions) + seat; i > cachedMatches; i /= 2 {
		sum += t.matches[i].until
	}
	if len(t.lines) > 0 {
		sum += models.Time(t.lines[seat].key + t.lines[(seat^2)%len(t.lines)].key)
	}
	t.fetched = sum
}

// cachedMatches are so near the final that they are played often.
const cachedMatches = 64

// replay brings a match that has expired up to date, and those below it.
func (t *tournament) replay(r *round, top int) {
	i := top
	for i < len(t.positions) {
		switch {
		case !t.matches[2*i].covers(&r.preparedChoice):
			i = 2 * i
		case !t.matches[2*i+1].covers(&r.preparedChoice):
			i = 2*i + 1
		default:
			t.climb(r, 2*i, top)
			return
		}
	}
	t.climb(r, i, top)
}

// climb plays the matches above one that is up to date, or above a seat, as far as top.
func (t *tournament) climb(r *round, i, top int) {
	matches, resolution := t.matches, r.moves.resolution
	var first match
	if seat := i - len(t.positions); seat >= 0 {
		first = t.enter(r, seat)
		matches[i] = first
	} else {
		first = matches[i]
	}
	holds, winner := first.validity, first.winner
	for ; i > top; i /= 2 {
		rival := &matches[i^1]
		if !rival.covers(&r.preparedChoice) {
			t.replay(r, i^1)
		}
		holds = holds.and(rival.validity)
		a, b := trend(winner.tie), trend(rival.winner.tie)
		if (a&b|(a|b)&anyTrend)%(1<<trendBits) != 0 && (resolution == 0 || resolved(winner, rival.winner, resolution)) {
			winner = winner.or(rival.winner)
		} else {
			second, lead := t.play(r, seatOf(winner), seatOf(rival.winner))
			holds, winner = holds.and(lead), [2]leader{winner, rival.winner}[second&1]
		}
		matches[i/2] = match{holds, winner}
	}
}

// resolved reports whether two keys are equal, or clearly apart.
func resolved(a, b leader, resolution float64) bool {
	return a.index == b.index || math.Abs(a.index-b.index) >= resolution
}

// enter returns the match that stands for a seat.
func (t *tournament) enter(r *round, seat int) match {
	position := t.positions[seat]
	if position == noPosition {
		return noMatch
	}
	w := &r.queue[position]
	if r.moves.phase == nil {
		return match{always, leaderOf(r.index(w), w.Rank(), seat<<trendBits|int(constant))}
	}
	p := r.moves.phase(&r.preparedChoice, w)
	t.lines[seat] = p.withErrors(w)
	return match{p.validity, leaderOf(p.key, w.Rank(), seat<<trendBits|int(p.trend))}
}

// play returns 1 if the second of two seats wins and else 0, and how long that holds.
func (t *tournament) play(r *round, a, b int) (second int, lead validity) {
	r.steps++
	second, lead, ok := r.moves.race(&r.preparedChoice, &t.lines[a], &t.lines[b])
	if ok {
		return second, lead
	}
	x, y := &r.queue[t.positions[a]], &r.queue[t.positions[b]]
	if r.moves.alike != nil && t.lines[a].rate == t.lines[b].rate && r.moves.alike(r.Choice, x, y) {
		lead = always
	}
	return leaderOf(r.index(x), x.Rank(), 0).or(leaderOf(r.index(y), y.Rank(), 1)).position(), lead
}

// round is one choice from a long queue.
type round struct {
	preparedChoice
	rule  *Rule
	moves *motion
	queue []sim.Waiting
	byKey bool // the rule's index is the key
	steps int  // the matches played or looked at
}

func (r *round) index(w *sim.Waiting) float64 {
	if r.byKey {
		return w.Key()
	}
	return r.movingIndex(w)
}

func (r *round) movingIndex(w *sim.Waiting) float64 {
	if r.moves.index != nil {
		return r.moves.index(&r.preparedChoice, w)
	}
	return r.rule.Index(r.Choice, w)
}

func (r *round) pick(candidates []sim.Waiting) int {
	best := nobody
	for i := range candidates {
		best = best.or(leaderOf(r.index(&candidates[i]), candidates[i].Rank(), i))
	}
	return best.position()
}
