package analysis

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Standing is a policy's place in a ranking.
type Standing struct {
	Policy int
	stats.Estimate
	// Behind is the paired difference to the best, and Real whether it is significant.
	Behind stats.Comparison
	Real   bool

	// exact says that the estimate is not a sample's, since nothing is random.
	exact bool
	// unusual counts the values that differ from the median.
	unusual int
	// The median and the 95th percentile are of the replications, whatever the question.
	median, tail float64
	regret       stats.Estimate
}

// Ranking orders policies by their mean. Clairvoyant ones come last, and the best first.
type Ranking []Standing

// rank compares the policies' samples, which stand for some points.
func (r *Run) rank(byPolicy []sample, q question, points ...int) Ranking {
	var ranking Ranking
	var yardstick sample
	if policy := yardstickOf(r.Manifest, r.Points[points[0]].Policies); policy >= 0 {
		yardstick = byPolicy[policy]
	}
	for policy, s := range byPolicy {
		if !s.exists() {
			continue
		}
		fixed := !slices.ContainsFunc(points, func(i int) bool { return !slices.Contains(r.Certain[i], policy) })
		standing, sorted := Standing{Policy: policy, Estimate: s.estimate(q), exact: fixed && q == onThese}, stats.Sorted(s.values[onThese])
		standing.median, standing.tail = results.Quantile(sorted, 0.5), results.Quantile(sorted, 0.95)
		standing.regret = s.minus(yardstick, q).Estimate
		if q == across {
			sorted = stats.Sorted(s.values[q])
		}
		for _, x := range sorted {
			if x != sorted[len(sorted)/2] {
				standing.unusual++
			}
		}
		ranking = append(ranking, standing)
	}
	outside := func(s Standing) int { return map[bool]int{true: 1}[r.Policies[s.Policy].Clairvoyant] }
	slices.SortStableFunc(ranking, func(a, b Standing) int { return cmp.Or(outside(a)-outside(b), cmp.Compare(a.Mean, b.Mean)) })
	ranking.test(byPolicy, q)
	return ranking
}

// resolution is the share of a value by which times that are rounded to millionths may set equal results apart.
const resolution = 1e-6

// test compares each policy with the first. That is picked from the data, so the correction for many tests
// counts all pairs, not only those with it.
func (r Ranking) test(byPolicy []sample, q question) {
	var p []float64
	for i := range r {
		for j := i + 1; j < len(r); j++ {
			c := byPolicy[r[j].Policy].minus(byPolicy[r[i].Policy], q)
			if i == 0 {
				r[j].Behind = c
			}
			p = append(p, c.P())
		}
	}
	significant := stats.Holm(p)
	for j := 1; j < len(r); j++ {
		if r[j].Real = significant[j-1]; r[0].exact && r[j].exact {
			r[j].Real = math.Abs(r[j].Behind.Mean) > resolution*math.Abs(r[0].Mean)
		}
	}
}

// rivals returns the policies behind the best that could really be run.
func (r Ranking) rivals(m *results.Manifest) Ranking {
	return slices.DeleteFunc(slices.Clone(r[min(1, len(r)):]), func(s Standing) bool { return m.Policies[s.Policy].Clairvoyant })
}

// tied returns the policies that cannot be told from the best.
func (r Ranking) tied(m *results.Manifest) Ranking {
	return slices.DeleteFunc(r.rivals(m), func(s Standing) bool { return s.Real || s.N < 2 && !s.exact && s.Behind.Mean != 0 })
}

func (r Ranking) labels(m *results.Manifest) (labels []string) {
	for _, s := range r {
		labels = append(labels, m.Policies[s.Policy].Label)
	}
	return labels
}

// RankingTable lays a verdict's ranking out.
func (r *Run) RankingTable(v Verdict) Table {
	table := Table{Header: []string{"policy", r.Words.Measure(v.Group.Measure), "median", "95th percentile", "behind the best"}, Labels: 1}
	tested := !certain(r.Manifest, v.Group.Points...) || v.Group.question == across
	if tested {
		table.Header = append(table.Header, "real difference")
	}
	if v.onOthers != nil {
		table.Header = append(table.Header, "behind on shops like them", "real there")
	}
	hasRegret := yardstickOf(r.Manifest, r.Points[v.Group.Points[0]].Policies) >= 0
	if hasRegret {
		table.Header = append(table.Header, "regret")
	}
	for i, s := range v.Ranking {
		name := Cell{Text: PolicyName(r.Policies[s.Policy])}
		row := []Cell{name, estimateCell(s.Estimate), numberCell(s.median, s.Half), numberCell(s.tail, s.Half)}
		behind, real := gapCells(s, i, v.Group.holdsPlansFixed(v.Group.question))
		if row = append(row, behind); tested {
			row = append(row, real)
		}
		if v.onOthers != nil {
			behind, real = gapCells(v.onOthers[i], i, false)
			row = append(row, behind, real)
		}
		if hasRegret {
			row = append(row, estimateCell(s.regret))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func gapCells(s Standing, place int, plansFixed bool) (behind, real Cell) {
	switch {
	case place == 0:
		return valueCell("best", 0), Cell{}
	case s.Real && plansFixed:
		real.Text = "for these plans"
	case s.Real:
		real.Text = "yes"
	case s.N < 2:
		real.Text = "unknown"
	default:
		real.Text = "no"
	}
	return estimateCell(s.Behind.Estimate), real
}

// PointsTable lays out the objective at each of a verdict's points.
func (r *Run) PointsTable(v Verdict) Table {
	keys := r.varying(v.Group.Points)
	table := Table{Title: words.Capital(r.Words.Measure(v.Group.Measure)) + " at each point", Labels: len(keys)}
	for _, k := range keys {
		table.Header = append(table.Header, r.Words.Key(k))
	}
	policies := r.Points[v.Group.Points[0]].Policies
	for _, policy := range policies {
		table.Header = append(table.Header, PolicyName(r.Policies[policy]))
	}
	table.Header = append(table.Header, "best (≈ not told apart)")
	for _, point := range v.Group.Points {
		var row []Cell
		for _, k := range keys {
			row = append(row, r.levelCell(k, r.Points[point].Levels[k]))
		}
		ranking := r.byPoint[point]
		for _, policy := range policies {
			cell := Cell{}
			if i := slices.IndexFunc(ranking, func(s Standing) bool { return s.Policy == policy }); i >= 0 {
				cell = estimateCell(ranking[i].Estimate)
			}
			row = append(row, cell)
		}
		best := Cell{}
		if len(ranking) > 0 {
			tied := ranking.tied(r.Manifest).labels(r.Manifest)
			best.Text = strings.Join(slices.Insert(tied, 0, PolicyName(r.Policies[ranking[0].Policy])), " ≈ ")
		}
		table.Rows = append(table.Rows, append(row, best))
	}
	return table
}
