package robust

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/optimize"
	"github.com/shopsim/shopsim/policies/internal/plantest"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// timesOnBoth returns a job, due at 0, with its times on machines 0 and 1.
func timesOnBoth(release, first, second int) models.Job {
	options := []models.Option{{Machine: 0, Time: shoptest.T(first)}, {Machine: 1, Time: shoptest.T(second)}}
	return models.Job{Release: shoptest.T(release), Weight: 1, Operations: []models.Operation{models.NewChoice(options, 0)}}
}

func finishesOf(t *testing.T, problem *sim.Problem, c sim.Controller) (finishes []float64) {
	s := shoptest.Run(t, problem, sim.Options{}, c, sim.Future{}).State()
	for j := range s.Jobs() {
		finishes = append(finishes, s.Job(j).Finish.Float())
	}
	return finishes
}

func withFiveToSetUp(shop *models.Shop) {
	shop.Families = models.NumberedFamilies(2)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(5)}})
}

// Machine 1 is busy until 6, and would end each later job at 8. Machine 0 is free when they come, at 1.
func TestPrioritiesTakeAnotherPoolsOperationOnlyToEndItSooner(t *testing.T) {
	for name, c := range map[string]struct {
		later        []models.Job
		order, pools []int
		want         []float64
	}{
		"sooner":             {[]models.Job{timesOnBoth(1, 6, 2)}, []int{0, 1}, []int{1, 1}, []float64{6, 7}},
		"no sooner":          {[]models.Job{timesOnBoth(1, 7, 2)}, []int{0, 1}, []int{1, 1}, []float64{6, 8}},
		"its own come first": {[]models.Job{timesOnBoth(1, 1, 2), timesOnBoth(1, 3, 2)}, []int{0, 1, 2}, []int{1, 1, 0}, []float64{6, 5, 4}},
		"in order":           {[]models.Job{timesOnBoth(1, 1, 2), timesOnBoth(1, 3, 2)}, []int{0, 2, 1}, []int{1, 1, 1}, []float64{6, 5, 4}},
	} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 6))
		problem.Shop.Jobs = append(problem.Shop.Jobs, c.later...)
		controller := newPrioritizer(problem, optimize.Solution{Order: c.order, Pools: c.pools}, 0, 0)
		for _, either := range []sim.Controller{controller.byRank, controller} {
			if got := finishesOf(t, problem, either); !slices.Equal(got, c.want) {
				t.Errorf("%s: under %T the jobs end at %v, want %v", name, either, got, c.want)
			}
		}
	}
}

// The job takes 2 after a setup of 5. That does not fit before machine 0 closes at 8, and machine 1 needs no setup.
func TestAnEndIsEstimatedWithSetupsAndHours(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	shop := problem.Shop
	shop.Jobs[0] = timesOnBoth(2, 2, 3)
	shop.Jobs[0].Operations[0] = shop.Jobs[0].Operations[0].WithFamily(1).WithAtClose(models.Avoid)
	withFiveToSetUp(shop)
	shop.InitialFamilies = []models.Family{2, 1}
	shoptest.WithShifts(shop, shoptest.Daily(0, 8))
	var got []models.Time
	shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(s *sim.State) {
		got = append(got, endIfNext(s, 0, &s.Queue(1)[0]), endIfNext(s, 1, &s.Queue(1)[0]))
	}), sim.Future{})
	if !slices.Equal(got, []models.Time{shoptest.T(24 + 7), shoptest.T(5)}) {
		t.Errorf("got %v", got)
	}
}

// The first job in order is released at 3, and the others at 0. One idle unit is kept for it.
func TestEachIdleUnitOfAPoolStandsForOneOperationOfItsList(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(3, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 0, 5), shoptest.Job(0, 0, 1, 0, 1))
	problem.Shop.Machines[0].Units = 2
	for _, c := range []struct {
		outages []models.Outage
		want    []float64
	}{{nil, []float64{4, 5, 5}}, {[]models.Outage{{Unit: 1, End: shoptest.T(99)}}, []float64{4, 9, 10}}} {
		problem.Outages = c.outages
		if got := finishesOf(t, problem, newReplanner(problem, optimize.Solution{Order: []int{0, 1, 2}}, 0)); !slices.Equal(got, c.want) {
			t.Errorf("with the outages %v the jobs end at %v, want %v", c.outages, got, c.want)
		}
	}
}

