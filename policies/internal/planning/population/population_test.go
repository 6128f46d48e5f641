package population

import (
	"context"
	"slices"
	"sync"
	"testing"

	"github.com/shopsim/shopsim/policies/internal/planning/parallel"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
)

// oneMachine has so many jobs of one operation.
func oneMachine(jobs int) *schedule.Graph { return schedule.GraphOf(plantest.RandomShop(jobs, 1)) }

func member(cost float64, order ...int) Member { return Member{Solution{Order: order}, cost} }

// The second is 2 from the first, and the third is 8 from both. The fourth is a copy of the first.
func TestSurvivorsAreTheCheapestThatKeepTheirDistance(t *testing.T) {
	for separation, want := range map[float64][]float64{0: {1, 2, 3}, 2: {1, 3, 2}, 9: {1, 3, 2}} {
		candidates := placedAll(oneMachine(4), []Member{member(3, 3, 2, 1, 0), member(1, 0, 1, 2, 3), member(2, 1, 0, 2, 3), member(1, 0, 1, 2, 3)})
		var got []float64
		for _, survivor := range survivors(candidates, 3, separation) {
			got = append(got, survivor.Cost)
		}
		if !slices.Equal(got, want) {
			t.Errorf("with a separation of %v the survivors cost %v, want %v", separation, got, want)
		}
	}
}

// Operation 0 changes its pool, which lets operations 1 and 2 move up.
func TestAnotherPoolCountsAsOnePlace(t *testing.T) {
	problem := plantest.RandomShop(3, 1)
	problem.Shop.Machines[0].Units = 2
	both := placedAll(schedule.GraphOf(problem), []Member{
		{Solution: Solution{Order: []int{0, 1, 2}, Units: []int{0, 0, 0}}},
		{Solution: Solution{Order: []int{0, 1, 2}, Units: []int{1, 0, 0}}},
	})
	if got := meanDistance(both); got != 3 {
		t.Errorf("got %v", got)
	}
}

// lottery draws each run's result, and notes the runs.
type lottery struct {
	mutex sync.Mutex
	runs  []Run
	drawn []Member
}

func (*lottery) RunLength() int { return 10 }

func (l *lottery) Improve(_ context.Context, run Run) (Member, int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	drawn := member(1+run.Random.Float64(), run.Random.Perm(20)...)
	l.runs, l.drawn = append(l.runs, run), append(l.drawn, drawn)
	return drawn, run.Moves
}

func TestChildrenComeFromTwoGoodMembersAndTheBestIsKept(t *testing.T) {
	l := &lottery{}
	best, made := Evolve(parallel.WithCores(t.Context(), 1), oneMachine(20), l, Solution{}, 10*200, 0, 1)
	size, _ := shape(200)
	least, lateParents := 2.0, 0.0
	for n, run := range l.runs {
		least = min(least, l.drawn[n].Cost)
		if want := []Origin{AtStart, Anywhere, BetweenParents}[min(1, n)+min(1, n/size)]; run.Origin != want {
			t.Fatalf("run %d has the origin %v", n, run.Origin)
		}
		if n >= size && slices.Equal(run.Start.Order, run.Mate.Order) {
			t.Fatalf("run %d has one parent", n)
		}
		if n >= len(l.runs)-size {
			lateParents += l.drawn[slices.IndexFunc(l.drawn, func(m Member) bool { return slices.Equal(m.Order, run.Start.Order) })].Cost / float64(size)
		}
	}
	if best.Cost != least || made > 2000 || made < 1900 || lateParents > 1.1 {
		t.Errorf("%d moves gave %v where %v was drawn, and the last parents cost %v", made, best.Cost, least, lateParents)
	}
}

func TestItStopsAtTheSameRunOnAnyNumberOfCores(t *testing.T) {
	alone := &lottery{}
	want, wantMade := Evolve(parallel.WithCores(t.Context(), 1), oneMachine(20), alone, Solution{}, 1e15, 1.002, 1)
	if first := slices.IndexFunc(alone.drawn, func(m Member) bool { return m.Cost <= 1.002 }); first != len(alone.drawn)-1 {
		t.Fatalf("run %d was good enough, and it made %d", first, len(alone.drawn))
	}
	for range 10 {
		got, made := Evolve(parallel.WithCores(t.Context(), 4), oneMachine(20), &lottery{}, Solution{}, 1e15, 1.002, 1)
		if got.Cost != want.Cost || made != wantMade {
			t.Fatalf("got %v after %d moves, and on one core %v after %d", got.Cost, made, want.Cost, wantMade)
		}
	}
}

// copier draws the first generation, and makes each child a near copy of its first parent. So the first
// operation tells a member's descent, and it also sets the cost.
type copier struct {
	lottery
	related []bool // by run: whether its parents are of one descent
}

func (c *copier) Improve(_ context.Context, run Run) (Member, int) {
	order := run.Random.Perm(100)
	if run.Origin == BetweenParents {
		order, c.related = slices.Clone(run.Start.Order), append(c.related, slices.Equal(run.Start.Order[:3], run.Mate.Order[:3]))
		at := 3 + run.Random.IntN(96)
		order[at], order[at+1] = order[at+1], order[at]
	}
	return member(float64(1+order[0]), order...), run.Moves
}

func TestNearCopiesOfTheBestDoNotTakeOver(t *testing.T) {
	c := &copier{}
	Evolve(parallel.WithCores(t.Context(), 1), oneMachine(100), c, Solution{}, 10*200, 0, 1)
	if first := slices.Index(c.related, true); first >= 0 {
		t.Errorf("run %d of %d has related parents", first, len(c.related))
	}
}
