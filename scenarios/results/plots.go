package results

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
)

// AllPlots returns a run's plots. The default draws the objective against the numeric key with
// most levels. Other keys get panels while those stay few.
func (m *Manifest) AllPlots() []Plot {
	const mostPanels = 12
	if len(m.Plots) > 0 {
		return m.Plots
	}
	var plot Plot
	most, panels := 1, 1
	for _, key := range m.Keys {
		if key.Numeric && len(key.Levels) > most {
			plot.X, most = key.Name, len(key.Levels)
		}
	}
	for _, key := range m.Keys {
		if n := len(key.Levels); key.Name != plot.X && n > 1 && panels*n <= mostPanels {
			plot.Facet, panels = append(plot.Facet, key.Name), panels*n
		}
	}
	return []Plot{plot}
}

var unsafeInFileName = regexp.MustCompile(`[^a-z0-9_]+`)

// PlotFile returns the path in the folder of the n-th plot, counted from 0, without extension.
func (m *Manifest) PlotFile(n int) string {
	plot, stem := m.AllPlots()[n], "empty"
	for i := range m.Points {
		if m.Selects(plot.Selection, &m.Points[i]) {
			if stem = cmp.Or(plot.Y, m.Points[i].Objective); m.KeyIndex(plot.X) >= 0 {
				stem += " by " + plot.X
			}
			break
		}
	}
	return fmt.Sprintf("%s/%d-%s", plotsFolder, n+1, unsafeInFileName.ReplaceAllString(strings.ToLower(stem[:min(len(stem), 80)]), "-"))
}

// Selects reports whether a plot or a table shows a point.
func (m *Manifest) Selects(selection Selection, point *Point) bool {
	levels := m.LevelNames(point)
	for key, level := range selection.Where {
		if k := m.KeyIndex(key); k < 0 || levels[k] != level {
			return false
		}
	}
	return true
}
