package given

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/sim"
)

// Mode is how closely a schedule is followed. In all of them an operation stays on its machine.
type Mode int

const (
	// Sequence keeps to each unit's order, and starts each operation as soon as it can.
	Sequence Mode = iota
	// StartTimes also starts nothing early.
	StartTimes
	// Priority has a free unit start the waiting operation that was planned first.
	Priority
)

// Modes are the names of the modes, in order.
var Modes = []string{"sequence", "start_times", "priority"}

// A plan's Sequences are each unit's list of operations, and then two more lists. The first says, by unit, whose list it
// works from: a machine whose units were not named has one list for all. The second has each operation's machine.
// Values has each operation's rank, and Times its start if that binds.
const listOfUnit, machineOfOperation = 0, 1

// Follow returns a controller for one run of a plan that [Compile] made for the same mode.
func Follow(problem *sim.Problem, plan *sim.Plan, mode Mode) sim.Controller {
	units := problem.Shop.Units()
	if mode == Priority {
		return &prioritizer{ranks: plan.Values, machines: plan.Sequences[units+machineOfOperation]}
	}
	return &sequencer{follow.New(&sim.Plan{Sequences: plan.Sequences[:units], Times: plan.Times}), plan.Sequences[units+listOfUnit]}
}

type sequencer struct {
	*follow.Follower
	listOf []int
}

func (c *sequencer) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	return c.Follower.Choose(s, c.listOf[unit], queue)
}

type prioritizer struct {
	ranks    []float64
	machines []int
}

func (c *prioritizer) Route(s *sim.State, index int, op models.Operation) int {
	job := s.Job(index)
	return op.OptionOn(c.machines[job.First+job.Step])
}

func (c *prioritizer) Choose(_ *sim.State, _ int, queue []sim.Waiting) sim.Decision {
	return sim.Start(follow.First(queue, c.ranks, func(*sim.Waiting) bool { return true }))
}
