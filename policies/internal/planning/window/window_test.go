package window

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// whole returns a loaded window with all operations of a schedule.
func whole(g *schedule.Graph, s *schedule.Schedule, problem *sim.Problem, blocks int) *Window {
	w := New(g, newFixed(g), problem, blocks)
	for _, op := range s.Order {
		w.Admit(Task{op, s.Unit[op]})
	}
	w.Load(1)
	return w
}

// inOrder returns the schedule that takes one job after another.
func inOrder(g *schedule.Graph) *schedule.Schedule {
	s := g.Fit(&schedule.Schedule{})
	s.Order = g.JobByJob()
	g.Place(s)
	return s
}

// scheduleOf times a window's tasks on the graph. It fails unless each comes after its predecessors.
func scheduleOf(t shoptest.Failer, g *schedule.Graph, tasks []Task) *schedule.Schedule {
	s := g.Fit(&schedule.Schedule{})
	for _, task := range tasks {
		for before := range g.Predecessors(task.Op) {
			if !slices.Contains(s.Order, before) {
				t.Fatal(task, "comes too early in", tasks)
			}
		}
		if g.OptionOn(task.Op, g.MachineOf(task.Unit)) == nil || slices.Contains(s.Order, task.Op) {
			t.Fatal(task, "is wrong in", tasks)
		}
		s.Order, s.Unit[task.Op] = append(s.Order, task.Op), task.Unit
	}
	g.Time(s)
	return s
}

// exactProblem draws one without what lanes only approximate: steps of no length at a stop, and
// outages that undo work, where there are also setups or hours, or that stop unattended work.
func exactProblem(t *rapid.T, objectives ...models.Measure) *sim.Problem {
	problem := plantest.Mixed(t, 5, 4, objectives...)
	shop := problem.Shop
	if shop.Hours != nil && rapid.Bool().Draw(t, "common hours") {
		shoptest.Hours(t, shop, true)
	}
	unattended := false
	problem.Shop = shop.MapOperations(func(op models.Operation) models.Operation {
		unattended = unattended || op.AtClose() != models.Pause
		return op.MapOptions(func(o models.Option) models.Option {
			o.Time, o.Max = max(shoptest.T(1), o.Time), max(shoptest.T(1), o.Max)
			return o
		})
	})
	if shop.Hours != nil || shop.Setups != nil {
		problem.Failures = nil
	}
	if unattended {
		problem.Outages = nil
	}
	return problem
}

func TestEachFutureIsTimedAsTheGraphTimesIt(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := exactProblem(t, plantest.Objectives()...)
		problem.Noise = models.Noise{Level: 0.1, Minimum: shoptest.T(1)}
		g := schedule.GraphOf(problem)
		w := whole(g, plantest.AtRandom(g, plantest.Random(t)), &sim.Problem{Shop: problem.Shop, Noise: problem.Noise}, 2)
		w.Anneal(t.Context(), 3000, 9, 9)
		w.Load(2)
		future, own := rapid.IntRange(0, w.Futures()-1).Draw(t, "future"), schedule.GraphOf(problem)
		timeIn := func(row uint16) int32 { return w.blocks[future/lanes.Width].Rows[row][future%lanes.Width] }
		own.Retime(func(op int, step models.Operation) models.Time {
			i := slices.IndexFunc(w.options, func(o option) bool { return o.op == op })
			return models.Time(1).Scale(float64(timeIn(w.options[i+step.OptionOn(step.Machine())].row)) * w.clock.beat)
		})
		copy(own.Machines, g.Machines)
		want := scheduleOf(t, own, w.Tasks)
		for _, step := range w.steps {
			op := w.ops[step.End]
			if op == schedule.None || want.End[op] >= models.Horizon {
				continue
			}
			if got := w.clock.openAt(timeIn(step.End)); got != w.clock.open(want.End[op]) {
				t.Fatalf("operation %d ends at %v in open time, and at %v on the graph", op, got, w.clock.open(want.End[op]))
			}
		}
	})
}

// A move that is undone leaves stale ends behind, which no later price may use.
func TestMovesKeepTheOrderValidAndItsCostTrue(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 6, 4, plantest.Objectives()...)
		shoptest.Disturb(t, problem)
		g := schedule.GraphOf(problem)
		w := whole(g, plantest.AtRandom(g, plantest.Random(t)), problem, 2)
		for range 150 {
			if from, to := w.propose(); from != to {
				w.try(from, to, 0.3)
			}
			if !slices.Equal(w.steps, w.accepted) {
				t.Fatal("a move changed steps outside its stretch")
			}
			w.store()
			scheduleOf(t, g, w.Tasks)
		}
		cost := w.cost
		if w.settle(); w.cost != cost || len(w.Tasks) != len(g.Ops) {
			t.Fatalf("the cost was taken for %v, and is %v with %d tasks", cost, w.cost, len(w.Tasks))
		}
	})
}

