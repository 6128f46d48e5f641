package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// whatIf is a changed shop against its base, under one policy and on the same futures.
type whatIf struct {
	point, base, policy int
	design              design
	question            question
	// exact says that chance has no part in the differences.
	exact bool
	// cost is the objective. Lateness and onTime are of the orders in both shops, and added is the others' lateness.
	cost, lateness, onTime, added effect
	orders                        orderChanges
}

// effect is what a change does to one number.
type effect struct {
	before, after float64
	stats.Comparison
}

func (e effect) exists() bool { return e.N > 0 }

// isReal reports whether a difference is more than chance.
func (w *whatIf) isReal(c stats.Comparison) bool {
	return c.Mean != 0 && (w.exact || stats.Holm([]float64{c.P()})[0])
}

// newWhatIf takes the policy that the verdict names for the base, among those that run at both points.
func (r *Run) newWhatIf(point int) *whatIf {
	base := r.Points[point].WhatIf.Base
	var candidates []int
	for _, s := range r.verdictOf(base).Ranking {
		candidates = append(candidates, s.Policy)
	}
	candidates = append(candidates, r.Points[base].Policies...)
	policy := candidates[slices.IndexFunc(candidates, func(p int) bool {
		return slices.Contains(r.Points[point].Policies, p) && slices.Contains(r.Points[base].Policies, p)
	})]
	w := &whatIf{point: point, base: base, policy: policy, design: designOf(r.Manifest, point, base)}
	if w.design.planned = r.Policies[policy].Planner; !w.design.planned {
		w.design.plans = 1
	}
	w.question = w.design.question(nil)
	w.exact = w.question == onThese && slices.Contains(r.Certain[point], policy) && slices.Contains(r.Certain[base], policy)
	return w
}

// effectReader gathers the differences of one what-if's rows.
type effectReader struct {
	before, after averages
	differences   [2]averages // by question
}

func (e *effectReader) add(d design, places [2]int, before, after float64) {
	if math.IsNaN(before + after) {
		return
	}
	if e.before.means == nil {
		*e = effectReader{newAverages(1), newAverages(1), [2]averages{newAverages(d.size(onThese)), newAverages(d.size(across))}}
	}
	e.before.add(0, before)
	e.after.add(0, after)
	for q, place := range places {
		e.differences[q].add(place, stats.Difference(after, before))
	}
}

func (e *effectReader) effect(w *whatIf) effect {
	if e.before.means == nil {
		return effect{}
	}
	s := sample{values: [2][]float64{e.differences[onThese].means, e.differences[across].means}, exact: w.exact}
	c := stats.OfDifferences(s.values[w.question])
	c.Estimate = s.estimate(w.question)
	return effect{e.before.means[0], e.after.means[0], c}
}

// readWhatIfs holds the differences of one what-if at a time.
func (r *Run) readWhatIfs(ctx context.Context, dir string) error {
	if !r.HasWhatIfs() {
		return nil
	}
	var all []*whatIf
	byPoint := map[int]*whatIf{}
	for i := range r.Points {
		if r.Points[i].WhatIf != nil {
			byPoint[i] = r.newWhatIf(i)
			all = append(all, byPoint[i])
		}
	}
	var cost, lateness, onTime, added effectReader
	done, row := 0, 0
	err := r.Scan(dir, results.WhatIfsFile, func(record *results.Record) error {
		w := byPoint[record.Point]
		if w == nil || record.Policy != w.policy {
			return ctx.Err()
		}
		d, number := w.design, record.Number
		if done == len(all) || w != all[done] || number("replication") != float64(row%d.replications+1) {
			return errors.New("a row is missing or out of order")
		}
		places := d.places(row/d.replications, row%d.replications)
		cost.add(d, places, number("cost_before"), number("cost"))
		lateness.add(d, places, number("lateness_before"), number("lateness"))
		onTime.add(d, places, number("on_time_before"), number("on_time"))
		added.add(d, places, 0, number("lateness_added"))
		if row++; row == d.instances*d.replications {
			w.cost, w.lateness, w.onTime, w.added = cost.effect(w), lateness.effect(w), onTime.effect(w), added.effect(w)
			cost, lateness, onTime, added = effectReader{}, effectReader{}, effectReader{}, effectReader{}
			done, row = done+1, 0
		}
		return ctx.Err()
	})
	if err == nil && done < len(all) {
		err = fmt.Errorf("%w %s: %s ends before the run does", results.ErrBadFolder, dir, results.WhatIfsFile)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	described := r.toDescribe(all)
	if err := r.readOrderChanges(ctx, dir, byPoint, described); err != nil {
		return err
	}
	r.WhatIfs = r.describeWhatIfs(all, described)
	return nil
}

// toDescribe picks the what-ifs that get sentences: those of one base, at the focus if it has any.
// Of many it keeps the first, the cheapest and the dearest.
func (r *Run) toDescribe(all []*whatIf) []*whatIf {
	const mostDescribed = 5
	focus := r.Focus()
	base := all[max(0, slices.IndexFunc(all, func(w *whatIf) bool { return w.point == focus || w.base == focus }))].base
	described := slices.DeleteFunc(slices.Clone(all), func(w *whatIf) bool { return w.base != base })
	if len(described) <= mostDescribed {
		return described
	}
	byCost := func(a, b *whatIf) int { return cmp.Compare(a.cost.Mean, b.cost.Mean) }
	kept := []*whatIf{described[0], slices.MinFunc(described, byCost), slices.MaxFunc(described, byCost)}
	return slices.DeleteFunc(described, func(w *whatIf) bool { return !slices.Contains(kept, w) })
}
