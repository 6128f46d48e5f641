package window

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// rest is what the operations after a window make of a delay within it.
type rest struct {
	exists bool
	// By unit: what each tick costs by which its last task ends later, and when its next operation starts.
	price     []float64
	nextStart []models.Time
	// Where the worst job counts, that costs at least weight times the open time at which the last task
	// of a unit or job ends, plus its tail. A tail of minus Never is none.
	unitTail []models.Time
	jobTail  []models.Time
	weight   float64

	// By unit, job and booking, for the pass under way.
	unitFlow, jobFlow []float64
	seen              []bool
	previousEnd       []models.Time
}

func newRest(g *schedule.Graph) (r rest) {
	units, jobs := len(g.Free), len(g.Jobs)
	r.price, r.unitFlow, r.jobFlow, r.seen = make([]float64, units), make([]float64, units), make([]float64, jobs), make([]bool, jobs)
	r.nextStart = slices.Repeat([]models.Time{models.Never}, units)
	r.unitTail, r.jobTail = slices.Repeat([]models.Time{-models.Never}, units), slices.Repeat([]models.Time{-models.Never}, jobs)
	for _, job := range g.Jobs {
		r.weight = max(r.weight, job.Weight)
	}
	return r
}

// estimateRest goes back through the bookings that are not in the window.
func (w *Window) estimateRest(ahead []Booking) {
	r := &w.rest
	r.exists, r.previousEnd = false, buffer.Resized(r.previousEnd, len(ahead))
	for u := range r.price {
		r.price[u], r.unitFlow[u], r.unitTail[u], r.nextStart[u] = 0, 0, -models.Never, 0
	}
	for i, b := range ahead {
		r.previousEnd[i], r.nextStart[b.Unit] = r.nextStart[b.Unit], b.End
		j := w.graph.Ops[b.Op].Job
		r.jobFlow[j], r.jobTail[j], r.seen[j] = 0, -models.Never, false
	}
	for u := range r.nextStart {
		r.nextStart[u] = models.Never
	}
	for i, b := range slices.Backward(ahead) {
		switch {
		case w.origin.Started(b.Op):
		case w.admitted[b.Op]:
			r.price[b.Unit], r.unitFlow[b.Unit] = r.price[b.Unit]+r.unitFlow[b.Unit], 0
		case w.graph.Worst:
			r.exists, r.nextStart[b.Unit] = true, b.Start
			w.passTail(b)
		default:
			r.exists, r.nextStart[b.Unit] = true, b.Start
			w.passFlow(b, max(r.previousEnd[i], ahead[0].Start))
		}
	}
	w.sharePrices()
}

// passFlow hands the cost of delaying an operation on to what it waited for: its unit, its job, or partly both.
func (w *Window) passFlow(b Booking, unitFree models.Time) {
	r, g, j := &w.rest, w.graph, w.graph.Ops[b.Op].Job
	hours := g.Hours(b.Unit)
	if !r.seen[j] {
		r.seen[j], r.jobFlow[j] = true, r.jobFlow[j]+w.latenessRate(b)
	}
	start := hours.OpenTime(b.Start)
	toUnit := math.Exp(-float64(start-hours.OpenTime(unitFree)) / (slackScale * w.meanTime))
	toJob := math.Exp(-float64(start-hours.OpenTime(b.Ready)) / (slackScale * w.meanTime))
	flow := (r.jobFlow[j] + r.unitFlow[b.Unit]) / max(1, toUnit+toJob)
	r.unitFlow[b.Unit], r.jobFlow[j] = flow*toUnit, flow*toJob
	if b.Op == g.Jobs[j].First {
		// Which of the jobs that it waits for was the last is not known, so each is charged in full.
		for before := range g.Predecessors(b.Op) {
			r.jobFlow[g.Ops[before].Job] = max(r.jobFlow[g.Ops[before].Job], r.jobFlow[j])
		}
	}
}

// latenessRate returns what each tick costs by which a job's last booking ends later.
func (w *Window) latenessRate(b Booking) float64 {
	g, hours := w.graph, w.graph.Hours(b.Unit)
	op := &g.Ops[b.Op]
	job := &g.Jobs[op.Job]
	late := float64(hours.OpenTime(b.End) + op.Tail.Scale(1+tailWaits/2) - hours.OpenTime(job.Target))
	chance := 1 / (1 + math.Exp(-late/(lateScale*w.meanTime)))
	if g.Flat {
		return job.Weight * chance * (1 - chance) / (lateScale * w.meanTime)
	}
	return job.Weight * chance / w.openShare()
}

// passTail lengthens the longest paths from an operation's unit and job by the operation.
func (w *Window) passTail(b Booking) {
	r, g := &w.rest, w.graph
	op := &g.Ops[b.Op]
	tail := max(r.unitTail[b.Unit], r.jobTail[op.Job], op.Tail-w.clock.open(g.Jobs[op.Job].Target)) + w.clock.open(b.End) - w.clock.open(b.Start)
	r.unitTail[b.Unit] = tail
	for before := range g.Predecessors(b.Op) {
		r.jobTail[g.Ops[before].Job] = max(r.jobTail[g.Ops[before].Job], tail)
	}
}

// sharePrices gives the units of a machine one price, since later work can go to any of them.
func (w *Window) sharePrices() {
	r := &w.rest
	for _, machine := range w.graph.Machines {
		total := 0.0
		for u := machine.First; u < machine.End; u++ {
			total += r.price[u] + r.unitFlow[u]
		}
		for u := machine.First; u < machine.End; u++ {
			if r.price[u] = total / float64(machine.Units()); r.exists {
				r.price[u] += leastPrice * w.delayCost / w.meanTime
			}
		}
	}
}
