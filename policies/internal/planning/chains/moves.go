package chains

import (
	"math/bits"

	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
)

// propose draws a stretch in which the step at the cursor and a later one on its machine have changed
// order, and reports whether it has one. It does so for each step that a critical path leaves by its machine,
// and for a few others.
func (a *annealer) propose() bool {
	draw := a.random.Uint64()
	if a.slopes[a.at].machine == 0 && float64(draw>>32) >= undirectedShare*(1<<32) {
		return false
	}
	first, past := a.order[a.at], a.at
	further := bits.TrailingZeros8(uint8(draw)) // along the block; each place is half as likely
	for i := a.at + 1; i < len(a.order); i++ {
		if a.order[i].machine != first.machine {
			continue
		}
		past = i
		if further == 0 || a.slopes[i].machine == 0 {
			break
		}
		further--
	}
	if a.order[past].job == first.job {
		a.extraWork += len(a.order) - a.at
		return false
	}
	if draw>>8&1 == 0 {
		a.pass(a.at, past, 1)
	} else {
		a.pass(past, a.at, -1)
	}
	return true
}

// pass makes the stretch in which the step at one position has passed that at another. It takes along those of its job.
func (a *annealer) pass(from, past, direction int) {
	length := (past-from)*direction + 1
	stretch, taken := buffer.Resized(a.stretch, length), a.taken[:0]
	job, to := a.order[from].job, from-a.at
	for i := from; i != past+direction; i += direction {
		if s := a.order[i]; s.job == job {
			taken = append(taken, s)
		} else {
			stretch[to] = s
			to += direction
		}
	}
	for _, s := range taken {
		stretch[to] = s
		to += direction
	}
	a.stretch, a.taken = stretch, taken
}
