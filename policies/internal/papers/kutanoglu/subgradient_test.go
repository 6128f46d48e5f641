package kutanoglu

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// start begins a search on a problem that is in periods already.
func start(t *testing.T, l *Lagrange, problem *sim.Problem) *subgradient {
	t.Helper()
	s, err := l.newSubgradient(problem, &scaledProblem{Problem: problem})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAlphaIsHalvedAfterThreeIterationsWithoutABetterBound(t *testing.T) {
	s := start(t, headline(), shoptest.Problem(shoptest.Job(0, 0, 1, 0, 9)))
	var got []float64
	for _, lower := range []float64{0, 0, 0, 1, 1, 0, 1, 0, 0, 0} {
		s.record(lower, 9)
		got = append(got, s.alpha)
	}
	if want := []float64{2, 2, 2, 2, 2, 2, 1, 1, 1, 0.5}; !slices.Equal(got, want) || s.lower != 1 {
		t.Errorf("got %v and the bound %v", got, s.lower)
	}
}

// Two jobs of one period, due at 0 with weights 1 and 3. ATC costs 3 + 2, and the first bound is 4.
// The subgradient over 3 periods is 1, -1, -1, so the step is α (5 - 4) / 3.
func TestTheStepGoesWithAlphaAndTheGap(t *testing.T) {
	l := headline()
	l.Iterations = 1
	for _, alpha := range []float64{2, 0.5} {
		s := start(t, l, shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 3, 0, 1)))
		s.alpha = alpha
		if err := s.run(t.Context()); err != nil || s.iterations != 1 || !slices.Equal(s.relaxation.pools[0].multipliers, []float64{alpha / 3, 0, 0}) {
			t.Errorf("α = %v: %v after %d iterations, %v", alpha, s.relaxation.pools[0].multipliers, s.iterations, err)
		}
	}
}

// ATC runs the jobs as listed, at a cost of 2 + 3 x 3 + 6 x 2 = 23. The real costs of the other orders
// are beside them; their bounds are made up, so that each choice prefers another.
func TestEachChoiceKeepsItsOwnBestRanking(t *testing.T) {
	rounds := []struct {
		ranking      ranking
		lower, upper float64
	}{
		{ranking{0, 1, 2, 3, 1, 2}, 7, 21}, // 2 + 4 x 2 + 6 x 3 = 28
		{ranking{2, 3, 0, 1, 1, 2}, 3, 22}, // 2 x 3 + 5 x 2 + 6 x 2 = 28
		{ranking{1, 2, 2, 3, 0, 1}, 5, 20}, // 3 x 2 + 4 x 2 + 6 x 3 = 32
		{ranking{0, 1, 1, 2, 2, 3}, 1, 40}, // 23, like the first ranking, which stays
	}
	problem := shoptest.Problem(shoptest.Job(0, 0, 2, 0, 1), shoptest.Job(0, 0, 3, 0, 2), shoptest.Job(0, 0, 2, 0, 3))
	for name, c := range map[string]struct {
		scaled, lower bool
		want          ranking
	}{"unscaled": {want: ranking{0, 1, 1, 3, 3, 6}}, "scaled": {scaled: true, want: rounds[2].ranking}, "best lower": {lower: true, want: rounds[0].ranking}} {
		l := headline()
		l.ScaledUpperBound, l.KeepBestLowerBound = c.scaled, c.lower
		s := start(t, l, problem)
		for _, round := range rounds {
			copy(s.current, round.ranking)
			s.record(round.lower, round.upper)
		}
		if !slices.Equal(s.kept, c.want) || s.lower != 7 || s.upper != 20 {
			t.Errorf("%s: kept %v, with bounds %v and %v", name, s.kept, s.lower, s.upper)
		}
	}
}

func TestAutomaticIterationsAreThePapersUntilTheWorkIsTooMuch(t *testing.T) {
	l := headline()
	l.Iterations = budget.Auto
	for _, c := range []struct{ operations, span, want int }{
		{100, 1000, 100},
		{101, 1000, 200},
		{100, 1e6, 40},  // 4e9 cells
		{5000, 1e6, 1},  // and never none
		{5000, 1000, 8}, // 1e7 operations, at 250 times the cost for so long a queue
	} {
		shop := shoptest.Problem(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 1)}, c.operations)...).Shop
		s := &subgradient{Lagrange: l, relaxation: &relaxation{shop: shop, span: c.span, poolsOf: [][]*pool{{nil}}}}
		if got := s.mostIterations(); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
