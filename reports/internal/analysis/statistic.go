package analysis

import (
	"fmt"
	"math"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// entry is a policy's sample in one row of a table, among those that it is compared with.
type entry struct {
	sample, baseline sample
	all              []sample
	question         question
}

func (e entry) values() []float64 { return e.sample.values[e.question] }

// statistic returns a column's heading, and what it shows.
func statistic(name, baseline string) (string, func(entry) Cell) {
	paired := func(show func(stats.Comparison, entry) Cell) func(entry) Cell {
		return func(e entry) Cell {
			if c := e.sample.minus(e.baseline, e.question); c.N > 0 && !e.sample.is(e.baseline) {
				return show(c, e)
			}
			return Cell{}
		}
	}
	test := func(p func(stats.Comparison) float64) func(entry) Cell {
		return paired(func(c stats.Comparison, e entry) Cell {
			if e.exact() {
				return Cell{Text: "exact"}
			}
			return pCell(p(c))
		})
	}
	count := func(n int) Cell { return numberCell(float64(n), 0) }
	switch name {
	case "median":
		return name, func(e entry) Cell { return numberCell(results.Quantile(stats.Sorted(e.values()), 0.5), 0) }
	case "range":
		return name, func(e entry) Cell {
			sorted := stats.Sorted(e.values())
			least, most := sorted[0], sorted[len(sorted)-1]
			return valueCell(words.Round(least, 0)+" to "+words.Round(most, 0), most)
		}
	case "best":
		return "times best", func(e entry) Cell { return numberCell(timesBest(e), 0) }
	case "difference":
		return "minus " + baseline, paired(func(c stats.Comparison, _ entry) Cell { return estimateCell(c.Estimate) })
	case "percent":
		return "% over " + baseline, paired(func(_ stats.Comparison, e entry) Cell {
			percent := stats.Percent(e.values(), e.baseline.values[e.question])
			if percent.Half > 0 && !e.exact() {
				return valueCell(fmt.Sprintf("%+.1f ± %.1f", percent.Mean, percent.Half), percent.Mean)
			}
			return valueCell(fmt.Sprintf("%+.1f", percent.Mean), percent.Mean)
		})
	case "wins":
		return "wins over " + baseline, paired(func(c stats.Comparison, _ entry) Cell { return count(c.Wins) })
	case "ties":
		return "ties with " + baseline, paired(func(c stats.Comparison, _ entry) Cell { return count(c.N - c.Wins - c.Losses) })
	case "t_test":
		return "p (t test)", test(stats.Comparison.PLower)
	case "sign_test":
		return "p (sign test)", test(stats.Comparison.SignTest)
	}
	return "mean", func(e entry) Cell { return estimateCell(e.sample.estimate(e.question)) }
}

// exact reports whether chance has no part in the difference to the baseline.
func (e entry) exact() bool { return e.question == onThese && e.sample.exact && e.baseline.exact }

func pCell(p float64) Cell {
	if p < 0.001 {
		return valueCell("<0.001", p)
	}
	return valueCell(fmt.Sprintf("%.3f", p), p)
}

// timesBest counts the places at which a sample is the lowest. Ties share the point.
func timesBest(e entry) float64 {
	total := 0.0
	for i, x := range e.values() {
		tied := 0.0
		for _, rival := range e.all {
			switch other := rival.values[e.question]; {
			case i >= len(other):
			case stats.Difference(other[i], x) == 0:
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
