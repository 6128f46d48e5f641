package maddox

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
)

// worstCase bounds expected tardiness over all distributions with given means and variances, under
// any dependence. The paper only cites the bound (Birge and Maddox 1995), so this is a reconstruction.
//
// For a job due at d and any times z, E[tardiness] <= (L(z) - d)+ + Σ ½[(μ - z) + √(σ² + (μ - z)²)],
// where L is the longest path to the job's end. The dual of finding the best z is to send a unit
// of flow down those paths, or down a path "on time" of length d, so as to maximize its length
// plus Σ σ√(x(1 - x)), where x is an operation's flow. The slope of that in x is the best z.
//
// That is traffic assignment on an acyclic graph, and is solved as in Dial's Algorithm B: at each
// node, move flow from the shortest path in use to the longest. Frank-Wolfe steps reach the same
// value far more slowly. Any z gives a valid bound, so stopping early is safe.
//
// In a shop with hours, paths are measured in the shop's open time, and each open hour of delay
// costs its share of the week. That is an estimate, and no bound.
type worstCase struct {
	tolerance float64 // on the gap between the bound and its dual, relative to the bound
	sweeps    int
	hours     *models.Hours
	// spend books work in operations, and reports whether the bound may be tightened further.
	spend func(operations int) bool
	work  int // not yet booked

	nodes      []node // the origin, a job's ancestors in order, and a node for its being done
	onUnit     []int  // by operation: the one before it on its unit
	last       []int  // by unit
	local      []int  // by operation: its node, or 0
	gain, lose []step
}

type node struct {
	mean, sd, flow float64
	in             [2]inlet
	// The longest path to the node's end, and the shortest in use, with the inlets that they take.
	longest, shortest       float64
	viaLongest, viaShortest int
}

// inlet is an arc from another node. One from the origin has the length of a fixed wait.
type inlet struct {
	from         int
	length, flow float64
}

// step is a node on a path, entered by an inlet.
type step struct{ node, via int }

const (
	origin = 0
	// leastFlow keeps slopes finite.
	leastFlow = 1e-10
	// negligibleShare of a standard deviation is a bound so small that its gap does not matter.
	negligibleShare = 0.01
)

// margin returns z - μ at a flow, and how fast it falls.
func margin(sd, flow float64) (value, fall float64) {
	x := flow
	if x < leastFlow {
		x = leastFlow
	} else if x > 1-leastFlow {
		x = 1 - leastFlow
	}
	inverse := 1 / math.Sqrt(x*(1-x))
	return sd * (0.5 - x) * inverse, 0.25 * sd * inverse * inverse * inverse
}

// bound returns the bound on a timed schedule's cost, or any value from cutoff up if it is no
// lower than that. sd is by operation.
func (w *worstCase) bound(g *schedule.Graph, s *schedule.Schedule, sd []float64, cutoff float64) float64 {
	w.onUnit, w.last = append(w.onUnit[:0], make([]int, len(g.Ops))...), append(w.last[:0], make([]int, len(g.Free))...)
	for _, op := range s.Order {
		if w.onUnit[op] = schedule.None; s.Unit[op] != schedule.None {
			w.onUnit[op], w.last[s.Unit[op]] = w.last[s.Unit[op]]-1, op+1
		}
	}
	// The cost starts at its best case, so that a poor schedule is cut off early.
	bestCase := g.Cost(s.Start, s.End)
	total, open, clockPerOpen := bestCase, w.hours.OpenTime, 1/adapt.OpenShare(w.hours)
	for _, job := range g.Jobs {
		if total >= cutoff {
			break
		}
		end, rate := s.End[job.End-1], job.Weight+job.Held
		for _, op := range g.Ops[job.First:job.End] {
			rate += op.Holding
		}
		if rate == 0 || g.Flat && end > job.Target {
			continue
		}
		if job.Weight == 0 {
			job.Target = job.Due // only its inventory costs
		}
		beyond := func(t models.Time) float64 {
			w.gather(g, s, sd, job.End-1, open(t))
			return w.solve()
		}
		switch {
		case g.Worst: // the largest cost exceeds the best case by no more than all jobs together do
			total += rate * clockPerOpen * beyond(job.Target+models.Time(1).Scale(bestCase/rate))
		case g.Flat: // Markov's inequality
			total += rate * min(1, dispatch.Ratio(beyond(end), float64(open(job.Target)-open(end))))
		default: // a later delivery prolongs inventory too
			total += rate * clockPerOpen * (beyond(job.Target) - float64(max(0, open(end)-open(job.Target))))
		}
	}
	return total
}

