package search

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

func smallProblem(t *rapid.T) *sim.Problem {
	problem := shoptest.Awkward(t, 3, 2)
	problem.Objective = rapid.SampledFrom(shoptest.Regular).Draw(t, "objective")
	return problem
}

func TestSearchProvesTheOptimumOfASmallShop(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := smallProblem(t)
		plan, floor := shoptest.Execute(t, &Search{Moves: 100_000}, problem)
		got, want := shoptest.Cost(problem.Shop, problem.Objective, floor.Schedule().Operations), shoptest.Optimum(problem, nil)
		if !shoptest.Close(got, want) || shoptest.Fact(t, plan, "proven") != 1 {
			t.Fatalf("cost %v and facts %v, where the optimum is %v", got, plan.Facts, want)
		}
	})
}

// randomShop has jobs that visit each machine once, with due dates that many miss.
func randomShop(jobs, machines int) *sim.Problem {
	routing := models.Routing{Machines: machines, Operations: [2]int{machines, machines}, Times: [2]int{1, 99}}
	shop := generate.Random(routing, jobs, sim.NewSeed(1).Rand())
	for j := range shop.Jobs {
		shop.Jobs[j].Due, shop.Jobs[j].Weight = shop.Jobs[j].Work()+shoptest.T(20*j), float64(1+j%3)
	}
	return &sim.Problem{Shop: shop, Objective: models.WeightedTardiness}
}

// These shops are too large to be enumerated.
func TestSearchFindsTheOptimaThatTheoryGives(t *testing.T) {
	random := sim.NewSeed(1).Rand()
	t.Run("Johnson's rule for two machines in a row", func(t *testing.T) {
		var jobs []models.Job
		for range 22 {
			jobs = append(jobs, shoptest.Job(0, 0, 1, 0, 1+random.IntN(99), 1, 1+random.IntN(99)))
		}
		problem := shoptest.Problem(slices.Clone(jobs)...)
		problem.Objective = models.Makespan
		slices.SortFunc(jobs, func(a, b models.Job) int {
			key := func(j models.Job) models.Time {
				if first, second := j.Operations[0].Time(), j.Operations[1].Time(); first >= second {
					return models.Horizon - second
				}
				return j.Operations[0].Time()
			}
			return cmp.Compare(key(a), key(b))
		})
		var first, second models.Time
		for _, job := range jobs {
			first += job.Operations[0].Time()
			second = max(first, second) + job.Operations[1].Time()
		}
		if plan, floor := shoptest.Execute(t, &Search{Moves: 20_000}, problem); floor.Value(models.Makespan) != second.Float() || shoptest.Fact(t, plan, "moves") == 0 {
			t.Errorf("got %v with %v, want %v", floor.Value(models.Makespan), plan.Facts, second)
		}
	})
	t.Run("Moore and Hodgson's rule for late jobs", func(t *testing.T) {
		var jobs []models.Job
		var onTime []int
		end := 0
		for j := range 44 {
			time, due := 1+random.IntN(20), 20+6*j
			jobs, onTime = append(jobs, shoptest.Job(0, due, 1, 0, time)), append(onTime, time)
			if end += time; end > due {
				slices.Sort(onTime)
				end, onTime = end-onTime[len(onTime)-1], onTime[:len(onTime)-1]
			}
		}
		problem := shoptest.Problem(jobs...)
		problem.Objective = models.TardyFraction
		plan, floor := shoptest.Execute(t, &Search{Moves: trial.Auto}, problem)
		if got, want := floor.Value(models.TardyFraction), float64(44-len(onTime))/44; got != want || shoptest.Fact(t, plan, "proven") != 0 {
			t.Errorf("got %v with %v, want %v", got, plan.Facts, want)
		}
	})
}

func TestSearchStartsFromTheBestRuleAndStopsAtItsBound(t *testing.T) {
	problem := randomShop(12, 4)
	for _, problem.Objective = range []models.Measure{models.WeightedTardiness, models.MeanFlowTime, models.Makespan} {
		least := math.Inf(1)
		for _, rule := range []*dispatch.Rule{dispatch.WMOD, dispatch.ATC(3, 2), dispatch.SPT, dispatch.MWKR} {
			least = min(least, shoptest.Run(t, problem, sim.Options{}, rule, sim.Future{}).Value(problem.Objective))
		}
		if plan := shoptest.Prepare(t, &Search{}, problem); !shoptest.Close(plan.Cost, least) {
			t.Errorf("without moves %v is %v, and %v by the best rule", problem.Objective, plan.Cost, least)
		}
	}
	problem = randomShop(50, 1)
	problem.Objective = models.Makespan
	if plan := shoptest.Prepare(t, &Search{Moves: trial.Auto}, problem); shoptest.Fact(t, plan, "moves") != 0 || shoptest.Fact(t, plan, "proven") != 1 {
		t.Errorf("one machine that never idles gives %v", plan.Facts)
	}
}

// Both are due at 10. The first holds inventory at 5, so the second is better late by 2 than the first early.
func TestSearchTradesLatenessAgainstInventory(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 9, 0, 3), shoptest.Job(8, 10, 1, 0, 2))
	problem.Shop.Jobs[0].Operations[0], problem.Shop.Jobs[1].Operations[0] = models.NewOperation(0, shoptest.T(3), 5), models.NewOperation(0, shoptest.T(2), 1)
	problem.Objective = models.TotalCost
	if plan, floor := shoptest.Execute(t, &Search{Moves: trial.Auto}, problem); floor.Value(models.TotalCost) != 15+2+2 {
		t.Errorf("got %v by %+v", floor.Value(models.TotalCost), plan)
	}
}

// The shop is too large to be timed exactly. Only the job's last step holds inventory.
func TestSearchDelaysInventoryInALargeShopToo(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 5000, 1, slices.Repeat([]int{0, 1}, 2001)...))
	problem.Objective, problem.Shop.Jobs[0].Operations[2000] = models.TotalCost, models.NewOperation(0, shoptest.T(1), 3)
	if _, floor := shoptest.Execute(t, &Search{}, problem); floor.Value(models.TotalCost) != 3 || floor.State().Job(0).Start != 0 {
		t.Errorf("it costs %v, and starts at %v", floor.Value(models.TotalCost), floor.State().Job(0).Start)
	}
}
