package analysis

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// runOf returns a run of policies a, b, c and so on, with a point of one shop for each list of samples.
func runOf(certain map[int][]int, byPoint ...[]sample) *Run {
	r := &Run{Manifest: &results.Manifest{Certain: certain}, Words: &words.Wording{}}
	var policies []int
	for policy := range byPoint[0] {
		r.Policies, policies = append(r.Policies, results.Policy{Label: string(rune('a' + policy))}), append(policies, policy)
	}
	for point, byPolicy := range byPoint {
		r.Points = append(r.Points, results.Point{Policies: policies, Instances: 1, Replications: len(byPolicy[0].values[onThese])})
		r.byPoint = append(r.byPoint, r.rank(byPolicy, onThese, point))
	}
	return r
}

func makespans(byPolicy ...[]float64) (samples []sample) {
	for _, values := range byPolicy {
		samples = append(samples, sampleOf("makespan", values...))
	}
	return samples
}

// With 2 degrees of freedom the two-tailed p is 1 - t / √(t² + 2). Gaps of 2, 3 and 4 have t = 5.2 and
// p = 0.035, which is too much for one of three tests. Gaps of 4, 5 and 6 have p = 0.013.
func TestALeadIsJudgedOverAllPairs(t *testing.T) {
	best := []float64{10, 10, 10}
	for name, c := range map[string]struct {
		samples []sample
		certain []int
		want    string
	}{
		"one test": {makespans(best, []float64{12, 13, 14}), nil, "its lead over every other policy is real."},
		"three tests": {makespans(best, []float64{12, 13, 14}, []float64{16, 15, 14}), nil,
			"b cannot be told from it. If the gap to b is as it seems, about 5 replications would settle it."},
		"one run":       {makespans([]float64{1}, []float64{2}), nil, "one run cannot show whether the difference is real."},
		"one equal run": {makespans([]float64{1}, []float64{1}), nil, "b cannot be told from it."},
		"two equal runs": {makespans([]float64{1, 2}, []float64{1, 2}), nil,
			"b cannot be told from it. It and b gave the same in all 2 replications."},
		"gaps that cancel": {makespans([]float64{1, 2}, []float64{2, 1}), nil,
			"b cannot be told from it. The gap to b is too small for any practical number of replications to settle."},
		"one is random": {makespans([]float64{1}, []float64{2}), []int{0}, "one run cannot show whether the difference is real."},
		"within rounding": {makespans([]float64{1000}, []float64{1000.0009}),
			[]int{0, 1}, "nothing is random, and the same is reached by b."},
		"more than rounding": {makespans([]float64{1000}, []float64{1000.0011}), []int{0, 1}, "nothing is random, so that is exact."},
	} {
		r := runOf(map[int][]int{0: c.certain}, c.samples)
		if got := r.judgement(r.byPoint[0], designOf(r.Manifest, 0), onThese); got != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

// A gap of one nth of its standard deviation needs 7.849 n² + 1.92 pairs.
func TestTheSampleThatWouldSettleAGapIsRoundedUpToTwoDigits(t *testing.T) {
	r := runOf(nil, makespans([]float64{1}, []float64{1}))
	for _, c := range []struct {
		sd   float64
		size int
		want string
	}{{1, 5, "about 10 "}, {1, 20, "about 21 "}, {4, 5, "about 130 "},
		{20, 5, "about 3200 "}, {1000, 5, "about 7900000 "}, {1200, 5, "too small"}} {
		behind := stats.Comparison{Estimate: stats.Estimate{N: c.size, Mean: 1, SD: c.sd}, Wins: 1, Losses: 1}
		ranking := Ranking{{}, {Policy: 1, Behind: behind}}
		if got := r.whatWouldSettle(ranking, ranking[1:], design{instances: 1, replications: c.size}, onThese); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

// The values 0 to 20 have the median 10 and the 95th percentile 19.
func TestTheRankingTableHasEachPolicysQuantilesAndGap(t *testing.T) {
	var own, worse, alike []float64
	for i := range 21 {
		own, worse, alike = append(own, float64(i)), append(worse, float64(100+i+i%2)), append(alike, float64(21-i))
	}
	r := runOf(nil, makespans(worse, own, alike))
	table := r.RankingTable(Verdict{Group: &Group{Points: []int{0}, Measure: "makespan"}, Ranking: r.byPoint[0]})
	var got []string
	for _, row := range table.Rows {
		got = append(got, fmt.Sprintf("%s %.1f %v %v %.1f %s", row[0].Text,
			row[1].Value, row[2].Value, row[3].Value, row[4].Value, row[5].Text))
	}
	if want := []string{"b 10.0 10 19 0.0 ", "c 11.0 11 20 1.0 no", "a 110.5 110 120 100.5 yes"}; !slices.Equal(got, want) || table.Labels != 1 || len(table.Header) != 6 {
		t.Errorf("got %q under %q", got, table.Header)
	}
	for n, want := range map[int]string{1: "unknown", 2: "no"} {
		if _, real := gapCells(Standing{Estimate: stats.Estimate{N: n}}, 1, true); real.Text != want {
			t.Errorf("with %d runs it says %q", n, real.Text)
		}
	}
}

func TestExceptionsAreThePointsAtWhichTheBestIsReallyBeaten(t *testing.T) {
	low, high, near := []float64{1, 2, 3}, []float64{50, 52, 54}, []float64{3, 2, 2}
	r := runOf(nil, makespans(high, low, high), makespans(high, high, low),
		makespans(high, low, high), makespans(near, low, high), makespans(low, high, high))
	if got := r.exceptions(0, &Group{Points: []int{0, 1, 2, 3, 4}}); got != " At 3 of the 5 points it is beaten, by b and c." {
		t.Errorf("got %q", got)
	}
	if got := r.exceptions(0, &Group{Points: []int{3, 4}}); got != "" {
		t.Errorf("got %q", got)
	}
}

func TestEachCaveatComesOnlyWhereItApplies(t *testing.T) {
	rare := func(runs, outcomes int) []sample {
		return makespans(append(make([]float64, runs-outcomes), slices.Repeat([]float64{1}, outcomes)...))
	}
	pair, single := makespans([]float64{1, 2}, []float64{3, 5}), makespans([]float64{1}, []float64{2})
	regret := func(proven, runs float64) *Run {
		r := runOf(map[int][]int{0: {0, 1}}, single)
		r.Policies[0].Floor, r.Policies[1].TimeLimited, r.provenRuns, r.yardstickRuns = true, true, proven, runs
		return r
	}
	mixed := runOf(nil, single)
	mixed.mixed, mixed.Policies[1].Clairvoyant = true, true
	for name, c := range map[string]struct {
		run  *Run
		want []string
	}{
		"two policies": {runOf(nil, pair, pair), []string{"t over 2 replications.", "paired"}},
		"one run":      {runOf(nil, single), []string{"With one replication"}},
		"partly certain": {runOf(map[int][]int{0: {0, 1}, 1: {0}}, single, pair),
			[]string{"At 1 of the 2 points nothing", "t over 2 replications.", "paired"}},
		"four outcomes": {runOf(nil, rare(20, 4)),
			[]string{"t over 20", "For a fewer than 5 outcomes differed from the usual one, so"}},
		"five outcomes":  {runOf(nil, rare(20, 5)), []string{"t over 20"}},
		"a small sample": {runOf(nil, rare(19, 1)), []string{"t over 19"}},
		"at several points": {runOf(nil, rare(20, 1), rare(21, 1)), []string{"over 20 replications; or over 21 replications.",
			"For a fewer than 5 outcomes differed from the usual one at some points"}},
		"no outcome": {runOf(nil, rare(2, 0), rare(9, 0)),
			[]string{"t over 2", "For a no run differed from the others at some points, which does not make the outcome certain: " +
				"an event that is missing from a sample of 2 may still have a chance of up to 78%."}},
		"always proven": {regret(1, 1),
			[]string{"Nothing is random", "above a, which is proven optimal in every run.", "time limit (b)"}},
		"sometimes proven":   {regret(3, 4), []string{"Nothing is random", "optimal in 75", "time limit (b)"}},
		"mixed, clairvoyant": {mixed, []string{"may mix two runs", "With one replication", "clairvoyant policy (b)"}},
	} {
		if got := c.run.Caveats(); !slices.EqualFunc(got, c.want, strings.Contains) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
