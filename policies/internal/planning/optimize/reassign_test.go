package optimize

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// onAnyOf returns a job, due at 0, that takes 1 on any of some machines.
func onAnyOf(family models.Family, machines ...int) models.Job {
	var options []models.Option
	for _, machine := range machines {
		options = append(options, models.Option{Machine: machine, Time: shoptest.T(1)})
	}
	return models.Job{Weight: 1, Operations: []models.Operation{models.NewChoice(options, 0).WithFamily(family)}}
}

func onThreeMachines(jobs ...models.Job) *sim.Problem {
	return &sim.Problem{Objective: models.WeightedTardiness, Shop: &models.Shop{Machines: models.NumberedMachines(3), Jobs: jobs}}
}

func addSetups(shop *models.Shop) {
	shop.Families = models.NumberedFamilies(2)
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(1)}})
}

// expectChances fails unless a draw has just the given outcomes, each within four standard errors of its chance.
func expectChances(t *testing.T, want map[string]float64, draw func() string) {
	t.Helper()
	const draws = 20_000
	got := map[string]float64{}
	for range draws {
		got[draw()] += 1.0 / draws
	}
	for outcome, chance := range want {
		if len(got) != len(want) || math.Abs(got[outcome]-chance) > 4*math.Sqrt(chance*(1-chance)/draws)+1e-9 {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

// Operation 2 draws machine 1 half the time, and then looks either way. There, operation 0 could take its
// place and operation 3 could not. An exchange that is not possible becomes a pass.
func TestAnOperationChangesItsPoolAndMayPassOrReplaceItsNeighbor(t *testing.T) {
	const exchange, pass = float64(exchanges) / reassignKinds, float64(passes) / reassignKinds
	problem := onThreeMachines(onAnyOf(0, 0, 1), onAnyOf(0, 2), onAnyOf(0, 0, 1), onAnyOf(0, 1), onAnyOf(0, 0, 1))
	m := &Mover{Graph: schedule.GraphOf(problem), Random: sim.NewSeed(1).Rand()}
	expectChances(t, map[string]float64{
		"false [0 1 2 3 4] [1 2 0 1 1]": 0.5,
		"true [0 1 2 3 4] [1 2 1 1 1]":  (1 - exchange - pass) / 2,
		"true [0 1 2 3 4] [0 2 1 1 1]":  exchange / 4,
		"true [2 0 1 3 4] [1 2 1 1 1]":  pass / 4,
		"true [0 1 3 2 4] [1 2 1 1 1]":  (exchange + pass) / 4,
	}, func() string {
		order := []int{0, 1, 2, 3, 4}
		m.Pools = []int{1, 2, 0, 1, 1}
		return fmt.Sprint(m.Reassign(order, 2), order, m.Pools)
	})
}

func TestEachUnitThatIsAPoolCanBeDrawn(t *testing.T) {
	problem := onThreeMachines(onAnyOf(1, 1), models.Job{Operations: []models.Operation{models.NewWait(models.Option{}, 0).WithFamily(1)}})
	problem.Shop.Machines[1].Units = 3
	addSetups(problem.Shop)
	m := &Mover{Graph: schedule.GraphOf(problem), Random: sim.NewSeed(1).Rand()}
	expectChances(t, map[string]float64{"false [1 -1]": 1.0 / 3, "true [2 -1]": 1.0 / 3, "true [3 -1]": 1.0 / 3}, func() string {
		m.Pools = []int{1, schedule.None}
		return fmt.Sprint(m.Reassign([]int{0, 1}, 0), m.Pools)
	})
	if m.Reassign([]int{0, 1}, 1) || m.JoinFamily([]int{0, 1}, 1) {
		t.Error("a wait has moved")
	}
}

// Of operation 1's family, 0 comes before it, and 4, 5 and 6 after it. It cannot run where 3 does.
func TestAnOperationJoinsTheNearestOrTheNextOfItsFamily(t *testing.T) {
	problem := onThreeMachines(onAnyOf(1, 0), onAnyOf(1, 0), onAnyOf(0, 0), onAnyOf(1, 1), onAnyOf(1, 0), onAnyOf(1, 0), onAnyOf(1, 0), onAnyOf(0, 0))
	m := &Mover{Graph: schedule.GraphOf(problem), Random: sim.NewSeed(1).Rand()}
	move := func(at int) func() string {
		return func() string {
			order := m.JobByJob()
			return fmt.Sprint(m.JoinFamily(order, at), order)
		}
	}
	expectChances(t, map[string]float64{
		"true [1 0 2 3 4 5 6 7]": 0.25, "false [0 1 2 3 4 5 6 7]": 0.25, "true [0 2 3 4 1 5 6 7]": 0.25, "true [0 2 3 4 5 1 6 7]": 0.25,
	}, move(1))
	expectChances(t, map[string]float64{"false [0 1 2 3 4 5 6 7]": 1}, move(2))
}

// Each job is alone on its machines, and only the first is late. Half of all draws of a pool are the old one.
func TestChangesOfPoolFavorCriticalOperations(t *testing.T) {
	problem := onThreeMachines(onAnyOf(0, 0, 1), onAnyOf(0, 2, 3))
	problem.Shop.Machines, problem.Shop.Jobs[1].Due = models.NumberedMachines(4), shoptest.T(9)
	g := schedule.GraphOf(problem)
	a := NewAnnealer(g, TimerOf(g, nil), sim.NewSeed(1).Rand())
	start := Solution{[]int{1, 0}, []int{0, 2}}
	expectChances(t, map[string]float64{
		"false [0 2]": 1 - reassignShare/2, "true [1 2]": reassignShare / 2 * (1 + criticalShare) / 2, "true [0 3]": reassignShare / 2 * (1 - criticalShare) / 2,
	}, func() string {
		a.Begin(start)
		return fmt.Sprint(a.proposePoolOrFamily(), a.trial.Pools)
	})
}

// Of the four ways to look for one of its family, one finds it.
func TestFamiliesAreJoinedOnlyWhereThereAreSetups(t *testing.T) {
	problem := onThreeMachines(onAnyOf(1, 0), onAnyOf(1, 0))
	for _, want := range []map[string]float64{{"false": 1}, {"true": familyShare / 4, "false": 1 - familyShare/4}} {
		a := annealerOf(problem)
		expectChances(t, want, func() string { return fmt.Sprint(a.proposePoolOrFamily()) })
		addSetups(problem.Shop)
	}
	// Undirected moves apart, any other proposal reverses the one critical arc.
	a := annealerOf(problem)
	a.Undirected = 0
	for range 200 {
		a.Begin(Solution{Order: []int{0, 1}})
		if from, to := a.propose(); from != 0 || to != 2 || !slices.Equal(a.trial.Order, []int{1, 0}) {
			t.Fatalf("it proposes %v, changed from %d to %d", a.trial.Order, from, to)
		}
	}
}

// One job comes from the second parent for sure. The other does with the chance (1/2 + 0.3/2) / 2.
func TestEachJobOfAChildTakesItsPlacesAndPoolsFromOneParent(t *testing.T) {
	const both = (0.5 + mostOfFewJobs/2) / 2
	g, random := schedule.GraphOf(onThreeMachines(onAnyOf(0, 0, 1), onAnyOf(0, 0, 1))), sim.NewSeed(1).Rand()
	first, second := Solution{[]int{0, 1}, []int{0, 0}}, Solution{[]int{1, 0}, []int{1, 1}}
	expectChances(t, map[string]float64{"{[1 0] [1 1]}": both, "{[0 1] [0 1]}": (1 - both) / 2, "{[0 1] [1 0]}": (1 - both) / 2}, func() string {
		return fmt.Sprint(Crossover(g, first, second, random))
	})
}

func TestAChildIsAnOrder(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		g, random := schedule.GraphOf(plantest.Mixed(t, 5, 3, models.Makespan)), plantest.Random(t)
		child := Crossover(g, SolutionOf(g, plantest.AtRandom(g, random)), SolutionOf(g, plantest.AtRandom(g, random)), random)
		plantest.CheckOrder(t, g, child.Order)
	})
}

// Only the last job is late. It waits for jobs 1 and 2, of which 1 ends last, since it comes after job 0
// on its machine. Job 3 has left the last job's machine by then.
func TestACriticalPathGoesThroughTheComponentThatEndsLast(t *testing.T) {
	job := shoptest.Job
	problem := shoptest.Problem(job(0, 99, 1, 0, 2), job(0, 99, 1, 0, 2), job(0, 99, 1, 1, 3), job(0, 99, 1, 2, 3), job(0, 0, 1, 2, 1))
	problem.Shop.Jobs[4].After = []int{1, 2}
	if a := annealerOf(problem); !slices.Equal(a.onPaths, []int{4, 1, 0}) || !slices.Equal(a.arcs, []int{1}) {
		t.Errorf("the path is %v, with the arcs to %v", a.onPaths, a.arcs)
	}
}

// Three operations on one machine have 6 orders. On two units that are alike, a
// pair has one schedule with each on its own unit, and two with both on one.
func TestWithSetupsEachSemiActiveScheduleIsBuiltOnce(t *testing.T) {
	for _, c := range []struct{ jobs, units, schedules int }{{3, 1, 6}, {2, 2, 3}} {
		problem := onThreeMachines(slices.Repeat([]models.Job{onAnyOf(1, 0)}, c.jobs)...)
		problem.Shop.Machines[0].Units = c.units
		addSetups(problem.Shop)
		e := newEnumeration(schedule.GraphOf(problem), ByMOD, 0, nil)
		var count func() int
		count = func() (schedules int) {
			if len(e.partial.Order) == len(e.Ops) {
				return 1
			}
			e.branches = nil
			e.pushBranches()
			for _, b := range e.branches {
				free, family, last := e.free[b.unit], e.family[b.unit], e.last
				e.partial.Order, e.Next[b.op], e.free[b.unit], e.family[b.unit], e.last = append(e.partial.Order, b.op), b.op+1, b.end, 1, b
				schedules += count()
				e.partial.Order, e.Next[b.op], e.free[b.unit], e.family[b.unit], e.last = e.partial.Order[:len(e.partial.Order)-1], b.op, free, family, last
			}
			return schedules
		}
		if got := count(); got != c.schedules {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

// A draw's choices must not depend on each other.
func TestOneDrawMakesAMovesChoicesIndependently(t *testing.T) {
	random, want := sim.NewSeed(1).Rand(), map[string]float64{}
	for outcome := range 16 {
		for places, chance := range []float64{0.5, 0.25, 0.25} {
			want[fmt.Sprint(outcome&1 == 0, outcome&2 == 0, outcome&4 == 0, outcome/8, places)] = chance / 16
		}
	}
	expectChances(t, want, func() string {
		d := draw(random.Uint64())
		return fmt.Sprint(d.share() < 0.5, d.movesLater(), d.strict(), d.index(2), min(2, d.places()))
	})
}
