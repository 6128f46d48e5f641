// Package calendar holds pending events. It knows nothing of shops.
//
// Each source of events owns a numbered slot with at most one pending time. The slots are the
// leaves of a tournament tree, so moving or cancelling an event is one walk to the root with no
// branch that depends on the times, which a heap cannot offer.
package calendar

import "math/bits"

// topSize is that of a tree with 16 leaves. Every tree has that much, and walks it without a loop or bounds checks.
const topSize = 32

// Calendar finds the earliest of its slots' times. Equal times come in a repeatable order.
type Calendar struct {
	// The root is node 1, and node i has the children 2i and 2i + 1. These have the first nodes.
	times, slots [topSize]int64
	// lower has the others, at their own numbers.
	lower     []node
	firstLeaf uint
}

type node struct{ time, slot int64 }

// New returns a calendar with the given number of slots. Call Clear before use.
func New(slots int) Calendar {
	c := Calendar{firstLeaf: max(topSize/2, uint(1)<<bits.Len(uint(slots-1)))}
	if c.firstLeaf >= topSize {
		c.lower = make([]node, 2*c.firstLeaf)
	}
	return c
}

// Clear sets every slot to the time that stands for no event.
func (c *Calendar) Clear(never int64) {
	for i := range c.times {
		c.times[i] = never
	}
	for i := range c.lower {
		c.lower[i].time = never
	}
}

// Peek returns the earliest time and its slot.
func (c *Calendar) Peek() (time int64, slot int) { return c.times[1], int(c.slots[1]) }

// Set replaces a slot's time.
func (c *Calendar) Set(slot int, time int64) {
	winner, i := node{time, int64(slot)}, c.firstLeaf+uint(slot)
	for ; i >= topSize; i >>= 1 {
		c.lower[i], winner = winner, winner.or(c.lower[i^1])
	}
	winner = c.put(i, winner)
	winner = c.put(i>>1, winner)
	winner = c.put(i>>2, winner)
	winner = c.put(i>>3, winner)
	c.times[1], c.slots[1] = winner.time, winner.slot
}

// put sets one of the first nodes, and returns its parent.
func (c *Calendar) put(i uint, n node) node {
	c.times[i], c.slots[i] = n.time, n.slot
	i = (i ^ 1) % topSize
	return n.or(node{c.times[i], c.slots[i]})
}

// or returns the earlier of two nodes, and the first on a tie.
func (n node) or(rival node) node {
	if rival.time < n.time {
		n.slot = rival.slot
	}
	n.time = min(n.time, rival.time)
	return n
}
