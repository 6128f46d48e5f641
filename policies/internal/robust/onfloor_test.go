package robust

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// listing returns a controller that begins with some sequences, and has FIFO for its rule.
func listing(problem *sim.Problem, allowance float64, sequences ...[]int) *listController {
	c := newListController(problem, &Rule{Policy: dispatch.Policy{Rule: dispatch.FIFO}}, allowance)
	c.plan, c.samples = follow.New(&sim.Plan{Sequences: sequences}), trial.Disturbed(problem)
	return c
}

func onFloor(problem *sim.Problem) *sim.Problem {
	shoptest.AddUndeclared(problem.Shop)
	return problem
}

// The standard error is 0.7.
func TestOnTheFloorRobustGivesUpAnOptimumThatIsFragile(t *testing.T) {
	for _, policy := range []*Robust{withEffort(0.1), fixed(0.1)} {
		if cost := meanCost(t, policy, onFloor(fragileShop()), 100); math.Abs(cost-10) > 3 {
			t.Errorf("%+v costs %v", policy, cost)
		}
	}
}

// The first operation takes 9 and not 1. The job due at 3 is then late whatever is done, and the one due at 10 should go first.
func TestAListIsRevisedForWhatHasHappened(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 1, 9, 0, 1), shoptest.Job(0, 3, 1, 0, 2), shoptest.Job(0, 10, 5, 0, 1))
	options := sim.Options{Actual: map[int]models.Time{0: shoptest.T(9)}}
	for allowance, want := range map[float64]float64{0: 72 + 8 + 10, 1e3: 72 + 9} {
		floor := shoptest.Run(t, problem, options, listing(problem, allowance, []int{0, 1, 2}), sim.Future{})
		if got := floor.Value(problem.Objective); got != want {
			t.Errorf("with an allowance of %v it costs %v, want %v", allowance, got, want)
		}
	}
}

// The plan is the worst, and there is no work for any move.
func TestARevisionStartsFromTheRuleIfThatIsBetter(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 0, 9))
	if got := finishesOf(t, problem, listing(problem, 0, []int{1, 0})); !slices.Equal(got, []float64{1, 10}) {
		t.Errorf("the jobs end at %v", got)
	}
}

// The job is meant for its quick machine, which is down for good though nothing announced that.
func TestAListDoesNotWaitForEverForAUnitThatIsDown(t *testing.T) {
	problem := eitherMachine(models.Option{Machine: 0, Time: shoptest.T(1)}, models.Option{Machine: 1, Time: shoptest.T(9)})
	options := sim.Options{Unannounced: []models.Outage{{End: models.Never}}}
	for _, allowance := range []float64{0, 1e4} {
		floor := shoptest.Run(t, problem, options, listing(problem, allowance, []int{0}, nil), sim.Future{})
		if end := floor.State().Now().Float(); end > 9+3 {
			t.Errorf("with an allowance of %v the job ends at %v", allowance, end)
		}
	}
}

func TestOnTheFloorRevisionsBeatTheRuleAndKeepToTheirBudget(t *testing.T) {
	const allowance = 2e3
	problem := onFloor(orderBook(20))
	policy := withEffort(0.02)
	plan := shoptest.Prepare(t, policy, problem)
	var robust, atc float64
	for n := range 4 {
		future, c := sim.Sample(sim.NewSeed(9).At(n)), listing(problem, allowance, plan.Sequences...)
		robust += shoptest.Run(t, problem, sim.Options{}, c, future).Value(problem.Objective)
		atc += shoptest.Run(t, problem, sim.Options{}, dispatch.ATC(3, 1), future).Value(problem.Objective)
		if earned := allowance * float64(problem.Shop.Operations()); c.credit < 0 || c.credit > earned/2 {
			t.Errorf("of %v, %v is left", earned, c.credit)
		}
	}
	if robust > 0.95*atc {
		t.Errorf("robust costs %v, and ATC %v", robust, atc)
	}
}

func TestOnTheFloorAShopTooLargeForATrialIsLeftToTheRule(t *testing.T) {
	if plan := shoptest.Prepare(t, withEffort(0.001), onFloor(orderBook(200))); plan.Facts[0].Text != "rule" {
		t.Errorf("the facts are %v", plan.Facts)
	}
}
