package search

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestSearchProvesTheOptimumOfASmallShop(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 3, 2, shoptest.Regular...)
		plan, floor := shoptest.Execute(t, &Search{Moves: 1e7}, problem)
		got, want := shoptest.Cost(problem.Shop, problem.Objective, shoptest.Steps(floor.Schedule())), shoptest.Optimum(problem, nil)
		if !shoptest.Close(got, want) || shoptest.Fact(t, plan, "proven") != 1 {
			t.Fatalf("cost %v and facts %v, where the optimum is %v", got, plan.Facts, want)
		}
	})
}

// These shops are too large to be enumerated.
func TestSearchFindsTheOptimaThatTheoryGives(t *testing.T) {
	random := sim.NewSeed(1).Rand()
	t.Run("Johnson's rule for two machines in a row", func(t *testing.T) {
		var jobs []models.Job
		for range 22 {
			jobs = append(jobs, shoptest.Job(0, 0, 1, 0, 1+random.IntN(99), 1, 1+random.IntN(99)))
		}
		problem := shoptest.Problem(slices.Clone(jobs)...)
		problem.Objective = models.Makespan
		slices.SortFunc(jobs, func(a, b models.Job) int {
			key := func(j models.Job) models.Time {
				if first, second := j.Operations[0].Time(), j.Operations[1].Time(); first >= second {
					return models.Horizon - second
				}
				return j.Operations[0].Time()
			}
			return cmp.Compare(key(a), key(b))
		})
		var first, second models.Time
		for _, job := range jobs {
			first += job.Operations[0].Time()
			second = max(first, second) + job.Operations[1].Time()
		}
		if plan, floor := shoptest.Execute(t, &Search{Moves: 20_000}, problem); floor.Value(models.Makespan) != second.Float() || shoptest.Fact(t, plan, "moves") == 0 {
			t.Errorf("got %v with %v, want %v", floor.Value(models.Makespan), plan.Facts, second)
		}
	})
	t.Run("Moore and Hodgson's rule for late jobs", func(t *testing.T) {
		var jobs []models.Job
		var onTime []int
		end := 0
		for j := range 44 {
			time, due := 1+random.IntN(20), 20+6*j
			jobs, onTime = append(jobs, shoptest.Job(0, due, 1, 0, time)), append(onTime, time)
			if end += time; end > due {
				slices.Sort(onTime)
				end, onTime = end-onTime[len(onTime)-1], onTime[:len(onTime)-1]
			}
		}
		problem := shoptest.Problem(jobs...)
		problem.Objective = models.TardyFraction
		plan, floor := shoptest.Execute(t, &Search{Moves: budget.Auto}, problem)
		if got, want := floor.Value(models.TardyFraction), float64(44-len(onTime))/44; got != want || shoptest.Fact(t, plan, "proven") != 0 {
			t.Errorf("got %v with %v, want %v", got, plan.Facts, want)
		}
	})
}

func TestSearchStartsFromTheBestRuleAndStopsAtItsBound(t *testing.T) {
	problem := plantest.RandomShop(12, 4)
	for _, problem.Objective = range []models.Measure{models.WeightedTardiness, models.MeanFlowTime, models.Makespan} {
		least := math.Inf(1)
		for _, rule := range []*dispatch.Rule{dispatch.WMOD, dispatch.ATC(3, 2), dispatch.SPT, dispatch.MWKR} {
			least = min(least, shoptest.Run(t, problem, sim.Options{}, rule, sim.Future{}).Value(problem.Objective))
		}
		if plan := shoptest.Prepare(t, &Search{}, problem); !shoptest.Close(plan.Cost, least) {
			t.Errorf("without moves %v is %v, and %v by the best rule", problem.Objective, plan.Cost, least)
		}
	}
	problem = plantest.RandomShop(50, 1)
	problem.Objective = models.Makespan
	if plan := shoptest.Prepare(t, &Search{Moves: budget.Auto}, problem); shoptest.Fact(t, plan, "moves") != 0 || shoptest.Fact(t, plan, "proven") != 1 {
		t.Errorf("one machine that never idles gives %v", plan.Facts)
	}
}

// Both are due at 10. The first holds inventory at 5, so the second is better late by 2 than the first early.
func TestSearchTradesLatenessAgainstInventory(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 9, 0, 3), shoptest.Job(8, 10, 1, 0, 2))
	problem.Shop.Jobs[0].Operations[0], problem.Shop.Jobs[1].Operations[0] = models.NewOperation(0, shoptest.T(3), 5), models.NewOperation(0, shoptest.T(2), 1)
	problem.Objective = models.TotalCost
	if plan, floor := shoptest.Execute(t, &Search{Moves: budget.Auto}, problem); floor.Value(models.TotalCost) != 15+2+2 {
		t.Errorf("got %v by %+v", floor.Value(models.TotalCost), plan)
	}
}

