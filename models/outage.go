package models

import (
	"cmp"
	"slices"
	"sort"
)

// AllUnits as an outage's Unit stops the whole machine.
const AllUnits = -1

// Outage is a stop at a fixed time, from Start up to End.
type Outage struct {
	Machine    int
	Unit       int // within the machine, or AllUnits
	Start, End Time
	Every      Time // the period at which it repeats for good, or zero
}

// Stops is the timetable of one unit's outages. The zero value has none.
type Stops struct {
	once      []Outage // merged and in order
	repeating []Outage
	seconds   Seconds
}

// UnitStops sorts outages by the unit that they stop.
func UnitStops(shop *Shop, outages []Outage) []Stops {
	stops := make([]Stops, shop.Units())
	if len(outages) == 0 {
		return stops
	}
	first := shop.FirstUnits()
	byStart := func(a, b Outage) int { return cmp.Compare(a.Start, b.Start) }
	for _, o := range slices.SortedStableFunc(slices.Values(outages), byStart) {
		units := stops[first[o.Machine]:first[o.Machine+1]]
		if o.Unit != AllUnits {
			units = units[o.Unit : o.Unit+1]
		}
		for u := range units {
			units[u].seconds = shop.Seconds
			units[u].add(o)
		}
	}
	return stops
}

func (s *Stops) add(o Outage) {
	if o.Every > 0 && o.End-o.Start >= o.Every {
		o.End, o.Every = Never, 0
	}
	last := len(s.once) - 1
	switch {
	case o.End <= o.Start:
	case o.Every > 0:
		s.repeating = append(s.repeating, o)
	case last >= 0 && o.Start <= s.once[last].End:
		s.once[last].End = max(s.once[last].End, o.End)
	default:
		s.once = append(s.once, o)
	}
}

// IsZero reports whether the unit never stops.
func (s *Stops) IsZero() bool { return len(s.once)+len(s.repeating) == 0 }

// Next returns the earliest stop that ends after t, or Never twice. Another may overlap it.
func (s *Stops) Next(t Time) (start, end Time) {
	start, end = Never, Never
	if i := sort.Search(len(s.once), func(i int) bool { return s.once[i].End > t }); i < len(s.once) {
		start, end = s.once[i].Start, s.once[i].End
	}
	for _, o := range s.repeating {
		seconds := s.seconds
		if !seconds.IsZero() && max(t, o.End, o.Every) >= seconds.longest() {
			seconds = Seconds{}
		}
		var shift int64
		if t >= o.End {
			every := seconds.parts(o.Every)
			shift = ((seconds.parts(t)-seconds.parts(o.End))/every + 1) * every
		}
		if from := seconds.ticks(seconds.parts(o.Start) + shift); from < start {
			start, end = from, seconds.ticks(seconds.parts(o.End)+shift)
		}
	}
	return start, end
}

// stopsToCross bounds a walk through a timetable that may never open.
const stopsToCross = 100_000

// Up returns the first instant from t on at which the unit is up, or the Horizon if none is in sight.
func (s *Stops) Up(t Time) Time {
	for range stopsToCross {
		start, end := s.Next(t)
		if start > t {
			return t
		}
		if t = end; t >= Horizon {
			break
		}
	}
	return Horizon
}

// Finish returns when work that is ready at t ends, or the Horizon if no end is in sight. With
// restart, each interruption loses the work done.
func (s *Stops) Finish(t, work Time, restart bool) Time {
	table, task := Timetable{Stops: *s}, Task{Time: work, Restart: restart}
	return min(table.Finish(table.Start(t, task), task), Horizon)
}