// gather lists the operations that lead to a job's end. At first all flow is on time.
func (w *worstCase) gather(g *schedule.Graph, s *schedule.Schedule, sd []float64, last int, due models.Time) {
	w.work += len(g.Ops)
	w.local = append(w.local[:0], make([]int, len(g.Ops))...)
	w.local[last] = 1
	for _, op := range slices.Backward(s.Order) {
		if w.local[op] == 0 {
			continue
		}
		for before := range g.Predecessors(op) {
			w.local[before] = 1
		}
		if before := w.onUnit[op]; before != schedule.None {
			w.local[before] = 1
		}
	}
	w.nodes = append(w.nodes[:0], node{})
	for _, op := range s.Order {
		if w.local[op] != 0 {
			w.addNode(g, s, op, sd[op])
		}
	}
	w.nodes = append(w.nodes, node{flow: 1, in: [2]inlet{{from: w.local[last]}, {length: float64(due), flow: 1}}})
}

// addNode adds an operation whose predecessors all have their nodes.
func (w *worstCase) addNode(g *schedule.Graph, s *schedule.Schedule, op int, sd float64) {
	open, n := w.hours.OpenTime, node{sd: sd}
	ready, _ := g.Ready(op, s.End)
	if before := g.Before(op); before != schedule.None {
		n.in[0].from = w.local[before]
	} else {
		n.in[0].length = float64(open(g.Jobs[g.Ops[op].Job].Ready))
		// A node has two inlets, so each job that this one waits for joins at a node of no length.
		for before := range g.Predecessors(op) {
			w.nodes = append(w.nodes, node{in: [2]inlet{n.in[0], {from: w.local[before]}}})
			n.in[0] = inlet{from: len(w.nodes) - 1}
		}
	}
	if before := w.onUnit[op]; before != schedule.None {
		n.in[1].from, ready = w.local[before], max(ready, s.End[before])
	} else if unit := s.Unit[op]; unit != schedule.None {
		n.in[1].length, ready = float64(open(g.Free[unit])), max(ready, g.Free[unit])
	}
	// This counts its setup, and any announced outage that it is planned to meet.
	n.mean = float64(open(s.End[op]) - open(ready))
	w.local[op], w.nodes = len(w.nodes), append(w.nodes, n)
}

// solve returns the least bound that it finds on the gathered job's expected tardiness.
func (w *worstCase) solve() float64 {
	least := math.Inf(1)
	for sweep := 0; ; sweep++ {
		upper, lower, scale := w.paths()
		least = min(least, upper)
		affordable := w.spend(w.work + len(w.nodes))
		w.work = 0
		if !affordable || sweep == w.sweeps || least-lower <= w.tolerance*(least+negligibleShare*scale) {
			return least
		}
		for i := len(w.nodes) - 1; i > origin; i-- {
			if n := &w.nodes[i]; n.viaLongest != n.viaShortest && n.flow > 0 {
				w.shift(i)
			}
		}
	}
}

