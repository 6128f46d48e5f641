package dispatch

import (
	"math"
	"math/bits"
)

// leader is the best candidate so far, as one 128-bit number: index, then rank, then position.
// Comparing it needs no branch; a mispredicted one would cost more than the whole comparison.
type leader struct{ high, low uint64 }

var nobody = leader{math.MaxUint64, math.MaxUint64}

func leaderOf(index float64, rank, position int) leader {
	// Adding zero turns -0 into 0. Flipping bits makes the integers sort as the floats do.
	high := math.Float64bits(index + 0)
	return leader{high ^ (uint64(int64(high)>>63) | 1<<63), uint64(rank)<<32 | uint64(position)}
}

// or returns the better of two.
func (l leader) or(other leader) leader {
	_, less := bits.Sub64(other.low, l.low, 0)
	_, less = bits.Sub64(other.high, l.high, less)
	return leader{min(other.high, l.high), l.low ^ (l.low^other.low)&-less}
}

func (l leader) position() int { return int(uint32(l.low)) }

func (l leader) index() float64 {
	return math.Float64frombits(l.high ^ (uint64(int64(^l.high)>>63) | 1<<63))
}
