package analysis

import (
	"bytes"
	"io"
	"math"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// summary writes summary.csv, whose rows run through points, policies and measures. Rows wait
// for the last batch of columns.
type summary struct {
	*results.Manifest
	out     io.Writer
	waiting map[[2]int]*bytes.Buffer // by point and policy
}

func newSummary(m *results.Manifest, out io.Writer) (*summary, error) {
	header := m.Header("policy", "measure", "n", "mean", "ci_low", "ci_high", "sd", "median", "p95")
	header = header.Text("diff", "diff_low", "diff_high", "wins", "losses")
	if yardstickOf(m, nil) >= 0 {
		header = header.Text("regret", "regret_low", "regret_high")
	}
	header = header.Text("across_n", "across_low", "across_high", "diff_across_low", "diff_across_high")
	return &summary{m, out, map[[2]int]*bytes.Buffer{}}, header.WriteLine(out)
}

func (s *summary) add(point int, measures []string, byMeasure samples, lastBatch bool) error {
	for _, policy := range s.Points[point].Policies {
		key := [2]int{point, policy}
		if s.waiting[key] == nil {
			s.waiting[key] = &bytes.Buffer{}
		}
		for _, measure := range measures {
			if byMeasure[measure][policy].exists() {
				_ = s.row(&s.Points[point], policy, byMeasure[measure]).WriteLine(s.waiting[key]) // a buffer does not fail
			}
		}
		if lastBatch {
			if _, err := s.waiting[key].WriteTo(s.out); err != nil {
				return err
			}
			delete(s.waiting, key)
		}
	}
	return nil
}

func (s *summary) row(point *results.Point, policy int, byPolicy []sample) results.Row {
	own, baseline, none := byPolicy[policy], byPolicy[point.Baseline], math.NaN()
	e, sorted := own.estimate(onThese), stats.Sorted(own.values[onThese])
	row := s.Lead(point).Text(s.Policies[policy].Label, own.measure).
		Number(float64(e.N), e.Mean, e.Low, e.High, e.SD, results.Quantile(sorted, 0.5), results.Quantile(sorted, 0.95))
	if c := own.minus(baseline, onThese); c.N > 0 {
		row = row.Number(c.Mean, c.Low, c.High, float64(c.Wins), float64(c.Losses))
	} else {
		row = row.Number(none, none, none, none, none)
	}
	if yardstickOf(s.Manifest, nil) >= 0 {
		var yardstick sample
		if f := yardstickOf(s.Manifest, point.Policies); f >= 0 && own.measure == point.Objective {
			yardstick = byPolicy[f]
		}
		regret := own.minus(yardstick, onThese)
		row = row.Number(regret.Mean, regret.Low, regret.High)
	}
	if len(own.values[across]) == 1 {
		return row.Number(none, none, none, none, none)
	}
	e, c := own.estimate(across), own.minus(baseline, across)
	return row.Number(float64(e.N), e.Low, e.High, c.Low, c.High)
}
