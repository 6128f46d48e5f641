// Package dispatch has the dispatching rules, and the controller that applies one, within the
// limits that a plan may set.
//
// A short queue is scanned. A long one gets a queueIndex, which keeps a tournament for each class of
// operations. A rule whose index moves with time describes that in a motion.
package dispatch

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Rule gives each waiting operation an index. The smallest starts.
type Rule struct {
	// Fixed, if set, is computed once as the operation joins the queue, and becomes its Key.
	Fixed func(s *sim.State, w *sim.Waiting) float64
	// Live, if set, is the index at the moment of choice. Without it the Key is the index.
	Live func(c Choice, w *sim.Waiting) float64
	// Batch, if set, returns the indexes of all candidates, in place of Live.
	Batch func(c Choice, candidates []sim.Waiting) []float64
	// Unchanging says that Batch gives an operation the same index for as long as it waits.
	Unchanging bool
	// Bind, if set, makes the rule for one controller of a problem.
	Bind func(*sim.Problem) *Rule
	// scan, if set, picks what Live would pick, without a call for each candidate.
	scan func(c Choice, candidates []sim.Waiting) int
	// remembering, if set, makes a Fixed that is quicker over many operations, and serves one controller.
	remembering func() func(s *sim.State, w *sim.Waiting) float64
	// motion, if set, spares Live the reading of a whole long queue.
	motion *motion
}

// For returns the rule as it applies to a problem.
func (r *Rule) For(problem *sim.Problem) *Rule {
	if r.Bind != nil {
		return r.Bind(problem)
	}
	return r
}

// ranksByKey reports whether an operation's key is its index.
func (r *Rule) ranksByKey() bool { return r.Live == nil && r.Batch == nil }

// Choice is the moment and the unit for which a rule is applied.
type Choice struct {
	State   *sim.State
	Machine int
	Unit    int
}

// ChoiceOf returns that of a unit that chooses now.
func ChoiceOf(s *sim.State, unit int) Choice { return Choice{s, s.MachineOf(unit), unit} }

// Now returns the present instant, in the machine's open time.
func (c Choice) Now() models.Time { return c.State.OpenNow(c.Machine) }

// add keeps rounded seconds from deciding a tie.
func (c Choice) add(a, b models.Time) models.Time { return c.State.Problem().Shop.Seconds.Add(a, b) }

// MeanTime returns the mean planned time in the machine's queue, in ticks.
func (c Choice) MeanTime() float64 {
	return float64(c.State.QueueWork(c.Machine)) / float64(len(c.State.Queue(c.Machine)))
}

// Key implements [sim.Keyer].
func (r *Rule) Key(s *sim.State, w *sim.Waiting) float64 {
	if r.Fixed == nil {
		return 0
	}
	return r.Fixed(s, w)
}

// Choose implements [sim.Controller], for non-delay dispatching.
func (r *Rule) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if len(queue) == 1 {
		return sim.Start(0)
	}
	return sim.Start(r.Pick(ChoiceOf(s, unit), queue))
}

// Index returns an operation's index.
func (r *Rule) Index(c Choice, w *sim.Waiting) float64 {
	switch {
	case r.Batch != nil:
		return r.Batch(c, []sim.Waiting{*w})[0]
	case r.Live == nil:
		return w.Key()
	}
	return r.Live(c, w)
}

// Pick returns the position of the candidate with the smallest index.
func (r *Rule) Pick(c Choice, candidates []sim.Waiting) int {
	if len(candidates) == 1 {
		return 0
	}
	if r.scan != nil {
		return r.scan(c, candidates)
	}
	best := nobody
	switch {
	case r.Batch != nil:
		for i, index := range r.Batch(c, candidates) {
			best = best.or(leaderOf(index, candidates[i].Rank(), i))
		}
	case r.Live == nil:
		for i := range candidates {
			best = best.or(leaderOf(candidates[i].Key(), candidates[i].Rank(), i))
		}
	default:
		for i := range candidates {
			best = best.or(leaderOf(r.Live(c, &candidates[i]), candidates[i].Rank(), i))
		}
	}
	return best.position()
}

// Ratio is a / b where 0 / 0 is 0, so that no index is NaN.
func Ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}
