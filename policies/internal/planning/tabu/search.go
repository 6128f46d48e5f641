package tabu

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// search is one run of tabu search.
type search struct {
	*network
	graph    *schedule.Graph
	flexible bool
	random   *rand.Rand
	// work counts operations timed, and what else takes as long.
	work int
	// stepEnd is the work at which the step under way stops looking at moves.
	stepEnd int

	// until holds the step up to which one operation must not come before another, or go to a unit.
	// On a large shop pairs share entries, which at worst makes a move tabu for a while.
	until []uint32
	step  uint32

	shortest models.Time
	path     []int32
	// chosen is the best admissible move so far, and fallback a random tabu one.
	chosen, fallback move
	estimate         models.Time
	ties, forbidden  int
}

func newSearch(g *schedule.Graph, start population.Solution, random *rand.Rand) *search {
	s := &search{network: networkOf(g, start), graph: g, flexible: start.Units != nil, random: random}
	s.until = make([]uint32, 1<<min(mostTabuBits, bits.Len(uint(len(g.Ops)*len(s.nodes)))))
	s.shortest = s.length()
	return s
}

// run makes steps until some work is done, a length is reached or no move is left. It keeps the best solution in best.
func (s *search) run(ctx context.Context, best population.Solution, work int, isEnough func(models.Time) bool) {
	length, nextCheck := s.shortest, 0
	for done := isEnough(length); !done && s.work < work; {
		if s.work >= nextCheck {
			if ctx.Err() != nil {
				return
			}
			nextCheck = s.work + schedule.WorkPerCheck
		}
		m, found := s.choose(length)
		if !found {
			return
		}
		s.forbidUndoing(m)
		s.apply(m)
		length = s.length()
		if length < s.shortest {
			s.shortest, done = length, isEnough(length)
			s.save(best)
		}
	}
}

// choose returns the move with the least estimate among those that are not tabu or promise a new best.
func (s *search) choose(length models.Time) (m move, found bool) {
	s.step++
	s.stepEnd = s.work + mostStepWork
	s.estimate, s.ties, s.forbidden = models.Never, 0, 0
	s.findPath(length)
	s.offerMoves()
	s.work += stepWork + len(s.order)
	if s.ties == 0 {
		return s.fallback, s.forbidden > 0
	}
	return s.chosen, true
}

func (s *search) isOfInterest(estimate models.Time) bool {
	return estimate <= s.estimate && s.work < s.stepEnd
}

// offer considers a move that is of interest. Each of equal moves is as likely to be chosen.
func (s *search) offer(m move, estimate models.Time, tabu bool) {
	switch {
	case tabu && estimate >= s.shortest:
		s.forbidden++
		if s.ties == 0 && s.random.IntN(s.forbidden) == 0 {
			s.fallback = m
		}
	case estimate < s.estimate:
		s.chosen, s.estimate, s.ties = m, estimate, 1
	default:
		s.ties++
		if s.random.IntN(s.ties) == 0 {
			s.chosen = m
		}
	}
}

func (s *search) entry(op, other int32) *uint32 {
	return &s.until[(int(op)*(len(s.nodes)|1)+int(other))&(len(s.until)-1)]
}

// isTabu reports whether an operation must not be put before another, or on a unit.
func (s *search) isTabu(op, other int32) bool { return *s.entry(op, other) >= s.step }

// forbidUndoing makes tabu what a move is about to give up: the unit, or the order of each pair that it reverses.
func (s *search) forbidUndoing(m move) {
	nodes, n := s.nodes, &s.nodes[m.op]
	until := s.step + uint32(leastTenure+s.random.IntN(tenureRange))
	switch {
	case m.unit != n.unit:
		*s.entry(m.op, n.unit) = s.step + uint32(leastUnitTenure+s.random.IntN(unitTenureRange))
	case s.isOperation(m.behind) && nodes[m.behind].rank > n.rank:
		for other := m.behind; other != m.op; other = nodes[other].unitBefore {
			*s.entry(m.op, other) = until
		}
	default:
		for other := n.unitBefore; other != m.behind; other = nodes[other].unitBefore {
			*s.entry(other, m.op) = until
		}
	}
}
