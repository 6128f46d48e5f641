package robust

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func withEffort(effort float64) *Robust {
	return &Robust{Effort: effort, Rules: func(*sim.Problem) []Rule {
		return []Rule{{"lpt", dispatch.Policy{Rule: dispatch.LPT}}, {"fifo", dispatch.Policy{Rule: dispatch.FIFO}}, {"atc", dispatch.Policy{Rule: dispatch.ATC(3, 1)}}}
	}}
}

func fixed(effort float64) *Robust {
	policy := withEffort(effort)
	policy.Fixed = true
	return policy
}

func meanCost(t *testing.T, policy sim.Policy, problem *sim.Problem, runs int) (mean float64) {
	plan := shoptest.Prepare(t, policy, problem)
	for n := range runs {
		floor := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Sample(sim.NewSeed(9).At(n)))
		mean += floor.Value(problem.Objective) / float64(runs)
	}
	return mean
}

// As planned, the first job then the second is on time, and the other way round costs 2. But each
// time is 5 or 15: the first way costs 2.5 + 10 x 2.5 = 27.5 on average, and the other 10.
func fragileShop() *sim.Problem {
	problem := shoptest.Problem(shoptest.Job(0, 10, 1, 0, 10), shoptest.Job(0, 20, 10, 0, 10))
	problem.Noise = models.Noise{Distribution: models.Bimodal, Level: 0.5}
	return problem
}

// The standard errors are 2.2 and 0.35.
func TestRobustGivesUpAnOptimumThatIsFragile(t *testing.T) {
	if cost := meanCost(t, &search.Search{Moves: 100}, fragileShop(), 400); math.Abs(cost-27.5) > 6 {
		t.Errorf("search costs %v", cost)
	}
	for _, policy := range []*Robust{withEffort(0.05), fixed(0.001)} {
		if cost := meanCost(t, policy, fragileShop(), 400); math.Abs(cost-10) > 1 {
			t.Errorf("%+v costs %v", policy, cost)
		}
	}
}

// Both jobs take 10 on average and are due at 10, and the first weighs a little more. But its time is triangular
// from 0 to 20. It is late by 10 / 6 on average if it goes first, and the other is then never on time either.
func TestOfTwoJobsWithOneMeanTheCertainOneGoesFirst(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 1.02, 0, 10), shoptest.Job(0, 10, 1, 0, 10))
	problem.Shop.Jobs[0].Operations[0] = models.NewChoice([]models.Option{{Time: shoptest.T(10), Max: shoptest.T(20), Ranged: true}}, 0)
	floor := shoptest.Run(t, problem, sim.Options{}, following(problem, 1e5, []int{0, 1}), sim.Sample(1))
	if start := floor.State().Job(1).Start; start != 0 {
		t.Errorf("the certain job starts at %v", start)
	}
}

func TestRobustHedgesItsSequencesBeforeTheRun(t *testing.T) {
	if plan := shoptest.Prepare(t, withEffort(0.02), fragileShop().Undisturbed()); !slices.Equal(plan.Sequences[0], []int{0, 1}) || plan.Cost != 0 || !plan.Costed {
		t.Errorf("without noise the plan is %+v", plan)
	}
	if plan := shoptest.Prepare(t, withEffort(0.02), fragileShop()); !slices.Equal(plan.Sequences[0], []int{1, 0}) {
		t.Errorf("with noise the plan is %+v", plan)
	}
	// The cost has a standard deviation of 7 in one future, and the plan's is a mean of 64.
	if plan := shoptest.Prepare(t, fixed(0.02), fragileShop()); math.Abs(plan.Cost-10) > 3 || !plan.Costed {
		t.Errorf("the fixed plan is %+v", plan)
	}
}

func TestFixedSequencesAreKeptWhateverHappens(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, policy := plantest.Mixed(t, 4, 3, plantest.Objectives()...), fixed(0.001)
		shoptest.Disturb(t, problem)
		plan := shoptest.Prepare(t, policy, problem)
		floor := shoptest.Run(t, problem, sim.Options{Unannounced: shoptest.Outages(t, problem.Shop, 2)}, policy.Controller(problem, plan), sim.Sample(1))
		for unit, sequence := range shoptest.SequencesOf(floor) {
			if running := len(sequence) - len(plan.Sequences[unit]); running > 1 || !slices.Equal(sequence[running:], plan.Sequences[unit]) {
				t.Fatalf("unit %d ran %v, and the plan has %v", unit, sequence, plan.Sequences[unit])
			}
		}
	})
}

