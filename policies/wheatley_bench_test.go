package policies_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// BenchmarkWheatley runs robust on the instances of Infantes, Roussel, Pereira, Jacquet and Benazera
// (2024), with the one draw on which they scored each method. The policy sees only the three-point times.
func BenchmarkWheatley(b *testing.B) {
	const name, wheatley, stochasticCP = 0, 7, 4
	for _, size := range []string{"10x10", "20x20", "30x10"} {
		for _, revise := range []string{"revise=false", "revise=true"} {
			b.Run(size+"/"+revise, func(b *testing.B) {
				problems, draws := wheatleyInstances(b, size)
				if revise == "revise=true" && size != "10x10" {
					problems = problems[:30] // which saves a quarter of an hour
				}
				makespans, policy := make([]float64, len(problems)), build(b, "robust", revise)
				for b.Loop() {
					parallel.Do(b.Context(), len(problems), func(i int) {
						controller := policy.Controller(problems[i], shoptest.Prepare(b, policy, problems[i]))
						floor := shoptest.Run(b, problems[i], sim.Options{Actual: draws[i]}, controller, sim.Sample(1))
						makespans[i] = shoptest.Cost(problems[i].Shop, models.Makespan, floor.Schedule().Operations)
					})
				}
				var gains []float64
				for _, row := range publicTable(b, "wheatley/"+size+"_results.csv") {
					if i := int(numberIn(b, strings.TrimSuffix(strings.TrimPrefix(row[name], size+"_"), ".npz"))); i < len(makespans) {
						gains = append(gains, numberIn(b, row[wheatley])-makespans[i])
					}
				}
				means := publicTable(b, "wheatley/means.csv")
				published := means[slices.IndexFunc(means, func(row []string) bool { return row[name] == size })]
				gain, sd := stat.MeanStdDev(gains, nil)
				n := float64(len(gains))
				b.ReportMetric(stat.Mean(makespans, nil), "makespan")
				b.ReportMetric(gain, "below-Wheatley")
				b.ReportMetric(distuv.StudentsT{Sigma: sd / math.Sqrt(n), Nu: n - 1}.Quantile(0.975), "±")
				if len(problems) == len(draws) { // only the mean of all is published
					b.ReportMetric(numberIn(b, published[stochasticCP])-stat.Mean(makespans, nil), "below-CP")
				}
			})
		}
	}
}

func numberIn(b *testing.B, cell string) float64 {
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		b.Fatal(err)
	}
	return number
}

// wheatleyInstances returns the problems of one size, and each one's actual times. The rows are in order.
func wheatleyInstances(b *testing.B, size string) (problems []*sim.Problem, draws []map[int]models.Time) {
	const instance, job, machine, least, likeliest, most, actual = 0, 1, 3, 4, 5, 6, 7
	_, machines, _ := strings.Cut(size, "x")
	for _, row := range publicTable(b, "wheatley/"+size+"_instances.csv") {
		whole, time := func(column int) int { return int(numberIn(b, row[column])) }, func(column int) models.Time { return models.TimeOf(numberIn(b, row[column])) }
		if whole(instance) == len(problems) {
			shop := &models.Shop{Machines: models.NumberedMachines(int(numberIn(b, machines)))}
			problems, draws = append(problems, &sim.Problem{Shop: shop, Objective: models.Makespan}), append(draws, map[int]models.Time{})
		}
		shop, draw := problems[whole(instance)].Shop, draws[whole(instance)]
		if whole(job) == len(shop.Jobs) {
			shop.Jobs = append(shop.Jobs, models.Job{Due: models.NoDue, Weight: 1})
		}
		option := models.Option{Machine: whole(machine), Time: time(likeliest), Min: time(least), Max: time(most), Ranged: true}
		shop.Jobs[whole(job)].Operations = append(shop.Jobs[whole(job)].Operations, models.NewChoice([]models.Option{option}, 0))
		draw[len(draw)] = time(actual)
	}
	return problems, draws
}
