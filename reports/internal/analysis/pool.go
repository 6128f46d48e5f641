package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Group is the points that share their levels of some keys, averaged over the other keys.
// Averaging place by place keeps the sample independent, although levels share their draws.
type Group struct {
	Levels  []int // of the pool's keys
	Points  []int
	Measure string

	design
	question question
	position int // in the pool
	// The samples so far, by policy, of so many points.
	pooled []pooledSample
	added  int
}

type pooledSample struct {
	byQuestion [2]averages
	random     bool
}

// pool gathers one measure into groups.
type pool struct {
	keys    []int
	measure string // "" for the objective
	groups  []*Group
	groupOf map[int]*Group // by point
	// conclude is handed a group's samples when all its points are in. They are not kept.
	conclude func(g *Group, byPolicy []sample)
}

func newPool(m *results.Manifest, keys []string, selection results.Selection, measure string) *pool {
	p := &pool{measure: measure, groupOf: map[int]*Group{}}
	for _, key := range keys {
		if k := m.KeyIndex(key); k >= 0 {
			p.keys = append(p.keys, k)
		}
	}
	byLevels := map[string]*Group{}
	for i := range m.Points {
		point := &m.Points[i]
		if !m.Selects(selection, point) {
			continue
		}
		var levels []int
		for _, k := range p.keys {
			levels = append(levels, point.Levels[k])
		}
		// Different objectives are never averaged.
		name := cmp.Or(measure, point.Objective)
		id := fmt.Sprint(levels, name)
		group := byLevels[id]
		if group == nil {
			group = &Group{Levels: levels, Measure: name}
			byLevels[id], p.groups = group, append(p.groups, group)
		}
		group.Points, p.groupOf[i] = append(group.Points, i), group
	}
	slices.SortStableFunc(p.groups, func(a, b *Group) int { return slices.Compare(a.Levels, b.Levels) })
	for i, g := range p.groups {
		g.position, g.design = i, designOf(m, g.Points...)
		if p.ofFacts() {
			g.replications, selection.Across = 1, new(true)
		}
		g.question = g.design.question(selection.Across)
	}
	return p
}

// ofFacts reports whether the measure belongs to plans, and not to replications.
func (p *pool) ofFacts() bool { return p.measure != "" && !slices.Contains(columns, p.measure) }

// add takes in a point's samples, if they have its group's measure.
func (p *pool) add(point int, s samples) {
	g := p.groupOf[point]
	if g == nil || s[g.Measure] == nil {
		return
	}
	byPolicy := s[g.Measure]
	if len(g.Points) == 1 {
		p.conclude(g, byPolicy)
		return
	}
	if g.pooled == nil {
		g.pooled = make([]pooledSample, len(byPolicy))
	}
	for policy, sample := range byPolicy {
		if sample.exists() {
			g.pooled[policy].add(sample, g.design)
		}
	}
	if g.added++; g.added < len(g.Points) {
		return
	}
	byPolicy = make([]sample, len(byPolicy))
	for policy, s := range g.pooled {
		byPolicy[policy] = sample{g.Measure, [2][]float64{s.byQuestion[onThese].means, s.byQuestion[across].means}, !s.random}
	}
	g.pooled = nil
	p.conclude(g, byPolicy)
}

func (p *pooledSample) add(s sample, d design) {
	p.random = p.random || !s.exact
	for q, values := range s.values {
		size := min(d.size(question(q)), len(values))
		if p.byQuestion[q].means == nil {
			p.byQuestion[q] = newAverages(size)
		}
		// A sample longer than the group's is folded, so that each point weighs the same.
		if size = len(p.byQuestion[q].means); len(values) > size {
			folded := newAverages(size)
			for i, x := range values {
				folded.add(i%size, x)
			}
			values = folded.means
		}
		for i, x := range values {
			p.byQuestion[q].add(i, x)
		}
	}
}

// intervals says what the intervals of the pool's groups speak of, or nothing if they have none.
func (p *pool) intervals(m *results.Manifest) string {
	var kinds, units []string
	for _, g := range p.groups {
		unit, _ := g.unit(g.question)
		exact := g.question == onThese && certain(m, g.Points...)
		if kind := g.describe(g.question); kind != "" && !exact {
			kinds, units = append(kinds, kind), append(units, unit)
		}
	}
	slices.Sort(kinds)
	slices.Sort(units)
	if kinds = slices.Compact(kinds); len(kinds) > 1 {
		return "the " + strings.Join(slices.Compact(units), " or the ")
	}
	return strings.Join(kinds, "")
}

// levels returns, by key of the run, a group's levels of the pool's keys from the first given on.
func (p *pool) levels(m *results.Manifest, g *Group, first int) []int {
	levels := slices.Repeat([]int{results.NotSwept}, len(m.Keys))
	for i, k := range p.keys[first:] {
		levels[k] = g.Levels[first+i]
	}
	return levels
}

// varying returns the keys that take several levels among some points.
func (r *Run) varying(points []int) (keys []int) {
	for k := range r.Keys {
		first := r.Points[points[0]].Levels[k]
		if slices.ContainsFunc(points, func(point int) bool { return r.Points[point].Levels[k] != first }) {
			keys = append(keys, k)
		}
	}
	return keys
}

// averagedOver names the levels that some groups average over, or nothing. The first says which keys those are of.
func (r *Run) averagedOver(groups ...*Group) string {
	var ranges []string
	for _, k := range r.varying(groups[0].Points) {
		var levels []int
		for _, g := range groups {
			for _, point := range g.Points {
				levels = append(levels, r.Points[point].Levels[k])
			}
		}
		ranges = append(ranges, r.Words.Range(k, levels))
	}
	return words.List(ranges)
}
