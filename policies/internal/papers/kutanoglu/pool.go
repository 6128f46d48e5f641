package kutanoglu

import "cmp"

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

// task is an operation in periods. If openFor is positive, it starts only with so many open periods
// in a row ahead, and then runs on through closed ones.
type task struct{ length, openFor int }

// start returns the latest start of a task that is done by end. It is negative if there is none.
// For one that runs on unattended, it is the start from which it ends just then.
func (p *pool) start(end int, k task) int {
	switch start := end - k.length; {
	case p.open == nil || k.length == 0:
		return start
	case k.openFor > 0:
		if int(p.openBefore[start+k.openFor]-p.openBefore[start]) == k.openFor {
			return start
		}
	case int(p.openBefore[end]) >= k.length:
		return int(p.open[int(p.openBefore[end])-k.length])
	}
	return -1
}

// end returns the earliest end of a task that is ready at a period.
func (p *pool) end(ready int, k task) int {
	needed := cmp.Or(k.openFor, k.length)
	for open := 0; open < needed; ready++ {
		if ready >= len(p.closed) || !p.closed[ready] {
			open++
		} else if k.openFor > 0 {
			open = 0
		}
	}
	return ready + k.length - needed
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
