package formula

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// variable fills in a quantity for each candidate, in the user's units.
type variable struct {
	fill           func(c dispatch.Choice, queue []sim.Waiting, out []float64)
	live, dueDates bool
}

// meanTimeAlias stands for p̄, which Go's parser does not take for a name, in as many bytes.
const meanTimeAlias = "p__"

const tick = float64(models.TimeUnit)

func each(value func(s *sim.State, w *sim.Waiting) float64) func(dispatch.Choice, []sim.Waiting, []float64) {
	return func(c dispatch.Choice, queue []sim.Waiting, out []float64) {
		for i := range queue {
			out[i] = value(c.State, &queue[i])
		}
	}
}

func shared(value func(c dispatch.Choice) float64) *variable {
	return &variable{live: true, fill: func(c dispatch.Choice, _ []sim.Waiting, out []float64) {
		x := value(c)
		for i := range out {
			out[i] = x
		}
	}}
}

// next is a quantity of the job's next operation, which is 0 at its last. A live one is of that
// operation's machine, and 0 for a wait.
func next(live bool, value func(s *sim.State, op models.Operation) float64) *variable {
	return &variable{live: live, fill: each(func(s *sim.State, w *sim.Waiting) float64 {
		if op, ok := dispatch.NextOperation(s, w); ok && (!live || !op.IsWait()) {
			return value(s, op)
		}
		return 0
	})}
}

var keyVariable = variable{fill: func(_ dispatch.Choice, queue []sim.Waiting, out []float64) {
	for i := range queue {
		out[i] = queue[i].Key()
	}
}}

// The four that nearly every formula reads have loops of their own, to spare a call for each candidate.
var variables = map[string]*variable{
	"p": {fill: func(_ dispatch.Choice, queue []sim.Waiting, out []float64) {
		for i := range queue {
			out[i] = queue[i].Time().Float()
		}
	}},
	"R": {fill: func(_ dispatch.Choice, queue []sim.Waiting, out []float64) {
		for i := range queue {
			out[i] = queue[i].Left().Float()
		}
	}},
	"d": {dueDates: true, fill: func(_ dispatch.Choice, queue []sim.Waiting, out []float64) {
		for i := range queue {
			out[i] = queue[i].OpenDue().Float()
		}
	}},
	"w": {fill: func(_ dispatch.Choice, queue []sim.Waiting, out []float64) {
		for i := range queue {
			out[i] = queue[i].Weight()
		}
	}},
	"P": {fill: each(func(s *sim.State, w *sim.Waiting) float64 { return s.Job(w.Job()).Work.Float() })},
	"r": {fill: each(func(s *sim.State, w *sim.Waiting) float64 {
		return s.OpenTime(w.Machine(), s.Job(w.Job()).Release).Float()
	})},
	"h": {fill: each(func(s *sim.State, w *sim.Waiting) float64 {
		return dispatch.HoldingThrough(s.Job(w.Job()), w.Operation())
	})},
	"joined": {fill: each(func(s *sim.State, w *sim.Waiting) float64 { return s.OpenTime(w.Machine(), w.Ready()).Float() })},
	"odd":    {dueDates: true, fill: each(func(s *sim.State, w *sim.Waiting) float64 { return dispatch.OperationDue(s, w) / tick })},
	"steps": {fill: each(func(s *sim.State, w *sim.Waiting) float64 {
		job := s.Job(w.Job())
		return float64(job.First + len(job.Operations) - w.Operation())
	})},

	"s": {live: true, fill: func(c dispatch.Choice, queue []sim.Waiting, out []float64) {
		for i := range queue {
			out[i] = c.Setup(&queue[i]) / tick
		}
	}},

	"t":          shared(func(c dispatch.Choice) float64 { return c.Now().Float() }),
	"pbar":       shared(func(c dispatch.Choice) float64 { return c.MeanTime() / tick }),
	"queue":      shared(func(c dispatch.Choice) float64 { return float64(len(c.State.Queue(c.Machine))) }),
	"queue_work": shared(func(c dispatch.Choice) float64 { return c.State.QueueWork(c.Machine).Float() }),

	"next_p":     next(false, func(_ *sim.State, op models.Operation) float64 { return op.Time().Float() }),
	"next_queue": next(true, func(s *sim.State, op models.Operation) float64 { return float64(len(s.Queue(op.Machine()))) }),
	"next_work":  next(true, func(s *sim.State, op models.Operation) float64 { return s.QueueWork(op.Machine()).Float() }),
}
