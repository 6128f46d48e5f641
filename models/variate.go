package models

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"
)

// Distribution is the shape of a random duration.
type Distribution uint8

// The shapes. Each is fitted to a mean and a standard deviation.
const (
	Uniform Distribution = iota
	Laplace
	Normal
	Lognormal
	Exponential // shifted, where the mean and the standard deviation differ
	Bimodal     // two points
	Constant
	Poisson    // whole time units, fitted to the mean alone; for a [Spell], not for [Noise]
	triangular // for an [Option] with a range
)

// String returns the name that scenario files use.
func (d Distribution) String() string {
	return [...]string{"uniform", "laplace", "normal", "lognormal", "exponential", "bimodal", "constant", "poisson", "triangular"}[d]
}

// Variate is a random duration. It is sampled through its quantile function alone, so that one
// uniform draw serves every shape and spread.
type Variate struct {
	shape    Distribution
	mean, sd float64 // in ticks, before rounding and the minimum
	drop     float64 // Bimodal: how far the lower point lies below the mean; triangular: the mode
	minimum  Time
	whole    bool
}

func (v *Variate) fixed() bool {
	return v.sd == 0 || v.shape == Constant || v.shape == Lognormal && v.mean <= 0
}

// Quantile returns the duration at position u in (0, 1).
func (v *Variate) Quantile(u float64) Time {
	ticks := v.mean
	if !v.fixed() {
		ticks = v.unbounded(u)
	}
	if v.whole {
		ticks = math.Round(ticks/float64(TimeUnit)) * float64(TimeUnit)
	}
	return max(v.minimum, Time(1).Scale(ticks))
}

// Beyond returns the duration at position u among those longer than seen. Where the
// distribution has none, it returns seen.
func (v *Variate) Beyond(seen Time, u float64) Time {
	if seen > 0 && seen >= v.minimum && !v.fixed() {
		edge := float64(seen)
		if v.whole {
			edge = float64(seen - seen%TimeUnit + TimeUnit/2)
		}
		passed := v.cdf(edge)
		u = min(passed+u*(1-passed), 1-1e-15)
	}
	return max(seen, v.Quantile(u))
}

// Moments returns the mean and the standard deviation, with the effect of the minimum.
func (v *Variate) Moments() (mean, sd Time) {
	if v.fixed() {
		return v.Quantile(0.5), 0
	}
	if v.cdf(float64(v.minimum-1)) < 1e-4 {
		return Time(1).Scale(v.mean), Time(1).Scale(v.sd)
	}
	const slices = 512
	var sum, squares float64
	for i := range slices {
		x := float64(v.Quantile((float64(i) + 0.5) / slices))
		sum, squares = sum+x/slices, squares+x*x/slices
	}
	return Time(1).Scale(sum), Time(1).Scale(math.Sqrt(max(0, squares-sum*sum)))
}

func (v *Variate) unbounded(u float64) float64 {
	switch v.shape {
	case Uniform:
		return v.mean + v.sd*math.Sqrt(3)*(2*u-1)
	case Laplace:
		return v.laplace().Quantile(u)
	case Lognormal:
		return v.lognormal().Quantile(u)
	case Exponential:
		return v.mean - v.sd*(1+math.Log1p(-u))
	case Bimodal:
		low, high, chanceOfLow := v.points()
		if u <= chanceOfLow {
			return low
		}
		return high
	case triangular:
		return v.triangle().Quantile(u)
	case Poisson:
		return v.poissonQuantile(u)
	default:
		return v.mean + v.sd*distuv.UnitNormal.Quantile(u)
	}
}

func (v *Variate) cdf(x float64) float64 {
	switch v.shape {
	case Uniform:
		return min(1, max(0, 0.5+(x-v.mean)/(2*math.Sqrt(3)*v.sd)))
	case Laplace:
		return v.laplace().CDF(x)
	case Lognormal:
		return v.lognormal().CDF(max(0, x))
	case Exponential:
		return max(0, -math.Expm1((v.mean-x)/v.sd-1))
	case Bimodal:
		low, high, chanceOfLow := v.points()
		switch {
		case x < math.Round(low):
			return 0
		case x < math.Round(high):
			return chanceOfLow
		}
		return 1
	case triangular:
		return v.triangle().CDF(x)
	case Poisson:
		return v.poisson().CDF(math.Floor(x / float64(TimeUnit)))
	default:
		return distuv.UnitNormal.CDF((x - v.mean) / v.sd)
	}
}

func (v *Variate) laplace() distuv.Laplace {
	return distuv.Laplace{Mu: v.mean, Scale: v.sd / math.Sqrt2}
}

func (v *Variate) lognormal() distuv.LogNormal {
	variance := math.Log1p(v.sd * v.sd / (v.mean * v.mean))
	return distuv.LogNormal{Mu: math.Log(v.mean) - variance/2, Sigma: math.Sqrt(variance)}
}

// triangle finds the longest time from the mean, which is a third of the three times' sum.
func (v *Variate) triangle() distuv.Triangle {
	least := float64(v.minimum)
	return distuv.NewTriangle(least, max(v.drop, least+1, math.Round(3*v.mean-least-v.drop)), v.drop, nil)
}

func (v *Variate) poisson() distuv.Poisson { return distuv.Poisson{Lambda: v.mean / float64(TimeUnit)} }

// poissonQuantile bisects for the least whole time whose cumulative chance reaches u.
func (v *Variate) poissonQuantile(u float64) float64 {
	counts := v.poisson()
	// Less than 1e-16 of the chance lies further than this from the mean.
	reach := 9*counts.StdDev() + 30
	least := math.Floor(max(0, counts.Lambda-reach))
	above := sort.Search(int(2*reach), func(i int) bool { return counts.CDF(least+float64(i)) >= u })
	return (least + float64(above)) * float64(TimeUnit)
}

func (v *Variate) points() (low, high, chanceOfLow float64) {
	drop := v.drop
	if drop == 0 {
		drop = v.sd
	}
	rise := v.sd * v.sd / drop
	return v.mean - drop, v.mean + rise, rise / (drop + rise)
}
