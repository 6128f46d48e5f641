package raman

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
)

// stretch is the part of a job between two frozen due dates, or its start and its due date. Its
// instants are in the open time of op's machine.
type stretch struct {
	first, op, end int
	hours          *models.Hours
	from, to       float64
}

func (r *reviser) work(first, end int) float64 {
	if first == end {
		return 0
	}
	return float64(r.Ops[first].Time + r.Ops[first].Tail - r.Ops[end-1].Tail)
}

// leastWork is the open time that a stretch takes at least, up to the end of its operation. Steps
// with other hours might pass while its machine is closed.
func (r *reviser) leastWork(s stretch) (work float64) {
	for op := s.first; op <= s.op; op++ {
		if s.hours == nil || r.hoursOf(op) == s.hours {
			work += float64(r.Ops[op].Time)
		}
	}
	return work
}

// startFor returns when an operation must start to meet its due date.
func (r *reviser) startFor(op int) float64 {
	due := r.due[r.Ops[op].Number]
	if r.shop.Hours == nil {
		return due - float64(r.Ops[op].Time)
	}
	return float64(adapt.LatestStart(r.Graph, op, models.Time(due)))
}

// reassign searches for an operation's best due date, and freezes it (section 3.3.1).
func (r *reviser) reassign(op, breadth int) {
	job := r.Jobs[r.Ops[op].Job]
	s := stretch{first: op, op: op, end: op + 1, hours: r.hoursOf(op)}
	s.from, s.to = openTime(s.hours, float64(job.Ready)), openTime(s.hours, float64(r.dueOf(job)))
	for s.first > job.First && !r.frozen[s.first-1] {
		s.first--
	}
	for s.end < job.End && !r.frozen[s.end] {
		s.end++
	}
	if s.first > job.First {
		s.from = openTime(s.hours, r.due[r.Ops[s.first-1].Number])
	}
	// The best place for an operation may make its own job late, so the search goes past the due date.
	latest := max(s.to, openTime(s.hours, r.horizon))
	if s.end < job.End {
		s.to = openTime(s.hours, r.startFor(s.end))
		latest = s.to
	}
	due := r.due[r.Ops[s.first].Number:][:s.end-s.first]
	r.saved, r.frozen[op] = append(r.saved[:0], due...), true
	x, cost := r.search(s, s.from+r.leastWork(s), latest, breadth)
	if !schedule.Below(cost, r.cost) {
		copy(due, r.saved)
		return
	}
	r.spread(s, x)
	r.cost = cost
	r.simulate()
	r.noteTardiness()
}

// spread gives the stretch's operation the due date x, and shares the time before and after it
// among the others in proportion to their own.
func (r *reviser) spread(s stretch, x float64) {
	share := func(first, end int, from, to float64) {
		for op := first; op < end; op++ {
			r.due[r.Ops[op].Number] = clockTime(s.hours, from+(to-from)*dispatch.Ratio(r.work(first, op+1), r.work(first, end)))
		}
	}
	share(s.first, s.op, s.from, x-float64(r.Ops[s.op].Time))
	r.due[r.Ops[s.op].Number] = clockTime(s.hours, x)
	share(s.op+1, s.end, x, s.to)
}

// interval is a range of due dates, with the costs at its ends.
type interval struct{ low, high, lowCost, highCost float64 }

// search is the routine of section 3.4: halve an interval until its ends and its middle cost the
// same. It takes wide intervals first, so that a limit on their number coarsens the search evenly.
// It returns the best due date that it tried and its cost, which is infinite if it tried none.
func (r *reviser) search(s stretch, low, high float64, breadth int) (best, least float64) {
	least = math.Inf(1)
	if low > high || r.spent() {
		return 0, least
	}
	try := func(x float64) float64 {
		r.spread(s, x)
		cost := r.simulate()
		if schedule.Below(cost, least) {
			best, least = x, cost
		}
		return cost
	}
	r.intervals = append(r.intervals[:0], interval{low, high, try(low), try(high)})
	for n := 0; n < min(len(r.intervals), breadth) && !r.spent(); n++ {
		in := r.intervals[n]
		middle := (in.low + in.high) / 2
		cost := try(middle)
		if (cost != in.lowCost || cost != in.highCost) && middle-in.low > r.resolution {
			r.intervals = append(r.intervals, interval{in.low, middle, in.lowCost, cost}, interval{middle, in.high, cost, in.highCost})
		}
	}
	return best, least
}
