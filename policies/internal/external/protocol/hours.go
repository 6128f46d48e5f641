package protocol

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
)

// hours are [models.Hours] as open stretches, so that no program has to apply the rules of shifts.
type hours struct {
	Week    float64       `json:"week"`
	Open    [][2]float64  `json:"open"`
	Special []specialWeek `json:"special"`
}

type specialWeek struct {
	Number int          `json:"number"`
	Open   [][2]float64 `json:"open"`
}

// hoursList holds each of a shop's different hours once.
type hoursList struct {
	list      []hours
	positions map[*models.Hours]int
	calendar  *models.Calendar
	// dated are the weeks that a holiday or a dated shift may touch, in order, and usual is one that none does.
	dated []int
	usual int
}

const week = 7 * 24 * time.Hour

func newHoursList(shop *models.Shop) *hoursList {
	l := &hoursList{list: []hours{}, positions: map[*models.Hours]int{}, calendar: shop.Calendar}
	shifts, holidays := shop.Hours.Shifts()
	dates, dated := slices.Clone(holidays), map[int]bool{}
	for _, shift := range shifts {
		if !shift.Repeats() {
			dates = append(dates, shift.Date)
		}
	}
	for _, date := range dates {
		for _, day := range []time.Time{date, date.AddDate(0, 0, 2)} { // a shift may end the next day
			dated[int(math.Floor(float64(day.Unix()-l.calendar.Start.Unix())/week.Seconds()))] = true
		}
	}
	for dated[l.usual] {
		l.usual++
	}
	l.dated = slices.Sorted(maps.Keys(dated))
	return l
}

// find returns the position of some hours in the list, or null for those that never close.
func (l *hoursList) find(h *models.Hours) optional {
	if h == nil {
		return null
	}
	if _, known := l.positions[h]; !known {
		described := hours{Week: float64(week) / float64(l.calendar.Unit), Open: l.stretches(h, l.usual), Special: []specialWeek{}}
		for _, number := range l.dated {
			if open := l.stretches(h, number); !slices.Equal(open, described.Open) {
				described.Special = append(described.Special, specialWeek{number, open})
			}
		}
		l.positions[h], l.list = len(l.list), append(l.list, described)
	}
	return position(l.positions[h])
}

// stretches returns when some hours are open in a week, from its start.
func (l *hoursList) stretches(h *models.Hours, number int) [][2]float64 {
	start := func(number int) models.Time { return l.calendar.At(l.calendar.Start.AddDate(0, 0, 7*number)) }
	begin, end, stretches := start(number), start(number+1), [][2]float64{}
	for opens, closes := h.Next(begin); opens < end; opens, closes = h.Next(closes) {
		stretches = append(stretches, [2]float64{(opens - begin).Float(), (min(closes, end) - begin).Float()})
	}
	return stretches
}
