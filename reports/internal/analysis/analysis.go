// Package analysis reads a stored run, and works out its summary, verdicts, tables and the data
// of its plots. It holds one point's samples at a time, and of a large point only some columns.
package analysis

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Run is a stored run, worked out.
type Run struct {
	*results.Manifest
	Words *words.Wording
	// Verdicts has one entry for each case and objective.
	Verdicts []Verdict
	Figures  []Figure
	Tables   []Table
	Detail   Detail
	WhatIfs  WhatIfs

	byPoint      []Ranking
	planWarnings []string
	// mixed says that the example and the results disagree.
	mixed bool
	// yardstickRuns counts the runs of yardsticks, and provenRuns those that are proven optimal.
	yardstickRuns, provenRuns float64
}

// Analyze reads the run in a folder, and writes its summary.csv to a writer. progress hears how
// much of the reading is done.
func Analyze(ctx context.Context, m *results.Manifest, dir string, summary io.Writer, progress func(done, total int)) (*Run, error) {
	if err := checkSize(m, dir); err != nil {
		return nil, err
	}
	run := &Run{Manifest: m, Words: words.New(m), byPoint: make([]Ranking, len(m.Points))}
	pools := []*pool{run.verdictPool()}
	var figures []*figureView
	for _, plot := range m.AllPlots() {
		view := newFigureView(run, plot)
		figures, pools = append(figures, view), append(pools, view.pool)
	}
	var tables []*tableView
	for _, table := range m.Tables {
		view := newTableView(run, table)
		tables, pools = append(tables, view), append(pools, view.pools...)
	}
	if err := run.poolFacts(ctx, dir, pools); err != nil {
		return nil, err
	}
	if err := run.poolColumns(ctx, dir, pools, summary, progress); err != nil {
		return nil, err
	}
	for _, view := range figures {
		run.Figures = append(run.Figures, view.figure())
	}
	for _, view := range tables {
		run.Tables = append(run.Tables, view.table())
	}
	return run, cmp.Or(run.readDetail(ctx, dir), run.compareExample(ctx, dir), run.readWhatIfs(ctx, dir))
}

func (r *Run) poolFacts(ctx context.Context, dir string, pools []*pool) error {
	pools = slices.DeleteFunc(slices.Clone(pools), func(p *pool) bool { return !p.ofFacts() })
	facts, err := readFacts(ctx, r.Manifest, dir, func(name string) bool {
		return slices.ContainsFunc(pools, func(p *pool) bool { return p.measure == name })
	})
	if err != nil {
		return err
	}
	for _, p := range pools {
		for point := range r.Points {
			p.add(point, samples{p.measure: facts.at(point, p.measure)})
		}
	}
	r.planWarnings = facts.warningTexts()
	return nil
}

func (r *Run) poolColumns(ctx context.Context, dir string, pools []*pool, out io.Writer, progress func(done, total int)) error {
	summary, err := newSummary(r.Manifest, out)
	batches, rows, focus := columnBatches(r.Manifest), rowCount(r.Manifest), r.Focus()
	for b := 0; b < len(batches) && err == nil; b++ {
		read := func(done int) { progress(b*rows+done, len(batches)*rows) }
		err = scanPoints(ctx, r.Manifest, dir, batches[b], read, func(point int, s samples) error {
			if objective := s[r.Points[point].Objective]; objective != nil {
				r.byPoint[point] = r.rank(objective, designOf(r.Manifest, point).question(nil), point)
				if point == focus {
					r.Detail.Spread = r.spread(focus, objective)
				}
			}
			if setups := s[models.SetupTime.String()]; setups != nil && point == focus {
				r.Detail.Setups = r.setups(focus, setups)
			}
			for _, p := range pools {
				p.add(point, s)
			}
			for _, proven := range s[results.ProvenOptimal] {
				if runs := float64(r.Points[point].Instances * r.Points[point].Replications); proven.exists() {
					r.yardstickRuns, r.provenRuns = r.yardstickRuns+runs, r.provenRuns+runs*proven.estimate(onThese).Mean
				}
			}
			return summary.add(point, batches[b], s, b == len(batches)-1)
		})
	}
	return err
}

// yardstickOf returns the first yardstick among some policies, or among all if those are nil; or -1.
func yardstickOf(m *results.Manifest, among []int) int {
	for policy, p := range m.Policies {
		if p.Floor && (among == nil || slices.Contains(among, policy)) {
			return policy
		}
	}
	return -1
}

// PolicyName returns a policy's label, with a mark if it sees the future.
func PolicyName(p results.Policy) string {
	if p.Clairvoyant {
		return p.Label + " (clairvoyant)"
	}
	return p.Label
}
