package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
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
	*Run
	plot results.Plot
	// pool groups by x, if there is one, and then by the facets.
	pool      *pool
	estimates map[[2]int]stats.Estimate // by group and policy
}

func newFigureView(r *Run, plot results.Plot) *figureView {
	keys := append([]string{plot.X}, plot.Facet...)
	v := &figureView{r, plot, newPool(r.Manifest, keys, plot.Selection, plot.Y), map[[2]int]stats.Estimate{}}
	v.pool.conclude = func(g *Group, byPolicy []sample) {
		for policy, s := range byPolicy {
			if s.exists() {
				v.estimates[[2]int{g.position, policy}] = s.estimate(g.question)
			}
		}
	}
	return v
}

func (v *figureView) figure() Figure {
	m, plot, p := v.Manifest, v.plot, v.pool
	figure := Figure{Title: cmp.Or(plot.Title, m.Title)}
	if len(p.groups) == 0 {
		return figure
	}
	x, facets := m.KeyIndex(plot.X), 0
	if x >= 0 {
		label, _ := v.Words.Axis(x)
		figure.XLabel, facets = words.Capital(label), 1
	}
	groups := slices.Clone(p.groups)
	byPanel := func(a, b *Group) int {
		return cmp.Or(slices.Compare(a.Levels[facets:], b.Levels[facets:]), cmp.Compare(a.Measure, b.Measure))
	}
	slices.SortStableFunc(groups, byPanel)
	for len(groups) > 0 {
		n := 1
		for n < len(groups) && byPanel(groups[n], groups[0]) == 0 {
			n++
		}
		panel := v.panel(x, groups[:n])
		panel.Title = v.Words.Label(p.levels(m, groups[0], facets))
		for _, series := range panel.Series {
			figure.Policies = append(figure.Policies, series.Policy)
		}
		if len(panel.Series) > 0 {
			figure.Panels = append(figure.Panels, panel)
		}
		groups = groups[n:]
	}
	slices.Sort(figure.Policies)
	figure.Policies, figure.Note = slices.Compact(figure.Policies), v.note()+v.overlapNote(figure.Panels)
	return figure
}

func (v *figureView) panel(x int, groups []*Group) Panel {
	m, plot := v.Manifest, v.plot
	panel := Panel{YLabel: words.Capital(v.Words.Measure(groups[0].Measure))}
	position := func(*Group) float64 { return 0 }
	if x >= 0 {
		groups = slices.DeleteFunc(slices.Clone(groups), func(g *Group) bool { return g.Levels[0] == results.NotSwept })
		if m.Keys[x].Numeric && len(groups) > 1 {
			_, factor := v.Words.Axis(x)
			position = func(g *Group) float64 { return factor * v.levelCell(x, g.Levels[0]).Value }
			slices.SortFunc(groups, func(a, b *Group) int { return cmp.Compare(position(a), position(b)) })
		} else {
			position = func(g *Group) float64 { return float64(slices.Index(groups, g)) }
			for _, g := range groups {
				panel.Categories = append(panel.Categories, v.Words.Level(x, g.Levels[0]))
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

func (v *figureView) note() string {
	m, p := v.Manifest, v.pool
	first, note := p.groups[0], "One run for each value, so there are no intervals."
	if kind := p.intervals(m); kind != "" {
		note = fmt.Sprintf("Means with 95%% t intervals over %s.", kind)
	} else if certain(m, first.Points...) {
		note = "Nothing is random, so there are no intervals."
	}
	if over := v.averagedOver(p.groups...); over != "" {
		note += " Averaged over " + over + "."
	}
	return note
}
