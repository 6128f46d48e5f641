package policies_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// These tests give a shop a feature that nothing lists.

func TestThePapersMethodsRefuseAnUndeclaredFeature(t *testing.T) {
	problem := plantest.RandomShop(2, 2)
	shoptest.AddUndeclared(problem.Shop)
	want := strings.Fields("pfsl iatc lagrange proactive anneal best_of_39 gsp exact probabilistic second_moment external mine")
	var refused []string
	for _, definition := range append(policies.All(), policies.Definition{Type: "mine"}) {
		err := definition.Check(nil, problem)
		if err != nil && err.Error() == definition.Type+" cannot run a shop with further features" {
			refused = append(refused, definition.Type)
		} else if err != nil {
			t.Error(err)
		}
	}
	if !slices.Equal(refused, want) {
		t.Errorf("it is refused by %v", refused)
	}
}

// indexing counts the indexes that the floor asks for.
type indexing struct {
	*dispatch.Rule
	asked *int
}

func (i indexing) IndexQueue(*sim.State, int, sim.QueueIndex) sim.QueueIndex {
	*i.asked++
	return nil
}

// Every search but the general one works on a graph, and none can be made of such a shop.
func TestEveryQuickWayStepsAsideForAnUndeclaredFeature(t *testing.T) {
	problem := plantest.RandomShop(200, 1)
	for _, declared := range []bool{true, false} {
		asked := 0
		shoptest.Run(t, problem, sim.Options{}, indexing{dispatch.FIFO, &asked}, sim.Future{})
		if asked > 0 != declared || schedule.Handles(problem.Shop) != declared || window.Handles(problem.Shop) != declared {
			t.Errorf("with its features declared: %v, it was indexed %d times, or a graph or a window is wrong about it", declared, asked)
		}
		shoptest.AddUndeclared(problem.Shop)
	}
	defer func() {
		if recover() == nil {
			t.Error("a graph was made")
		}
	}()
	schedule.GraphOf(problem)
}

func TestOurOwnPoliciesFindTheOptimumWithAnUndeclaredFeature(t *testing.T) {
	for _, settings := range [][]string{{"search"}, {"hindsight"}, {"robust", "effort=5"}, {"robust", "effort=5", "revise=false"}} {
		t.Run(strings.Join(settings, " "), func(t *testing.T) {
			policy := build(t, settings[0], settings[1:]...)
			shoptest.Property(t, func(t *rapid.T) {
				problem := plantest.Mixed(t, 3, 2, shoptest.Regular...)
				problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation {
					return op.MapOptions(func(o models.Option) models.Option { return models.Option{Machine: o.Machine, Time: o.Time} })
				})
				shoptest.AddUndeclared(problem.Shop)
				controller := policy.Controller(problem, shoptest.Prepare(t, policy, problem))
				floor := shoptest.Run(t, problem, sim.Options{Foresight: foresight(policy)}, controller, sim.Future{})
				got, want := shoptest.Cost(problem.Shop, problem.Objective, shoptest.Steps(floor.Schedule())), shoptest.Optimum(problem, nil)
				if !shoptest.Close(got, want) {
					t.Fatalf("it costs %v, where the optimum is %v", got, want)
				}
			})
		})
	}
}
