package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Standing is a policy's place in a ranking.
type Standing struct {
	Policy int
	stats.Estimate
	// Behind is the paired difference to the best, and Real whether it is significant.
	Behind stats.Comparison
	Real   bool
}

// Ranking orders policies by their mean. Clairvoyant ones come last, and the best first.
type Ranking []Standing

func rank(m *results.Manifest, byPolicy [][]float64) Ranking {
	var ranking Ranking
	for policy, sample := range byPolicy {
		if sample != nil {
			ranking = append(ranking, Standing{Policy: policy, Estimate: stats.Estimate95(sample)})
		}
	}
	outside := func(s Standing) int { return map[bool]int{true: 1}[m.Policies[s.Policy].Clairvoyant] }
	slices.SortStableFunc(ranking, func(a, b Standing) int { return cmp.Or(outside(a)-outside(b), cmp.Compare(a.Mean, b.Mean)) })
	// The best is picked from the data, so the family is all pairs, not only those with the best.
	var p []float64
	for i := range ranking {
		for j := i + 1; j < len(ranking); j++ {
			c := stats.Compare(byPolicy[ranking[j].Policy], byPolicy[ranking[i].Policy])
			if p = append(p, c.P()); i == 0 {
				ranking[j].Behind = c
			}
		}
	}
	significant := stats.Holm(p)
	for j := 1; j < len(ranking); j++ {
		ranking[j].Real = significant[j-1]
	}
	return ranking
}

// rivals returns the policies behind the best that could really be run.
func (r Ranking) rivals(m *results.Manifest) Ranking {
	return slices.DeleteFunc(slices.Clone(r[min(1, len(r)):]), func(s Standing) bool { return m.Policies[s.Policy].Clairvoyant })
}

// tied returns the names of the policies that cannot be told from the best.
func (r Ranking) tied(m *results.Manifest) []string {
	var names []string
	for _, s := range r.rivals(m) {
		if !s.Real && (s.N > 1 || s.Behind.Mean == 0) {
			names = append(names, m.Policies[s.Policy].Label)
		}
	}
	return names
}

// Verdict says which policy is best over one case's points.
type Verdict struct {
	Case     string
	Group    *Group
	Ranking  Ranking
	Sentence string
}

func (r *Run) verdict(name string, g *Group) Verdict {
	byPolicy := make([][]float64, len(r.Policies))
	for policy := range byPolicy {
		byPolicy[policy] = g.Sample(policy)
	}
	v := Verdict{Case: name, Group: g, Ranking: rank(r.Manifest, byPolicy)}
	v.Sentence = r.sentence(v.Ranking, g)
	return v
}

func (r *Run) sentence(ranking Ranking, g *Group) string {
	if len(ranking) == 0 {
		return fmt.Sprintf("No policy has a value for %s.", Words(g.Measure))
	}
	best, rivals := ranking[0], ranking.rivals(r.Manifest)
	name, value := PolicyName(r.Policies[best.Policy]), Words(g.Measure)+" "+Round(best.Mean, best.High-best.Mean)
	if over := averagedOver(r.Manifest, g); len(over) > 0 {
		value += " on average over " + list(over)
	}
	if len(rivals) == 0 {
		return fmt.Sprintf("%s has %s.", name, value)
	}
	second, tied := rivals[0], ranking.tied(r.Manifest)
	text := fmt.Sprintf("%s is best, with %s", name, value)
	if gap := second.Behind; gap.Mean > 0 {
		text += fmt.Sprintf(": %s (%.1f%%) below %s", PlusMinus(gap.Estimate), 100*gap.Mean/math.Abs(second.Mean), r.Policies[second.Policy].Label)
	}
	switch {
	case len(tied) > 0:
		text += fmt.Sprintf("; %s cannot be told from it.", list(tied))
	case best.N < 2:
		text += "; one run cannot show whether the difference is real."
	default:
		text += "; its lead over every other policy is real."
	}
	return text + r.exceptions(best.Policy, g)
}

// exceptions tells of the points at which the overall best is really beaten.
func (r *Run) exceptions(best int, g *Group) string {
	var winners []string
	points := 0
	for _, point := range g.Points {
		ranking := r.ByPoint[point]
		if slices.ContainsFunc(ranking, func(s Standing) bool { return s.Policy == best && s.Real }) {
			if points++; !slices.Contains(winners, r.Policies[ranking[0].Policy].Label) {
				winners = append(winners, r.Policies[ranking[0].Policy].Label)
			}
		}
	}
	if points == 0 {
		return ""
	}
	return fmt.Sprintf(" At %d of the %d points it is beaten, by %s.", points, len(g.Points), list(winners))
}

func list(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// RankingTable lays a verdict's ranking out.
func (r *Run) RankingTable(v Verdict) Table {
	table := Table{Header: []string{"policy", Words(v.Group.Measure), "median", "95th percentile", "behind the best", "real difference"}, Labels: 1}
	floor := floorOf(r.Manifest, r.Points[v.Group.Points[0]].Policies)
	if floor >= 0 {
		table.Header = append(table.Header, "regret")
	}
	for i, s := range v.Ranking {
		sorted, half := sortedSample(v.Group.Sample(s.Policy)), s.High-s.Mean
		behind, real := valueCell("best", 0), Cell{}
		if i > 0 {
			behind, real = estimateCell(s.Behind.Estimate), Cell{Text: "no"}
			if s.Real {
				real.Text = "yes"
			} else if s.N < 2 {
				real.Text = "unknown"
			}
		}
		table.Rows = append(table.Rows, []Cell{
			{Text: PolicyName(r.Policies[s.Policy])}, estimateCell(s.Estimate),
			numberCell(results.Quantile(sorted, 0.5), half), numberCell(results.Quantile(sorted, 0.95), half), behind, real,
		})
		if floor >= 0 {
			table.Rows[i] = append(table.Rows[i], estimateCell(stats.Compare(v.Group.Sample(s.Policy), v.Group.Sample(floor)).Estimate))
		}
	}
	return table
}

// PointsTable lays out the objective at each of a verdict's points.
func (r *Run) PointsTable(v Verdict) Table {
	keys := averagedOver(r.Manifest, v.Group)
	table := Table{Title: Capital(Words(v.Group.Measure)) + " at each point", Header: slices.Clone(keys), Labels: len(keys)}
	policies := r.Points[v.Group.Points[0]].Policies
	for _, policy := range policies {
		table.Header = append(table.Header, PolicyName(r.Policies[policy]))
	}
	table.Header = append(table.Header, "best (≈ not told apart)")
	for _, point := range v.Group.Points {
		var row []Cell
		for _, key := range keys {
			row = append(row, levelCell(r.LevelNames(&r.Points[point])[r.KeyIndex(key)]))
		}
		ranking := r.ByPoint[point]
		for _, policy := range policies {
			cell := Cell{}
			if i := slices.IndexFunc(ranking, func(s Standing) bool { return s.Policy == policy }); i >= 0 {
				cell = estimateCell(ranking[i].Estimate)
			}
			row = append(row, cell)
		}
		best := Cell{}
		if len(ranking) > 0 {
			best.Text = strings.Join(append([]string{PolicyName(r.Policies[ranking[0].Policy])}, ranking.tied(r.Manifest)...), " ≈ ")
		}
		table.Rows = append(table.Rows, append(row, best))
	}
	return table
}
