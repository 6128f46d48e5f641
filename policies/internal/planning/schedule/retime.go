package schedule

import "github.com/shopsim/shopsim/models"

// SetJobs makes the graph a version of another of the same problem, with times of its own. It is
// valid until that one is loaded again, and must not be loaded itself.
func (g *Graph) SetJobs(from *Graph) {
	g.Ops, g.Jobs, g.options = append(g.Ops[:0], from.Ops...), append(g.Jobs[:0], from.Jobs...), append(g.options[:0], from.options...)
	g.routes, g.whole = from.routes, from.whole
	copy(g.Machines, from.Machines)
	copy(g.Free, from.Free)
	copy(g.Family, from.Family)
}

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

// SetTime replaces the time of an operation with one option. It leaves the tails as they are.
func (g *Graph) SetTime(op int, time models.Time) {
	g.setOptionTime(&g.Options(op)[0], time)
	g.Ops[op].Time = time
}

func (g *Graph) setOptionTime(option *Option, time models.Time) {
	if time > option.Time && option.Machine != None {
		g.Machines[option.Machine].Restart = false // it might fit no shift
	}
	option.Time = time
}

// Occupy makes a unit free only after some work from a time on.
func (g *Graph) Occupy(unit int, from, work models.Time) {
	g.Free[unit] = from + work
	if g.tables != nil {
		g.Free[unit] = g.tables[unit].Stops.Finish(from, work, false)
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
