package sim_test

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// makespanRecorder notes the makespan so far at the start and at the end.
type makespanRecorder struct {
	choose
	seen []float64
}

func (r *makespanRecorder) Begin(s *sim.State) { r.seen = append(r.seen, s.Value(models.Makespan)) }

func (r *makespanRecorder) End(s *sim.State) { r.Begin(s) }

func TestALifecycleHearsTheEndOnlyOfARunThatSucceeds(t *testing.T) {
	for decision, want := range map[sim.Decision][]float64{sim.Start(0): {0, 3}, sim.Start(1): {0}} {
		recorder := &makespanRecorder{choose: func(*sim.State, int, []sim.Waiting) sim.Decision { return decision }}
		err := sim.NewFloor(problemOf([]int{1}, job(1, 1, 0, 2)), sim.Options{}).Run(t.Context(), recorder, sim.Future{})
		if !slices.Equal(recorder.seen, want) {
			t.Errorf("it saw %v, want %v; the run gave %v", recorder.seen, want, err)
		}
	}
}