// One operation, uniform on 5 to 15 and due at 100, holds inventory at a ninth of the cost of
// lateness. The newsvendor starts it at 100 less the 90% quantile, 86, and robust at the 92.5% quantile.
func TestRobustStartsALittleBeforeTheNewsvendor(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 100, 9, 0, 10))
	problem.Shop.Jobs[0].Operations[0] = models.NewOperation(0, shoptest.T(10), 1)
	problem.Objective, problem.Noise.Level = models.TotalCost, 0.5
	for _, policy := range []*Robust{withEffort(1), fixed(0.1)} {
		floor := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Sample(1))
		if start := floor.State().Job(0).Start.Float(); math.Abs(start-85.75) > 0.2 {
			t.Errorf("%+v starts it at %v", policy, start)
		}
	}
}

// eitherMachine has one job, due at 0, with the given options.
func eitherMachine(options ...models.Option) *sim.Problem {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1))
	problem.Shop.Jobs[0].Operations[0] = models.NewChoice(options, 0)
	return problem
}

// As planned machine 0 is quicker, 4 against 5. But there the mean is 9 with the range, and 12 with the failures.
func TestRobustChoosesAMachineByItsSampledTimes(t *testing.T) {
	quick, slow := models.Option{Machine: 0, Time: shoptest.T(4)}, models.Option{Machine: 1, Time: shoptest.T(5)}
	failing := eitherMachine(quick, slow)
	failing.Failures = []models.Failures{{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(2)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(4)},
	}, {}}
	quick.Min, quick.Max, quick.Ranged = shoptest.T(3), shoptest.T(20), true
	for name, problem := range map[string]*sim.Problem{"failures": failing, "a range": eitherMachine(quick, slow)} {
		if got := meanCost(t, withEffort(0.2), problem, 10); !shoptest.Close(got, 5) {
			t.Errorf("with %s the mean cost is %v", name, got)
		}
	}
}

// orderBook has jobs that arrive over time, with noise and failures. It is several windows long.
func orderBook(jobs int) *sim.Problem {
	shop := generate.Random(models.Routing{Machines: 6, Operations: [2]int{3, 5}, Times: [2]int{1, 9}}, jobs, sim.NewSeed(1).Rand())
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		job.Release, job.Weight = shoptest.T(4*max(0, j-10)), float64(1+j%3)
		job.Due = job.Release + 2*job.Work()
	}
	return &sim.Problem{Shop: shop, Objective: models.WeightedTardiness, Noise: models.Noise{Level: 0.3}, Failures: slices.Repeat([]models.Failures{{
		Up:     models.Spell{Distribution: models.Exponential, Mean: shoptest.T(95)},
		Repair: models.Spell{Distribution: models.Constant, Mean: shoptest.T(5)},
	}}, 6)}
}

func TestOnAnOrderBookTheWindowImprovesOnTheRuleThatWinsTheRace(t *testing.T) {
	problem := orderBook(80)
	plan := shoptest.Prepare(t, withEffort(0.01), problem)
	if rule := plan.Facts[1].Text; rule != "atc" && rule != "plan" {
		t.Errorf("the facts are %v", plan.Facts)
	}
	var robust, atc float64
	for n := range 4 {
		future, g := sim.Sample(sim.NewSeed(9).At(n)), schedule.GraphOf(problem)
		robust += shoptest.Run(t, problem, sim.Options{}, withEffort(1).controller(problem, g, plan, strategy{rule: strategyOf(plan).rule}, 1.5e5), future).Value(problem.Objective)
		atc += shoptest.Run(t, problem, sim.Options{}, dispatch.ATC(3, 1), future).Value(problem.Objective)
	}
	if robust > 0.9*atc {
		t.Errorf("robust costs %v, and its best rule %v", robust, atc)
	}
}

// Its effort is too little to revise anything, and its plan is the worst: the longest job first.
func TestARuleThatDoesBetterInTrainingRunsTheShopAlone(t *testing.T) {
	problem, policy := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 9), shoptest.Job(0, 0, 1, 0, 1)), withEffort(1e-3)
	problem.Noise.Level = 0.1
	plan, err := policy.withBestStrategy(t.Context(), problem, schedule.GraphOf(problem), &sim.Plan{Sequences: [][]int{{0, 1}}}, 1)
	if err != nil || plan.Facts[0].Text != "rule" || plan.Facts[1].Text != "atc" {
		t.Fatalf("got %+v and %v", plan, err)
	}
	if cost := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Future{}).Value(problem.Objective); cost != 1+10 {
		t.Errorf("it costs %v", cost)
	}
}

