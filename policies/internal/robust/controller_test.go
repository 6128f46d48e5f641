package robust

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// following returns a controller that begins with some sequences, and has some work for each operation.
func following(problem *sim.Problem, allowance float64, sequences ...[]int) *controller {
	g := schedule.GraphOf(problem)
	return newController(problem, g, dispatch.Policy{Rule: dispatch.FIFO}, bookingsOf(g, &sim.Plan{Sequences: sequences}), allowance)
}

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

// The plan has the second machine wait for the urgent job, whose first machine then breaks.
func TestRobustStopsWaitingForAJobThatIsStuck(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 4, 10, 0, 2, 1, 2), shoptest.Job(0, 9, 1, 1, 5))
	problem.Objective = models.WeightedTardiness
	repair := models.Spell{Distribution: models.Constant, Mean: shoptest.T(20)}
	problem.Failures = []models.Failures{{Up: models.Spell{Distribution: models.Constant, Mean: shoptest.T(1000)}, Repair: repair}, {}}
	policy, options := withEffort(0.5), sim.Options{Unannounced: []models.Outage{{Start: shoptest.T(1), End: shoptest.T(21)}}}
	floor := shoptest.Run(t, problem, options, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Sample(1))
	if start := floor.State().Job(1).Start; start != shoptest.T(1) {
		t.Errorf("the other job starts at %v, not at the breakdown", start)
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

// A window of four is filled many times, and has jobs and assemblies that go on beyond it.
func TestASmallWindowIsFeasibleWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 6, 4, plantest.Objectives()...)
		shoptest.Disturb(t, problem)
		g := schedule.GraphOf(problem)
		plan := window.BookingsOf(g, plantest.AtRandom(g, plantest.Random(t)))
		c := newController(problem, g, dispatch.Policy{Rule: dispatch.SPT, Release: dispatch.AQT(1)}, nil, rapid.SampledFrom([]float64{0, 3e3, 3e4}).Draw(t, "allowance"))
		c.window.Size, c.plan.Later = 4, plan
		c.window.Fill(c.plan.Next(c.window))
		c.adopt()
		shoptest.Run(t, problem, sim.Options{Unannounced: shoptest.Outages(t, problem.Shop, 2)}, c, sim.Sample(1))
	})
}

// The sequence is from the last job to the first, and the last is released at 9.
func TestWithoutWorkAUnitWaitsForItsSequenceOnlyWhileThatIsFresh(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 3), shoptest.Job(9, 0, 1, 0, 1))
	if got := finishesOf(t, problem, following(problem, 0, []int{2, 1, 0})); !slices.Equal(got, []float64{15, 13, 10}) {
		t.Errorf("where nothing is left to chance the jobs end at %v", got)
	}
	problem.Noise.Level = 0.1
	if got := finishesOf(t, problem, following(problem, 0, []int{2, 1, 0})); got[1] < 5 || got[1] > 7 || got[0] != got[1]+2 || got[2] != 10 {
		t.Errorf("with noise, and a mean time of 2, the jobs end at %v", got)
	}
}

// On one machine with all jobs present, some order without waiting is optimal.
func TestARevisionMendsABadSequence(t *testing.T) {
	problem, random := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1)), sim.NewSeed(1).Rand()
	for range 20 {
		problem.Shop.Jobs = nil
		for range 6 {
			problem.Shop.Jobs = append(problem.Shop.Jobs, shoptest.Job(0, random.IntN(30), float64(1+random.IntN(5)), 0, 1+random.IntN(9)))
		}
		got := shoptest.Run(t, problem, sim.Options{}, following(problem, 1e5, []int{0, 1, 2, 3, 4, 5}), sim.Future{}).Value(problem.Objective)
		if want := shoptest.Optimum(problem, nil); got != want {
			t.Errorf("it costs %v, where the optimum is %v", got, want)
		}
	}
}

// The job is released at 20, when the machine that the plan gave it is down until 50.
func TestWorkMovesOffAMachineThatIsDownWithOrWithoutARevision(t *testing.T) {
	problem := eitherMachine(models.Option{Machine: 0, Time: shoptest.T(4)}, models.Option{Machine: 1, Time: shoptest.T(5)})
	problem.Shop.Jobs[0].Release, problem.Failures = shoptest.T(20), []models.Failures{plantest.Clockwork(1, 49), {}}
	for _, allowance := range []float64{0, 1e5} {
		if got := shoptest.Run(t, problem, sim.Options{}, following(problem, allowance, []int{0}, nil), sim.Sample(1)).Value(problem.Objective); got != 25 {
			t.Errorf("with an allowance of %v the job ends at %v", allowance, got)
		}
	}
}

