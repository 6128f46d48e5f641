package search

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// Each day has the same five jobs, on a group of two that closes at night. They fit the day, so the
// optimum is that of one day, by brute force, for each.
func TestARollingWindowFindsTheOptimumOfALongShopOfSeparateDays(t *testing.T) {
	const days = 60
	problem := shoptest.Problem(shoptest.Job(0, 4, 1, 0, 5), shoptest.Job(0, 6, 1, 0, 6), shoptest.Job(1, 2, 9, 0, 1), shoptest.Job(1, 3, 5, 0, 2), shoptest.Job(2, 5, 2, 0, 3))
	shop := problem.Shop
	shop.Machines[0].Units = 2
	shoptest.WithShifts(shop, shoptest.Daily(0, 20))
	want, jobs := days*shoptest.Optimum(problem, nil), shop.Jobs
	for day := 1; day < days; day++ {
		for _, job := range jobs {
			job.Release, job.Due = job.Release+models.Time(day)*shoptest.T(24), job.Due+models.Time(day)*shoptest.T(24)
			shop.Jobs = append(shop.Jobs, job)
		}
	}
	plan, floor := shoptest.Execute(t, &Search{Moves: 20_000}, problem)
	if got := floor.Value(problem.Objective); !Rolls(schedule.GraphOf(problem)) || got > 1.02*want || got < want || !shoptest.Close(plan.Cost, got) {
		t.Errorf("the plan costs %v and its run %v, where the optimum is %v", plan.Cost, got, want)
	}
}
