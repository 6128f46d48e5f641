package robust

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/optimize"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func arrivingJobs() *sim.Problem {
	return &sim.Problem{Objective: models.MeanFlowTime, Shop: &models.Shop{Machines: models.NumberedMachines(1), Arrivals: &models.Arrivals{
		Routing: models.Routing{Machines: 1, Operations: [2]int{1, 1}, Times: [2]int{1, 99}},
		MeanGap: shoptest.T(60), Measured: 200, Due: &models.WorkContent{Factor: 6},
	}}}
}

// Shortest first gives the jobs present their least flow time, where the starting rule goes by due dates.
func TestOnRandomArrivalsRobustOrdersTheJobsPresentOrFallsBackOnARule(t *testing.T) {
	problem := arrivingJobs()
	flow := func(policy sim.Policy) float64 { return meanCost(t, policy, problem, 2) }
	spt, wmod := flow(&dispatch.Policy{Rule: dispatch.SPT}), flow(&dispatch.Policy{Rule: dispatch.WMOD})
	if got := flow(withEffort(0.1)); math.Abs(got-spt) > (wmod-spt)/20 {
		t.Errorf("the flow time is %v, against %v for SPT and %v for WMOD", got, spt, wmod)
	}
	if got := flow(withEffort(0)); math.Abs(got-wmod) > (wmod-spt)/20 {
		t.Errorf("without work the flow time is %v, against %v for WMOD", got, wmod)
	}
}

// At time 3 jobs of 2 and 6 wait, and none can be late. The mean time is 4, and so is the cost of
// a delay. Their middles come 1/4 and 5/4 of a mean time from now.
func TestWorkLeftWaitingIsChargedFor(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(3, 99, 1, 0, 2), shoptest.Job(3, 99, 1, 0, 6))
	c, prices := &congestion{graph: schedule.NewGraph(problem)}, []float64{}
	shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
		if s.Now() == shoptest.T(3) {
			c.graph.Load(s)
			c.reset(s)
			prices = append(prices, c.Price(&optimize.Solution{Order: []int{0, 1}}, 0, math.Inf(1)))
		}
	}), sim.Future{})
	if want := 1.5 * (2*0.25/(1+0.25/2) + 6*1.25/(1+1.25/2)); len(prices) != 1 || !shoptest.Close(prices[0], want) {
		t.Errorf("got %v, want %v", prices, want)
	}
}

// The machine is open from 0 to 8. At time 27 jobs of 2 and 6 wait, so the second lasts the night. In open time their
// middles come 1/4 and 5/4 of the mean time from now. A delay of that mean time of 4 takes 12 on the clock.
func TestQueuedWorkIsChargedInOpenTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(27, 999, 1, 0, 2), shoptest.Job(27, 999, 1, 0, 6))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	c, got := &congestion{graph: schedule.NewGraph(problem)}, 0.0
	shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
		if s.Now() == shoptest.T(27) {
			c.graph.Load(s)
			c.reset(s)
			got = c.Price(&optimize.Solution{Order: []int{0, 1}}, 0, math.Inf(1))
		}
	}), sim.Future{})
	if want := congestionRate * 3 * (2*0.25/(1+0.25/congestionReach) + 6*1.25/(1+1.25/congestionReach)); !shoptest.Close(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// 300 jobs of 3 operations on average share a replication's work.
func TestOnArrivalsEachOperationAddsItsShareOfTheWork(t *testing.T) {
	problem := arrivingJobs()
	arrivals := problem.Shop.Arrivals
	problem.Shop.Machines, arrivals.Warmup, arrivals.Routing.Machines, arrivals.Routing.Operations = models.NumberedMachines(4), 100, 4, [2]int{2, 4}
	for _, detailed := range []bool{false, true} {
		c := withEffort(3).Controller(problem, &sim.Plan{}).(*dynamicController)
		if want := 3 * arrivalsWork / 900 / search.Slowdown(problem); !shoptest.Close(c.allowance, want) || c.damped != detailed || c.Rule != dispatch.WMOD {
			t.Errorf("the allowance is %v, want %v, and damped is %v", c.allowance, want, c.damped)
		}
		shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	}
}

// At time 1 two jobs of each of two families wait, listed in turns. The order in force
// would take them as listed, with four setups. The rule needs two.
func TestOnArrivalsARevisionStartsFromTheRuleIfThatIsBetter(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(1, 0, 1, 0, 1), shoptest.Job(1, 0, 1, 0, 1), shoptest.Job(1, 0, 1, 0, 1), shoptest.Job(1, 0, 1, 0, 1))
	shop := problem.Shop
	for j := range shop.Jobs {
		shop.Jobs[j].Operations[0] = shop.Jobs[j].Operations[0].WithFamily(models.Family(1 + j%2))
	}
	shop.Families = models.NumberedFamilies(2)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(5)}})
	c := newDynamicController(problem, 0)
	var got []int
	shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
		if got == nil {
			c.graph.Load(s)
			c.congestion.reset(s)
			got = c.startingSolution(s).Order
		}
	}), sim.Future{})
	if !slices.Equal(got, []int{0, 2, 1, 3}) {
		t.Errorf("it starts from %v", got)
	}
}
