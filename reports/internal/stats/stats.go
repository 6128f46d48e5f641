// Package stats has the intervals and tests that reports use.
package stats

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is a sample's mean with its 95% Student t interval. What a sample is too small for is NaN.
type Estimate struct {
	N                   int
	Mean, SD, Low, High float64
}

// Estimate95 estimates the mean of a sample. It passes over NaN.
func Estimate95(sample []float64) Estimate {
	sample = Present(sample)
	nan := math.NaN()
	e := Estimate{N: len(sample), Mean: nan, SD: nan, Low: nan, High: nan}
	switch {
	case e.N == 0:
		return e
	case e.N == 1:
		e.Mean = sample[0]
		return e
	case slices.Min(sample) == slices.Max(sample):
		e.Mean, e.SD = sample[0], 0 // summing would add rounding noise
	default:
		e.Mean, e.SD = stat.MeanStdDev(sample, nil)
	}
	half := critical(e.N) * e.standardError()
	e.Low, e.High = e.Mean-half, e.Mean+half
	return e
}

// Present returns a sample without its NaNs. It copies only if there are any.
func Present(sample []float64) []float64 {
	if !slices.ContainsFunc(sample, math.IsNaN) {
		return sample
	}
	return slices.DeleteFunc(slices.Clone(sample), math.IsNaN)
}

func (e Estimate) standardError() float64 { return e.SD / math.Sqrt(float64(e.N)) }

func student(n int) distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)} }

// criticalValues remembers quantiles by sample size: each takes an iteration to find.
var criticalValues sync.Map

func critical(n int) float64 {
	value, known := criticalValues.Load(n)
	if !known {
		value, _ = criticalValues.LoadOrStore(n, student(n).Quantile(0.975))
	}
	return value.(float64)
}

// Comparison is a paired difference: a sample minus a baseline. Lower counts as a win.
type Comparison struct {
	Estimate
	Wins, Losses int
}

// Compare pairs two samples by position.
func Compare(sample, baseline []float64) Comparison {
	var c Comparison
	differences := make([]float64, min(len(sample), len(baseline)))
	for i := range differences {
		switch d := sample[i] - baseline[i]; {
		case math.Abs(d) <= 1e-12*math.Abs(baseline[i]): // the same costs, summed in another order
		case d < 0:
			differences[i], c.Wins = d, c.Wins+1
		case d > 0:
			differences[i], c.Losses = d, c.Losses+1
		default:
			differences[i] = math.NaN()
		}
	}
	c.Estimate = Estimate95(differences)
	return c
}

// PLower is the p-value of the one-tailed paired t test that the sample's mean is the lower.
func (c Comparison) PLower() float64 {
	switch {
	case c.N < 2:
		return math.NaN()
	case c.Mean == 0:
		return 0.5
	case c.SD == 0:
		return max(0, math.Copysign(1, c.Mean))
	}
	return student(c.N).CDF(c.Mean / c.standardError())
}

// P is the p-value of the two-tailed paired t test.
func (c Comparison) P() float64 {
	c.Mean = -math.Abs(c.Mean)
	return 2 * c.PLower()
}

// SignTest is the p-value of the one-tailed sign test that wins are more likely than losses.
func (c Comparison) SignTest() float64 {
	if c.Wins == 0 {
		return 1
	}
	return distuv.Binomial{N: float64(c.Wins + c.Losses), P: 0.5}.CDF(float64(c.Losses))
}

// Holm reports which of some p-values are significant at 5% for the family as a whole (Holm 1979).
func Holm(p []float64) []bool {
	order := make([]int, len(p))
	for i := range order {
		order[i] = i
	}
	order = slices.DeleteFunc(order, func(i int) bool { return math.IsNaN(p[i]) })
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	significant := make([]bool, len(p))
	for rank, i := range order {
		if p[i] > 0.05/float64(len(order)-rank) {
			break
		}
		significant[i] = true
	}
	return significant
}
