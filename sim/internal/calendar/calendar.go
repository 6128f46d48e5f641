// Package calendar holds pending events. It knows nothing of shops.
//
// Each source of events owns a numbered slot with at most one pending time. The slots are the
// leaves of a tournament tree, so moving or cancelling an event is one walk to the root with no
// branch that depends on the times, which a heap cannot offer.
package calendar

import "math/bits"

type entry[T ~int64] struct {
	time T
	slot int64
}

// Calendar finds the earliest of its slots' times. Equal times come in a repeatable order.
type Calendar[T ~int64] struct {
	tree []entry[T] // the root is at 1, and the second half holds the leaves
}

// New returns a calendar with the given number of slots. Call Clear before use.
func New[T ~int64](slots int) Calendar[T] {
	leaves := 1 << bits.Len(uint(slots-1))
	return Calendar[T]{make([]entry[T], 2*leaves)}
}

// Clear sets every slot to the time that stands for no event.
func (c *Calendar[T]) Clear(never T) {
	for i := range c.tree {
		c.tree[i] = entry[T]{time: never}
	}
}

// Peek returns the earliest time and its slot.
func (c *Calendar[T]) Peek() (T, int) {
	root := c.tree[1]
	return root.time, int(root.slot)
}

// Set replaces a slot's time.
func (c *Calendar[T]) Set(slot int, time T) {
	tree, winner := c.tree, int64(slot)
	i := uint(len(tree)/2 + slot)
	for ; i > 1; i >>= 1 {
		rival := tree[i^1]
		tree[i] = entry[T]{time, winner}
		if rival.time < time {
			winner = rival.slot
		}
		time = min(time, rival.time)
	}
	tree[1] = entry[T]{time, winner}
}
