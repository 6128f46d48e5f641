package analysis

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// sampleOf has the same values for both questions.
func sampleOf(measure string, values ...float64) sample {
	return sample{measure: measure, values: [2][]float64{values, values}}
}

func TestADesignDecidesTheQuestionAndItsSample(t *testing.T) {
	for _, c := range []struct {
		design
		usual           question
		onThese, across string
		scope           string
	}{
		{design{instances: 1, replications: 1, plans: 1}, onThese, "", "", "On this shop"},
		{design{instances: 1, replications: 2, plans: 1, planned: true}, onThese, "2 replications", "", "On this shop"},
		{design{instances: 1, replications: 6, plans: 2}, onThese, "6 replications", "2 plans, which share 6 replications", "On this shop"},
		{design{instances: 1, replications: 6, plans: 2, generated: true, several: true},
			onThese, "6 replications", "2 plans, which share 6 replications", "On these shops"},
		{design{instances: 1, replications: 6, plans: 2, planned: true}, across, "6 replications",
			"2 plans, which share 6 replications", "On this shop, over 2 plans"},
		{design{instances: 2, replications: 1, plans: 1}, across, "2 instances, with one replication",
			"2 instances, with one replication", "On shops like these 2"},
		{design{instances: 2, replications: 3, plans: 1, planned: true}, onThese, "3 replications, each averaged over 2 instances",
			"2 instances, each averaged over 3 replications", "On these 2 shops"},
		{design{instances: 2, replications: 3, plans: 1, generated: true}, across, "3 replications, each averaged over 2 instances",
			"2 instances, each averaged over 3 replications", "On shops like these 2"},
	} {
		if q := c.question(nil); q != c.usual || c.describe(onThese) != c.onThese || c.describe(across) != c.across || c.design.scope(q) != c.scope {
			t.Errorf("%+v: got %v, %q, %q and %q", c.design, q, c.describe(onThese), c.describe(across), c.design.scope(q))
		}
		if c.question(new(false)) != onThese || (c.question(new(true)) == across) != (c.across != "") {
			t.Errorf("%+v does not answer what is asked", c.design)
		}
	}
}

