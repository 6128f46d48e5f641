package schedule_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func randomSchedule(t *rapid.T, problem *sim.Problem) (*schedule.Graph, *schedule.Schedule) {
	g := schedule.GraphOf(problem)
	return g, g.Recorded(shoptest.Run(t, problem, sim.Options{}, dispatch.Random, sim.Sample(sim.Seed(rapid.Uint64().Draw(t, "seed")))))
}

// simplex solves the linear program of idle-time insertion. Its variables are the starts, each
// job's delivery, and a surplus for each constraint.
func simplex(t *rapid.T, shop *models.Shop, s *schedule.Schedule) float64 {
	type constraint struct {
		later, earlier int
		gap            models.Time
	}
	var constraints []constraint
	var times []models.Time
	n, fixed := shop.Operations(), 0.0
	cost := make([]float64, n+len(shop.Jobs))
	for j, job := range shop.Jobs {
		constraints = append(constraints, constraint{len(times), -1, job.Release}, constraint{n + j, -1, job.Due})
		cost[n+j], fixed = job.Weight, fixed-job.Weight*job.Due.Float()
		for step, op := range job.Operations {
			next := len(times) + 1
			if step == len(job.Operations)-1 {
				next = n + j
			}
			constraints = append(constraints, constraint{next, len(times), op.Time()})
			cost[len(times)], cost[n+j], times = -op.Holding(), cost[n+j]+op.Holding(), append(times, op.Time())
		}
	}
	last := map[int]int{}
	for _, op := range s.Order {
		if before, ok := last[s.Unit[op]]; ok {
			constraints = append(constraints, constraint{op, before, times[before]})
		}
		last[s.Unit[op]] = op
	}
	a, b := mat.NewDense(len(constraints), len(cost)+len(constraints), nil), make([]float64, len(constraints))
	for i, c := range constraints {
		a.Set(i, c.later, 1)
		a.Set(i, len(cost)+i, -1)
		if b[i] = c.gap.Float(); c.earlier >= 0 {
			a.Set(i, c.earlier, -1)
		}
	}
	optimum, _, err := lp.Simplex(append(cost, make([]float64, len(constraints))...), a, b, 1e-9, nil)
	if err != nil {
		t.Fatal(err)
	}
	return optimum + fixed
}

func TestIdleTimeInsertionEqualsTheSimplex(t *testing.T) {
	beatsDelay := 0
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 6, 3)
		problem.Objective = models.TotalCost
		for j := range problem.Shop.Jobs {
			problem.Shop.Jobs[j].Due = shoptest.T(rapid.IntRange(0, 20).Draw(t, "due") * (j%3 + 1))
		}
		g, s := randomSchedule(t, problem)
		g.Time(s)
		g.Delay(s)
		quick := g.Cost(s.Start, s.End)
		g.InsertIdleTime(t.Context(), s)
		got := g.Cost(s.Start, s.End)
		if want := simplex(t, problem.Shop, s); math.Abs(got-want) > 1e-6 {
			t.Fatalf("got %v, want %v", got, want)
		}
		if schedule.Below(got, quick) {
			beatsDelay++
		}
	})
	if beatsDelay < 5 {
		t.Errorf("only %d shops needed more than the quick way", beatsDelay)
	}
}

func TestCrossedSequencesAreACycle(t *testing.T) {
	g := schedule.GraphOf(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1, 1, 1), shoptest.Job(0, 0, 1, 1, 1, 0, 1)))
	if g.Arrange(&schedule.Schedule{}, [][]int{{3, 0}, {1, 2}}) || !g.Arrange(&schedule.Schedule{}, [][]int{{3, 0}, {2, 1}}) {
		t.Error("a cycle was missed, or one was made up")
	}
}
