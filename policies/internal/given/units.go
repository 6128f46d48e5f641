package given

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// MatchUnits returns the floor's unit for each of a schedule's.
func (*Policy) MatchUnits(problem *sim.Problem, bookings []models.Booking) []int {
	return matchUnits(problem, bookings)
}

// matchUnits allows for running steps, which on the floor take a machine's units in order. Where a schedule
// has one on another unit, and the two units work the same hours, they trade numbers.
func matchUnits(problem *sim.Problem, bookings []models.Booking) []int {
	shop, running := problem.Shop, map[int]models.Booking{}
	for _, b := range bookings {
		if b.Step == 0 && shop.Jobs[b.Job].Running {
			running[b.Job] = b
		}
	}
	units, matched := make([]int, shop.Units()), make([]bool, shop.Units())
	for unit := range units {
		units[unit] = unit
	}
	first, next := shop.FirstUnits(), shop.FirstUnits()
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		if !job.Running || job.Operations[0].IsWait() {
			continue
		}
		machine, b := job.Operations[0].Machine(), running[j]
		held, named := next[machine], first[machine]+b.Unit-1
		next[machine]++
		if b.Machine != machine || b.Unit == 0 || named >= first[machine+1] || held >= first[machine+1] || matched[named] {
			continue
		}
		hasOwnOutage := slices.ContainsFunc(problem.Outages, func(o models.Outage) bool {
			return o.Machine == machine && o.Unit != models.AllUnits && (first[machine]+o.Unit == units[named] || first[machine]+o.Unit == held)
		})
		if !hasOwnOutage && shop.Hours.Unit(units[named]) == shop.Hours.Unit(held) {
			other := slices.Index(units, held)
			units[named], units[other], matched[named] = held, units[named], true
		}
	}
	return units
}
