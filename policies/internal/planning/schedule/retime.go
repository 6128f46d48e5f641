package schedule

import "github.com/shopsim/shopsim/models"

// Retime replaces the time of each option, as with one that allows for failures. time is given the
// operation and its planned step with that option chosen. Waits are asked for too.
func (g *Graph) Retime(time func(op int, step models.Operation) models.Time) {
	for op := range g.Ops {
		if g.Ops[op].Number == None {
			continue
		}
		options := g.Options(op)
		for i := range options {
			g.setOptionTime(&options[i], time(op, g.steps[op].On(i)))
		}
		g.takeShortest(op)
	}
	for _, job := range g.Jobs {
		g.sumTails(job)
	}
}

func (g *Graph) setOptionTime(option *Option, time models.Time) {
	if time > option.Time && option.Machine != None {
		g.Machines[option.Machine].Restart = false // it might fit no shift
	}
	option.Time = time
}

// EndStepsAs makes the steps in progress of a detailed graph end as they did in a run of a static shop.
func (g *Graph) EndStepsAs(run *models.Schedule) {
	for _, executions := range [][]models.Execution{run.Operations, run.Waits} {
		for _, e := range executions {
			// A run records the steps in progress first.
			j := g.jobAt(e.Job)
			if j == None || g.underWay[j] != e.Operation {
				break
			}
			g.Jobs[j].Ready = e.End
			if e.Unit >= 0 {
				g.Free[e.Unit] = e.End
			}
		}
	}
}