// The shop is too large to be timed exactly. Only the job's last step holds inventory.
func TestSearchDelaysInventoryInALargeShopToo(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 5000, 1, slices.Repeat([]int{0, 1}, 2001)...))
	problem.Objective, problem.Shop.Jobs[0].Operations[2000] = models.TotalCost, models.NewOperation(0, shoptest.T(1), 3)
	if _, floor := shoptest.Execute(t, &Search{}, problem); floor.Value(models.TotalCost) != 3 || floor.State().Job(0).Start != 0 {
		t.Errorf("it costs %v, and starts at %v", floor.Value(models.TotalCost), floor.State().Job(0).Start)
	}
}

func TestSearchStopsWithinAFewMovesOfItsContext(t *testing.T) {
	for name, change := range map[string]func(*sim.Problem){
		"sweeps":      func(p *sim.Problem) { p.Shop.Jobs = p.Shop.Jobs[:30] },
		"a window":    func(*sim.Problem) {},
		"tabu search": func(p *sim.Problem) { p.Objective = models.MaxTardiness },
		"annealing":   func(p *sim.Problem) { p.Shop.Jobs, p.Shop.Machines[0].Units = p.Shop.Jobs[:6], 2 },
	} {
		problem := plantest.RandomShop(250, 20)
		change(problem)
		rule := shoptest.Run(t, problem, sim.Options{}, dispatch.WMOD, sim.Future{}).Value(problem.Objective)
		for _, checks := range []int{0, 10} {
			plan, err := (&Search{Moves: 1e15}).Plan(parallel.WithCores(plantest.After(t, checks), 1), problem, 1)
			if err != nil {
				t.Fatal(err)
			}
			if moves := int(shoptest.Fact(t, plan, "moves")); moves < checks || moves > 500_000*checks/problem.Shop.Operations() || schedule.Below(rule, plan.Cost) {
				t.Errorf("%s: after %d checks it made %d moves, and costs %v where a rule costs %v", name, checks, moves, plan.Cost, rule)
			}
		}
	}
}

func TestSearchPlansTheSameOnOneAndFourCores(t *testing.T) {
	for name, change := range map[string]func(*sim.Problem){
		"sweeps":                  func(*sim.Problem) {},
		"tabu search":             func(p *sim.Problem) { p.Objective = models.MaxTardiness },
		"tabu search to a bound":  func(p *sim.Problem) { p.Objective = models.Makespan },
		"annealing of assemblies": func(p *sim.Problem) { p.Shop.Jobs[1].After = []int{0} },
	} {
		problem := plantest.RandomShop(9, 5)
		change(problem)
		var plans []*sim.Plan
		for _, cores := range []int{1, 4} {
			plan, err := (&Search{Moves: 20_000}).Plan(parallel.WithCores(t.Context(), cores), problem, 1)
			if err != nil {
				t.Fatal(err)
			}
			plans = append(plans, plan)
		}
		if !reflect.DeepEqual(plans[0], plans[1]) || shoptest.Fact(t, plans[0], "moves") == 0 {
			t.Errorf("%s: %v on one core, and %v on four", name, plans[0], plans[1])
		}
	}
}

// With thousands of jobs in one queue even a rule takes long.
func TestSearchHasAPlanThoughNoRuleCameToItsEnd(t *testing.T) {
	problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 2, 0, 1)}, 2000)...)
	problem.Shop.Jobs[0].Release = shoptest.T(1)
	plan, err := (&Search{Moves: 1e15}).Plan(plantest.After(t, 0), problem, 1)
	if err != nil {
		t.Fatal(err)
	}
	if got := plan.Sequences[0]; len(got) != 4000 || got[0] != 2 || got[1999] != 0 || got[2000] != 3 || got[3999] != 1 {
		t.Errorf("the plan is not in the order of the earliest starts: %v", got)
	}
}

