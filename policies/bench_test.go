package policies_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// dynamicShop is the reference shop of docs/background/performance.md, at any number of machines.
func dynamicShop(machines, measured int) *sim.Problem {
	routing := models.Routing{Machines: machines, Operations: [2]int{10, 10}, Times: [2]int{1, 49}}
	return &sim.Problem{Objective: models.MeanTardiness, Shop: &models.Shop{
		Machines: models.NumberedMachines(machines),
		Arrivals: &models.Arrivals{
			Routing: routing, MeanGap: models.TimeOf(250 / 0.85 / float64(machines)),
			Warmup: 50 * machines, Measured: measured, Due: &models.WorkContent{Factor: 4},
		},
	}}
}

// withShifts opens a dynamic shop from 06:00 to 22:00 on weekdays, with times in minutes and as much load in open time.
func withShifts(problem *sim.Problem) *sim.Problem {
	shop, shift := problem.Shop, shoptest.Daily(6, 22)
	shift.Days[time.Saturday], shift.Days[time.Sunday] = false, false
	shop.Calendar = &models.Calendar{Start: shoptest.Monday, Unit: time.Minute}
	shop.Hours = models.NewWorkingHours(shop, []models.Shift{shift}, nil)
	shop.Arrivals.MeanGap = shop.Arrivals.MeanGap.Scale(168.0 / 80)
	return problem
}

// withRoutes gives a dynamic shop two or three alternatives, and five families with a setup of 3.
func withRoutes(problem *sim.Problem) *sim.Problem {
	shop := problem.Shop
	shop.Arrivals.Routing.Alternatives, shop.Arrivals.Routing.Families, shop.Families = [2]int{2, 3}, 5, models.NumberedFamilies(5)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(3)}})
	return problem
}

func benchmarkRuns(b *testing.B, policy sim.Policy, problem *sim.Problem) {
	b.ReportAllocs()
	floor, plan := sim.NewFloor(problem, sim.Options{}), shoptest.Prepare(b, policy, problem)
	operations := 0
	for replication := 0; b.Loop(); replication++ {
		if err := floor.Run(b.Context(), policy.Controller(problem, plan), sim.Sample(sim.NewSeed(1).At(replication))); err != nil {
			b.Fatal(err)
		}
		operations += floor.Operations()
	}
	b.ReportMetric(float64(operations)/b.Elapsed().Seconds()/1e6, "Mops/s")
}

func BenchmarkDynamicShop(b *testing.B) {
	for _, rule := range []string{"fifo", "spt", "atc", "mod"} {
		b.Run(rule, func(b *testing.B) { benchmarkRuns(b, build(b, rule), dynamicShop(10, 2000)) })
	}
	b.Run("atc as a formula", func(b *testing.B) { benchmarkRuns(b, build(b, "formula", "index="+atcFormula), dynamicShop(10, 2000)) })
	b.Run("atc on 1000 machines", func(b *testing.B) { benchmarkRuns(b, build(b, "atc"), dynamicShop(1000, 200_000)) })
}

func BenchmarkRealShop(b *testing.B) {
	for _, rule := range []string{"fifo", "spt", "atc"} {
		b.Run("shifts/"+rule, func(b *testing.B) { benchmarkRuns(b, build(b, rule), withShifts(dynamicShop(10, 2000))) })
		b.Run("routes/"+rule, func(b *testing.B) { benchmarkRuns(b, build(b, rule), withRoutes(dynamicShop(10, 2000))) })
	}
}