// Costs leave a constant out, so it is their changes that must be the graph's.
func TestCostsChangeAsTheGraphsDo(t *testing.T) {
	objectives := slices.DeleteFunc(plantest.Objectives(), func(m models.Measure) bool { return m == models.TardyFraction })
	shoptest.Property(t, func(t *rapid.T) {
		problem := exactProblem(t, objectives...)
		g := schedule.GraphOf(problem)
		if cutOut(g) != nil || g.HasInventory() && (g.HasStops() || g.Detailed()) {
			problem.Shop.Hours, problem.Outages, problem.Objective = nil, nil, models.WeightedTardiness
			g = schedule.GraphOf(problem)
		}
		w := whole(g, plantest.AtRandom(g, plantest.Random(t)), nil, 1)
		onGraph := func() float64 {
			w.store()
			s := scheduleOf(t, g, w.Tasks)
			if g.HasInventory() {
				g.Delay(s)
			}
			return g.Cost(s.Start, s.End)
		}
		first, firstOnGraph := w.cost, onGraph()
		for range 30 {
			if from, to := w.propose(); from != to {
				w.try(from, to, math.Inf(1))
			}
			if got, want := (w.cost-first)*w.delayCost, onGraph()-firstOnGraph; math.Abs(got-want) > 1e-3*max(1, firstOnGraph) && want < 1e20 && firstOnGraph < 1e20 {
				t.Fatalf("the cost has changed by %v, and on the graph by %v", got, want)
			}
		}
	})
}

// The machine is open from 0 to 8, and both jobs are due at 5. Job 0 takes 6, and job 1 takes 3 and
// weighs 3. Whichever comes second ends at 25, which is 4 late in open time and 20 on the clock.
func TestALateJobPaysForTheNightsThatItMisses(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 5, 1, 0, 6), shoptest.Job(0, 5, 3, 0, 3))
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	g := schedule.GraphOf(problem)
	w := whole(g, inOrder(g), nil, 1)
	first := w.cost
	w.Anneal(t.Context(), 1e4, 0.1, 0.1)
	if got := (first - w.cost) * w.delayCost; w.clock.hours == nil || math.Abs(got-(1+3*20-20)) > 1e-3 {
		t.Errorf("the better order saves %v", got)
	}
}

func TestAnnealingFindsTheOptimumOfASmallShop(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.SmallProblem(t)
		shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, plantest.AllFeatures&^models.Shifts))
		g := schedule.GraphOf(problem)
		w := whole(g, plantest.AtRandom(g, plantest.Random(t)), nil, 1)
		w.Anneal(t.Context(), 3e5, 5, 0.2)
		s := scheduleOf(t, g, w.Tasks)
		if got, want := g.Cost(s.Start, s.End), shoptest.Optimum(problem, nil); !shoptest.Close(got, want) {
			t.Fatalf("cost %v, where the optimum is %v", got, want)
		}
	})
}

// Times of a million million ticks, and of one, are on the same clock.
func TestNoTimeOverflowsTheLanes(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 5, 4, plantest.Objectives()...)
		shoptest.Disturb(t, problem)
		scale := func() float64 { return rapid.SampledFrom([]float64{1e-6, 1, 1e3, 1e9}).Draw(t, "scale") }
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithTime(op.Time().Scale(scale())) })
		for j := range problem.Shop.Jobs {
			if job := &problem.Shop.Jobs[j]; !job.Running {
				job.Release, job.Due = job.Release.Scale(scale()), job.Due.Scale(scale())
			}
		}
		problem.Outages = slices.DeleteFunc(problem.Outages, func(o models.Outage) bool { return o.Every > 0 })
		g := schedule.GraphOf(problem)
		w := whole(g, plantest.AtRandom(g, plantest.Random(t)), problem, 1)
		w.Anneal(t.Context(), 3000, 9, 9)
		for _, step := range w.steps {
			for lane, end := range w.blocks[0].Rows[step.End] {
				if end > lanes.Most || end < w.blocks[0].Rows[step.Before][lane] || math.IsNaN(w.cost) {
					t.Fatalf("a step ends at %d, and the cost is %v", end, w.cost)
				}
			}
		}
	})
}

// With an outage every 0.1, each step of 10 crosses a hundred, and so some work pays for far fewer moves.
func TestCrossingManyStopsIsCountedAsWork(t *testing.T) {
	moves := func(every models.Time) int {
		problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 10)}, 30)...)
		problem.Outages = []models.Outage{{End: every / 10, Every: every}}
		g := schedule.GraphOf(problem)
		return whole(g, inOrder(g), nil, 1).Anneal(t.Context(), 1e6, 1, 1)
	}
	if rare, frequent := moves(shoptest.T(50)), moves(shoptest.T(1)/10); frequent > rare/5 {
		t.Errorf("it makes %d moves, and %d with few outages", frequent, rare)
	}
}
