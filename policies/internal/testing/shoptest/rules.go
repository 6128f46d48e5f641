package shoptest

import (
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
)

// place is a unit, by its machine and its number within that.
type place struct{ machine, number int }

func placesOf(shop *models.Shop) (places []place) {
	for m, machine := range shop.Machines {
		for u := range machine.Units {
			places = append(places, place{m, u})
		}
	}
	return places
}

// IsOpen reads from the shifts themselves whether a unit of a machine is open just after an instant.
// The shop's unit must be the hour, and its shifts on whole hours.
func IsOpen(shop *models.Shop, machine, unit int, t models.Time) bool {
	shifts, holidays := shop.Hours.Shifts()
	if shifts == nil {
		return true
	}
	// A repeating shift for the unit outranks one for its machine, and that one for the shop.
	rank := func(s models.Shift) int {
		switch {
		case s.Machine == models.AllMachines:
			return 1
		case s.Machine == machine && s.Unit == models.AllUnits:
			return 2
		case s.Machine == machine && s.Unit == unit:
			return 3
		}
		return 0
	}
	highest, hasShifts := 1, false
	weekly := slices.ContainsFunc(shifts, func(s models.Shift) bool { return s.Date.IsZero() })
	for _, s := range shifts {
		if hasShifts = hasShifts || rank(s) > 1 || rank(s) == 1 && (s.Date.IsZero() || !weekly); s.Date.IsZero() {
			highest = max(highest, rank(s))
		}
	}
	hour := (t + T(1000)) / models.TimeUnit
	now := shop.Calendar.Start.Add(time.Duration(hour-1000) * time.Hour)
	for _, day := range []time.Time{now.Truncate(24 * time.Hour), now.Truncate(24*time.Hour).AddDate(0, 0, -1)} {
		for _, s := range shifts {
			from, to := day.Add(s.From), day.Add(s.To)
			if s.To <= s.From {
				to = to.AddDate(0, 0, 1)
			}
			works := rank(s) > 0 && s.Date.Equal(day) || rank(s) == highest && s.Days[day.Weekday()] && !slices.ContainsFunc(holidays, day.Equal)
			if works && !now.Before(from) && now.Before(to) {
				return true
			}
		}
	}
	return !hasShifts
}

// mayStart reports whether a unit's hours let an operation of some length, with its setup, start at an instant.
func (p place) mayStart(shop *models.Shop, op models.Operation, length, t models.Time) bool {
	open := func(t models.Time) bool { return IsOpen(shop, p.machine, p.number, t) }
	if length == 0 {
		return open(t) || open(t-1)
	}
	for at := t; op.AtClose() == models.Avoid && at < t+length; at += models.TimeUnit - at%models.TimeUnit {
		if !open(at) {
			return false
		}
	}
	return open(t)
}

// setupTime goes through the rows for the one that gives most, and among equals the last.
func setupTime(shop *models.Shop, machine int, from, to models.Family) (time models.Time) {
	most := 0
	for _, row := range shop.Setups.Rows() {
		given, fits := 0, to != models.NoFamily && to != from
		for _, part := range [][2]bool{
			{row.Machine != models.AllMachines, row.Machine == machine}, {row.From != models.NoFamily, row.From == from}, {row.To != models.NoFamily, row.To == to},
		} {
			if part[0] {
				given, fits = given+1, fits && part[1]
			}
		}
		if fits && given >= most {
			time, most = row.Time, given
		}
	}
	return time
}

func initialFamilies(shop *models.Shop) (families []models.Family) {
	for _, p := range placesOf(shop) {
		if families = append(families, models.NoFamily); shop.InitialFamilies != nil {
			families[len(families)-1] = shop.InitialFamilies[p.machine]
		}
	}
	return families
}

// runningUnits returns, by job, the unit on which it is at work at time zero.
func runningUnits(shop *models.Shop) map[int]int {
	units, places, taken := map[int]int{}, placesOf(shop), map[int]int{}
	for j, job := range shop.Jobs {
		if job.Running && !job.Operations[0].IsWait() {
			machine := job.Operations[0].Machine()
			units[j] = slices.Index(places, place{machine, taken[machine]})
			taken[machine]++
		}
	}
	return units
}

func optionOn(op models.Operation, machine int) (models.Option, bool) {
	for i := range op.Options() {
		if op.Option(i).Machine == machine {
			return op.Option(i), !op.IsWait()
		}
	}
	return models.Option{}, false
}
