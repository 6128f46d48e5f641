package analysis

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/shopsim/shopsim/scenarios/results"
)

// tableView gathers the cells of a table.
type tableView struct {
	*Run
	spec               results.Table
	labels, statistics []string
	baseline           string
	// pools has one for each measure.
	pools []*pool
	cells map[*Group][][]Cell // by label and statistic
}

func newTableView(r *Run, spec results.Table) *tableView {
	m := r.Manifest
	d := &tableView{Run: r, spec: spec, labels: spec.Policies, statistics: spec.Statistics, cells: map[*Group][][]Cell{}}
	if len(d.labels) == 0 {
		for _, p := range m.Policies {
			d.labels = append(d.labels, p.Label)
		}
		d.labels = append(d.labels, slices.Sorted(maps.Keys(spec.BestOf))...)
	}
	if len(d.statistics) == 0 {
		d.statistics = []string{"mean"}
	}
	measures := spec.Measures
	if len(measures) == 0 {
		measures = []string{""}
	}
	for _, measure := range measures {
		p := newPool(m, spec.Rows, spec.Selection, measure)
		p.conclude, d.pools = d.conclude, append(d.pools, p)
	}
	if groups := d.pools[0].groups; len(groups) > 0 {
		d.baseline = cmp.Or(spec.Baseline, m.Policies[m.Points[groups[0].Points[0]].Baseline].Label)
	}
	return d
}

func (d *tableView) policy(label string) int {
	return slices.IndexFunc(d.Policies, func(p results.Policy) bool { return p.Label == label })
}

func (d *tableView) name(label string) string {
	if policy := d.policy(label); policy >= 0 {
		return PolicyName(d.Policies[policy])
	}
	return label
}

func (d *tableView) conclude(g *Group, byPolicy []sample) {
	byLabel := map[string]sample{}
	for policy, p := range d.Policies {
		byLabel[p.Label] = byPolicy[policy]
	}
	for name, labels := range d.spec.BestOf {
		least := math.Inf(1)
		for _, label := range labels {
			if mean := byLabel[label].estimate(g.question).Mean; mean < least {
				least, byLabel[name] = mean, byLabel[label]
			}
		}
	}
	e := entry{baseline: byLabel[d.baseline], question: g.question}
	for _, label := range d.labels {
		e.all = append(e.all, byLabel[label])
	}
	for _, e.sample = range e.all {
		cells := make([]Cell, len(d.statistics))
		for i := 0; e.sample.exists() && i < len(cells); i++ {
			_, show := statistic(d.statistics[i], d.baseline)
			cells[i] = show(e)
		}
		d.cells[g] = append(d.cells[g], cells)
	}
}

// table has a column for each policy if it shows one number of each, and else a row.
func (d *tableView) table() Table {
	pools, statistics, baseline := d.pools, d.statistics, d.baseline
	table, first := Table{Title: d.spec.Title}, pools[0]
	if len(first.groups) == 0 {
		return table
	}
	wide := len(pools)*len(statistics) == 1
	var headings []string
	for _, p := range pools {
		for _, name := range statistics {
			heading, _ := statistic(name, baseline)
			if measure := d.Words.Measure(p.groups[0].Measure); name == "mean" && p.measure != "" {
				heading = measure
			} else if len(pools) > 1 || wide && p.measure != "" {
				heading = measure + ", " + heading
			}
			headings = append(headings, heading)
		}
	}
	for _, k := range first.keys {
		table.Header = append(table.Header, d.Words.Key(k))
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
			lead = append(lead, d.levelCell(k, group.Levels[i]))
		}
		byLabel := d.row(g)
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
	table.Note += d.note()
	return table
}

// row returns, for each label, its cells in the row of the g-th group.
func (d *tableView) row(g int) [][]Cell {
	byLabel := make([][]Cell, len(d.labels))
	for _, p := range d.pools {
		for i := range byLabel {
			cells := make([]Cell, len(d.statistics))
			if concluded := d.cells[p.groups[g]]; concluded != nil {
				cells = concluded[i]
			}
			byLabel[i] = append(byLabel[i], cells...)
		}
	}
	return byLabel
}

func (d *tableView) note() string {
	m, p, statistics, baseline := d.Manifest, d.pools[0], d.statistics, d.baseline
	note, first := "", p.groups[0]
	if p.measure == "" && !slices.ContainsFunc(p.groups, func(g *Group) bool { return g.Measure != first.Measure }) {
		note = "The measure is " + d.Words.Measure(first.Measure) + ". "
	} else if p.measure == "" {
		note = "The measure is each case's objective. "
	}
	if over := d.averagedOver(p.groups...); over != "" {
		note += "Averaged over " + over + ". "
	}
	if kind := p.intervals(m); kind != "" {
		note += "The sample is " + kind + ". "
	}
	if slices.Contains(statistics, "t_test") || slices.Contains(statistics, "sign_test") {
		note += "Tests are paired and one-tailed, for being lower than " + baseline + "."
	}
	return note
}
