package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Indexes are in ticks, where whole and decimal times are exact, so that ties are true ties.
// Instants are in the open time of the machine that chooses.

func fixed(index func(s *sim.State, w *sim.Waiting) float64) *Rule { return &Rule{Fixed: index} }

func live(index func(c Choice, w *sim.Waiting) float64) *Rule { return &Rule{Live: index} }

// The rules without parameters.
var (
	FIFO = fixed(func(s *sim.State, w *sim.Waiting) float64 { return float64(s.OpenTime(w.Machine(), w.Ready())) })
	SPT  = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(w.Time()) })
	LPT  = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(-w.Time()) })
	WSPT = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return Ratio(float64(w.Time()), w.Weight()) })
	EDD  = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(w.OpenDue()) })
	MWKR = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(-w.Left()) })
	LWKR = fixed(func(_ *sim.State, w *sim.Waiting) float64 { return float64(w.Left()) })
	ODD  = fixed(OperationDue)

	Random = &Rule{Live: func(c Choice, _ *sim.Waiting) float64 { return c.State.Rand().Float64() }, scan: pickAtRandom}
	Slack  = live(slack)
	SRPT   = live(func(c Choice, w *sim.Waiting) float64 { return Ratio(slack(c, w), float64(w.Left())) })
	CR     = live(func(c Choice, w *sim.Waiting) float64 {
		return Ratio(float64(c.add(w.OpenDue(), -c.Now())), float64(w.Left()))
	})
	MDD    = live(func(c Choice, w *sim.Waiting) float64 { return float64(max(w.OpenDue(), c.add(c.Now(), w.Left()))) })
	PTWINQ = live(func(c Choice, w *sim.Waiting) float64 {
		work := w.Time()
		if next, ok := NextOperation(c.State, w); ok && !next.IsWait() {
			work += c.State.QueueWork(next.Machine())
		}
		return float64(work)
	})

	MOD  = ModifiedDue(OperationDue)
	WMOD = &Rule{Fixed: OperationDue, Live: func(c Choice, w *sim.Waiting) float64 {
		return Ratio(max(float64(w.Time()), w.Key()-float64(c.Now())), w.Weight())
	}}
)

// pickAtRandom does not depend on the order of the candidates.
func pickAtRandom(c Choice, candidates []sim.Waiting) int {
	best, draws := nobody, sim.Seed(c.State.Rand().Uint64())
	for i := range candidates {
		best = best.against(draws.At(candidates[i].Rank()).Uniform(), candidates[i].Rank(), i)
	}
	return best.position()
}

func slack(c Choice, w *sim.Waiting) float64 {
	return float64(c.add(c.add(w.OpenDue(), -c.Now()), -w.Left()))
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

// ModifiedDue is the MOD rule (Baker and Kanet 1983) over any operation due dates, in ticks.
func ModifiedDue(due func(s *sim.State, w *sim.Waiting) float64) *Rule {
	index := func(now models.Time, w *sim.Waiting) float64 { return max(float64(now+w.Time()), w.Key()) }
	return &Rule{
		Fixed: due,
		Live:  func(c Choice, w *sim.Waiting) float64 { return index(c.Now(), w) },
		scan: func(c Choice, candidates []sim.Waiting) int {
			best, now := nobody, c.Now()
			for i := range candidates {
				best = best.against(index(now, &candidates[i]), candidates[i].Rank(), i)
			}
			return best.position()
		},
	}
}

// WCOVERT is the weighted cost-over-time rule (Vepsalainen and Morton 1987).
func WCOVERT(k, b float64) *Rule {
	return live(func(c Choice, w *sim.Waiting) float64 {
		urgency := max(0, 1-Ratio(max(0, slack(c, w)), k*b*float64(w.Left())))
		return -Ratio(w.Weight()*urgency, float64(w.Time()))
	})
}

// ATC is the apparent tardiness cost rule (Vepsalainen and Morton 1987), which expects each
// later operation to wait b times its own length.
func ATC(k, b float64) *Rule {
	return &Rule{
		Fixed: logTimePerWeight,
		Live: func(c Choice, w *sim.Waiting) float64 {
			return atcIndex(w, c.Now(), (1+b)*float64(w.Left()-w.Time()), atcScale(c, k))
		},
		scan: func(c Choice, candidates []sim.Waiting) int {
			best, now, scale, stretch := nobody, c.Now(), atcScale(c, k), 1+b
			for i := range candidates {
				w := &candidates[i]
				best = best.against(atcIndex(w, now, stretch*float64(w.Left()-w.Time()), scale), w.Rank(), i)
			}
			return best.position()
		},
	}
}

// ATCWithLeadTimes is ATC where lead gives, by operation, the ticks that the rest of its job is
// expected to take. The caller may change them between runs.
func ATCWithLeadTimes(k float64, lead []float64) *Rule {
	return &Rule{Fixed: logTimePerWeight, Live: func(c Choice, w *sim.Waiting) float64 {
		return atcIndex(w, c.Now(), lead[w.Operation()], atcScale(c, k))
	}}
}

// The index is in logarithms, so that distant due dates do not all underflow to a tie.
func logTimePerWeight(_ *sim.State, w *sim.Waiting) float64 {
	return Log(Ratio(float64(w.Time()), w.Weight()) * (1 / float64(models.TimeUnit)))
}

// atcScale is 1 / (k x mean time). Where all times are zero, slack has no say.
func atcScale(c Choice, k float64) float64 {
	work := c.State.QueueWork(c.Machine)
	if work == 0 {
		return 0
	}
	return float64(len(c.State.Queue(c.Machine))) / (k * float64(work))
}

func atcIndex(w *sim.Waiting, now models.Time, lead, scale float64) float64 {
	slack := float64(w.OpenDue()-now-w.Time()) - lead
	// This is max(0, slack), without the cost of the built-in's care for NaN.
	return w.Key() + (slack+math.Abs(slack))*0.5*scale
}