// Most of these figures are in docs/reference/own-policies.md.
func TestMovesFollowTheShop(t *testing.T) {
	with := func(change func(*sim.Problem)) *sim.Problem {
		problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 31, 1, 31)}, 150)...)
		change(problem)
		return problem
	}
	for name, c := range map[string]struct {
		problem *sim.Problem
		moves   float64
	}{
		"300 operations":                {plantest.RandomShop(30, 10), 1.75 * 11e6},
		"150 operations":                {plantest.RandomShop(15, 10), 11e6 / 2 * 1.5},
		"30 operations":                 {plantest.RandomShop(3, 10), 11e6 * 0.03},
		"5,000 operations":              {plantest.RandomShop(500, 10), 1.75 * 11e6 * 0.06},
		"30,000 operations":             {plantest.RandomShop(3000, 10), 1.75 * 11e6 / 100},
		"makespan with a group":         {with(func(p *sim.Problem) { p.Shop.Machines[0].Units, p.Objective = 64, models.Makespan }), 11e6},
		"a group of 64":                 {with(func(p *sim.Problem) { p.Shop.Machines[0].Units = 64 }), 11e6 / 4},
		"a group of 640":                {with(func(p *sim.Problem) { p.Shop.Machines[0].Units = 640 }), 11e6 / 40},
		"128 units to each operation":   {with(func(p *sim.Problem) { p.Shop.Machines = models.NumberedMachines(300 * 128) }), 1.75 * 11e6 / 2},
		"127 outages to each operation": {with(func(p *sim.Problem) { p.Outages = slices.Repeat([]models.Outage{{End: 1}}, 300*127) }), 11e6 / 2},
		"an operation spans 310 shifts": {with(func(p *sim.Problem) { p.Outages = []models.Outage{{End: 1, Every: shoptest.T(1) / 10}} }), 11e6 / (310.0 / 2 / 4)},
	} {
		g := schedule.GraphOf(c.problem)
		if moves := float64(MovesFor(c.problem, g)); math.Abs(moves-c.moves) > 1 {
			t.Errorf("%s: %v moves, want %v", name, moves, c.moves)
		}
	}
}

// The optimum is the best of all sequences, each with optimal idle time. The quick timing ranks some wrongly.
func TestSearchRanksOrdersByOptimalIdleTimeWhereLatenessIsCheap(t *testing.T) {
	random, misranked := sim.NewSeed(1).Rand(), 0
	for range 40 {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1))
		problem.Objective, problem.Shop.Jobs = models.TotalCost, nil
		for j := range 3 {
			job := shoptest.Job(0, 15+random.IntN(6), float64(1+random.IntN(3)), 0, 1+random.IntN(6))
			job.Operations[0] = job.Operations[0].WithHolding(float64(4 + j*random.IntN(4)))
			problem.Shop.Jobs = append(problem.Shop.Jobs, job)
		}
		g, want, leastQuick, byQuick := schedule.GraphOf(problem), math.Inf(1), math.Inf(1), 0.0
		for _, sequence := range [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
			s := g.Adopt(&schedule.Schedule{}, [][]int{sequence})
			g.Delay(s)
			quick := g.Cost(s.Start, s.End)
			g.InsertIdleTime(t.Context(), s)
			if want = min(want, g.Cost(s.Start, s.End)); quick < leastQuick {
				leastQuick, byQuick = quick, g.Cost(s.Start, s.End)
			}
		}
		if schedule.Below(want, byQuick) {
			misranked++
		}
		if _, floor := shoptest.Execute(t, &Search{Moves: 10_000}, problem); !shoptest.Close(floor.Value(models.TotalCost), want) {
			t.Errorf("got %v, want %v", floor.Value(models.TotalCost), want)
		}
	}
	if misranked < 2 {
		t.Errorf("the quick timing misranked only %d shops", misranked)
	}
}

// The jobs are too many to be enumerated. All take 3 on machine 0, and on machine 1 half take 3 and
// half 9. Each machine takes its shortest first, so the optimum is the best split of the two kinds.
func TestSearchChoosesMachinesBetterThanAnyRouting(t *testing.T) {
	const half = 22
	problem, want := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1)), math.MaxInt
	problem.Shop.Jobs = nil
	for j := range 2 * half {
		choice := models.NewChoice([]models.Option{{Machine: 0, Time: shoptest.T(3)}, {Machine: 1, Time: shoptest.T(3 + 6*(j/half))}}, 0)
		problem.Shop.Jobs = append(problem.Shop.Jobs, models.Job{Weight: 1, Operations: []models.Operation{choice}})
	}
	upTo := func(n int) int { return n * (n + 1) / 2 }
	for quick := range half + 1 {
		for slow := range half + 1 {
			want = min(want, 3*upTo(2*half-quick-slow)+3*upTo(quick)+3*quick*slow+9*upTo(slow))
		}
	}
	rules := shoptest.Prepare(t, &Search{}, problem).Cost
	if _, floor := shoptest.Execute(t, &Search{Moves: 20_000}, problem); floor.Value(problem.Objective) != float64(want) || rules < float64(want+1) {
		t.Errorf("got %v, and %v by the rules; want %v", floor.Value(problem.Objective), rules, want)
	}
}
