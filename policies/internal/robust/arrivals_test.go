package robust

import (
	"math"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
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
	if got := flow(withEffort(0)); got != wmod {
		t.Errorf("without work the flow time is %v, against %v for WMOD", got, wmod)
	}
}

// At time 27 jobs of 2 and 6 wait, and none can be late. Their middles come 1/4 and 5/4 of the mean time of 4 from now, in
// open time. If the machine is open for 8 hours a day, a delay of that mean time takes 12 on the clock.
func TestWorkLeftWaitingIsChargedForInOpenTime(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(27, 999, 1, 0, 2), shoptest.Job(27, 999, 1, 0, 6))
	for _, stretch := range []float64{1, 3} {
		c, got := &congestion{}, 0.0
		shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
			if s.Now() == shoptest.T(27) {
				floor := sim.NewFloor(problem, sim.Options{Record: true})
				if err := floor.Resume(t.Context(), s, dispatch.SPT, sim.Future{}); err != nil {
					t.Fatal(err)
				}
				c.reset(s)
				got = c.cost(floor)
			}
		}), sim.Future{})
		want := congestionRate * stretch * (2*0.25/(1+0.25/congestionReach) + 6*1.25/(1+1.25/congestionReach))
		if !shoptest.Close(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	}
}

// 300 jobs of 3 operations on average share a replication's work.
func TestOnArrivalsEachOperationAddsItsShareOfTheWork(t *testing.T) {
	problem := arrivingJobs()
	arrivals := problem.Shop.Arrivals
	problem.Shop.Machines, arrivals.Warmup = models.NumberedMachines(4), 100
	arrivals.Routing.Machines, arrivals.Routing.Operations = 4, [2]int{2, 4}
	if c := withEffort(3).controllerOnArrivals(problem); !shoptest.Close(c.allowance, 3*arrivalsWork/900) || c.Rule != dispatch.WMOD {
		t.Errorf("the allowance is %v", c.allowance)
	}
}

// On one machine the earliest due date is the best choice for the jobs present (Jackson 1955).
func TestOnArrivalsTheWorstTardinessFallsBackOnDueDates(t *testing.T) {
	problem := arrivingJobs()
	problem.Objective = models.MaxTardiness
	if got, edd := meanCost(t, withEffort(0), problem, 2), meanCost(t, &dispatch.Policy{Rule: dispatch.EDD}, problem, 2); got != edd {
		t.Errorf("it is %v, against %v for EDD", got, edd)
	}
}
