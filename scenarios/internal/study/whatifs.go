package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
)

// shopChanges are the keys that a planner can act on. All others are the conditions of an experiment.
var shopChanges = [][]string{
	{"shifts"}, {"outages"}, {"setups"}, {"failures", "machines"},
	{"shop", "machines"}, {"shop", "holidays"}, {"shop", "initial_family"}, {"shop", "take_jobs"},
	{"shop", "jobs"}, {"shop", "files"}, {"shop", "tables"}, {"shop", "extra_jobs"}, {"shop", "extra_files"},
}

// difference is how a point differs from the scenario as it is written. Equal texts mean equal values.
type difference struct {
	conditions, changes string
	// source has the changes that replace the order book.
	source string
	// addsShifts says that it adds shifts, and changes none.
	addsShifts bool
}

func (e *expansion) differenceOf(root tree.Table, assignments []assignment) (d difference) {
	var conditions, changes, source []string
	changesShifts := false
	for _, a := range assignments {
		setting := fmt.Sprintln(a.path, tree.At(root, a.path))
		if setting == fmt.Sprintln(a.path, tree.At(e.root, a.path)) {
			continue
		}
		if !slices.ContainsFunc(shopChanges, func(keys []string) bool { return a.path.Under(keys...) }) {
			conditions = append(conditions, setting)
			continue
		}
		changes = append(changes, setting)
		if a.path.Under("shop", "files") || a.path.Under("shop", "tables") || a.path.Under("shop", "jobs") && len(a.path) == 2 {
			source = append(source, setting)
		}
		if a.path.Under("shifts") {
			d.addsShifts, changesShifts = d.addsShifts || a.adds, changesShifts || !a.adds
		}
	}
	text := func(settings []string) string { return strings.Join(slices.Sorted(slices.Values(settings)), "") }
	return difference{text(conditions), text(changes), text(source), d.addsShifts && !changesShifts}
}

// findWhatIfs marks each point that changes the shop of an earlier one, its base, under the same
// conditions and on the same futures. A base is the first such point with that order book.
func (e *expansion) findWhatIfs() {
	if e.problems.Count() > 0 {
		return
	}
	first, bySource := map[string]int{}, map[[2]string]int{}
	f := &whatIfFinder{expansion: e, sameBook: map[[2]*shopEntry]bool{}, warned: map[string]bool{}}
	for i, d := range e.differences {
		book := [2]string{d.conditions, d.source}
		base, known := bySource[book]
		if !known {
			if base, known = first[d.conditions]; !known {
				first[d.conditions] = i
				f.noteOtherConditions(i)
			}
			if !known || !f.hasOrdersOf(i, base) {
				base = i
			}
			bySource[book] = base
		}
		if d.changes != e.differences[base].changes && f.isPaired(i, base) {
			m := &e.study.Manifest
			m.Points[i].WhatIf = &results.WhatIf{Base: base, Lateness: lateness(e.study.Points[i].Objective).String()}
			f.warnOfSideEffects(i, base)
		}
	}
}

// lateness returns the sum over orders that is closest to an objective.
func lateness(objective models.Measure) models.Measure {
	unweighted := []models.Measure{
		models.TotalTardiness, models.MeanTardiness, models.MaxTardiness, models.NormalizedTardiness, models.TardyFraction,
	}
	if slices.Contains(unweighted, objective) {
		return models.TotalTardiness
	}
	return models.WeightedTardiness
}

type whatIfFinder struct {
	*expansion
	sameBook map[[2]*shopEntry]bool
	warned   map[string]bool
}

// hasOrdersOf reports whether a point's instances are versions of another's, as far as both go.
func (f *whatIfFinder) hasOrdersOf(point, base int) bool {
	pair := [2]*shopEntry{f.shopOf[point], f.shopOf[base]}
	if _, known := f.sameBook[pair]; !known {
		own, theirs := pair[0].instances, pair[1].instances
		n := min(len(own), len(theirs))
		isSame := func(a, b *spec.Instance) bool { return a.SharesDraws(b) && a.SharesOrders(b) }
		f.sameBook[pair] = slices.EqualFunc(own[:n], theirs[:n], isSame)
	}
	return f.sameBook[pair]
}

func (f *whatIfFinder) isPaired(point, base int) bool {
	own, theirs, rows := f.study.Points[point].Instances, f.study.Points[base].Instances, f.study.Manifest.Points
	switch {
	case len(own) != len(theirs):
		f.noteUnpaired(point, "it has another number of instances; add.files joins a file of orders to the others")
	case !slices.EqualFunc(own, theirs, (*spec.Instance).SharesDraws):
		f.noteUnpaired(point, "its futures differ, as when arrivals follow the number of units")
	default:
		return slices.ContainsFunc(rows[point].Policies, func(p int) bool { return slices.Contains(rows[base].Policies, p) })
	}
	return false
}

// noteOtherConditions tells of a later case that would be a what-if, if it changed only the shop.
func (f *whatIfFinder) noteOtherConditions(point int) {
	d, first, rows := f.differences[point], f.differences[0], f.study.Manifest.Points
	isOtherCase := f.hasCases() && rows[point].Levels[0] != rows[0].Levels[0]
	if isOtherCase && d.changes != first.changes && d.source == first.source && !rows[point].Generated {
		f.noteUnpaired(point, "its case also changes a condition, such as the seed or the noise")
	}
}

// once reports whether a remark is new. Only the first point that calls for one is named.
func (f *whatIfFinder) once(remark string) bool {
	isNew := !f.warned[remark]
	f.warned[remark] = true
	return isNew
}

func (f *whatIfFinder) noteUnpaired(point int, why string) {
	if f.once(why) {
		f.problems.Notef("", "the changed shop%s is not compared as a what-if: %s", f.where(point), why)
	}
}

func (f *whatIfFinder) warnOfSideEffects(point, base int) {
	m, p := &f.study.Manifest, &f.study.Points[point]
	for i, instance := range p.Instances {
		before := f.study.Points[base].Instances[i]
		for _, effect := range p.SideEffects(before, instance) {
			if f.once(effect) {
				m.Warnings = append(m.Warnings, fmt.Sprintf("A what-if%s also changes %s.", f.where(point), effect))
			}
		}
		if machine := instance.ShorterWeek(before); machine != "" && f.differences[point].addsShifts && f.once("shifts") {
			m.Warnings = append(m.Warnings, fmt.Sprintf("An added shift%s leaves machine %q with fewer hours than before: "+
				"a machine with weekly shifts of its own works only those. Add its usual shifts too, or give the new one a date.",
				f.where(point), machine))
		}
	}
}
