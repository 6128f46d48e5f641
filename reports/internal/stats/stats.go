// Package stats has the intervals and tests that reports use.
package stats

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// level is the chance of a wrong claim that intervals and tests allow.
const level = 0.05

// Estimate is a sample's mean with its 95% Student t interval. What a sample is too small for is
// NaN, and so is the interval of one that never varies: that shows nothing of rare outcomes.
type Estimate struct {
	N                   int
	Mean, SD, Low, High float64
	// Half is the distance from the mean to either end, before the interval is cut to a range.
	Half float64
}

// Estimate95 estimates the mean of a sample. It passes over NaN.
func Estimate95(sample []float64) Estimate {
	var m moments
	for _, x := range sample {
		m.add(x)
	}
	return m.estimate()
}

// moments adds up values one by one (Welford 1962), and is exact while they are all the same.
type moments struct {
	n             int
	mean, squares float64
}

func (m *moments) add(x float64) {
	if !math.IsNaN(x) {
		m.n++
		step := x - m.mean
		m.mean += step / float64(m.n)
		m.squares += step * (x - m.mean)
	}
}

func (m *moments) estimate() Estimate {
	e := Estimate{N: m.n, Mean: m.mean, SD: math.NaN()}.Exact()
	if m.n == 0 {
		e.Mean = math.NaN()
	}
	if m.n > 1 {
		e.SD = math.Sqrt(m.squares / float64(m.n-1))
	}
	if e.SD > 0 {
		e.Half = critical(e.N) * e.standardError()
		e.Low, e.High = e.Mean-e.Half, e.Mean+e.Half
	}
	return e
}

// Exact returns the estimate without an interval.
func (e Estimate) Exact() Estimate {
	e.Low, e.High, e.Half = math.NaN(), math.NaN(), math.NaN()
	return e
}

// Around returns the estimate with another mean, and its interval moved along.
func (e Estimate) Around(mean float64) Estimate {
	e.Mean, e.Low, e.High = mean, mean-e.Half, mean+e.Half
	return e
}

// Constant reports whether there were several values, all the same.
func (e Estimate) Constant() bool { return e.SD == 0 }

// Within cuts the interval to the range that the values can have. If that is finite, a sample that
// never varied gets an interval too: the outcomes not seen might all lie at either end.
func (e Estimate) Within(least, most float64) Estimate {
	if unseen := Unseen(e.N); e.Constant() && !math.IsInf(most-least, 0) {
		e.Low, e.High = e.Mean-unseen*(e.Mean-least), e.Mean+unseen*(most-e.Mean)
	}
	e.Low, e.High = max(e.Low, least), min(e.High, most)
	return e
}

// Unseen returns the highest chance, at 95% confidence, of an event that none of n trials showed.
func Unseen(n int) float64 { return -math.Expm1(math.Log(level) / float64(n)) }

// Sorted returns a sample's values in order, without its NaNs.
func Sorted(sample []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(sample), math.IsNaN)
	slices.Sort(sorted)
	return sorted
}

func (e Estimate) standardError() float64 { return e.SD / math.Sqrt(float64(e.N)) }

func student(n int) distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)} }

// criticalValues remembers quantiles by sample size: each takes an iteration to find.
var criticalValues sync.Map

func critical(n int) float64 {
	value, known := criticalValues.Load(n)
	if !known {
		value, _ = criticalValues.LoadOrStore(n, student(n).Quantile(1-level/2))
	}
	return value.(float64)
}
