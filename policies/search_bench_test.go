package policies_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// BenchmarkSearch compares the default search with published values. Each schedule is executed,
// checked and costed by code that shares nothing with the search.
func BenchmarkSearch(b *testing.B) {
	b.Run("weighted tardiness", func(b *testing.B) { benchmarkGaps(b, "weighted-tardiness-f1.3.csv", models.WeightedTardiness) })
	b.Run("makespan", func(b *testing.B) { benchmarkGaps(b, "makespan.csv", models.Makespan) })
}

func benchmarkGaps(b *testing.B, table string, objective models.Measure) {
	rows := publicTable(b, table)
	var gaps, reached, optima, slowest float64
	for b.Loop() {
		for _, row := range rows {
			known, err := strconv.ParseFloat(row[1], 64)
			if err != nil {
				b.Fatal(err)
			}
			problem, began := &sim.Problem{Shop: withDueDates(publicShop(b, "jsplib", row[0]), 1.3), Objective: objective}, time.Now()
			_, floor := shoptest.Execute(b, build(b, "search"), problem)
			cost := shoptest.Cost(problem.Shop, objective, floor.Schedule().Operations)
			gaps, slowest = gaps+100*(cost-known)/known, max(slowest, time.Since(began).Seconds())
			proven := len(row) == 2 || row[2] == "yes"
			switch {
			case cost > known:
				b.Logf("%s: %v against %v", row[0], cost, known)
			case cost < known && proven:
				b.Fatalf("%s: %v is below the optimum, %v", row[0], cost, known)
			case proven:
				optima++
				fallthrough
			default:
				reached++
			}
		}
	}
	b.ReportMetric(gaps/float64(b.N*len(rows)), "%gap")
	b.ReportMetric(reached/float64(b.N), "reached")
	b.ReportMetric(optima/float64(b.N), "optima")
	b.ReportMetric(slowest, "s/slowest")
}

// BenchmarkRobust times planning and replications on shops of 100 operations.
func BenchmarkRobust(b *testing.B) {
	routing := models.Routing{Machines: 10, Operations: [2]int{10, 10}, Times: [2]int{5, 99}}
	bottleneck := generate.Bottleneck{Jobs: 20, Bottlenecks: 2, TardyFactor: 0.2, DueRange: 0.6, CostRatio: 5}
	for name, problem := range map[string]*sim.Problem{
		"10x10":         {Shop: withDueDates(generate.Random(routing, 10, sim.NewSeed(1).Rand()), 1.3), Objective: models.WeightedTardiness},
		"holding costs": {Shop: bottleneck.Draw(sim.NewSeed(1).Rand()), Objective: models.TotalCost},
	} {
		problem.Noise.Level = 0.3
		b.Run(name+"/plan", func(b *testing.B) {
			for b.Loop() {
				shoptest.Prepare(b, build(b, "robust"), problem)
			}
		})
		b.Run(name+"/replication", func(b *testing.B) { benchmarkRuns(b, build(b, "robust"), problem) })
	}
}
