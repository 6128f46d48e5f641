package bollapragada

import (
	"cmp"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// setting is a problem as the planners see it.
type setting struct {
	real      *sim.Problem
	durations *duration.Model
	// These three have expected durations for times, and no disturbances.
	expected *sim.Problem
	graph    *schedule.Graph
	floor    *trial.Floor
	// guide is the graph on which jobs are planned one by one. Only [setting.simplify] makes it differ.
	guide *schedule.Graph
}

func newSetting(problem *sim.Problem) *setting {
	s := &setting{real: problem, durations: duration.New(problem)}
	expected := s.durations.Expected()
	s.expected, s.graph, s.floor = expected, schedule.GraphOf(expected), trial.New(expected, true)
	s.guide = s.graph
	return s
}

// simplify gives the guide separate jobs, and times that include the mean setups of a run of R&M.
func (s *setting) simplify() error {
	if !s.graph.HasSetups() && !s.graph.HasAssemblies() {
		return nil
	}
	pilot, err := adapt.NewPilot(s.expected, firstRule)
	s.guide = schedule.GraphOf(s.expected)
	s.guide.Retime(func(_ int, step models.Operation) models.Time { return step.Time() + pilot.Setup(step) })
	adapt.Separate(s.guide)
	return err
}

// firstRule is R&M, which makes a schedule where one is needed to start from.
var firstRule = dispatch.ATC(2, 0)

// dispatched returns the schedule that a controller makes on expected durations, and its cost.
func (s *setting) dispatched(controller sim.Controller) (*schedule.Schedule, float64, error) {
	cost := s.floor.Try(controller, sim.Future{})
	if err := cmp.Or(s.floor.Err(), s.floor.Unfinished()); err != nil {
		return nil, cost, err
	}
	return s.graph.Recorded(s.floor.Floor), cost, nil
}
