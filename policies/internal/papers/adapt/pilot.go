package adapt

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/sim"
)

// Pilot is one run of a rule with the default routing, in which all goes as planned. A method
// takes from it what its paper does not decide. The zero value expects no setups.
type Pilot struct {
	// Machines has each operation's machine, by the floor's number.
	Machines []int
	// End is when the last job ended.
	End models.Time
	// setups has, by machine, the mean setup of the operations with a family.
	setups []models.Time
}

// NewPilot runs a rule on a static shop.
func NewPilot(problem *sim.Problem, rule sim.Controller) (*Pilot, error) {
	floor, shop := trial.New(problem, true), problem.Shop
	floor.Planned(rule)
	p := &Pilot{Machines: make([]int, shop.Operations()), End: floor.State().Now(), setups: make([]models.Time, len(shop.Machines))}
	counts := make([]models.Time, len(shop.Machines))
	for _, e := range floor.Schedule().Operations {
		p.Machines[e.Operation] = e.Machine
		job := &shop.Jobs[e.Job]
		if job.Operations[e.Step].Family() != models.NoFamily && (e.Step > 0 || !job.Running) {
			p.setups[e.Machine] += e.Setup
			counts[e.Machine]++
		}
	}
	for m, count := range counts {
		p.setups[m] /= max(1, count)
	}
	return p, floor.Err()
}

// Setup returns the setup that a step is expected to need on its machine.
func (p *Pilot) Setup(step models.Operation) models.Time {
	if p.setups == nil || step.IsWait() || step.Family() == models.NoFamily {
		return 0
	}
	return p.setups[step.Machine()]
}

// Sequences returns the order on each unit in a floor's last run, for a follower. Work in progress
// is left out.
func Sequences(g *schedule.Graph, floor *sim.Floor) [][]int {
	return g.Plan(g.Recorded(floor)).Sequences
}

// Step returns what an operation of a static shop's graph is in the shop, with the option on a
// machine chosen. For a wait the machine is None.
func Step(shop *models.Shop, g *schedule.Graph, op, machine int) models.Operation {
	if g.Ops[op].Number == schedule.None {
		return models.NewWait(models.Option{}, 0)
	}
	job := g.Jobs[g.Ops[op].Job]
	steps := shop.Jobs[job.Index].Operations
	step := steps[len(steps)-(job.End-op)]
	return step.On(max(0, step.OptionOn(machine))) // a wait has its one option on no machine
}
