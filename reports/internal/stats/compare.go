package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Comparison is a paired difference: a sample minus a baseline. Lower counts as a win.
type Comparison struct {
	Estimate
	Wins, Losses int
}

// Difference returns a - b, or zero for the same costs summed in another order.
func Difference(a, b float64) float64 {
	if math.Abs(a-b) <= 1e-12*math.Abs(b) {
		return 0
	}
	return a - b
}

// Compare pairs two samples by position.
func Compare(sample, baseline []float64) Comparison {
	return tally(min(len(sample), len(baseline)), func(i int) float64 { return Difference(sample[i], baseline[i]) })
}

// OfDifferences is the comparison whose pairs differ by some values.
func OfDifferences(differences []float64) Comparison {
	return tally(len(differences), func(i int) float64 { return differences[i] })
}

func tally(pairs int, difference func(int) float64) Comparison {
	var c Comparison
	var differences moments
	for i := range pairs {
		d := difference(i)
		differences.add(d)
		if d < 0 {
			c.Wins++
		} else if d > 0 {
			c.Losses++
		}
	}
	c.Estimate = differences.estimate()
	return c
}

// OfSigns is the comparison of so many pairs, of which some differ by -1, some by 1, and the rest not at all.
func OfSigns(pairs, lower, higher int) Comparison {
	mean := float64(higher-lower) / float64(pairs)
	m := moments{pairs, mean, max(0, float64(higher+lower)-float64(pairs)*mean*mean)}
	return Comparison{m.estimate(), lower, higher}
}

// Percent returns how far a sample's mean lies above a paired baseline's, in percent of that.
// The interval allows for the baseline's own error, by the delta method.
func Percent(sample, baseline []float64) Estimate {
	var base, residuals moments
	pairs := min(len(sample), len(baseline))
	for i := range pairs {
		if !math.IsNaN(sample[i]) {
			base.add(baseline[i])
		}
	}
	gap := Compare(sample, baseline).Mean
	for i := range pairs {
		residuals.add(100 * (Difference(sample[i], baseline[i]) - gap*baseline[i]/base.mean) / math.Abs(base.mean))
	}
	e := residuals.estimate()
	e.Mean = 100 * gap / math.Abs(base.mean)
	e.Low, e.High = e.Mean-e.Half, e.Mean+e.Half
	return e
}

// PLower is the p-value of the one-tailed paired t test that the sample's mean is the lower.
// Differences that never vary have no t, and get the sign test.
func (c Comparison) PLower() float64 {
	switch {
	case c.N < 2:
		return math.NaN()
	case c.Constant():
		return c.SignTest()
	}
	return student(c.N).CDF(c.Mean / c.standardError())
}

// P is the p-value of the two-tailed paired t test.
func (c Comparison) P() float64 {
	if c.Mean > 0 {
		c.Mean, c.Wins, c.Losses = -c.Mean, c.Losses, c.Wins
	}
	return min(1, 2*c.PLower())
}

// SignTest is the p-value of the one-tailed sign test that wins are more likely than losses.
func (c Comparison) SignTest() float64 {
	if c.Wins == 0 {
		return 1
	}
	return distuv.Binomial{N: float64(c.Wins + c.Losses), P: 0.5}.CDF(float64(c.Losses))
}

// Needed returns about how large a sample would show the difference four times in five, if it is
// as seen and is one of so many tests. It is infinite for a difference of zero.
func (c Comparison) Needed(tests int) float64 {
	const power = 0.8
	alpha := level / 2 / float64(tests)
	if c.Constant() && c.Mean != 0 {
		return math.Ceil(-math.Log2(alpha))
	}
	z := distuv.UnitNormal.Quantile(1 - alpha)
	root := (z + distuv.UnitNormal.Quantile(power)) * c.SD / c.Mean
	if math.IsNaN(root) {
		return math.Inf(1)
	}
	return math.Ceil(root*root + z*z/2) // the last term corrects for the t distribution (Guenther 1981)
}

// Holm reports which of some p-values are significant at 5% for all the tests together (Holm 1979).
func Holm(p []float64) []bool {
	order := make([]int, len(p))
	for i := range order {
		order[i] = i
	}
	order = slices.DeleteFunc(order, func(i int) bool { return math.IsNaN(p[i]) })
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	significant := make([]bool, len(p))
	for rank, i := range order {
		if p[i] > level/float64(len(order)-rank) {
			break
		}
		significant[i] = true
	}
	return significant
}