func TestAPlanIsTheSameOnAnyNumberOfCores(t *testing.T) {
	problem := orderBook(60)
	for _, policy := range []*Robust{withEffort(0.005), fixed(0.005)} {
		first := shoptest.Prepare(t, policy, problem.Undisturbed())
		one, err := policy.Hedge(parallel.WithCores(t.Context(), 1), problem, first, 1)
		four, otherErr := policy.Hedge(parallel.WithCores(t.Context(), 4), problem, first, 1)
		if err != nil || otherErr != nil || !reflect.DeepEqual(one, four) {
			t.Errorf("%+v: the plans differ, with the errors %v and %v", policy, err, otherErr)
		}
	}
}

func TestAHedgeThatIsCutShortStillRunsTheShop(t *testing.T) {
	problem := orderBook(60)
	for _, checks := range []int{0, 30, 300} {
		for _, policy := range []*Robust{withEffort(1000), fixed(1000)} {
			plan, err := policy.Plan(plantest.After(t, 0), problem.Undisturbed(), 1)
			ctx := plantest.After(t, checks)
			if err == nil {
				plan, err = policy.Hedge(ctx, problem, plan, 1)
			}
			if err != nil || ctx.Left >= 0 {
				t.Fatalf("got %v, with %d checks left", err, ctx.Left)
			}
			policy.Effort = 0.001
			shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Sample(1))
		}
	}
}

// A wait of 1 and an operation of 1 to 3 hold inventory until 100. A third job is only such a wait. With the
// 200 short jobs before it, the second is beyond the first window.
func TestAJobThatBeginsWithAWaitIsReleasedLate(t *testing.T) {
	wait := models.NewWait(models.Option{Time: shoptest.T(1)}, 1)
	problem := shoptest.Problem(shoptest.Job(0, 100, 9, 0, 1, 0, 2), shoptest.Job(500, 900, 9, 0, 1, 0, 2), shoptest.Job(0, 100, 9, 0, 1))
	for j := range problem.Shop.Jobs {
		problem.Shop.Jobs[j].Operations[0] = wait
	}
	for range 200 {
		problem.Shop.Jobs = append(problem.Shop.Jobs, shoptest.Job(200, 500, 1, 0, 1))
	}
	problem.Objective = models.TotalCost
	for _, problem.Noise.Level = range []float64{0, 0.5} {
		for _, policy := range []*Robust{withEffort(0.002), fixed(0.002)} {
			plan := shoptest.Prepare(t, policy, problem)
			s := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Future{}).State()
			for j := range 3 {
				if early := (s.Job(j).Due - s.Job(j).Finish).Float(); early < 0 || early > 3 {
					t.Errorf("with noise of %v, %+v ends job %d early by %v", problem.Noise.Level, policy, j, early)
				}
			}
		}
	}
}

// The plan has had far more work than the revisions get, and they see only a part of it.
func TestWhereNothingIsRandomARunIsNoWorseThanItsPlan(t *testing.T) {
	problem := orderBook(70).Undisturbed()
	first := shoptest.Prepare(t, &search.Search{Moves: 1e5}, problem)
	policy := withEffort(0.02)
	plan, err := policy.Hedge(t.Context(), problem, first, 1)
	if err != nil {
		t.Fatal(err)
	}
	for n := range 3 {
		cost := shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, plan), sim.Sample(sim.NewSeed(9).At(n))).Value(problem.Objective)
		if cost > first.Cost || !shoptest.Close(cost, plan.Cost) {
			t.Errorf("it costs %v, its plan %v, and the one that it was given %v", cost, plan.Cost, first.Cost)
		}
	}
}

// The shop is too large for the usual trial, and the window too poor to be trusted without one.
func TestAWindowThatCannotKeepUpMeetsTheRuleOnAnyShop(t *testing.T) {
	problem := orderBook(1100)
	g, trials := schedule.GraphOf(problem), 0
	ahead, err := withEffort(0.01).ruleIsAhead(parallel.WithCores(t.Context(), 1), problem, g, func() sim.Controller { return dispatch.ATC(3, 1) }, func(float64) sim.Controller {
		trials++
		return dispatch.LPT
	}, 1)
	if !ahead || err != nil || trials != largeTrials {
		t.Errorf("got %v and %v after %d trials", ahead, err, trials)
	}
}
