package models

import "cmp"

// AtClose says what an operation does when its unit closes.
type AtClose uint8

const (
	// Pause stops at closing, and goes on at opening.
	Pause AtClose = iota
	// Continue runs on unattended. If it is interrupted, it goes on only when the unit is open.
	Continue
	// Avoid starts only if its planned time fits before closing, and then runs like Continue.
	Avoid
)

// String returns the name that scenario files use.
func (a AtClose) String() string { return [...]string{"pause", "continue", "avoid"}[a] }

// Task is an operation as a unit has to carry it out.
type Task struct {
	Setup, Time Time
	AtClose     AtClose
	// Restart makes an outage undo the setup or the work that it interrupts.
	Restart bool
}

// Timetable is what is known in advance of when a unit can work. It is the planners' rule of
// timing, which a test holds equal to the floor's. The zero value never stops.
type Timetable struct {
	Hours   *Hours
	Stops   Stops
	Seconds Seconds
}

// UnitTimetables returns the timetable of each of a shop's units, with some outages.
func UnitTimetables(shop *Shop, outages []Outage) []Timetable {
	stops := UnitStops(shop, outages)
	tables := make([]Timetable, len(stops))
	for unit := range tables {
		hours := shop.Hours.Unit(unit)
		tables[unit] = Timetable{hours, stops[unit], cmp.Or(shop.Seconds, hours.Seconds())}
	}
	return tables
}

// IsZero reports whether a task always ends its own length after it is ready.
func (t *Timetable) IsZero() bool { return t.Hours == nil && t.Stops.IsZero() && t.Seconds.IsZero() }

// NextStop returns when a unit that is at work at an instant next closes or has an outage.
func (t *Timetable) NextStop(at Time) Time {
	stop, _ := t.Stops.Next(at)
	opens, closes := t.Hours.Next(at)
	if opens > at {
		return at
	}
	return max(at, min(stop, closes))
}

// Start returns the first instant at which a task that is ready can start, or the Horizon if none
// is in sight. One of length zero can start at closing.
func (t *Timetable) Start(ready Time, task Task) Time {
	length := t.Seconds.Add(task.Setup, task.Time)
	for range stopsToCross {
		if ready = t.Stops.Up(ready); t.Hours == nil || ready >= Horizon {
			return ready
		}
		switch opens, closes := t.Hours.Next(ready); {
		case length == 0 && (opens == ready || t.Hours.ClosesAt(ready)):
			return ready
		case opens > ready:
			ready = opens
		case task.AtClose == Avoid && t.Seconds.Add(ready, length) > closes:
			if t.Hours.fitsNoLater(ready, length) {
				return Horizon
			}
			ready = closes
		default:
			return ready
		}
	}
	return Horizon
}

// Finish returns when a task that has started ends, or the Horizon if no end is in sight.
func (t *Timetable) Finish(start Time, task Task) Time {
	if task.Setup > 0 {
		start = t.work(start, task.Setup, task)
	}
	if task.Time == 0 {
		return start
	}
	return t.work(start, task.Time, task)
}

func (t *Timetable) work(from, left Time, task Task) Time {
	hours := t.Hours
	if task.AtClose != Pause {
		hours = nil
	}
	for range stopsToCross {
		if from >= Horizon {
			break
		}
		began := hours.OpenTime(from)
		end := hours.Reach(t.Seconds.Add(began, left))
		stop, _ := t.Stops.Next(from)
		if end <= stop {
			return min(end, Horizon)
		}
		if stop = max(stop, from); !task.Restart {
			left = t.Seconds.Add(left, -t.Seconds.Add(hours.OpenTime(stop), -began))
		}
		from = t.Start(stop, Task{Time: 1})
	}
	return Horizon
}

// Latest returns the latest start, from an earliest one on, at which a task ends by a limit. If
// even the earliest is too late, it returns that.
func (t *Timetable) Latest(earliest, limit Time, task Task) Time {
	inTime := func(ready Time) bool { return t.Finish(t.Start(ready, task), task) <= limit }
	length := t.Seconds.Add(task.Setup, task.Time)
	late := t.Seconds.Add(limit, -length)
	if task.AtClose == Pause && length > 0 {
		late = t.Hours.Leave(t.Seconds.Add(t.Hours.OpenTime(limit), -length))
	}
	if late <= earliest {
		return earliest
	} else if inTime(late) {
		return late
	}
	// A later start never ends sooner, so halving finds the edge.
	for late-earliest > 1 {
		if middle := earliest + (late-earliest)/2; inTime(middle) {
			earliest = middle
		} else {
			late = middle
		}
	}
	return earliest
}
