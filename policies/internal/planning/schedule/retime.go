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
			before := options[i].Time
			options[i].Time = time(op, g.steps[op].On(i))
			if options[i].Time > before && options[i].Machine != None {
				g.Machines[options[i].Machine].Restart = false // it might fit no shift
			}
		}
		g.takeShortest(op)
	}
	for _, job := range g.Jobs {
		g.sumTails(job)
	}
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
