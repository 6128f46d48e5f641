package models

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"
)

// AllMachines as a shift's Machine stands for no machine in particular.
const AllMachines = -1

// Shift is a stretch in which units are open. It repeats on some days of every week, or comes once.
//
// A unit has the repeating shifts that name it, or else those that name its machine, or else those
// for AllMachines. A shift with a date is added wherever it applies. But in a shop with repeating
// shifts, one for AllMachines leaves a unit that has no others always open.
type Shift struct {
	Machine int // or AllMachines
	Unit    int // within the machine, or AllUnits
	// Days are those on which it begins, by [time.Weekday]. If there are none, it begins on Date.
	Days [7]bool
	Date time.Time
	// From and To are times of day. A shift whose To is not after its From ends the next day.
	From, To time.Duration
}

// Repeats reports whether the shift comes in every week.
func (s *Shift) Repeats() bool { return s.Days != [7]bool{} }

// WorkingHours says when a shop's units are open. Equal hours are the same pointer. The nil
// value is always open.
type WorkingHours struct {
	units, machines []*Hours
	shop            *Hours
	common          bool
	shifts          []Shift
	holidays        []time.Time
}

// Shifts returns what the hours were made from, which must not be changed.
func (w *WorkingHours) Shifts() (shifts []Shift, holidays []time.Time) {
	if w == nil {
		return nil, nil
	}
	return w.shifts, w.holidays
}

// Unit returns a unit's hours.
func (w *WorkingHours) Unit(number int) *Hours {
	if w == nil {
		return nil
	}
	return w.units[number]
}

// Machine returns the hours in which any of a machine's units is open.
func (w *WorkingHours) Machine(index int) *Hours {
	if w == nil {
		return nil
	}
	return w.machines[index]
}

// Shop returns the hours in which any unit that has shifts is open, and whether all units have just those.
func (w *WorkingHours) Shop() (hours *Hours, common bool) {
	if w == nil {
		return nil, true
	}
	return w.shop, w.common
}

// NewWorkingHours returns the hours of a shop that has a calendar, or nil if it never closes. A
// holiday cancels the repeating shifts that begin on it.
func NewWorkingHours(shop *Shop, shifts []Shift, holidays []time.Time) *WorkingHours {
	if len(shifts) == 0 {
		return nil
	}
	byOwner := map[[2]int][]int{}
	for i, s := range shifts {
		owner := [2]int{s.Machine, s.Unit}
		byOwner[owner] = append(byOwner[owner], i)
	}
	b := hoursBuilder{calendar: shop.Calendar, shifts: shifts, holidays: holidays, known: map[string]*Hours{}}
	b.weekly = slices.ContainsFunc(shifts, func(s Shift) bool { return s.Repeats() })
	w := &WorkingHours{shifts: shifts, holidays: holidays}
	var ofShop []int
	for m, machine := range shop.Machines {
		var ofMachine []int
		alwaysOpen := false
		for u := range machine.Units {
			own := b.applying(byOwner[[2]int{m, u}], byOwner[[2]int{m, AllUnits}], byOwner[[2]int{AllMachines, AllUnits}])
			w.units = append(w.units, b.hoursOf(own))
			if w.units[len(w.units)-1] == nil {
				alwaysOpen = true
			} else {
				ofMachine, ofShop = union(ofMachine, own), union(ofShop, own)
			}
		}
		if alwaysOpen {
			ofMachine = nil
		}
		w.machines = append(w.machines, b.hoursOf(ofMachine))
	}
	if ofShop == nil {
		return nil
	}
	w.shop = b.hoursOf(ofShop)
	w.common = !slices.ContainsFunc(w.units, func(h *Hours) bool { return h != w.shop })
	return w
}

