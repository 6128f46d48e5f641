package gantt

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// A chart shows the start of a run that has more than these.
const (
	mostJobs, mostOperations, mostLanes, mostOutages = 150, 2500, 150, 3000
	// Of one unit, and of all together.
	mostClosingsInLane, mostClosings = 400, 3000
)

// selection is the part of a trace that a chart shows.
type selection struct {
	trace             *results.Trace
	window            results.Stretch
	partial           bool // it is less than was asked for
	lanes             int
	operations, waits []results.TraceOperation
	jobs              []int               // in order
	down              []results.Stretches // by lane
	// allClosed is the time within the window in which no unit is open.
	allClosed results.Stretches
}

func selectFrom(trace *results.Trace, from, to models.Time) selection {
	window := results.Stretch{Start: from, End: to}
	s := selection{trace: trace, window: window, partial: trace.Partial, lanes: min(len(trace.Units), mostLanes)}
	if to <= from {
		s.window.End = models.Never
	}
	s.limitClosings()
	steps := s.selectSteps()
	last := from + 1
	for _, o := range steps {
		last = max(last, o.End)
	}
	if to <= from {
		s.endBy(s.withDueDates(last))
	}
	s.endBy(trace.Until)
	s.partial = s.partial || to <= from && s.window.End < last || s.window.End < min(to, trace.End)
	for _, o := range steps {
		if o.Unit < 0 {
			s.waits = append(s.waits, o)
		} else {
			s.operations = append(s.operations, o)
		}
	}
	s.down = make([]results.Stretches, s.lanes)
	for _, o := range trace.Outages {
		if o.Unit < s.lanes && o.End > o.Start {
			s.down[o.Unit] = append(s.down[o.Unit], results.Stretch{Start: o.Start, End: o.End})
		}
	}
	s.findAllClosed()
	return s
}

// endBy shortens the window, unless that would leave nothing of it.
func (s *selection) endBy(end models.Time) {
	if end > s.window.Start {
		s.window.End = min(s.window.End, end)
	}
}

func (s *selection) limitClosings() {
	for unit := range s.lanes {
		if closed, most := s.trace.ClosedTime(unit).Touching(s.window), min(mostClosingsInLane, mostClosings/s.lanes); len(closed) > most {
			s.endBy(closed[most].Start)
		}
	}
}

// selectSteps returns the first operations and waits in the window, and lists their jobs.
func (s *selection) selectSteps() []results.TraceOperation {
	until, shown := s.window.End, map[int]bool{}
	if s.trace.Until > s.window.Start {
		until = min(until, s.trace.Until+1)
	}
	var steps []results.TraceOperation
	for _, list := range [][]results.TraceOperation{s.trace.Operations, s.trace.Waits} {
		taken := 0
		for _, o := range list {
			if o.End >= s.window.Start && o.Start < until && o.Unit < s.lanes && taken <= mostOperations {
				steps, taken = append(steps, o), taken+1
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b results.TraceOperation) int { return cmp.Compare(a.Start, b.Start) })
	for i, o := range steps {
		if i == mostOperations || !shown[o.Job] && len(s.jobs) == mostJobs {
			s.endBy(o.Start)
			steps, s.partial = steps[:i], true
			break
		}
		if !shown[o.Job] {
			shown[o.Job], s.jobs = true, append(s.jobs, o.Job)
		}
	}
	slices.Sort(s.jobs)
	return steps
}

// withDueDates returns where the chart ends. Due dates soon after the last step are worth the
// room; distant ones would squeeze the bars.
func (s *selection) withDueDates(last models.Time) models.Time {
	end := last
	for _, j := range s.jobs {
		if due := s.trace.Jobs[j].Due; due != nil && *due-last < (last-s.window.Start)/3 {
			end = max(end, *due)
		}
	}
	return end + (end-s.window.Start)/100 + 1
}

func (s *selection) findAllClosed() {
	s.allClosed = results.Stretches{s.window}
	seen := map[int]bool{}
	for unit := 0; unit < len(s.trace.Units) && len(s.allClosed) > 0; unit++ {
		if hours := s.trace.Units[unit].Hours; !seen[hours] {
			var both results.Stretches
			for _, closed := range s.allClosed {
				both = append(both, within(s.trace.ClosedTime(unit), closed)...)
			}
			s.allClosed, seen[hours] = both, true
		}
	}
}

// within returns the parts of some stretches that lie in another.
func within(stretches results.Stretches, limits results.Stretch) (parts results.Stretches) {
	for _, s := range stretches.Touching(limits) {
		parts = append(parts, clip(s, limits))
	}
	return parts
}

func clip(s, limits results.Stretch) results.Stretch {
	return results.Stretch{Start: max(s.Start, limits.Start), End: min(s.End, limits.End)}
}

func length(s results.Stretch) models.Time { return s.End - s.Start }

func total(stretches results.Stretches) (sum models.Time) {
	for _, s := range stretches {
		sum += length(s)
	}
	return sum
}
