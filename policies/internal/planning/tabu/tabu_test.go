package tabu

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/population"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// awkward draws a shop with all that the search covers, and with revisits and operations of length zero.
func awkward(t *rapid.T, jobs, steps int) (*sim.Problem, Method) {
	problem := plantest.With(t, jobs, steps, models.Alternatives|models.Waits|models.WorkInProgress, models.Makespan, models.MaxTardiness)
	g := schedule.GraphOf(problem)
	if !Applies(g) {
		t.Fatal("the search does not apply")
	}
	return problem, Method{g}
}

func (m Method) atRandom(random *rand.Rand) population.Solution {
	return m.SolutionOf(plantest.AtRandom(m.Graph, random))
}

// The network is held to one that is linked anew from its order, which would differ after a cycle, and to the graph's timing.
func TestEachStepLeavesAnOrderThatIsRightlyTimed(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		_, m := awkward(t, 7, 4)
		random := plantest.Random(t)
		solution := m.atRandom(random)
		s := newSearch(m.Graph, solution, random)
		for range 60 {
			chosen, found := s.choose(s.length())
			if !found {
				return
			}
			s.forbidUndoing(chosen)
			s.apply(chosen)
			s.save(solution)
			plantest.CheckOrder(t, m.Graph, solution.Order)
			if anew := networkOf(m.Graph, solution); !slices.Equal(s.nodes, anew.nodes) {
				t.Fatalf("after %+v the nodes are %v, want %v", chosen, s.nodes, anew.nodes)
			}
			if timed := m.Time(solution); !shoptest.Close(m.costOf(s.length()), m.Cost(timed.Start, timed.End)) {
				t.Fatalf("the longest path is %v, and the ends are %v", s.length(), timed.End)
			}
		}
	})
}

func TestItFindsTheOptimumOfASmallShopAndBoundsIt(t *testing.T) {
	improvable, missed, tight := 0, 0, 0
	shoptest.Property(t, func(t *rapid.T) {
		problem, m := awkward(t, 3, 2)
		random, want := plantest.Random(t), shoptest.Optimum(problem, nil)
		start := m.atRandom(random)
		best, _ := m.Improve(t.Context(), population.Run{Start: start, Moves: 200, Random: random})
		floor := shoptest.Run(t, problem, sim.Options{}, follow.New(m.Plan(m.Time(best.Solution))), sim.Future{})
		got := shoptest.Cost(problem.Shop, problem.Objective, shoptest.Steps(floor.Schedule()))
		if !shoptest.Close(got, best.Cost) || schedule.Below(want, m.Bound()) {
			t.Fatalf("it costs %v and is priced %v; the optimum is %v and the bound %v", got, best.Cost, want, m.Bound())
		}
		if timed := m.Time(start); schedule.Below(want, m.Cost(timed.Start, timed.End)) {
			improvable++
		}
		if schedule.Below(want, got) {
			missed++
		}
		if want > 0 && shoptest.Close(want, m.Bound()) {
			tight++
		}
	})
	if missed*20 > improvable || improvable == 0 || tight == 0 {
		t.Errorf("it missed %d optima of %d, and %d bounds were tight", missed, improvable, tight)
	}
}

// The short task arrives at 1 and interrupts the long one: it ends at 3, and 3 + 6 is the longest. Without
// interruptions the optimum is 10.
func TestTheBoundLetsAMachineInterruptItsWork(t *testing.T) {
	if got := preemptiveLength([]task{{1, 2, 6}, {0, 4, 2}, {7, 1, 0}}); got != 9 {
		t.Errorf("got %v", got)
	}
	if got := preemptiveLength([]task{{1, 2, 6}, {0, 4, 5}}); got != 11 {
		t.Errorf("with a longer tail the long task decides, at 6 + 5; got %v", got)
	}
}

// Each job has one operation, so a unit's operations have exact heads and tails, and each estimate is the true length.
// The optimum over all shifts to or from an end of the block is found by trying them.
func TestAStepMakesTheBestN7Move(t *testing.T) {
	random, tried := sim.NewSeed(1).Rand(), 0
	for range 300 {
		jobs := []models.Job{shoptest.Job(9, 90, 1, 0, 3)}
		for range 5 {
			jobs = append(jobs, shoptest.Job(random.IntN(12), 10+random.IntN(30), 1, 0, 1+random.IntN(9)))
		}
		problem := shoptest.Problem(append(jobs, shoptest.Job(0, 99, 1, 0, 1))...)
		problem.Objective = models.MaxTardiness
		g, order := schedule.GraphOf(problem), []int{0, 1, 2, 3, 4, 5, 6}
		s := newSearch(g, population.Solution{Order: order}, random)
		chosen, found := s.choose(s.length())
		last, want := len(s.path)-1, models.Never
		for from := range s.path {
			for to := range s.path {
				if from != to && (from == 0 || from == last || to == 0 || to == last) {
					moved := slices.Insert(slices.Delete(slices.Clone(order), from, from+1), to, from)
					w := networkOf(g, population.Solution{Order: moved})
					through := -models.Never
					for _, op := range moved[min(from, to) : max(from, to)+1] {
						through = max(through, w.nodes[op].start()+w.nodes[op].tail)
					}
					want = min(want, through)
				}
			}
		}
		if !found || s.estimate != want {
			t.Fatalf("%+v is estimated at %v, where the best is %v", chosen, s.estimate, want)
		}
		if last > 2 {
			tried++
		}
	}
	if tried < 100 {
		t.Errorf("only %d blocks were long", tried)
	}
}

