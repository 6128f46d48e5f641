package tabu

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// move puts an operation on a unit, right behind a node, where it takes some time.
type move struct {
	op, unit, behind int32
	time             models.Time
}

// stretch sums up operations that run one after another on a unit. Paths enter and leave it by their
// jobs. Since stretches join in constant time, so is each move estimated.
type stretch struct {
	work models.Time
	// end is the longest path that enters and runs on to the stretch's end, tail the longest from its
	// start that leaves, and through the longest that does both.
	end, tail, through models.Time
}

func (w *network) stretchOf(op int32) stretch {
	n := &w.nodes[op]
	end, tail := w.nodes[n.jobBefore].end+n.time, w.nodes[n.jobAfter].tail
	return stretch{n.time, end, n.time + tail, end + tail}
}

func (a stretch) then(b stretch) stretch {
	return stretch{a.work + b.work, max(a.end+b.work, b.end), max(a.tail, a.work+b.tail), max(a.through, b.through, a.end+b.tail)}
}

// between returns the longest path through the stretch, after an end on its unit and before a tail.
// That is the estimate of Balas and Vazacopoulos (1998).
func (a stretch) between(end, tail models.Time) models.Time {
	return max(a.through, end+a.tail, max(a.end, end+a.work)+tail)
}

// findPath draws one of the longest paths.
func (s *search) findPath(length models.Time) {
	nodes, op, ties := s.nodes, int32(0), 0
	for _, job := range nodes[len(s.order):s.noUnit] {
		if nodes[job.jobBefore].end+job.tail == length {
			ties++
			if ties == 1 || s.random.IntN(ties) == 0 {
				op = job.jobBefore
			}
		}
	}
	path := s.path[:0]
	for s.isOperation(op) {
		path = append(path, op)
		inJob, onUnit := nodes[op].jobBefore, nodes[op].unitBefore
		op = inJob
		if lead := nodes[onUnit].end - nodes[inJob].end; lead > 0 || lead == 0 && s.random.Uint64()&1 == 0 {
			op = onUnit
		}
	}
	slices.Reverse(path)
	s.path = path
}

// offerMoves offers all moves of the path's operations.
func (s *search) offerMoves() {
	for first := 0; first < len(s.path); {
		end := first + 1
		for end < len(s.path) && s.nodes[s.path[end]].unitBefore == s.path[end-1] {
			end++
		}
		if end-first > 1 {
			s.offerWithin(s.path[first:end])
		}
		first = end
	}
	for i := 0; s.flexible && i < len(s.path) && s.work < s.stepEnd; i++ {
		s.offerOtherUnits(s.path[i])
	}
}

// offerWithin offers the N7 moves of a block: its first or last operation goes inside, or another goes to either end.
// A change at an end that no other operation could improve on is left out.
func (s *search) offerWithin(block []int32) {
	first, last := &s.nodes[block[0]], &s.nodes[block[len(block)-1]]
	unit := &s.nodes[first.unit]
	front, back := first.start() > unit.end, last.tail-last.time > unit.tail
	if front {
		s.offerAtFront(block)
	}
	if back {
		s.offerAtBack(block, front)
	}
	s.work += blockWork * len(block)
}

func (s *search) offerAtFront(block []int32) {
	nodes, first := s.nodes, block[0]
	before, leader := nodes[first].unitBefore, s.stretchOf(first)
	free := nodes[before].end
	var passed stretch
	for i, op := range block[1:] {
		own, tail := s.stretchOf(op), nodes[nodes[op].unitAfter].tail
		if i == 0 {
			passed = own
		} else {
			if estimate := own.then(leader).then(passed).between(free, tail); s.isOfInterest(estimate) {
				s.offerEarlier(op, block[:i+1], estimate)
			}
			passed = passed.then(own)
		}
		if estimate := passed.then(leader).between(free, tail); s.isOfInterest(estimate) {
			s.offerLater(first, block[1:i+2], estimate)
		}
	}
}

// offerAtBack mirrors offerAtFront. After that one, the moves across the whole block are known.
func (s *search) offerAtBack(block []int32, afterFront bool) {
	nodes, end := s.nodes, len(block)-1
	last := block[end]
	tail, trailer := nodes[nodes[last].unitAfter].tail, s.stretchOf(last)
	var passed stretch
	for i := end - 1; i > 0 || i == 0 && !afterFront; i-- {
		op := block[i]
		own, free := s.stretchOf(op), nodes[nodes[op].unitBefore].end
		if i == end-1 {
			passed = own
		} else {
			if estimate := passed.then(trailer).then(own).between(free, tail); s.isOfInterest(estimate) {
				s.offerLater(op, block[i+1:], estimate)
			}
			passed = own.then(passed)
		}
		if estimate := trailer.then(passed).between(free, tail); s.isOfInterest(estimate) {
			s.offerEarlier(last, block[i:end], estimate)
		}
	}
}

// offerLater offers to put an operation behind those that follow it on its unit.
func (s *search) offerLater(op int32, passed []int32, estimate models.Time) {
	n, behind := &s.nodes[op], passed[len(passed)-1]
	s.work += len(passed)
	if !s.mayReach(n.jobAfter, behind) {
		s.offer(move{op, n.unit, behind, n.time}, estimate, slices.ContainsFunc(passed, func(other int32) bool { return s.isTabu(other, op) }))
	}
}

// offerEarlier offers to put an operation before those that precede it on its unit.
func (s *search) offerEarlier(op int32, passed []int32, estimate models.Time) {
	s.work += len(passed)
	if n := &s.nodes[op]; !s.mayReach(passed[0], n.jobBefore) {
		s.offer(move{op, n.unit, s.nodes[passed[0]].unitBefore, n.time}, estimate, slices.ContainsFunc(passed, func(other int32) bool { return s.isTabu(op, other) }))
	}
}

// offerOtherUnits offers each place on each other unit that makes no cycle. The estimate is the longest
// path through the operation there (Mastrolilli and Gambardella 2000).
func (s *search) offerOtherUnits(op int32) {
	nodes, n := s.nodes, &s.nodes[op]
	if n.unit == s.noUnit {
		return
	}
	ready, tail := nodes[n.jobBefore].end, nodes[n.jobAfter].tail
	for _, option := range s.graph.Options(int(op)) {
		machine := s.graph.Machines[option.Machine]
		s.work += machine.Units()
		for unit := s.noUnit + 1 + int32(machine.First); unit <= s.noUnit+int32(machine.End); unit++ {
			if unit == n.unit || !s.isOfInterest(ready+option.Time+tail) {
				continue
			}
			// Places before the last operation that ends in time for this one are no better.
			behind, looked := unit, 0
			for next := nodes[unit].unitAfter; next != unit && nodes[next].end <= ready && !s.mayReach(n.jobAfter, next); next = nodes[next].unitAfter {
				behind = next
				looked++
			}
			for more := true; more; looked += placeWork {
				next := nodes[behind].unitAfter
				estimate := max(ready, nodes[behind].end) + option.Time + max(tail, nodes[next].tail)
				fits := !s.mayReach(next, n.jobBefore)
				if fits && s.isOfInterest(estimate) {
					s.offer(move{op, unit, behind, option.Time}, estimate, s.isTabu(op, unit))
				}
				more = next != unit && (nodes[next].tail > tail || !fits) && !s.mayReach(n.jobAfter, next)
				behind = next
			}
			s.work += looked
		}
	}
}