// Job 0 is in force on its slow machine. It waits for job 2, and that and job 1 are new.
func TestTheSolutionInForceKeepsItsPoolsAndPlacesNewJobs(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs = []models.Job{timesOnBoth(0, 9, 1), timesOnBoth(0, 1, 4), timesOnBoth(0, 3, 2)}
	problem.Shop.Jobs[0].After = []int{2}
	r := newReviser(schedule.GraphOf(problem), nil, 0)
	r.adopt(optimize.Solution{Order: []int{0}, Pools: []int{0}})
	if got := r.current(); !slices.Equal(got.Order, []int{2, 0, 1}) || !slices.Equal(got.Pools, []int{0, 1, 1}) {
		t.Errorf("got %+v", got)
	}
	if r.isElsewhere(0, 0) || !r.isElsewhere(0, 1) || !r.isElsewhere(1, 0) || r.rank(0) != 1 || r.rank(schedule.None) != 0 {
		t.Errorf("the ranks are %v and the pools %v", r.ranks, r.pools)
	}
}

// A lone job is meant for the machine that takes 9, and its other one takes 2 and is busy until 1.
func TestALoneOperationCanBeMovedByARevision(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs = append(problem.Shop.Jobs, timesOnBoth(0, 9, 2))
	solution := optimize.Solution{Order: []int{0, 1}, Pools: []int{1, 0}}
	for _, c := range []sim.Controller{newReplanner(problem, solution, 1e6), newDynamicController(problem, 1e6)} {
		if got := finishesOf(t, problem, c); !slices.Equal(got, []float64{1, 3}) {
			t.Errorf("under %T the jobs end at %v", c, got)
		}
	}
}

func TestAStepHasOneDrawForAllItsOptionsAndCorrelatedStepsShareIt(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs = []models.Job{timesOnBoth(0, 10, 20), timesOnBoth(0, 10, 20)}
	for _, correlated := range []bool{false, true} {
		problem.Noise = models.Noise{Level: 0.5, Correlated: correlated}
		f := newFutures(problem, graphOf(problem), 2)
		f.sample(t.Context(), nil, 1)
		for _, g := range f.graphs {
			if options := g.Options(0); math.Abs(float64(options[1].Time-2*options[0].Time)) > 2 || (g.Ops[0].Time == g.Ops[1].Time) != correlated {
				t.Errorf("with %+v the times are %v and %v", problem.Noise, options, g.Options(1))
			}
		}
		if f.graphs[0].Ops[0].Time == f.graphs[1].Ops[0].Time {
			t.Error("two futures are the same")
		}
	}
}

func TestAComponentStartsInTimeInEveryFuture(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 50, 1, 0, 1), shoptest.Job(0, 50, 1, 0, 1))
	problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithHolding(3) })
	problem.Objective, problem.Shop.Jobs[1].After = models.TotalCost, []int{0}
	if g := graphOf(problem); startQuantile(g, 0) != 0 || !shoptest.Close(startQuantile(g, 1), 3.0/4/2) {
		t.Errorf("the quantiles are %v and %v", startQuantile(g, 0), startQuantile(g, 1))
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
		c := (&Robust{Effort: 3}).Controller(problem, &sim.Plan{}).(*dynamicController)
		if want := 3 * replicationWork / congestionWork / 900 / search.Slowdown(problem); !shoptest.Close(c.allowance, want) || c.damped != detailed || c.Rule != dispatch.WMOD {
			t.Errorf("the allowance is %v, want %v, and damped is %v", c.allowance, want, c.damped)
		}
		shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	}
}

func TestPrioritiesAlsoStartFromTheRuleThatTrainedBestInADetailedShop(t *testing.T) {
	problem, solution := plantest.RandomShop(2, 1), optimize.Solution{Order: []int{0, 1}}
	for _, detailed := range []bool{false, true} {
		rules := search.StartingRules(problem.Shop)
		for best := range rules {
			want := slices.Clone(rules[:2])
			if detailed && best >= 2 {
				want = append(want, rules[best])
			}
			plan := &sim.Plan{Sequences: sequencesOf(solution), Values: []float64{byPriority, float64(best)}}
			c := (&Robust{}).Controller(problem, plan).(*prioritizer)
			// The second rule is made anew each time.
			if len(c.rules) != len(want)+1 || c.rules[0] != want[0] || len(want) > 2 && c.rules[2] != want[2] {
				t.Errorf("after rule %d it tries %v", best, c.rules)
			}
		}
		shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	}
}
