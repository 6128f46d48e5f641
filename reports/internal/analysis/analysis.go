package analysis

import (
	"context"
	"errors"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Run is a stored run, worked out.
type Run struct {
	*results.Manifest
	// Verdicts has one entry for each case and objective.
	Verdicts []Verdict
	// ByPoint ranks the policies at each point.
	ByPoint []Ranking
	Figures []Figure
	Tables  []Table
	Detail  Detail

	proven mean // of the runs of yardsticks
}

// Analyze reads the run in a folder, and writes its summary.csv.
func Analyze(ctx context.Context, dir string) (*Run, error) {
	m, err := results.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	run, overall := &Run{Manifest: m}, newPool(m, []string{results.CaseKey}, nil, "")
	plots := m.Plots
	if len(plots) == 0 {
		plots = defaultPlots(m)
	}
	figures, tables := make([]*pool, len(plots)), make([][]*pool, len(m.Tables))
	for i, plot := range plots {
		figures[i] = figurePool(m, plot)
	}
	for i, table := range m.Tables {
		tables[i] = tablePools(m, table)
	}
	pools := slices.Concat(append(tables, figures, []*pool{overall})...)

	facts, err := readFacts(m, dir, func(name string) bool {
		return slices.ContainsFunc(pools, func(p *pool) bool { return p.measure == name })
	})
	if err != nil {
		return nil, err
	}
	focus := m.Focus()
	var atFocus [][]float64
	err = results.WriteFile(filepath.Join(dir, "summary.csv"), func(w io.Writer) error {
		header := m.Header("policy", "measure", "n", "mean", "ci_low", "ci_high", "sd", "median", "p95", "diff", "diff_low", "diff_high", "wins", "losses")
		if floorOf(m, nil) >= 0 {
			header = header.Text("regret", "regret_low", "regret_high")
		}
		if err := header.WriteLine(w); err != nil {
			return err
		}
		return scanPoints(m, dir, func(point int, s samples) error {
			for _, p := range pools {
				p.add(point, s, false)
				p.add(point, facts[point], true)
			}
			for _, x := range slices.Concat(s[results.ProvenOptimal]...) {
				run.proven.add(x)
			}
			if point == focus {
				atFocus = s[m.Points[point].Objective]
			}
			run.ByPoint = append(run.ByPoint, rank(m, s[m.Points[point].Objective]))
			return errors.Join(ctx.Err(), summarize(w, m, &m.Points[point], s))
		})
	})
	if err != nil {
		return nil, err
	}
	for _, group := range overall.groups {
		run.Verdicts = append(run.Verdicts, run.verdict(overall.describe(m, group, 0), group))
	}
	for i, plot := range plots {
		run.Figures = append(run.Figures, newFigure(m, plot, figures[i]))
	}
	for i, table := range m.Tables {
		run.Tables = append(run.Tables, newTable(m, table, tables[i]))
	}
	run.Detail, err = run.detail(dir, focus, atFocus)
	return run, err
}

func summarize(w io.Writer, m *results.Manifest, point *results.Point, s samples) error {
	for _, policy := range point.Policies {
		for _, measure := range columns() {
			sample, baseline := s[measure][policy], s[measure][point.Baseline]
			if sample == nil {
				continue
			}
			e, sorted := stats.Estimate95(sample), sortedSample(sample)
			row := m.Lead(point).Text(m.Policies[policy].Label, measure).
				Number(float64(e.N), e.Mean, e.Low, e.High, e.SD, results.Quantile(sorted, 0.5), results.Quantile(sorted, 0.95))
			if c := stats.Compare(sample, baseline); c.N > 0 {
				row = row.Number(c.Mean, c.Low, c.High, float64(c.Wins), float64(c.Losses))
			} else {
				row = row.Number(slices.Repeat([]float64{math.NaN()}, 5)...)
			}
			if floorOf(m, nil) >= 0 {
				var floor []float64
				if f := floorOf(m, point.Policies); f >= 0 && measure == point.Objective {
					floor = s[measure][f]
				}
				regret := stats.Compare(sample, floor)
				row = row.Number(regret.Mean, regret.Low, regret.High)
			}
			if err := row.WriteLine(w); err != nil {
				return err
			}
		}
	}
	return nil
}

// floorOf returns the first yardstick among some policies, or among all if those are nil; or -1.
func floorOf(m *results.Manifest, among []int) int {
	for policy, p := range m.Policies {
		if p.Floor && (among == nil || slices.Contains(among, policy)) {
			return policy
		}
	}
	return -1
}

func sortedSample(sample []float64) []float64 {
	return slices.Sorted(slices.Values(stats.Present(sample)))
}

// PolicyName returns a policy's label, with a mark if it sees the future.
func PolicyName(p results.Policy) string {
	if p.Clairvoyant {
		return p.Label + " (clairvoyant)"
	}
	return p.Label
}

// Words spells a measure's name for prose.
func Words(measure string) string { return strings.ReplaceAll(measure, "_", " ") }

// Caveats returns what a reader must know to trust the run's numbers.
func (r *Run) Caveats() []string {
	var notes, kinds []string
	for i := range r.Points {
		if kind := SampleKind(&r.Points[i]); kind == "" {
			notes = []string{"With one replication of one instance there are no intervals."}
		} else if !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	if kinds != nil {
		notes = append(notes, "Intervals are 95% Student t over "+strings.Join(kinds, "; or over ")+".")
	}
	if len(r.Policies) > 1 {
		notes = append(notes, "Comparisons are paired: all policies meet the same disturbances. Whether a difference is real is judged at 5% over all pairs (Holm).")
	}
	var clairvoyant, limited []string
	for _, p := range r.Policies {
		if p.Clairvoyant {
			clairvoyant = append(clairvoyant, p.Label)
		}
		if p.TimeLimited {
			limited = append(limited, p.Label)
		}
	}
	if clairvoyant != nil {
		notes = append(notes, "A clairvoyant policy ("+list(clairvoyant)+") is shown the future, so no real shop can run it, and it is never named the best.")
	}
	if floor := floorOf(r.Manifest, nil); floor >= 0 {
		note := "Regret is the cost above " + r.Policies[floor].Label + ", which is proven optimal in "
		if r.proven.value < 1 {
			note += percent(r.proven.value) + "% of its runs. Elsewhere it is the best schedule found, so regret is an estimate and may be too low."
		} else {
			note += "every run."
		}
		notes = append(notes, note)
	}
	if limited != nil {
		notes = append(notes, "Under a time limit ("+list(limited)+") the result depends on the machine that ran it.")
	}
	return notes
}
