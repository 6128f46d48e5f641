package window

import (
	"math/bits"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
	"github.com/shopsim/shopsim/sim"
)

// random is the wyrand generator. It is our own because the compiler then inlines it in each move.
type random uint64

func (r *random) next() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// below returns a number from 0 up to n.
func (r *random) below(n int) int { return int(r.next() >> 32 * uint64(n) >> 32) }

// sampler gives each future one of an operation's strata, as in Latin hypercube sampling.
type sampler struct {
	problem *sim.Problem // nil if times are the graph's
	known   map[stepKey]*duration.Strata
	// deals has some ways to deal the strata out, one after another. In each, every block of futures
	// gets one from each sixteenth of the strata.
	deals   []uint16
	futures int
}

type stepKey struct {
	models.Option
	wait bool
}

func newSampler(problem *sim.Problem, blocks int) sampler {
	return sampler{problem: problem, known: map[stepKey]*duration.Strata{}, futures: blocks * lanes.Width}
}

// strata returns those of a step on its machine. No budget is charged for them, since that is once for each option.
func (s *sampler) strata(step models.Operation) *duration.Strata {
	key := stepKey{step.Chosen(), step.IsWait()}
	strata := s.known[key]
	if strata == nil {
		if len(s.known)*s.futures > mostStrata {
			clear(s.known)
		}
		strata = duration.StrataOf(s.problem, step, s.futures)
		s.known[key] = strata
	}
	return strata
}

// deal fills a list with a new way to give each future a stratum.
func (s *sampler) deal(r *random, to []uint16) {
	blocks := s.futures / lanes.Width
	for sixteenth := range lanes.Width {
		block := r.below(blocks)
		for stratum := sixteenth * blocks; stratum < (sixteenth+1)*blocks; stratum++ {
			if block++; block == blocks {
				block = 0
			}
			to[block*lanes.Width+sixteenth] = uint16(stratum)
		}
	}
	for block := range blocks {
		shuffle(r, (*[lanes.Width]uint16)(to[block*lanes.Width:]))
	}
}

// shuffle takes all its choices from one number, which has bits to spare for 16! orders.
func shuffle(r *random, row *[lanes.Width]uint16) {
	left := r.next()
	for i := lanes.Width - 1; i > 0; i-- {
		var j uint64
		j, left = bits.Mul64(left, uint64(i+1))
		row[i], row[j%lanes.Width] = row[j%lanes.Width], row[i]
	}
}
