package spec

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// holdsRounded reports whether any of a shop's own times is a whole second between two ticks.
func holdsRounded(shop *models.Shop, seconds models.Seconds) bool {
	for unit := range shop.Units() {
		if !shop.Hours.Unit(unit).Seconds().IsZero() {
			return true
		}
	}
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		if seconds.Rounds(job.Release) || seconds.Rounds(job.Worked) {
			return true
		}
		for _, op := range job.Operations {
			for i := range op.Options() {
				if seconds.Rounds(op.Option(i).Time) {
					return true
				}
			}
		}
	}
	return slices.ContainsFunc(shop.Setups.Rows(), func(row models.Setup) bool { return seconds.Rounds(row.Time) })
}

// disturbedByRounded is the same for the times of outages, of failures that come like clockwork, and of a replay.
func (i *Instance) disturbedByRounded(outages []models.Outage, failures []models.Failures) bool {
	fixed := func(spell models.Spell) bool {
		return spell.Distribution == models.Constant && i.seconds.Rounds(spell.Mean)
	}
	for _, actual := range i.actual {
		if i.seconds.Rounds(actual) {
			return true
		}
	}
	return slices.ContainsFunc(failures, func(f models.Failures) bool { return fixed(f.Up) || fixed(f.Repair) }) ||
		slices.ContainsFunc(outages, func(o models.Outage) bool {
			return slices.ContainsFunc([]models.Time{o.Start, o.End, o.Every}, i.seconds.Rounds)
		})
}
