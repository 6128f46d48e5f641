package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Indexes are in ticks, where whole and decimal times are exact, so that ties are true ties.
// Instants are in the open time of the machine that chooses.

func fixed(index func(s *sim.State, w *sim.Waiting) float64) *Rule { return &Rule{Fixed: index} }

// The rules whose index is fixed as an operation joins its queue.
var (
	FIFO = fixed(func(s *sim.State, w *sim.Waiting) float64 { return float64(s.OpenTime(w.Machine(), w.Ready())) })
	SPT  = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(w.Time()) })
	LPT  = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(-w.Time()) })
	WSPT = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return Ratio(float64(w.Time()), w.Weight()) })
	EDD  = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(w.OpenDue()) })
	MWKR = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(-w.Left()) })
	LWKR = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(w.Left()) })
	ODD  = fixed(OperationDue)
)

// Random starts any operation with the same chance.
var Random = &Rule{Live: func(c Choice, _ *sim.Waiting) float64 { return c.State.Rand().Float64() }, scan: pickAtRandom}

// pickAtRandom does not depend on the order of the candidates.
func pickAtRandom(c Choice, candidates []sim.Waiting) int {
	best, draws := nobody, sim.Seed(c.State.Rand().Uint64())
	for i := range candidates {
		best = best.or(leaderOf(draws.At(candidates[i].Rank()).Uniform(), candidates[i].Rank(), i))
	}
	return best.position()
}

// PTWINQ adds the work in the job's next queue to the operation's time.
var PTWINQ = &Rule{
	Live: func(c Choice, w *sim.Waiting) float64 {
		work := w.Time()
		if next := nextMachine(c.State, w); next >= 0 {
			work += c.State.QueueWork(next)
		}
		return float64(work)
	},
	motion: &motion{
		class: nextMachine, resolution: tickResolution,
		phase: func(_ *preparedChoice, w *sim.Waiting) phase { return steady(float64(w.Time()), always) },
	},
}

// nextMachine returns that of the operation after w, or -1.
func nextMachine(s *sim.State, w *sim.Waiting) int {
	if next, ok := NextOperation(s, w); ok && !next.IsWait() {
		return next.Machine()
	}
	return -1
}

func operationOf(s *sim.State, w *sim.Waiting) models.Operation {
	job := s.Job(w.Job())
	return job.Operations[w.Operation()-job.First]
}

// NextOperation returns the operation that follows w in its job, if there is one.
func NextOperation(s *sim.State, w *sim.Waiting) (models.Operation, bool) {
	job := s.Job(w.Job())
	if step := w.Operation() - job.First + 1; step < len(job.Operations) {
		return job.Operations[step], true
	}
	return models.Operation{}, false
}

// OperationDue shares a job's allowance among its operations in proportion to their times. It is in open time.
func OperationDue(s *sim.State, w *sim.Waiting) float64 {
	job := s.Job(w.Job())
	if w.Left() == w.Time() {
		return float64(w.OpenDue())
	}
	done := float64(job.Work - w.Left() + w.Time())
	release := s.OpenTime(w.Machine(), job.Release)
	return float64(release) + math.Round(float64(w.OpenDue()-release)*done/float64(job.Work))
}
