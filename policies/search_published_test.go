//go:build unix

package policies_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/policies/testdata/cputime"
	"github.com/shopsim/shopsim/sim"
)

// published is an instance with its best known cost, and a cost that no schedule is below.
type published struct {
	name         string
	shop         *models.Shop
	known, bound float64
	// parts names the parts of its set that it is also reported in.
	parts []string
}

// BenchmarkSearch compares the default search with published values. Each schedule is executed,
// checked and costed by code that shares nothing with the search.
func BenchmarkSearch(b *testing.B) {
	b.Run("weighted tardiness", func(b *testing.B) {
		var set []published
		for _, row := range publicTable(b, "weighted-tardiness-f1.3.csv") {
			p := published{name: row[0], shop: withDueDates(publicShop(b, "jsplib", row[0]), 1.3), known: number(b, row[1])}
			if row[2] == "yes" {
				p.bound, p.parts = p.known, []string{"proven"}
			}
			set = append(set, p)
		}
		benchmarkGaps(b, set, models.WeightedTardiness)
	})
	b.Run("taillard", func(b *testing.B) {
		var set []published
		for i, row := range publicTable(b, "taillard/bounds.csv") {
			parts := []string{"not tuned on"}
			if strings.ContainsAny(row[0][3:], "123") {
				parts[0] = "tuned on"
			}
			if i < 50 {
				parts = append(parts, "ta01 to ta50")
			}
			set = append(set, published{row[0], publicShop(b, "taillard", row[0]+".txt"), number(b, row[4]), number(b, row[3]), parts})
		}
		benchmarkGaps(b, set, models.Makespan)
	})
	b.Run("brandimarte", func(b *testing.B) {
		var set []published
		for _, row := range publicTable(b, "fjsp/bounds.csv") {
			if row[0] == "brandimarte" && row[1] <= "mk10" {
				set = append(set, published{name: row[1], shop: publicShop(b, "fjsp", row[2]), known: number(b, row[7]), bound: number(b, row[6])})
			}
		}
		benchmarkGaps(b, set, models.Makespan)
	})
	b.Run("classic makespan", func(b *testing.B) {
		var set []published
		for _, row := range publicTable(b, "makespan.csv") {
			set = append(set, published{name: row[0], shop: publicShop(b, "jsplib", row[0]), known: number(b, row[1]), bound: number(b, row[1])})
		}
		benchmarkGaps(b, set, models.Makespan)
	})
}

func number(b *testing.B, cell string) float64 {
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		b.Fatal(err)
	}
	return value
}

// withInterval returns the mean of some percentages, with its 95% interval.
func withInterval(percents []float64) string {
	mean, deviation := stat.MeanStdDev(percents, nil)
	n := float64(len(percents))
	return fmt.Sprintf("%.2f ± %.2f%%", mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)*deviation/math.Sqrt(n))
}

func benchmarkGaps(b *testing.B, set []published, objective models.Measure) {
	gaps, seconds := map[string][]float64{}, map[string][]float64{}
	for b.Loop() {
		clear(gaps)
		clear(seconds)
		for _, p := range set {
			began := cputime.Used().Seconds()
			_, floor := shoptest.Execute(b, build(b, "search"), &sim.Problem{Shop: p.shop, Objective: objective})
			cost, took := shoptest.Cost(p.shop, objective, floor.Schedule().Operations), cputime.Used().Seconds()-began
			if cost < p.bound {
				b.Fatalf("%s: %v is below the bound, %v", p.name, cost, p.bound)
			}
			b.Logf("%s: %v against %v, in %.1f s", p.name, cost, p.known, took)
			for _, part := range append(p.parts, "all") {
				gaps[part], seconds[part] = append(gaps[part], 100*(cost-p.known)/p.known), append(seconds[part], took)
			}
		}
	}
	for _, part := range slices.Sorted(maps.Keys(gaps)) {
		excess, reached := make([]float64, len(gaps[part])), 0
		for i, gap := range gaps[part] {
			excess[i] = max(0, gap)
			if gap <= 0 {
				reached++
			}
		}
		b.Logf("%s: a gap of %s, or %s with gains as zero; %d of %d reached, in %.1f s on average and %.1f s at most",
			part, withInterval(gaps[part]), withInterval(excess), reached, len(excess), stat.Mean(seconds[part], nil), slices.Max(seconds[part]))
	}
	b.ReportMetric(stat.Mean(gaps["all"], nil), "%gap")
	b.ReportMetric(slices.Max(seconds["all"]), "s/slowest")
}