// The plan gives the job, which comes at 10, to a machine whose only shift has ended at 8.
func TestAnOperationIsTakenFromAUnitThatCanNoLongerRunIt(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs[0] = timesOnBoth(10, 1, 3)
	other := shoptest.Daily(0, 20)
	other.Machine = 1
	shoptest.WithShifts(problem.Shop, other, shoptest.Once(0, models.AllUnits, 0, 8))
	problem.Outages = []models.Outage{{Start: shoptest.T(8), End: models.Never}}
	if got := finishesOf(t, problem, following(problem, 0, []int{0}, nil)); got[0] != 13 {
		t.Errorf("the job ends at %v", got)
	}
}

// A lone job is meant for the machine that takes 9, and its other one takes 2 and is busy until 1.
func TestALoneOperationCanBeMovedByARevision(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs = append(problem.Shop.Jobs, timesOnBoth(0, 9, 2))
	for _, c := range []sim.Controller{following(problem, 1e5, []int{1}, []int{0}), listing(problem, 1e4, []int{1}, []int{0})} {
		if got := finishesOf(t, problem, c); !slices.Equal(got, []float64{1, 3}) {
			t.Errorf("under %T the jobs end at %v", c, got)
		}
	}
}

// spending counts the work that a controller's window does, which leaves out its lookahead.
type spending struct {
	*controller
	spent float64
}

func (s *spending) Choose(state *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	s.window.Work = 0
	defer func() { s.spent += s.window.Work }()
	return s.controller.Choose(state, unit, queue)
}

func TestAReplicationUsesMuchOfItsBudgetAndNoMore(t *testing.T) {
	const allowance = 2e4
	for _, problem := range []*sim.Problem{orderBook(20), orderBook(200), plantest.RandomShop(1000, 1)} {
		problem.Noise.Level = 0.3
		plan := shoptest.Prepare(t, withEffort(0), problem.Undisturbed())
		c := &spending{controller: following(problem, allowance, plan.Sequences...)}
		shoptest.Run(t, problem, sim.Options{}, c, sim.Sample(1))
		if budget := allowance * float64(problem.Shop.Operations()+firstAllowances); c.spent > budget || c.spent < budget/4 || len(c.window.Tasks) > 0 {
			t.Errorf("%d jobs take %.0f of %.0f", len(problem.Shop.Jobs), c.spent, budget)
		}
	}
}

// No decision may rest on work that was cut short.
func TestARunEndsInTheMiddleOfARevisionWithItsContext(t *testing.T) {
	problem, crowd := orderBook(20), arrivingJobs()
	crowd.Shop.Arrivals.MeanGap = shoptest.T(1) / 2
	plan := shoptest.Prepare(t, withEffort(0), problem.Undisturbed())
	for _, checks := range []int{0, 20} {
		for _, problem := range []*sim.Problem{problem, crowd} {
			ctx, floor := plantest.After(t, checks), sim.NewFloor(problem, sim.Options{Record: true})
			err := floor.Run(ctx, withEffort(1000).Controller(problem, plan), sim.Sample(1))
			if started := len(floor.Schedule().Operations); !errors.Is(err, context.Canceled) || started > 0 && problem != crowd || ctx.Left < -20 {
				t.Errorf("%d checks: got %v with %d checks left, after %d operations started", checks, err, ctx.Left, started)
			}
		}
	}
}

// Both jobs are beyond the window and take 4. The first unit goes down for good at 5, so an overrun there would be ruinous.
func TestWorkKeepsClearOfAVeryLongOutageIfItCan(t *testing.T) {
	for units, want := range map[int][]float64{1: {4}, 2: {4, 8}} {
		problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 4)}, units)...)
		problem.Shop.Machines[0].Units, problem.Outages = units, []models.Outage{{Start: shoptest.T(5), End: shoptest.T(1e9)}}
		c := newController(problem, schedule.GraphOf(problem), dispatch.Policy{Rule: dispatch.FIFO}, nil, 0)
		if got := finishesOf(t, problem, c); !slices.Equal(got, want) {
			t.Errorf("on %d units the jobs end at %v", units, got)
		}
	}
}

// The only job is beyond the window, and is held back until it is due. Each unit that searches the queue asks for its release.
func TestFewOfALargeGroupsIdleUnitsSearchItsQueue(t *testing.T) {
	problem, searches := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 1)), 0
	problem.Shop.Machines[0].Units, problem.Noise.Level = 2000, 0.1
	rule := dispatch.Policy{Rule: dispatch.FIFO, Release: func(s *sim.State, _ int) models.Time {
		if s.Now() == 0 {
			searches++
		}
		return shoptest.T(9)
	}}
	if got := finishesOf(t, problem, newController(problem, schedule.GraphOf(problem), rule, nil, 0)); got[0] != 10 || searches != mostEmptySearches {
		t.Errorf("the job ends at %v, after %d searches at time zero", got, searches)
	}
}
