package sim

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// holding books the inventory that each step adds as it begins.
type holding struct {
	state *State
	costs bool // some operation has a holding cost
}

// inventory is a job's part of [models.Delivery].
type inventory struct{ Holding, FirstHolding, Deferred float64 }

func newHolding(f *Floor) *holding {
	return &holding{&f.state, slices.ContainsFunc(f.initial.ops, func(op models.Operation) bool { return op.Holding() != 0 })}
}

func (h *holding) begin(p *points) {
	if h.costs {
		p.taken.add(h)
	}
}

func (h *holding) taken(_ *clock, w *Waiting) { h.state.addHolding(&h.state.jobs[w.job]) }

func (s *State) addHolding(j *job) {
	holding := s.ops[j.op].Holding()
	if j.op == j.first {
		j.FirstHolding = holding
	}
	j.Holding += holding
	j.Deferred += holding * float64(s.now-j.Start)
}
