package models

import "fmt"

// Hours says when a unit is open: the same in every week, but for some special weeks. Open time
// is a clock that runs only then, and reads zero at time zero. Nil hours are always open.
type Hours struct {
	// All numbers below are in the parts of a tick that these use.
	seconds Seconds
	length  int64 // of a week; the first begins at time zero
	usual   week
	special []week // in order
	// origin is the open time before the first week, as weeks before all special ones count it.
	origin int64
}

type week struct {
	number int64
	spans  []span
	// The open time before the week, and in it.
	before, total int64
}

// span is an open stretch, counted from the start of its week.
type span struct {
	from, to int64
	before   int64 // the week's open time before it
}

// String tells hours apart.
func (h *Hours) String() string {
	if h == nil {
		return "always"
	}
	return fmt.Sprint(*h)
}

// Seconds returns the arithmetic that the hours need: plain, unless a shift begins or ends between two ticks.
func (h *Hours) Seconds() Seconds {
	if h == nil {
		return Seconds{}
	}
	return h.seconds
}

// weekAt returns a week and the open time before it.
func (h *Hours) weekAt(number int64) (w *week, before int64) {
	i := h.countSpecial(func(w *week) bool { return w.number <= number })
	if i == 0 {
		return &h.usual, h.origin + number*h.usual.total
	}
	if w = &h.special[i-1]; w.number == number {
		return w, w.before
	}
	return &h.usual, w.before + w.total + (number-w.number-1)*h.usual.total
}

// countSpecial returns how many special weeks, from the first on, meet a condition.
func (h *Hours) countSpecial(early func(*week) bool) int {
	low, high := 0, len(h.special)
	for low < high {
		if middle := (low + high) / 2; early(&h.special[middle]) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// OpenTime returns what the clock of open time reads at an instant. Never stays Never.
func (h *Hours) OpenTime(t Time) Time {
	if h == nil || t >= Horizon {
		return t
	}
	return h.seconds.ticks(h.openParts(h.partsOf(t)))
}

func (h *Hours) partsOf(t Time) int64 {
	longest := h.seconds.longest()
	return h.seconds.parts(max(-longest, min(t, longest)))
}

func (h *Hours) openParts(t int64) int64 {
	number := divideDown(t, h.length)
	w, before := h.weekAt(number)
	t -= number * h.length
	for i := range w.spans {
		if s := &w.spans[i]; t < s.to {
			return before + s.before + max(0, t-s.from)
		}
	}
	return before + w.total
}

// Reach returns the first instant at which open time reads so much, which may be a closing. It
// returns the Horizon if there is none.
func (h *Hours) Reach(open Time) Time {
	if h == nil || open >= Horizon {
		return open
	}
	return h.instant(h.partsOf(open), 0)
}

// Leave returns the last instant at which open time reads so much, which may be an opening.
func (h *Hours) Leave(open Time) Time {
	if h == nil || open >= Horizon {
		return open
	}
	return h.instant(h.partsOf(open), 1)
}

// instant returns when open time reaches a reading plus some parts, less those parts.
func (h *Hours) instant(open, beyond int64) Time {
	number, s, into := h.locate(open + beyond)
	switch {
	case s != nil:
		return h.seconds.ticks(number*h.length + s.from + into - beyond)
	case open+beyond <= 0:
		return -MaxTime
	}
	return Horizon
}

// locate returns the week and the span in which open time reaches a reading, and how far into
// that span. The span is nil if that is beyond the range of times.
func (h *Hours) locate(open int64) (number int64, s *span, into int64) {
	w := &h.usual
	if i := h.countSpecial(func(w *week) bool { return w.before < open }); i > 0 {
		last := &h.special[i-1]
		if number, open = last.number, open-last.before; open <= last.total {
			w = last
		} else {
			number, open = number+1, open-last.total
		}
	} else {
		open -= h.origin
	}
	if w == &h.usual {
		if w.total == 0 {
			return 0, nil, 0
		}
		weeks := divideDown(open-1, w.total)
		number, open = number+weeks, open-weeks*w.total
	}
	if float64(max(number, -number))*float64(h.length) >= float64(min(Horizon, h.seconds.longest()))*float64(max(1, h.seconds.scale)) {
		return 0, nil, 0
	}
	i := 0
	for i+1 < len(w.spans) && w.spans[i+1].before < open {
		i++
	}
	return number, &w.spans[i], open - w.spans[i].before
}

// Next returns the first instant from t on at which the unit is open, and when it then closes.
// A unit that never opens again has the Horizon for both, and one that never closes has Never.
func (h *Hours) Next(t Time) (opens, closes Time) {
	if h == nil {
		return t, Never
	}
	number, s, into := h.locate(h.openParts(h.partsOf(t)) + 1)
	if s == nil || t >= Horizon {
		return Horizon, Horizon
	}
	opens = max(t, h.seconds.ticks(number*h.length+s.from+into-1))
	for s.to == h.length { // it may go on in the next week
		w, _ := h.weekAt(number + 1)
		if len(w.spans) == 0 || w.spans[0].from > 0 {
			break
		}
		if number, s = number+1, &w.spans[0]; w == &h.usual && w.total == h.length {
			i := h.countSpecial(func(w *week) bool { return w.number <= number })
			if i == len(h.special) {
				return opens, Never
			}
			number = h.special[i].number - 1
		}
	}
	return opens, h.seconds.ticks(number*h.length + s.to)
}

// ClosesAt reports whether an open stretch ends at t.
func (h *Hours) ClosesAt(t Time) bool {
	opens, closes := h.Next(t - 1)
	return opens < t && closes == t
}

// Share returns the share of a usual week that is open.
func (h *Hours) Share() float64 {
	if h == nil {
		return 1
	}
	return float64(h.usual.total) / float64(h.length)
}

// LongestShift returns the longest stretch without a closing that comes in every usual week.
func (h *Hours) LongestShift() Time {
	if h == nil || h.usual.total == h.length {
		return Never
	}
	var longest int64
	for _, s := range h.usual.spans {
		if first := h.usual.spans[0]; s.to == h.length && first.from == 0 {
			s.to += first.to
		}
		longest = max(longest, s.to-s.from)
	}
	return h.seconds.ticks(longest)
}

// fitsNoLater reports whether all special weeks are past at an instant, and no usual shift has a length.
func (h *Hours) fitsNoLater(t, length Time) bool {
	last := len(h.special) - 1
	return (last < 0 || divideDown(h.partsOf(t), h.length) > h.special[last].number) && length > h.LongestShift()
}
