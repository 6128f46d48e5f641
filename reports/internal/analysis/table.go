package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

func tablePools(m *results.Manifest, table results.Table) []*pool {
	if len(table.Measures) == 0 {
		return []*pool{newPool(m, table.Rows, table.Where, "")}
	}
	var pools []*pool
	for _, measure := range table.Measures {
		pools = append(pools, newPool(m, table.Rows, table.Where, measure))
	}
	return pools
}

// entry is a policy's sample in one row of a table, among those that it is compared with.
type entry struct {
	sample, baseline []float64
	all              [][]float64
}

// statistic returns a column's heading, and what it shows.
func statistic(name, baseline string) (string, func(entry) Cell) {
	paired := func(show func(stats.Comparison, entry) Cell) func(entry) Cell {
		return func(e entry) Cell {
			if c := stats.Compare(e.sample, e.baseline); c.N > 0 && &e.sample[0] != &e.baseline[0] {
				return show(c, e)
			}
			return Cell{}
		}
	}
	count := func(n int) Cell { return numberCell(float64(n), 0) }
	switch name {
	case "median":
		return name, func(e entry) Cell { return numberCell(results.Quantile(sortedSample(e.sample), 0.5), 0) }
	case "range":
		return name, func(e entry) Cell {
			sorted := sortedSample(e.sample)
			least, most := sorted[0], sorted[len(sorted)-1]
			return valueCell(Round(least, 0)+" to "+Round(most, 0), most)
		}
	case "best":
		return "times best", func(e entry) Cell { return numberCell(timesBest(e), 0) }
	case "difference":
		return "minus " + baseline, paired(func(c stats.Comparison, _ entry) Cell { return estimateCell(c.Estimate) })
	case "percent":
		return "% over " + baseline, paired(func(c stats.Comparison, e entry) Cell {
			scale := 100 / math.Abs(stats.Estimate95(e.baseline).Mean)
			if half := scale * (c.High - c.Mean); half > 0 {
				return valueCell(fmt.Sprintf("%+.1f ± %.1f", scale*c.Mean, half), scale*c.Mean)
			}
			return valueCell(fmt.Sprintf("%+.1f", scale*c.Mean), scale*c.Mean)
		})
	case "wins":
		return "wins over " + baseline, paired(func(c stats.Comparison, _ entry) Cell { return count(c.Wins) })
	case "ties":
		return "ties with " + baseline, paired(func(c stats.Comparison, _ entry) Cell { return count(c.N - c.Wins - c.Losses) })
	case "t_test":
		return "p (t test)", paired(func(c stats.Comparison, _ entry) Cell { return pCell(c.PLower()) })
	case "sign_test":
		return "p (sign test)", paired(func(c stats.Comparison, _ entry) Cell { return pCell(c.SignTest()) })
	}
	return "mean", func(e entry) Cell { return estimateCell(stats.Estimate95(e.sample)) }
}

func pCell(p float64) Cell {
	if p < 0.001 {
		return valueCell("<0.001", p)
	}
	return valueCell(fmt.Sprintf("%.3f", p), p)
}

// timesBest counts the places at which a sample is the lowest. Ties share the point.
func timesBest(e entry) float64 {
	total := 0.0
	for i, x := range e.sample {
		tied := 0.0
		for _, other := range e.all {
			switch {
			case i >= len(other):
			case math.Abs(other[i]-x) <= 1e-12*math.Abs(x):
				tied++
			case other[i] < x:
				tied = math.Inf(1)
			}
		}
		if tied > 0 {
			total += 1 / tied
		}
	}
	return total
}

// tableData finds the samples that a table's labels stand for.
type tableData struct {
	*results.Manifest
	spec   results.Table
	labels []string
}

func (d tableData) policy(label string) int {
	return slices.IndexFunc(d.Policies, func(p results.Policy) bool { return p.Label == label })
}

func (d tableData) name(label string) string {
	if policy := d.policy(label); policy >= 0 {
		return PolicyName(d.Policies[policy])
	}
	return label
}