func union(a, b []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

type hoursBuilder struct {
	calendar *Calendar
	shifts   []Shift
	holidays []time.Time
	weekly   bool              // some shift repeats
	known    map[string]*Hours // by the list of shifts, and by the hours themselves
}

// applying returns the shifts of a unit, from lists that go from its own to the shop's.
func (b *hoursBuilder) applying(lists ...[]int) (own []int) {
	settled := false
	for _, list := range lists {
		for _, i := range list {
			if !settled || !b.shifts[i].Repeats() {
				own = append(own, i)
			}
		}
		settled = slices.ContainsFunc(own, func(i int) bool { return b.shifts[i].Repeats() })
	}
	if b.weekly && !settled && len(lists[0])+len(lists[1]) == 0 {
		return nil
	}
	return own
}

func (b *hoursBuilder) hoursOf(shifts []int) *Hours {
	key := fmt.Sprint(shifts)
	h, known := b.known[key]
	if known || len(shifts) == 0 {
		return h
	}
	h = b.build(shifts)
	content := h.String()
	if same, known := b.known[content]; known {
		h = same
	}
	b.known[key], b.known[content] = h, h
	return h
}

const (
	secondsInDay  = 24 * 60 * 60
	secondsInWeek = 7 * secondsInDay
)

func dayOf(date time.Time) int64 { return divideDown(date.Unix(), secondsInDay) }

func (b *hoursBuilder) build(shifts []int) *Hours {
	// Days count from 1970, and stretches are in seconds from the shop's start.
	start := b.calendar.Start.Unix()
	var repeating []*Shift
	dated, holidays, special := map[int64][]*Shift{}, map[int64]bool{}, map[int64]bool{}
	mark := func(day int64) {
		for _, second := range []int64{day * secondsInDay, (day + 2) * secondsInDay} {
			special[divideDown(second-start, secondsInWeek)] = true
		}
	}
	for _, i := range shifts {
		if s := &b.shifts[i]; s.Repeats() {
			repeating = append(repeating, s)
		} else {
			dated[dayOf(s.Date)] = append(dated[dayOf(s.Date)], s)
			mark(dayOf(s.Date))
		}
	}
	for _, holiday := range b.holidays {
		holidays[dayOf(holiday)] = true
		mark(dayOf(holiday))
	}
	stretches := func(number int64, usual bool) (all [][2]int64) {
		begin := start + number*secondsInWeek
		for day := divideDown(begin, secondsInDay) - 2; day*secondsInDay < begin+secondsInWeek; day++ {
			var today []*Shift
			if !usual {
				today = slices.Clone(dated[day])
			}
			for _, s := range repeating {
				if s.Days[time.Unix(day*secondsInDay, 0).UTC().Weekday()] && (usual || !holidays[day]) {
					today = append(today, s)
				}
			}
			for _, s := range today {
				from, to := int64(s.From/time.Second), int64(s.To/time.Second)
				if to <= from {
					to += secondsInDay
				}
				all = append(all, [2]int64{max(0, day*secondsInDay+from-begin), min(secondsInWeek, day*secondsInDay+to-begin)})
			}
		}
		return merged(all)
	}
	usual, weeks := stretches(0, true), map[int64][][2]int64{}
	for number := range special {
		if own := stretches(number, false); !slices.Equal(own, usual) {
			weeks[number] = own
		}
	}
	if len(weeks) == 0 && slices.Equal(usual, [][2]int64{{0, secondsInWeek}}) {
		return nil
	}
	return newHours(b.calendar.Unit, usual, weeks)
}

// merged sorts stretches, joins those that touch, and drops empty ones.
func merged(stretches [][2]int64) (joined [][2]int64) {
	slices.SortFunc(stretches, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	for _, s := range stretches {
		switch last := len(joined) - 1; {
		case s[1] <= s[0]:
		case last >= 0 && s[0] <= joined[last][1]:
			joined[last][1] = max(joined[last][1], s[1])
		default:
			joined = append(joined, s)
		}
	}
	return joined
}

// newHours takes each week's stretches in seconds. It divides ticks only if one of those needs it.
func newHours(unit time.Duration, usual [][2]int64, special map[int64][][2]int64) *Hours {
	h, unitSeconds := &Hours{}, int64(unit/time.Second)
	for _, s := range slices.Concat(append(slices.Collect(maps.Values(special)), usual)...) {
		if s[0]*int64(TimeUnit)%unitSeconds != 0 || s[1]*int64(TimeUnit)%unitSeconds != 0 {
			h.seconds = SecondsIn(unit)
		}
	}
	parts := func(seconds int64) int64 { return seconds * int64(TimeUnit) * max(1, h.seconds.scale) / unitSeconds }
	weekOf := func(stretches [][2]int64) (w week) {
		for _, s := range stretches {
			w.spans = append(w.spans, span{parts(s[0]), parts(s[1]), w.total})
			w.total += parts(s[1] - s[0])
		}
		return w
	}
	h.length, h.usual = parts(secondsInWeek), weekOf(usual)
	for _, number := range slices.Sorted(maps.Keys(special)) {
		w := weekOf(special[number])
		_, w.before = h.weekAt(number)
		w.number = number
		h.special = append(h.special, w)
	}
	// Special weeks before time zero must not move its reading.
	_, excess := h.weekAt(0)
	h.origin = -excess
	for i := range h.special {
		h.special[i].before -= excess
	}
	return h
}
