package policies_test

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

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