// BenchmarkHorizon makes a shop with shifts and runs it, for the bytes that this takes.
func BenchmarkHorizon(b *testing.B) {
	for _, months := range []int{1, 120} {
		b.Run(fmt.Sprint(months, " months"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				job := shoptest.Job(0, 0, 1, 0, 240*months, 1, 240*months)
				problem := shoptest.Problem(job)
				shoptest.WithShifts(problem.Shop, shoptest.Daily(6, 22))
				if err := sim.NewFloor(problem, sim.Options{}).Run(b.Context(), watching{}, sim.Future{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkStaticShopOf100000Operations(b *testing.B) {
	for name, machines := range map[string]int{"1000x100": 100, "10000x10": 10} {
		routing := models.Routing{Machines: machines, Operations: [2]int{machines, machines}, Times: [2]int{1, 99}}
		shop := withDueDates(generate.Random(routing, 100_000/machines, sim.NewSeed(1).Rand()), 1.3)
		b.Run(name, func(b *testing.B) { benchmarkRuns(b, build(b, "atc"), &sim.Problem{Shop: shop}) })
	}
}

func withDueDates(shop *models.Shop, factor float64) *models.Shop {
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		job.Due = models.WorkContent{Factor: factor, RoundDown: true}.Due(job.Release, job.Work())
		job.Weight = models.Weights{Tiers: true}.Quantile((float64(j) + 0.5) / float64(len(shop.Jobs)))
	}
	return shop
}

// benchmarkPlanning times a plan, for a shop with whole times from 5 to 99 and some noise.
func benchmarkPlanning(b *testing.B, jobs, machines int, policy sim.Policy) {
	b.ReportAllocs()
	routing := models.Routing{Machines: machines, Operations: [2]int{machines, machines}, Times: [2]int{5, 99}}
	for n := 0; b.Loop(); n++ {
		shop := withDueDates(generate.Random(routing, jobs, sim.NewSeed(1).At(n).Rand()), 1.1)
		shoptest.Prepare(b, policy, &sim.Problem{Shop: shop, Objective: models.WeightedTardiness, Noise: models.Noise{Level: 0.3}})
	}
}

func BenchmarkPlanning(b *testing.B) {
	b.Run("pfsl 5x10", func(b *testing.B) { benchmarkPlanning(b, 5, 10, build(b, "pfsl", "first=15")) })
	b.Run("iatc 5x10", func(b *testing.B) { benchmarkPlanning(b, 5, 10, build(b, "iatc")) })
	b.Run("lagrange 10x10", func(b *testing.B) { benchmarkPlanning(b, 10, 10, build(b, "lagrange", "iterations=100")) })
}

// BenchmarkBottleneckPlanning also reports the mean cost before execution, over the eight problem sets.
func BenchmarkBottleneckPlanning(b *testing.B) {
	for _, name := range []string{"proactive", "anneal", "best_of_39"} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			cost := 0.0
			for n := 0; b.Loop(); n++ {
				set := generate.Bottleneck{Jobs: 20, Bottlenecks: 1 + n/4%2, TardyFactor: 0.2 * float64(1+n/2%2), DueRange: 0.6 * float64(2-n%2), CostRatio: 5}
				cost += shoptest.Prepare(b, build(b, name), &sim.Problem{Shop: set.Draw(sim.NewSeed(1).At(n).Rand()), Objective: models.TotalCost}).Cost
			}
			b.ReportMetric(cost/float64(b.N), "cost")
		})
	}
}

// BenchmarkGSP solves Raman and Talbot's largest and tightest problems to the end.
func BenchmarkGSP(b *testing.B) {
	b.ReportAllocs()
	routing := models.Routing{Machines: 10, Operations: [2]int{1, 10}, Times: [2]int{5, 100}, Revisits: true}
	for n := 0; b.Loop(); n++ {
		random := sim.NewSeed(1).At(n).Rand()
		problem := &sim.Problem{Shop: generate.Random(routing, 35, random), Objective: models.TotalTardiness}
		_, fifo := shoptest.Execute(b, build(b, "fifo"), problem)
		for j := range problem.Shop.Jobs {
			problem.Shop.Jobs[j].Due = fifo.State().Now().Scale(0.4 * (0.75 + 0.5*random.Float64()))
		}
		if shoptest.Fact(b, shoptest.Prepare(b, build(b, "gsp"), problem), "limit_reached") != 0 {
			b.Fatal("it did not get to the end")
		}
	}
}

// BenchmarkAutomotiveShop times one replication.
func BenchmarkAutomotiveShop(b *testing.B) {
	for _, bound := range []string{"best_case", "worst_case"} {
		b.Run(bound, func(b *testing.B) {
			policy := build(b, "second_moment", "bound="+bound)
			for n := 0; b.Loop(); n++ {
				problem := &sim.Problem{
					Shop: withDueDates(generate.Automotive(sim.NewSeed(1).At(n).Rand()), 2), Objective: models.TotalTardiness,
					Noise: models.Noise{Distribution: models.Lognormal, MTBF: shoptest.T(2400), MTTR: shoptest.T(60)},
				}
				shoptest.Run(b, problem, sim.Options{}, policy.Controller(problem, shoptest.Prepare(b, policy, problem)), sim.Sample(sim.Seed(n)))
			}
		})
	}
}

// releasedTogether is an order book on eight machines. Its due dates are spread over a share of the time that it takes.
func releasedTogether(orders int, spread float64) *sim.Problem {
	random, routing := sim.NewSeed(1).Rand(), models.Routing{Machines: 8, Operations: [2]int{4, 8}, Times: [2]int{1, 60}}
	shop := generate.Random(routing, orders, random)
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		job.Due = job.Work() + shoptest.T(int(math.Round(spread*random.Float64()*float64(orders)*23)))
		job.Weight = models.Weights{Tiers: true}.Quantile(random.Float64())
	}
	return &sim.Problem{Shop: shop, Objective: models.WeightedTardiness}
}

// BenchmarkLongQueues runs order books in which nearly all orders wait at any time.
func BenchmarkLongQueues(b *testing.B) {
	for _, orders := range []int{2000, 20_000} {
		for _, rule := range []string{"edd", "atc", "cr", "mod", "wmod", "wcovert", "exp_et"} {
			b.Run(fmt.Sprint(orders, "/", rule), func(b *testing.B) { benchmarkRuns(b, build(b, rule), releasedTogether(orders, 1)) })
		}
	}
}
