package sim

import "math/rand/v2"

// Seed names a random stream. Streams form a tree: each draw is a hash of the path that leads
// to it, so it is the same whatever else is drawn, and in whatever order.
type Seed uint64

// NewSeed returns the root of the tree for a user's seed. Adjacent seeds share no stream.
func NewSeed(seed int64) Seed { return mix(Seed(seed)).For("root") }

// For returns the sub-stream for a purpose.
func (s Seed) For(purpose string) Seed {
	for i := range len(purpose) {
		s = mix(s^0xa0761d6478bd642f) + Seed(purpose[i])
	}
	return mix(s)
}

// At returns the n-th sub-stream.
func (s Seed) At(n int) Seed { return mix(s + Seed(n+1)*0x9e3779b97f4a7c15) }

// Uniform returns the stream's own draw, which lies strictly between 0 and 1.
func (s Seed) Uniform() float64 { return (float64(int64(s>>12)) + 0.5) / (1 << 52) }

// Rand returns a generator for any number of draws in sequence.
func (s Seed) Rand() *rand.Rand {
	source := new(rand.PCG)
	s.restart(source)
	return rand.New(source)
}

func (s Seed) restart(source *rand.PCG) { source.Seed(uint64(s.At(0)), uint64(s.At(1))) }

// mix is the output function of SplitMix64 (Steele, Lea and Flood 2014).
func mix(s Seed) Seed {
	s = (s ^ s>>30) * 0xbf58476d1ce4e5b9
	s = (s ^ s>>27) * 0x94d049bb133111eb
	return s ^ s>>31
}

// Future decides what chance brings in a run. In the zero Future all goes as planned: there is
// no noise and no failure.
type Future struct {
	sampled                        bool
	times, units, arrivals, policy Seed
}

// Sample returns the future that a seed draws from a problem's distributions.
func Sample(seed Seed) Future {
	return Future{true, seed.At(0), seed.At(1), seed.At(2), seed.At(3)}
}
