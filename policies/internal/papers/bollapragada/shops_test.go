package bollapragada

import (
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func holding(problem *sim.Problem, rate float64) *sim.Problem {
	problem.Objective = models.TotalCost
	for _, job := range problem.Shop.Jobs {
		job.Operations[0] = models.NewOperation(job.Operations[0].Machine(), job.Operations[0].Time(), rate)
	}
	return problem
}

// heldJob is a job released at zero whose first operation adds a holding cost.
func heldJob(due int, weight, rate float64, pairs ...int) models.Job {
	return holding(shoptest.Problem(shoptest.Job(0, due, weight, pairs...)), rate).Shop.Jobs[0]
}

func totalCost(jobs ...models.Job) *sim.Problem {
	problem := shoptest.Problem(jobs...)
	problem.Objective = models.TotalCost
	return problem
}

// failing gives all machines Poisson failures that lengthen work by a tenth.
func failing(problem *sim.Problem) *sim.Problem {
	problem.Failures = slices.Repeat([]models.Failures{{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(50)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(5)},
	}}, len(problem.Shop.Machines))
	return problem
}

// paperProblem draws a problem from the paper's eight sets in turn.
func paperProblem(number int) *sim.Problem {
	set := generate.Bottleneck{
		Jobs: 20, Bottlenecks: 1 + number/4%2, TardyFactor: []float64{0.2, 0.4}[number/2%2], DueRange: []float64{1.2, 0.6}[number%2], CostRatio: 5,
	}
	return &sim.Problem{Shop: set.Draw(sim.NewSeed(1).At(number).Rand()), Objective: models.TotalCost}
}

var byRM = Handover{Rule: dispatch.ATC(2, 0), Training: budget.Auto}

func times(units ...int) []models.Time {
	all := make([]models.Time, len(units))
	for i, u := range units {
		all[i] = shoptest.T(u)
	}
	return all
}

func ended() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

// outage takes machine 0 down without notice.
func outage(start, end int) sim.Options {
	return sim.Options{Unannounced: []models.Outage{{Unit: models.AllUnits, Start: shoptest.T(start), End: shoptest.T(end)}}}
}
