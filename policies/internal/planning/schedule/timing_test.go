package schedule_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// requireSameRun fails unless a floor's last run was a schedule.
func requireSameRun(t *rapid.T, g *schedule.Graph, s *schedule.Schedule, floor *sim.Floor) {
	t.Helper()
	ran := g.Recorded(floor)
	if !slices.Equal(ran.Start, s.Start) || !slices.Equal(ran.End, s.End) || !slices.Equal(ran.Unit, s.Unit) || !slices.Equal(ran.Setup, s.Setup) {
		t.Fatalf("the graph gives %+v, and the floor %+v", s, ran)
	}
}

func TestTheFloorRunsAnyOrderAndAssignmentAsTheGraphTimesIt(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, random := plantest.Mixed(t, 5, 4, plantest.Objectives()...), plantest.Random(t)
		g := schedule.GraphOf(problem)
		for range 3 {
			s, before := plantest.AtRandom(g, random), math.Inf(1)
			if random.IntN(3) == 0 {
				g.Place(s)
			}
			for _, time := range []func(){func() {}, func() { g.Delay(s); g.Settle(s) }, func() { g.InsertIdleTime(t.Context(), s) }} {
				time()
				plan := g.Plan(s)
				floor := shoptest.Run(t, problem, sim.Options{}, follow.New(plan), sim.Future{})
				requireSameRun(t, g, s, floor)
				if got := floor.Value(problem.Objective); !math.IsNaN(got) && !shoptest.Close(got, plan.Cost) || plan.Cost > before+1e-9 {
					t.Fatalf("planned %v and ran %v, after %v", plan.Cost, got, before)
				}
				before = plan.Cost
			}
		}
	})
}

// Thirds of an hour fall between ticks.
func TestTheGraphKeepsWholeSecondsAsTheFloorDoes(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 5, 4, models.Makespan)
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation {
			return op.MapOptions(func(o models.Option) models.Option {
				return models.Option{Machine: o.Machine, Time: o.Time.Scale(2.0 / 3)}
			})
		})
		problem.Shop.Seconds = models.SecondsIn(time.Hour)
		g := schedule.GraphOf(problem)
		s, floor := plantest.AtRandom(g, plantest.Random(t)), sim.NewFloor(problem, sim.Options{Record: true})
		if err := floor.Run(t.Context(), follow.New(g.Plan(s)), sim.Future{}); err != nil {
			t.Fatal(err)
		}
		requireSameRun(t, g, s, floor)
		if bound := schedule.NewBounds(g).ByMachines(make([]models.Time, len(g.Machines))); schedule.Below(g.Cost(s.Start, s.End), bound) {
			t.Fatalf("the bound %v is above a schedule's cost", bound)
		}
	})
}

// What the graph leaves out of the cost must be the same for any way to go on.
func TestTheFloorGoesOnFromAnyStateAsTheGraphTimesIt(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, random := plantest.Mixed(t, 5, 3, models.TotalCost, models.MeanFlowTime), plantest.Random(t)
		// Without ranges, nothing is expected to overrun.
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithTime(op.Time()) })
		g, sandbox := schedule.NewGraph(problem), sim.NewFloor(problem, sim.Options{Record: true})
		shoptest.Run(t, problem, sim.Options{}, plantest.Watcher(func(state *sim.State) {
			g.Load(state)
			var leftOut [2]float64
			for i := range leftOut {
				plan := g.Plan(plantest.AtRandom(g, random))
				s := g.Adopt(&schedule.Schedule{}, plan.Sequences)
				if err := sandbox.Resume(t.Context(), state, follow.New(&sim.Plan{Sequences: plan.Sequences}), sim.Future{}); err != nil {
					t.Fatal(err)
				}
				requireSameRun(t, g, s, sandbox)
				leftOut[i] = sandbox.Value(problem.Objective) - plan.Cost
			}
			if !shoptest.Close(leftOut[0], leftOut[1]) {
				t.Fatalf("at %v the costs that the graph leaves out are %v", state.Now(), leftOut)
			}
		}), sim.Future{})
	})
}

// The actual times are not the planned ones, by which the floor decides what fits before closing.
func TestARetimedGraphIsTheFloorWithThoseActualTimes(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, random := plantest.Mixed(t, 5, 3, models.Makespan), plantest.Random(t)
		problem.Failures = nil
		options := sim.Options{Actual: map[int]models.Time{}}
		for number := range problem.Shop.Operations() {
			options.Actual[number] = shoptest.T(random.IntN(12))
		}
		g := schedule.GraphOf(problem)
		g.Retime(func(op int, _ models.Operation) models.Time { return options.Actual[g.Ops[op].Number] })
		g.EndStepsAs(shoptest.Run(t, problem, options, dispatch.FIFO, sim.Future{}).Schedule())
		s := plantest.AtRandom(g, random)
		requireSameRun(t, g, s, shoptest.Run(t, problem, options, follow.New(g.Plan(s)), sim.Future{}))
	})
}

func TestTheQuickPassesEqualTheGeneralOnes(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 6, 4)
		problem.Objective = models.TotalCost
		shoptest.Disturb(t, problem)
		quick, general, seed := schedule.GraphOf(problem), schedule.GraphOf(problem), sim.NewSeed(rapid.Int64().Draw(t, "seed"))
		general.Detail()
		a, b := plantest.AtRandom(quick, seed.Rand()), plantest.AtRandom(general, seed.Rand())
		for i, pass := range []func(*schedule.Graph, *schedule.Schedule){(*schedule.Graph).Time, (*schedule.Graph).Place, (*schedule.Graph).Delay, (*schedule.Graph).Settle} {
			pass(quick, a)
			pass(general, b)
			if !slices.Equal(a.Unit, b.Unit) || !slices.Equal(a.Start, b.Start) || !slices.Equal(a.End, b.End) {
				t.Fatalf("pass %d gives %+v, and in general %+v", i, a, b)
			}
		}
	})
}

func TestDelayStartsNoOperationThatCouldStartATickLater(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		g := schedule.GraphOf(plantest.Mixed(t, 1, 1, models.TotalCost))
		s := plantest.AtRandom(g, plantest.Random(t))
		if g.Ops[0].Number == schedule.None {
			return
		}
		limit, setup := max(s.End[0], g.Jobs[0].Due), slices.Max(append(s.Setup, 0))
		g.Delay(s)
		if _, later := g.Run(0, s.Unit[0], setup, s.Start[0]+1); s.End[0] > limit || later <= limit {
			t.Fatalf("to end by %v it runs %+v", limit, s)
		}
	})
}
