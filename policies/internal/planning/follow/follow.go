// Package follow executes a plan by its sequences, or by its order as priorities.
package follow

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// Follower is a controller that keeps to each unit's sequence, whatever happens.
type Follower struct {
	// sequences are what is left of them, by the floor's operation numbers.
	sequences [][]int
	notBefore []models.Time
}

// New returns a follower of a plan's sequences. If the plan has times, they say by operation
// when each may start at the earliest.
func New(plan *sim.Plan) *Follower {
	f := &Follower{}
	f.Reset(plan.Sequences, plan.Times)
	return f
}

// Reset gives the follower other sequences, which it does not change.
func (f *Follower) Reset(sequences [][]int, notBefore []models.Time) {
	f.sequences, f.notBefore = append(f.sequences[:0], sequences...), notBefore
}

// Left returns the operations that each unit has yet to start.
func (f *Follower) Left() [][]int { return f.sequences }

// Routing implements [sim.Routed]. An operation waits at all its machines, for the unit whose sequence has it.
func (*Follower) Routing() sim.Routing { return sim.FirstFree }

// Release implements [sim.Releaser]. Only a late release can hold back a wait with which a job begins.
func (f *Follower) Release(s *sim.State, index int) models.Time {
	if len(f.notBefore) == 0 {
		return 0
	}
	if job := s.Job(index); len(job.Operations) > 0 && job.Operations[0].IsWait() {
		return f.notBefore[job.First]
	}
	return 0
}

// Choose implements [sim.Controller].
func (f *Follower) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	return dispatch.StartOrWait(f.Take(s, unit, queue))
}

// Take returns the position of a unit's next operation, which it must start, or -1 and how long it waits at most.
func (f *Follower) Take(s *sim.State, unit int, queue []sim.Waiting) (position int, until models.Time) {
	sequence := f.sequences[unit]
	if len(sequence) == 0 {
		return -1, models.Never
	}
	position = dispatch.Position(queue, sequence[0])
	switch {
	case position < 0:
		return -1, models.Never
	case len(f.notBefore) > 0 && f.notBefore[sequence[0]] > s.Now():
		return -1, f.notBefore[sequence[0]]
	}
	f.sequences[unit] = sequence[1:]
	return position, models.Never
}

// Static is embedded by policies that follow their plan's sequences.
type Static struct{}

// Controller implements [sim.Policy].
func (Static) Controller(_ *sim.Problem, plan *sim.Plan) sim.Controller { return New(plan) }
