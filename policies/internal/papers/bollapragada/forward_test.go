package bollapragada

import (
	"cmp"
	"context"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// forwardRun lets all jobs in at their release dates, and returns the schedule under a heuristic.
func forwardRun(t *testing.T, problem *sim.Problem, heuristic Heuristic, k float64) []models.Execution {
	plan := &sim.Plan{Times: make([]models.Time, len(problem.Shop.Jobs)), Values: []float64{float64(heuristic), k}}
	return shoptest.Run(t, problem, sim.Options{}, (&Proactive{K: k, Nodes: 100}).Controller(problem, plan), sim.Future{}).Schedule().Operations
}

func TestEachHeuristicStartsItsOwnChoice(t *testing.T) {
	// Both are late, so the higher tardiness rate goes first, whatever the holding rates.
	late := totalCost(heldJob(0, 1, 5, 0, 2), heldJob(0, 5, 1, 0, 2))
	// The due dates ask for starts at 48 and 46, but A.5's allowances for 48 - 4 ln 21 and 46 - 4 ln 2.
	early := totalCost(heldJob(50, 20, 1, 0, 2), heldJob(48, 1, 1, 0, 2))
	// Just in time is 18 and 21. The second job's deviation of 5 and chance of 0.9 make that 14.6.
	noisy := totalCost(heldJob(20, 1, 1, 0, 2), heldJob(31, 9, 1, 0, 10))
	noisy.Noise = models.Noise{Distribution: models.Normal, Level: 0.5}
	// From time zero, both of these could be on time in order of due date. At 60 the heavier goes first.
	overdue := totalCost(shoptest.Job(60, 20, 1, 0, 2), shoptest.Job(60, 30, 5, 0, 2))
	for i, c := range []struct {
		problem   *sim.Problem
		heuristic Heuristic
		k         float64
		want      int
	}{
		{late, PBH1, 2, 1}, {late, PBH2, 2, 1}, {early, PBH1, 2, 0}, {early, PBH3, 2, 1},
		{noisy, PBH1, 0, 0}, {noisy, PBH4, 0, 1}, {overdue, PBH1, 0, 1}, {overdue, PBH4, 0, 0},
	} {
		if got := forwardRun(t, c.problem, c.heuristic, c.k)[0].Job; got != c.want {
			t.Errorf("case %d: PBH%d starts job %d, want %d", i, c.heuristic, got, c.want)
		}
	}
}

// chooser is a controller that shows each queue to a function, and starts its first operation.
type chooser func(s *sim.State, queue []sim.Waiting)

func (c chooser) Choose(s *sim.State, _ int, queue []sim.Waiting) sim.Decision {
	c(s, queue)
	return sim.Start(0)
}

// Urgency is (time + slack) / weight, and ties go by rank.
func TestOnlyTheMostUrgentAreSequenced(t *testing.T) {
	var jobs []models.Job
	for j := range 30 {
		jobs = append(jobs, shoptest.Job(0, j*7%11*8, float64(int(1)<<(j%3)), 0, 1+j%4))
	}
	problem := shoptest.Problem(jobs...)
	r := (&Proactive{}).reoptimizer(newSetting(problem), PBH3, nil)
	for i := range r.all {
		r.all[i].late = jobs[i].Weight // exact, so that ties are true ties
	}
	shoptest.Run(t, problem, sim.Options{}, chooser(func(s *sim.State, queue []sim.Waiting) {
		urgency := func(w sim.Waiting) float64 { return float64(max(w.Time(), w.Due()-s.Now())) / w.Weight() }
		want := slices.SortedFunc(slices.Values(queue), func(a, b sim.Waiting) int {
			return cmp.Or(cmp.Compare(urgency(a), urgency(b)), a.Rank()-b.Rank())
		})
		got := r.mostUrgent(s.Now(), queue)
		if !slices.EqualFunc(got, want[:min(12, len(want))], func(k task, w sim.Waiting) bool { return queue[k.position].Job() == w.Job() }) {
			t.Fatalf("at %v: got %+v", s.Now(), got)
		}
	}), sim.Future{})
}

func TestForwardSchedulingStopsSearchingWithTheRun(t *testing.T) {
	problem := totalCost(heldJob(50, 20, 1, 0, 2), heldJob(48, 1, 1, 0, 2))
	r := (&Proactive{Nodes: 100}).Controller(problem, &sim.Plan{Values: []float64{float64(PBH1)}}).(*reoptimizer)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var nodes []int
	_ = sim.NewFloor(problem, sim.Options{}).Run(ctx, chooser(func(s *sim.State, queue []sim.Waiting) {
		for range 2 {
			r.Choose(s, 0, queue)
			nodes = append(nodes, r.solver.nodes)
			cancel()
		}
	}), sim.Future{})
	if nodes[0] == 0 || nodes[1] != 0 {
		t.Errorf("nodes before and after the end of the run's context: %v", nodes)
	}
}