func TestPointsTogetherHaveTheLeastOfTheirDesigns(t *testing.T) {
	m := &results.Manifest{
		Policies: []results.Policy{{}, {Planner: true, Clairvoyant: true}, {Planner: true}},
		Points: []results.Point{
			{Policies: []int{0, 1}, Instances: 1, Replications: 9, Plans: 3},
			{Policies: []int{0, 2}, Instances: 2, Replications: 5, Generated: true},
		},
	}
	for want, points := range map[design][]int{
		{instances: 1, replications: 9, plans: 3}:                                                {0},
		{instances: 2, replications: 5, plans: 1, generated: true, several: true, planned: true}: {1},
		{instances: 1, replications: 5, plans: 1, several: true, planned: true}:                  {1, 0},
	} {
		if got := designOf(m, points...); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if rows := rowCount(m); rows != 2*9+2*2*5 {
		t.Errorf("there are %d rows", rows)
	}
	// The first point holds 9 + 3 values of a column for each of its two policies.
	defer func(before int) { valuesAtOnce = before }(valuesAtOnce)
	for room, want := range map[int]int{3 * 24: 3, 3*24 - 1: 2} {
		valuesAtOnce = room
		if batches := columnBatches(m); len(batches[0]) != want || !slices.Equal(slices.Concat(batches...), columns) {
			t.Errorf("with room for %d values the batches are %v", room, batches)
		}
	}
}

// Two values that are 1 apart give ± 12.706 / 2, and two differences that are 2 apart twice that.
func TestIntervalsKeepToTheRangeOfTheirMeasure(t *testing.T) {
	for want, measures := range map[string][]string{
		"0.00 1.00 -1.00 1.00":    {"tardy_fraction", "utilization", models.DowntimeFraction.String(), results.ProvenOptimal},
		"0.00 6.85 -12.71 12.71":  {"makespan", results.PlannedCost, results.PlanningSeconds, results.SimulationSeconds},
		"-5.85 6.85 -12.71 12.71": {"a_fact"},
	} {
		for _, measure := range measures {
			for _, q := range []question{onThese, across} {
				e, c := sampleOf(measure, 0, 1).estimate(q), sampleOf(measure, 0, 1).minus(sampleOf(measure, 1, 0), q)
				if got := fmt.Sprintf("%.2f %.2f %.2f %.2f", e.Low, e.High, c.Low, c.High); got != want {
					t.Errorf("%s: got %s, want %s", measure, got, want)
				}
			}
		}
	}
}

func TestOnlyReplicationsWithNothingRandomGoWithoutAnInterval(t *testing.T) {
	random := sample{measure: "a_fact", values: [2][]float64{{1, 2, 6}, {1, 7}}}
	exact, other := random, sample{measure: "a_fact", values: [2][]float64{{1, 1, 1}, {2, 3}}, exact: true}
	exact.exact = true
	for name, c := range map[string]struct {
		low  float64
		want bool
	}{
		"exact": {exact.estimate(onThese).Low, false}, "exact, across": {exact.estimate(across).Low, true},
		"both exact": {exact.minus(other, onThese).Low, false}, "both exact, across": {exact.minus(other, across).Low, true},
		"the baseline exact": {random.minus(other, onThese).Low, true}, "the sample exact": {other.minus(random, onThese).Low, true},
	} {
		if math.IsNaN(c.low) == c.want {
			t.Errorf("%s: the interval begins at %v", name, c.low)
		}
	}
	if mean, gap := random.estimate(across).Mean, random.minus(other, across).Mean; mean != 3 || gap != 2 {
		t.Errorf("across, the mean is %v and the gap %v, unlike those of the replications", mean, gap)
	}
	pair, single := sampleOf("makespan", 1, 2), sampleOf("makespan", 1)
	if c := pair.minus(pair, onThese); c.Low != 0 || c.High != 0 || !math.IsNaN(single.minus(single, onThese).Low) {
		t.Errorf("a sample differs from itself by %+v", c)
	}
}

// The differences to the baseline are -2, -1, 0, 3 and -5. Their mean is -1 and their variance 8.5, so t is -0.767.
// Less 5/6 of the baseline the values have a variance of 8.403, so a percent is ± 100 x 2.776 x √(8.403 / 5) / 6.
func TestEachStatisticOfAHandWorkedSample(t *testing.T) {
	own, baseline, third := sampleOf("makespan", 2, 4, 6, 10, 3), sampleOf("makespan", 4, 5, 6, 7, 8), sampleOf("makespan", 1, 4, 6)
	e := entry{own, baseline, []sample{own, baseline, third, {}}, onThese}
	for name, want := range map[string]string{
		"mean": "5.0 ± 3.9", "median": "4", "range": "2 to 10", "best": "1.833", "difference": "-1.0 ± 3.6",
		"wins": "3", "ties": "1", "t_test": "0.243", "percent": "-16.7 ± 60.0",
	} {
		_, show := statistic(name, "b")
		if got := show(e).Text; got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	if _, sign := statistic("sign_test", "b"); math.Abs(sign(e).Value-5.0/16) > 1e-9 {
		t.Errorf("three wins of four have the chance %v", sign(e).Value)
	}
	_, test := statistic("t_test", "b")
	_, percent := statistic("percent", "b")
	_, spread := statistic("range", "b")
	if test(entry{sample: own, baseline: own}) != (Cell{}) || percent(entry{sample: own}) != (Cell{}) || spread(e).Value != 10 {
		t.Error("a sample is compared with itself or with none, or a range does not sort by its end")
	}
	e.sample.exact = true
	half := test(e).Text
	e.baseline.exact = true
	got := []string{half, test(e).Text, percent(e).Text, pCell(0.001).Text, pCell(0.00099).Text}
	e.question = across
	if got = append(got, test(e).Text); !slices.Equal(got, []string{"0.243", "exact", "-16.7", "0.001", "<0.001", "0.243"}) {
		t.Errorf("got %q", got)
	}
}

// The second point's four replications fold into 20 and 30, and a missing value is passed over.
func TestAPoolAveragesPlaceByPlaceAndIsExactOnlyIfAllItsPointsAre(t *testing.T) {
	m := &results.Manifest{
		Keys: []results.Key{{Name: "x", Levels: []string{"0", "1", "2"}}}, Policies: make([]results.Policy, 2),
		Certain: map[int][]int{0: {0, 1}, 2: {0, 1}},
	}
	for level, replications := range []int{2, 4, 3} {
		m.Points = append(m.Points, results.Point{Levels: []int{level}, Policies: []int{0, 1},
			Objective: "makespan", Instances: 1, Replications: replications})
	}
	p, concluded := newPool(m, nil, results.Selection{}, ""), 0
	p.conclude = func(_ *Group, byPolicy []sample) {
		if concluded++; !slices.Equal(byPolicy[0].values[onThese], []float64{9, 17}) || !byPolicy[0].exact || byPolicy[1].exact {
			t.Errorf("got %+v", byPolicy)
		}
	}
	for point, values := range [][]float64{{2, 4}, {10, 20, 30, 40}, {5, math.NaN(), 5}} {
		s := sample{"makespan", [2][]float64{values, {1}}, true}
		other := s
		other.exact = point != 1
		p.add(point, samples{"makespan": {s, other}})
	}
	if concluded != 1 || p.intervals(m) != "2 replications" {
		t.Errorf("it concluded %d times, over %s", concluded, p.intervals(m))
	}
	byLevel := func() string { return newPool(m, []string{"x"}, results.Selection{}, "").intervals(m) }
	got := []string{byLevel()}
	m.Certain = nil
	got = append(got, byLevel())
	m.Points[1].Instances, m.Points[1].Generated = 2, true
	if got = append(got, byLevel()); !slices.Equal(got, []string{"4 replications", "the replications", "the instances or the replications"}) {
		t.Errorf("got %q", got)
	}
}
