package kutanoglu

// pool is the units of one machine that share a timetable. Each of its open periods has a capacity
// constraint (equation 5). Work pauses in the others.
type pool struct {
	units float64
	// By period, up to the horizon. excess is the subgradient (equation 33): use less capacity.
	multipliers, excess []float64
	closed              []bool
	// paid holds the sums of the multipliers before each period, up to the span.
	paid []float64
	// open lists the open periods, and openBefore counts those before each period. Both are nil
	// if the pool never stops.
	open, openBefore []int32
}

// newPool takes a timetable in periods that ends by the horizon.
func newPool(t timetable, horizon, span int) *pool {
	p := &pool{
		units: float64(len(t.units)), multipliers: make([]float64, horizon), excess: make([]float64, horizon),
		closed: make([]bool, horizon), paid: make([]float64, span+1),
	}
	if len(t.stops) == 0 {
		return p
	}
	for _, s := range t.stops {
		for period := periods(s.start); period < periods(s.end); period++ {
			p.closed[period] = true
		}
	}
	for period := range span + 1 {
		p.openBefore = append(p.openBefore, int32(len(p.open)))
		if period >= horizon || !p.closed[period] {
			p.open = append(p.open, int32(period))
		}
	}
	return p
}

// start returns the latest start of work that is done by end. It is negative if there is none.
func (p *pool) start(end, length int) int {
	if p.open == nil || length == 0 {
		return end - length
	}
	if first := int(p.openBefore[end]) - length; first >= 0 {
		return int(p.open[first])
	}
	return -1
}

// reset leaves the pool unused, and returns what its capacity is worth at the multipliers.
func (p *pool) reset() float64 {
	total := 0.0
	for t := range p.paid {
		if p.paid[t] = total; t < len(p.multipliers) {
			total += p.multipliers[t]
		}
	}
	clear(p.excess)
	p.use(0, len(p.excess), -p.units)
	return p.units * total
}

// use takes some units in the open periods from start up to end.
func (p *pool) use(start, end int, units float64) {
	for t := start; t < min(end, len(p.excess)); t++ {
		if !p.closed[t] {
			p.excess[t] += units
		}
	}
}
