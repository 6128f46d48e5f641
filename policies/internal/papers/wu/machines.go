package wu

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// fixedMachines has each operation's machine, by the floor's number. It is nil in a shop without
// alternatives. Its type is that of a plan's Times, which keep it.
type fixedMachines []models.Time

// fixMachines takes the machines from a run of ATC.
func (p *PFSL) fixMachines(problem *sim.Problem) (machines fixedMachines, err error) {
	if problem.Shop.Features()&models.Alternatives == 0 {
		return nil, nil
	}
	pilot, err := adapt.NewPilot(problem, p.Rule)
	if err != nil {
		return nil, err
	}
	for _, machine := range pilot.Machines {
		machines = append(machines, models.Time(machine))
	}
	return machines, nil
}

func (f fixedMachines) optionOf(g *schedule.Graph, op int) schedule.Option {
	if options := g.Options(op); len(options) == 1 {
		return options[0]
	}
	return *g.OptionOn(op, int(f[g.Ops[op].Number]))
}

// Route implements [sim.Router].
func (f fixedMachines) Route(s *sim.State, index int, op models.Operation) int {
	job := s.Job(index)
	return max(0, op.OptionOn(int(f[job.First+job.Step])))
}
