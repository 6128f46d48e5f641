package kutanoglu

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// ranking holds each operation's start and then its end in a Lagrangean schedule, in periods.
type ranking []models.Time

func newRanking(operations int) ranking { return make(ranking, 2*operations) }

func (r ranking) start(op int) models.Time { return r[2*op] }

func (r ranking) end(op int) models.Time { return r[2*op+1] }

func (r ranking) set(op, start, end int) { r[2*op], r[2*op+1] = models.Time(start), models.Time(end) }

// from returns the part that begins with an operation.
func (r ranking) from(op int) ranking { return r[2*op:] }

// controller dispatches by a ranking. It binds only between operations that are candidates
// together (section 3.3), and is no precedence constraint.
func (l *Lagrange) controller(r ranking) sim.Controller {
	if !l.RankByATC {
		// The earliest start also honors every fully ranked pair.
		weak := &dispatch.Rule{Fixed: func(_ *sim.State, w *sim.Waiting) float64 { return float64(r.start(w.Operation())) }}
		return dispatch.New(weak, l.Active)
	}
	return &dispatch.Controller{Rule: l.ATC, Active: l.Active, Narrow: func(_ *sim.State, candidates []sim.Waiting) []sim.Waiting {
		firstEnd := models.Never
		for i := range candidates {
			op := candidates[i].Operation()
			firstEnd = min(firstEnd, max(r.start(op)+1, r.end(op)))
		}
		return slices.DeleteFunc(candidates, func(w sim.Waiting) bool { return r.start(w.Operation()) >= firstEnd })
	}}
}