// paths finds the longest and shortest paths under the times z that the flow gives. It returns
// the bound for z, the flow's own value, and the largest standard deviation.
func (w *worstCase) paths() (upper, lower, scale float64) {
	for i := 1; i < len(w.nodes); i++ {
		n := &w.nodes[i]
		n.longest, n.shortest = math.Inf(-1), math.Inf(1)
		for via, in := range n.in {
			if length := w.nodes[in.from].longest + in.length; length > n.longest {
				n.longest, n.viaLongest = length, via
			}
			if length := w.nodes[in.from].shortest + in.length; length < n.shortest && in.flow > 0 {
				n.shortest, n.viaShortest = length, via
			}
			lower += in.flow * in.length
		}
		above, _ := margin(n.sd, n.flow)
		n.longest, n.shortest = n.longest+n.mean+above, n.shortest+n.mean+above
		upper += (math.Sqrt(n.sd*n.sd+above*above) - above) / 2
		lower += n.mean*n.flow + n.sd*math.Sqrt(max(0, n.flow*(1-n.flow)))
		scale = max(scale, n.sd)
	}
	done := &w.nodes[len(w.nodes)-1]
	return upper + done.longest - done.in[1].length, lower - done.in[1].length, scale
}

// shift evens out the two paths into a node, back to where they part.
func (w *worstCase) shift(at int) {
	w.gain, w.lose = append(w.gain[:0], step{at, w.nodes[at].viaLongest}), append(w.lose[:0], step{at, w.nodes[at].viaShortest})
	inletOf := func(s step) *inlet { return &w.nodes[s.node].in[s.via] }
	for a, b := inletOf(w.gain[0]).from, inletOf(w.lose[0]).from; a != b; {
		if a > b {
			w.gain = append(w.gain, step{a, w.nodes[a].viaLongest})
			a = inletOf(w.gain[len(w.gain)-1]).from
		} else {
			w.lose = append(w.lose, step{b, w.nodes[b].viaShortest})
			b = inletOf(w.lose[len(w.lose)-1]).from
		}
	}
	// The node at which the paths meet keeps its flow, and counts on both sides.
	lead, most := 0.0, 1.0
	for _, s := range w.gain {
		lead += inletOf(s).length + w.nodes[s.node].mean
	}
	for _, s := range w.lose {
		lead, most = lead-inletOf(s).length-w.nodes[s.node].mean, min(most, inletOf(s).flow)
	}
	amount := w.balance(lead, most)
	for _, s := range w.gain {
		inletOf(s).flow, w.nodes[s.node].flow = inletOf(s).flow+amount, w.nodes[s.node].flow+amount
	}
	for _, s := range w.lose {
		inletOf(s).flow, w.nodes[s.node].flow = inletOf(s).flow-amount, w.nodes[s.node].flow-amount
	}
}

// balance returns how much flow, up to most, makes the two paths about equally long. lead is the
// difference of their mean lengths. It uses Newton's method within a bracket.
func (w *worstCase) balance(lead, most float64) float64 {
	difference := func(amount float64) (value, fall float64) {
		value = lead
		w.work += len(w.gain) + len(w.lose)
		for _, s := range w.gain[1:] {
			v, f := margin(w.nodes[s.node].sd, w.nodes[s.node].flow+amount)
			value, fall = value+v, fall+f
		}
		for _, s := range w.lose[1:] {
			v, f := margin(w.nodes[s.node].sd, w.nodes[s.node].flow-amount)
			value, fall = value-v, fall+f
		}
		return value, fall
	}
	value, fall := difference(0)
	if value <= 0 || most <= 0 {
		return 0
	}
	low, high, amount := 0.0, most, min(most, value/fall)
	if amount < 1e-7 && fall > 0 && value/fall > leastFlow {
		amount = most / 2 // from no flow at all the slope is no guide
	}
	for range 12 {
		if value, fall = difference(amount); value > 0 {
			low = amount
		} else {
			high = amount
		}
		next := amount + value/fall
		switch {
		case low == most:
			return most
		case next >= most && high == most && amount < most && fall*most < math.Abs(value):
			next = most
		case !(next > low && next < high):
			next = max(high/8, math.Sqrt(low*high))
			if next <= low {
				next = (low + high) / 2
			}
		case math.Abs(next-amount) < 0.1*amount:
			return next
		}
		amount = next
	}
	return amount
}
