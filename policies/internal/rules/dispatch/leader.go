package dispatch

import "math"

// leader is the best candidate so far: by index, then rank, then position. Comparing two needs no
// branch; a mispredicted one would cost more than the whole comparison. No index is NaN.
type leader struct {
	index float64
	tie   uint64
}

var nobody = leader{math.Inf(1), math.MaxUint64}

func leaderOf(index float64, rank, position int) leader {
	return leader{index, uint64(uint32(rank))<<32 | uint64(position)}
}

// or returns the better of two.
func (l leader) or(other leader) leader {
	tie, first := l.tie, min(l.tie, other.tie)
	if other.index <= l.index {
		tie = first
	}
	if other.index < l.index {
		tie = other.tie
	}
	return leader{min(l.index, other.index), tie}
}

func (l leader) position() int { return int(uint32(l.tie)) }
