package policies_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// cutOut returns an instant of a shop with common hours once closed time is cut out, by counting hours.
func cutOut(shop *models.Shop, t models.Time) (open models.Time) {
	for hour := models.Time(0); hour < t; hour += models.TimeUnit {
		if shoptest.IsOpen(shop, 0, 0, hour) {
			open += min(models.TimeUnit, t-hour)
		}
	}
	return open
}

func isRule(d policies.Definition) bool {
	return slices.ContainsFunc(d.Params, func(p policies.Param) bool { return p.Name() == "information" })
}

// No time is zero, since such an operation is done at closing, ahead of others.
func TestWithCommonHoursARuleActsAsIfClosedTimeWereCutOut(t *testing.T) {
	for _, definition := range slices.DeleteFunc(policies.All(), func(d policies.Definition) bool { return !isRule(d) }) {
		t.Run(definition.Type, func(t *testing.T) {
			shoptest.Property(t, func(t *rapid.T) {
				policy, problem := variant(t, definition), shoptest.Awkward(t, 7, 4)
				shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, models.Alternatives|models.Changeovers|models.Assemblies))
				problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithTime(op.Time() + shoptest.T(1)) })
				shoptest.Disturb(t, problem)
				shoptest.Hours(t, problem.Shop, true)
				problem.Outages, problem.Noise.Minimum = nil, 1
				shop, uncut := problem.Shop, *problem
				problem.Shop = shop.MapOperations(func(op models.Operation) models.Operation { return op })
				problem.Shop.Hours = nil
				for j := range shop.Jobs {
					job := &shop.Jobs[j]
					job.Release, job.Due = 3*job.Release, max(0, job.Due)
					problem.Shop.Jobs[j].Release, problem.Shop.Jobs[j].Due = cutOut(shop, job.Release), cutOut(shop, job.Due)
				}
				options, future := sim.Options{Foresight: foresight(policy)}, sim.Sample(sim.NewSeed(rapid.Int64().Draw(t, "seed")))
				got := shoptest.Run(t, &uncut, options, policy.Controller(&uncut, &sim.Plan{}), future).Schedule().Operations
				want := shoptest.Run(t, problem, options, policy.Controller(problem, &sim.Plan{}), future).Schedule().Operations
				for i, e := range got {
					if e.Ready, e.Start, e.End = cutOut(shop, e.Ready), cutOut(shop, e.Start), cutOut(shop, e.End); e != want[i] {
						t.Fatalf("%+v is %+v in open time, and %+v in the shop that is cut", got[i], e, want[i])
					}
				}
			})
		})
	}
}
