package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/scenarios/results"
)

// Group is the points that share their levels of some keys, averaged over the other keys.
// Averaging place by place keeps the sample independent, although levels share their draws.
type Group struct {
	Levels  []int // of the pool's keys
	Points  []int
	Measure string

	size  int
	means [][]mean // by policy
}

// Sample returns a policy's sample, or nil if it has none in the group.
func (g *Group) Sample(policy int) []float64 { return values(g.means[policy]) }

// pool gathers one measure into groups.
type pool struct {
	keys    []int
	measure string // "" for the objective
	groups  []*Group
	groupOf map[int]*Group // by point
}

func newPool(m *results.Manifest, keys []string, where map[string]string, measure string) *pool {
	p := &pool{measure: measure, groupOf: map[int]*Group{}}
	for _, key := range keys {
		if k := m.KeyIndex(key); k >= 0 {
			p.keys = append(p.keys, k)
		}
	}
	byLevels := map[string]*Group{}
	for i := range m.Points {
		point := &m.Points[i]
		if !matches(m, point, where) {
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
			group = &Group{Levels: levels, Measure: name, size: sampleSize(point), means: make([][]mean, len(m.Policies))}
			byLevels[id], p.groups = group, append(p.groups, group)
		}
		group.Points, group.size, p.groupOf[i] = append(group.Points, i), min(group.size, sampleSize(point)), group
	}
	slices.SortStableFunc(p.groups, func(a, b *Group) int { return slices.Compare(a.Levels, b.Levels) })
	return p
}

func matches(m *results.Manifest, point *results.Point, where map[string]string) bool {
	levels := m.LevelNames(point)
	for key, level := range where {
		if k := m.KeyIndex(key); k < 0 || levels[k] != level {
			return false
		}
	}
	return true
}

func (p *pool) add(point int, s samples, ofPlans bool) {
	group := p.groupOf[point]
	if group == nil {
		return
	}
	for policy, sample := range s[group.Measure] {
		if len(sample) == 0 {
			continue
		}
		size := min(group.size, len(sample))
		if ofPlans {
			size = len(sample)
		}
		if group.means[policy] == nil {
			group.means[policy] = make([]mean, size)
		}
		// A sample longer than the group's is folded, so that each point weighs the same.
		means := group.means[policy]
		folded := make([]mean, len(means))
		for i, x := range sample {
			folded[i%len(folded)].add(x)
		}
		for i, x := range values(folded) {
			means[i].add(x)
		}
	}
}

// describe names a group's levels of the pool's keys from the first given on.
func (p *pool) describe(m *results.Manifest, g *Group, first int) string {
	var parts []string
	for i, k := range p.keys[first:] {
		switch level := g.Levels[first+i]; {
		case level == results.NotSwept:
		case m.Keys[k].Name == results.CaseKey:
			parts = append(parts, m.Keys[k].Levels[level])
		default:
			parts = append(parts, m.Keys[k].Name+" = "+m.Keys[k].Levels[level])
		}
	}
	return strings.Join(parts, ", ")
}

// averagedOver returns the keys that take several levels within a group.
func averagedOver(m *results.Manifest, g *Group) []string {
	var names []string
	for k, key := range m.Keys {
		first := m.Points[g.Points[0]].Levels[k]
		if slices.ContainsFunc(g.Points, func(point int) bool { return m.Points[point].Levels[k] != first }) {
			names = append(names, key.Name)
		}
	}
	return names
}
