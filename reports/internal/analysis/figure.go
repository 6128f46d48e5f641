package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Figure is the data of a plot.
type Figure struct {
	Title, Note string
	XLabel      string // empty for one interval for each policy
	Policies    []int  // those in the legend
	Panels      []Panel
}

// Panel is one set of axes.
type Panel struct {
	Title, YLabel string
	// Categories name the positions 0, 1, ... on an axis that is not numeric.
	Categories []string
	Series     []Series
}

// Series is one policy's values, in order of X.
type Series struct {
	Policy int
	X      []float64
	Y      []stats.Estimate
	// Box, if not nil, has the 5th, 25th, 50th, 75th and 95th percentile of the one value.
	Box []float64
}

// figureView gathers the data of a plot.
type figureView struct {
	*results.Manifest
	plot results.Plot
	// pool groups by x, if there is one, and then by the facets.
	pool      *pool
	estimates map[[2]int]stats.Estimate // by group and policy
}

func newFigureView(m *results.Manifest, plot results.Plot) *figureView {
	v := &figureView{m, plot, newPool(m, append([]string{plot.X}, plot.Facet...), plot.Selection, plot.Y), map[[2]int]stats.Estimate{}}
	v.pool.conclude = func(g *Group, byPolicy []sample) {
		for policy, s := range byPolicy {
			if s.exists() {
				v.estimates[[2]int{g.position, policy}] = s.estimate(g.question)
			}
		}
	}
	return v
}

// axisLabel puts the keys that are most often swept in words.
func axisLabel(key string) string {
	words, known := map[string]string{
		"failures.downtime":           "Share of time down",
		"failures.mtbf":               "Mean time between failures",
		"failures.mttr":               "Mean time to repair",
		"noise.level":                 "Spread of processing times",
		"shop.generator.utilization":  "Utilization",
		"shop.generator.alternatives": "Machines",
		"setups[1].time":              "Setup time",
		"shop.due_dates.factor":       "Due-date allowance",
	}[key]
	if !known {
		return key
	}
	return words + " (" + key + ")"
}

func (v *figureView) figure() Figure {
	m, plot, p := v.Manifest, v.plot, v.pool
	figure := Figure{Title: cmp.Or(plot.Title, m.Title)}
	if len(p.groups) == 0 {
		return figure
	}
	x, facets := m.KeyIndex(plot.X), 0
	if x >= 0 {
		figure.XLabel, facets = axisLabel(plot.X), 1
	}
	groups := slices.Clone(p.groups)
	slices.SortStableFunc(groups, func(a, b *Group) int {
		return cmp.Or(slices.Compare(a.Levels[facets:], b.Levels[facets:]), cmp.Compare(a.Measure, b.Measure))
	})
	for len(groups) > 0 {
		n := 1
		for n < len(groups) && groups[n].Measure == groups[0].Measure && slices.Equal(groups[n].Levels[facets:], groups[0].Levels[facets:]) {
			n++
		}
		panel := v.panel(x, groups[:n])
		panel.Title = p.describe(m, groups[0], facets)
		for _, series := range panel.Series {
			figure.Policies = append(figure.Policies, series.Policy)
		}
		if len(panel.Series) > 0 {
			figure.Panels = append(figure.Panels, panel)
		}
		groups = groups[n:]
	}
	slices.Sort(figure.Policies)
	figure.Policies, figure.Note = slices.Compact(figure.Policies), figureNote(m, p)
	return figure
}

func (v *figureView) panel(x int, groups []*Group) Panel {
	m, plot := v.Manifest, v.plot
	panel := Panel{YLabel: Capital(Words(groups[0].Measure))}
	position := func(*Group) float64 { return 0 }
	if x >= 0 {
		groups = slices.DeleteFunc(slices.Clone(groups), func(g *Group) bool { return g.Levels[0] == results.NotSwept })
		level := func(g *Group) string { return m.Keys[x].Levels[g.Levels[0]] }
		if m.Keys[x].Numeric && len(groups) > 1 {
			position = func(g *Group) float64 { return levelCell(level(g)).Value }
			slices.SortFunc(groups, func(a, b *Group) int { return cmp.Compare(position(a), position(b)) })
		} else {
			position = func(g *Group) float64 { return float64(slices.Index(groups, g)) }
			for _, g := range groups {
				panel.Categories = append(panel.Categories, level(g))
			}
		}
	}
	for policy, p := range m.Policies {
		series := Series{Policy: policy}
		for _, g := range groups {
			if e, known := v.estimates[[2]int{g.position, policy}]; known {
				series.X, series.Y = append(series.X, position(g)), append(series.Y, e)
			}
		}
		if len(series.X) > 0 && (len(plot.Policies) == 0 || slices.Contains(plot.Policies, p.Label)) {
			panel.Series = append(panel.Series, series)
		}
	}
	return panel
}

func figureNote(m *results.Manifest, p *pool) string {
	first, note := p.groups[0], "One run for each value, so there are no intervals."
	if kind := p.intervals(m); kind != "" {
		note = fmt.Sprintf("Means with 95%% t intervals over %s.", kind)
	} else if certain(m, first.Points...) {
		note = "Nothing is random, so there are no intervals."
	}
	if over := averagedOver(m, first); len(over) > 0 {
		note += " Averaged over " + list(over) + "."
	}
	return note
}
