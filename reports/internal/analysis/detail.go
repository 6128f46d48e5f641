package analysis

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Detail is a closer look at one point, under the policy that is best overall.
type Detail struct {
	// Levels names the point, and is empty if there is only one.
	Levels string
	Spread Figure
	// Orders has the jobs with due dates, least likely to be on time first. AtRisk of them are
	// on time less than nine times in ten, of Jobs in all.
	Orders       Table
	AtRisk, Jobs int
	Machines     Table
	// Bottleneck is a sentence that names it, if there is one instance and it has work.
	Bottleneck string
	// Setups has each policy's time in setups, and no rows if none has any.
	Setups  Table
	Example *results.Trace // nil if none is stored
}

const (
	mostOrders, mostMachines, mostRiskColumns = 500, 300, 8
	safeChance                                = 0.9
)

func (r *Run) readDetail(ctx context.Context, dir string) (err error) {
	d, focus := &r.Detail, r.Focus()
	verdict := r.verdictOf(focus)
	policy := r.Points[focus].Policies[0]
	if len(verdict.Ranking) > 0 {
		policy = verdict.Ranking[0].Policy
	}
	d.Levels = r.Words.Clause(r.Points[focus].Levels)
	under := " under " + PolicyName(r.Policies[policy])
	if d.Levels != "" {
		under += " " + d.Levels
	}
	if err = r.readOrders(ctx, d, dir, focus, policy, verdict.Group); err != nil {
		return err
	}
	if err = r.readMachines(ctx, d, dir, focus, policy, under); err != nil {
		return err
	}
	d.Orders.Title = fmt.Sprintf("Late more than one time in ten%s: %d of %d orders", under, d.AtRisk, d.Jobs)
	examples, err := results.ReadExamples(dir)
	if len(examples) > 0 {
		ofPolicy := slices.IndexFunc(examples, func(t *results.Trace) bool { return t.Policy.Label == r.Policies[policy].Label })
		d.Example = examples[max(0, ofPolicy)]
		d.Example.Run = r.Manifest
	}
	return err
}

func (r *Run) spread(focus int, byPolicy []sample) Figure {
	point := &r.Points[focus]
	const note = "Boxes hold the middle half and the median, and whiskers run from the 5th to the 95th percentile; markers are means."
	figure := Figure{Title: words.Capital(r.Words.Clause(point.Levels)), Note: note}
	panel := Panel{YLabel: words.Capital(r.Words.Measure(point.Objective))}
	for policy, sample := range byPolicy {
		if !sample.exists() {
			continue
		}
		series := Series{Policy: policy, X: []float64{0}, Y: []stats.Estimate{sample.estimate(onThese)}}
		sorted := stats.Sorted(sample.values[onThese])
		for _, p := range []float64{0.05, 0.25, 0.5, 0.75, 0.95} {
			series.Box = append(series.Box, results.Quantile(sorted, p))
		}
		panel.Series, figure.Policies = append(panel.Series, series), append(figure.Policies, policy)
	}
	d := designOf(r.Manifest, focus)
	if kind := d.describe(onThese); kind != "" && panel.Series != nil && (d.replications == 1 || !certain(r.Manifest, focus)) {
		figure.Panels, figure.Note = []Panel{panel}, figure.Note+" Over "+kind+"."
	}
	return figure
}

// levelsApart returns a point's levels, without those that it shares with another.
func (r *Run) levelsApart(point, other int) []int {
	levels := slices.Clone(r.Points[point].Levels)
	for k, level := range r.Points[other].Levels {
		if levels[k] == level {
			levels[k] = results.NotSwept
		}
	}
	return levels
}

// finishDetail drops the column of instances if there is only one, and says where the other rows are.
func (r *Run) finishDetail(table *Table, focus, rows int, file string) {
	if r.Points[focus].Instances == 1 {
		table.Header, table.Labels = table.Header[1:], 1
		for i := range table.Rows {
			table.Rows[i] = table.Rows[i][1:]
		}
	}
	if rows > len(table.Rows) {
		table.Note = fmt.Sprintf("These are %d of %d; %s has all.", len(table.Rows), rows, file)
	}
}
