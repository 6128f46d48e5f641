package optimize

import (
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/policies/internal/plantest"
	"github.com/shopsim/shopsim/policies/internal/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestAPopulationKeepsTheBestOfDistinctCosts(t *testing.T) {
	p := population{size: 3}
	costs := func() (costs []float64) {
		for _, m := range p.members {
			costs = append(costs, m.cost)
		}
		return costs
	}
	for _, step := range []struct {
		child float64
		want  []float64
	}{{7, []float64{7}}, {9, []float64{7, 9}}, {5, []float64{5, 7, 9}}, {10, []float64{5, 7, 9}}, {7, []float64{5, 7, 9}}, {8, []float64{5, 7, 8}}, {1, []float64{1, 5, 7}}} {
		p.offer(member{Solution{Order: []int{int(step.child)}}, step.child}, 99)
		if !slices.Equal(costs(), step.want) {
			t.Fatalf("after %v it has %v, want %v", step.child, costs(), step.want)
		}
	}
	random, pairs := sim.NewSeed(1).Rand(), map[[2]int]bool{}
	for range 200 {
		first, second := p.parents(random)
		pairs[[2]int{first.Order[0], second.Order[0]}] = first.Order[0] != second.Order[0]
	}
	if len(pairs) != 6 || slices.Contains(slices.Collect(maps.Values(pairs)), false) {
		t.Errorf("the parents are %v", pairs)
	}
	// It begins anew after five children for each member that beat none, if four for each are left.
	for n := range 15 {
		p.offer(member{cost: 1}, 99)
		if len(p.members) == 0 {
			t.Fatalf("it began anew after %d children", n+1)
		}
	}
	p.offer(member{cost: 1}, 12)
	nearTheEnd := len(p.members)
	p.offer(member{cost: 1}, 13)
	if nearTheEnd != 3 || len(p.members) != 0 {
		t.Errorf("it has %d members near the end, and %d before", nearTheEnd, len(p.members))
	}
}

// Job 0 is operations 0 and 1, and job 1 is 2 and 3. Operations that get the same place keep the first parent's order.
func TestEachJobOfAChildTakesItsPlacesFromOneParent(t *testing.T) {
	a, children := annealerOf(shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1, 1, 1), shoptest.Job(0, 0, 1, 1, 1, 0, 1))), map[[4]int]bool{}
	draw := func() {
		clear(children)
		for range 100 {
			children[[4]int(a.crossover(Solution{Order: []int{0, 1, 2, 3}}, Solution{Order: []int{2, 3, 0, 1}}).Order)] = true
		}
	}
	draw()
	if want := (map[[4]int]bool{{0, 1, 2, 3}: true, {2, 3, 0, 1}: true, {0, 2, 1, 3}: true}); !maps.Equal(children, want) {
		t.Errorf("got %v, want %v", children, want)
	}
	// With its gaps closed, a child starts both jobs at once.
	a.jobMoves = 1
	draw()
	if want := (map[[4]int]bool{{0, 2, 1, 3}: true, {2, 0, 3, 1}: true}); !maps.Equal(children, want) {
		t.Errorf("got %v, want %v", children, want)
	}
}

// A cooling has half as many moves as the square of the operations, and one in eight founds the population.
func TestEvolutionFoundsAPopulationAndThenMixesItsMembers(t *testing.T) {
	const operations, each = 30, 30 * 30 / 2
	for _, c := range []struct {
		moves, fromStart int
		heat             float64
	}{{16 * each, 2, (2 + 14*0.4/-math.Log(0.6)) / 16}, {each, 1, 1}, {each / 2, 1, math.Sqrt(0.5)}} {
		a := annealerOf(plantest.RandomShop(10, operations/10))
		start, least := slices.Clone(a.current.Order), math.Inf(1)
		fromStart := 0
		var rises []float64 // that each move was allowed
		a.Evaluator = spy{Evaluator: a.Evaluator, priced: func(order []int, limit, cost float64) {
			least = min(least, cost)
			switch begins := math.IsInf(limit, 1) && cost != a.cost; {
			case begins && slices.Equal(order, start):
				fromStart++
			case !math.IsInf(limit, 1):
				rises = append(rises, (limit-a.cost)/a.DelayCost())
			}
		}}
		a.cost = 0
		best, made := a.Evolve(t.Context(), Solution{Order: start}, c.moves, 1, 1, 0)
		if fromStart != c.fromStart || made != c.moves || !shoptest.Close(costOf(a.Graph, best.Order), least) {
			t.Errorf("%d coolings began at the start, and %d moves gave %v where %v was seen", fromStart, made, costOf(a.Graph, best.Order), least)
		}
		// The rise that is allowed is exponential, with the temperature for its mean.
		// A mixed start has 0.6 of the first temperature, from which it goes geometrically to the last.
		if heat := stat.Mean(rises, nil); math.Abs(heat/c.heat-1) > 3/math.Sqrt(float64(len(rises))) {
			t.Errorf("with %d moves the mean temperature is %v, want %v", c.moves, heat, c.heat)
		}
	}
}