func (d tableData) samples(g *Group) map[string][]float64 {
	samples := map[string][]float64{}
	for policy, p := range d.Policies {
		samples[p.Label] = g.Sample(policy)
	}
	for name, labels := range d.spec.BestOf {
		least := math.Inf(1)
		for _, label := range labels {
			if mean := stats.Estimate95(samples[label]).Mean; mean < least {
				least, samples[name] = mean, samples[label]
			}
		}
	}
	return samples
}

// newTable has a column for each policy if it shows one number of each, and else a row.
func newTable(m *results.Manifest, spec results.Table, pools []*pool) Table {
	table, first := Table{Title: spec.Title}, pools[0]
	if len(first.groups) == 0 {
		return table
	}
	d := tableData{m, spec, spec.Policies}
	if len(d.labels) == 0 {
		for _, p := range m.Policies {
			d.labels = append(d.labels, p.Label)
		}
		d.labels = append(d.labels, slices.Sorted(maps.Keys(spec.BestOf))...)
	}
	statistics := spec.Statistics
	if len(statistics) == 0 {
		statistics = []string{"mean"}
	}
	baseline := cmp.Or(spec.Baseline, m.Policies[m.Points[first.groups[0].Points[0]].Baseline].Label)
	wide := len(pools)*len(statistics) == 1
	var headings []string
	for _, p := range pools {
		for _, name := range statistics {
			heading, _ := statistic(name, baseline)
			if measure := Words(p.groups[0].Measure); name == "mean" && p.measure != "" {
				heading = measure
			} else if len(pools) > 1 || wide && p.measure != "" {
				heading = measure + ", " + heading
			}
			headings = append(headings, heading)
		}
	}
	for _, k := range first.keys {
		table.Header = append(table.Header, m.Keys[k].Name)
	}
	if table.Labels = len(table.Header); wide {
		if headings[0] != "mean" {
			table.Note = "Shown: " + headings[0] + ". "
		}
		for _, label := range d.labels {
			table.Header = append(table.Header, d.name(label))
		}
	} else {
		table.Header, table.Labels = append(append(table.Header, "policy"), headings...), table.Labels+1
	}
	for g, group := range first.groups {
		var lead []Cell
		for i, k := range first.keys {
			if lead = append(lead, Cell{}); group.Levels[i] != results.NotSwept {
				lead[i] = levelCell(m.Keys[k].Levels[group.Levels[i]])
			}
		}
		byLabel := d.cells(pools, g, statistics, baseline)
		if wide {
			table.Rows = append(table.Rows, append(lead, slices.Concat(byLabel...)...))
			continue
		}
		for i, cells := range byLabel {
			if slices.ContainsFunc(cells, func(c Cell) bool { return c.Text != "" }) {
				table.Rows = append(table.Rows, slices.Concat(lead, []Cell{{Text: d.name(d.labels[i])}}, cells))
			}
		}
	}
	table.Note += tableNote(m, first, statistics, baseline)
	return table
}

// cells returns, for each label, its cells in the row of the g-th group.
func (d tableData) cells(pools []*pool, g int, statistics []string, baseline string) [][]Cell {
	byLabel := make([][]Cell, len(d.labels))
	for _, p := range pools {
		samples := d.samples(p.groups[g])
		e := entry{baseline: samples[baseline]}
		for _, label := range d.labels {
			e.all = append(e.all, samples[label])
		}
		for i, sample := range e.all {
			for _, name := range statistics {
				cell := Cell{}
				if _, show := statistic(name, baseline); sample != nil {
					e.sample = sample
					cell = show(e)
				}
				byLabel[i] = append(byLabel[i], cell)
			}
		}
	}
	return byLabel
}

func tableNote(m *results.Manifest, p *pool, statistics []string, baseline string) string {
	note, first := "", p.groups[0]
	if p.measure == "" && !slices.ContainsFunc(p.groups, func(g *Group) bool { return g.Measure != first.Measure }) {
		note = "The measure is " + Words(first.Measure) + ". "
	} else if p.measure == "" {
		note = "The measure is each case's objective. "
	}
	if over := averagedOver(m, first); len(over) > 0 {
		note += "Averaged over " + list(over) + ". "
	}
	if slices.Contains(statistics, "t_test") || slices.Contains(statistics, "sign_test") {
		note += "Tests are paired and one-tailed, for being lower than " + baseline + "."
	}
	return note
}