// The first job's 9 on machine 0 is the longest path. On machine 1 it takes 2, and fits best between the job that is due
// at once and the one that is released at 4.
func TestAnOperationGoesToTheBestPlaceOnAnotherMachineAndDoesNotReturn(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 4, 1, 0, 9), shoptest.Job(0, 2, 1, 1, 2), shoptest.Job(4, 7, 1, 1, 3))
	problem.Objective = models.MaxTardiness
	problem.Shop.Jobs[0].Operations[0] = models.NewChoice([]models.Option{{Machine: 0, Time: shoptest.T(9)}, {Machine: 1, Time: shoptest.T(2)}}, 0)
	s := newSearch(schedule.GraphOf(problem), population.Solution{Order: []int{0, 1, 2}, Units: []int{0, 1, 1}}, sim.NewSeed(1).Rand())
	chosen, _ := s.choose(s.length())
	left := s.nodes[0].unit
	s.forbidUndoing(chosen)
	s.apply(chosen)
	if chosen.op != 0 || chosen.behind != 1 || s.length() != 0 || !s.isTabu(0, left) {
		t.Errorf("after %+v the length is %v", chosen, s.length())
	}
}

// With many jobs to a machine the bound is the optimum. A descent that may undo its moves does not get there.
func TestTabuMovesLeadOutOfLocalOptima(t *testing.T) {
	problem := plantest.RandomShop(30, 8)
	problem.Objective = models.Makespan
	m, random := Method{schedule.GraphOf(problem)}, sim.NewSeed(1).Rand()
	best, made := m.Improve(t.Context(), population.Run{Start: m.atRandom(random), Moves: 50_000, Enough: m.Bound(), Random: random})
	if !shoptest.Close(best.Cost, m.Bound()) || made == 50_000 {
		t.Errorf("after %d moves it costs %v, and the bound is %v", made, best.Cost, m.Bound())
	}
}

// All orders of the block are equal, so each of its 10,000 moves would be checked against the tabu list.
func TestAStepOnAVeryLongBlockIsCutShort(t *testing.T) {
	problem := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(1, 0, 1, 0, 1)}, 5000)...)
	problem.Objective = models.Makespan
	g := schedule.GraphOf(problem)
	s := newSearch(g, population.Solution{Order: g.JobByJob()}, sim.NewSeed(1).Rand())
	if _, found := s.choose(s.length()); !found || s.work < mostStepWork || s.work > 2*mostStepWork {
		t.Errorf("the step took %d", s.work)
	}
}

func TestRelinkingEndsHalfWayOnAShortestPath(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		_, m := awkward(t, 7, 4)
		random := plantest.Random(t)
		from, guide := m.atRandom(random), m.atRandom(random)
		child := from.Clone()
		m.relink(t.Context(), child, guide, random)
		plantest.CheckOrder(t, m.Graph, child.Order)
		reversed := func(a, b population.Solution) (pairs int) {
			for rank, op := range a.Order {
				for _, later := range a.Order[rank+1:] {
					if unitIn(m.Graph, child, op) == unitIn(m.Graph, child, later) && slices.Index(b.Order, later) < slices.Index(b.Order, op) {
						pairs++
					}
				}
			}
			return pairs
		}
		if all, gone, left := reversed(from, guide), reversed(from, child), reversed(child, guide); gone != all/2 || gone+left != all {
			t.Fatalf("of %d swaps it made %d, and %d are left", all, gone, left)
		}
		for op, unit := range child.Units {
			if unit != from.Units[op] && unit != guide.Units[op] {
				t.Fatalf("operation %d has a unit of neither parent", op)
			}
		}
	})
}

func TestATabuMoveIsMadeOnlyForANewBestOrIfThereIsNoOther(t *testing.T) {
	s := &search{shortest: 10, estimate: models.Never, random: sim.NewSeed(1).Rand()}
	s.offer(move{op: 1}, 10, true)
	if s.ties != 0 || s.fallback.op != 1 {
		t.Errorf("a tabu move is chosen as %+v, with the fallback %+v", s.chosen, s.fallback)
	}
	s.offer(move{op: 2}, 12, false)
	s.offer(move{op: 3}, 9, true)
	if s.chosen.op != 3 {
		t.Errorf("it chose %+v", s.chosen)
	}
}

// One order of three jobs is three swaps from its reverse.
func TestAChildBeginsBetweenItsParents(t *testing.T) {
	problem := plantest.RandomShop(3, 1)
	problem.Objective = models.Makespan
	child, _ := Method{schedule.GraphOf(problem)}.Improve(t.Context(), population.Run{
		Origin: population.BetweenParents, Start: population.Solution{Order: []int{0, 1, 2}}, Mate: population.Solution{Order: []int{2, 1, 0}}, Random: sim.NewSeed(1).Rand(),
	})
	if !slices.Equal(child.Order, []int{1, 0, 2}) && !slices.Equal(child.Order, []int{0, 2, 1}) {
		t.Errorf("got %v", child.Order)
	}
}
