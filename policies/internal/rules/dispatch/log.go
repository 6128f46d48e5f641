package dispatch

import "math"

// anchors are 256 equal steps from 1 toward 2. The first keeps the logarithm of 1 exact.
var anchors = func() (table [256]struct{ x, inverse, log float64 }) {
	for i := range table {
		a := &table[i]
		a.x = 1 + float64(i)/float64(len(table))
		a.inverse, a.log = 1/a.x, math.Log(a.x)
	}
	return table
}()

// Log is math.Log to within 1e-14, without the division that made it a fifth of ATC's time.
func Log(x float64) float64 {
	const fractionBits, bias = 52, 1023
	bits := math.Float64bits(x)
	exponent := bits >> fractionBits
	if exponent-1 >= 2*bias {
		return math.Log(x) // not a normal positive number
	}
	a := &anchors[uint8(bits>>(fractionBits-8))]
	r := (math.Float64frombits(bits&(1<<fractionBits-1)|bias<<fractionBits) - a.x) * a.inverse
	square := r * r
	series := r + square*(r*(1.0/3)-0.5+square*(r*0.2-0.25))
	return float64(int64(exponent)-bias)*math.Ln2 + a.log + series
}
