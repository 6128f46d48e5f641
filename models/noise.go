package models

import "math"

// Noise says how actual processing times differ from planned ones. The zero value changes nothing.
type Noise struct {
	Distribution Distribution
	// Level x Base is the spread: the half-width of Uniform, the mean distance from the planned
	// time of Laplace, and the standard deviation of the others.
	Level float64
	// Base is zero for each operation's own planned time.
	Base Time
	// MatchUniform gives every shape the variance that Uniform has at this level.
	MatchUniform bool
	// Minimum raises shorter results.
	Minimum Time
	// Whole rounds results to whole time units.
	Whole bool
	// Correlated uses one draw for all operations of a replication.
	Correlated bool
	// MTBF and MTTR, if set, replace Level: a time takes on the mean and variance that Poisson
	// failures with repairs of fixed length would give it (Maddox and Birge 1996, section 3.1).
	MTBF, MTTR Time
}

// IsZero reports whether every operation takes its planned time.
func (n *Noise) IsZero() bool {
	return n.Level == 0 && n.MTTR == 0 && n.Minimum == 0 && !n.Whole
}

// OfOperation is [Noise.Of] for an operation on its machine. A range replaces the noise, and a
// wait without one takes its planned time.
func (n *Noise) OfOperation(op Operation) Variate {
	if op.options != nil {
		if o := op.Chosen(); o.Ranged {
			below, above := float64(o.Time-o.Min), float64(o.Max-o.Time)
			return Variate{
				shape: triangular, mean: float64(o.Min+o.Time+o.Max) / 3, sd: math.Sqrt((below*below + below*above + above*above) / 18),
				drop: float64(o.Time), minimum: o.Min,
			}
		}
	}
	if op.wait {
		return Variate{shape: Constant, mean: float64(op.time)}
	}
	return n.Of(op.time)
}

// Of returns the actual time of an operation as a random duration.
func (n *Noise) Of(planned Time) Variate {
	v := Variate{shape: n.Distribution, mean: float64(planned), minimum: n.Minimum, whole: n.Whole}
	if n.MTBF > 0 {
		// The lower of two points is the run without a failure.
		v.drop = float64(planned) * float64(n.MTTR) / float64(n.MTBF)
		v.mean += v.drop
		v.sd = math.Sqrt(v.drop * float64(n.MTTR))
		return v
	}
	base := n.Base
	if base == 0 {
		base = planned
	}
	v.sd = n.Level * float64(base)
	switch {
	case n.Distribution == Uniform || n.MatchUniform:
		v.sd *= 1 / math.Sqrt(3)
	case n.Distribution == Laplace:
		v.sd *= math.Sqrt2
	}
	return v
}
