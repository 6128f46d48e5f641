package wu

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/fact"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// IATC is iterated ATC, the static rival of section 4.1. The paper only cites it, so this is a
// reconstruction: after each run, each operation's expected wait moves a step toward the wait just
// seen. The best schedule is executed by its sequences.
type IATC struct {
	follow.Static
	K          float64
	Iterations int // for each step size and starting lead time
}

// A series is the runs of one step size and start. An automatic one has the paper's iterations, or
// as many as simulate so many operations.
const mostIterations, operationsPerSeries = 1000, 1e6

var (
	stepSizes = []float64{0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9}
	// starts give the expected wait as a multiple of an operation's time, and a share of K. The
	// first is plain ATC. Once waits are learned, a shorter look-ahead lets them count for more.
	starts = []struct{ wait, lookAhead float64 }{{2, 1}, {1, 1.0 / 3}, {3, 1.0 / 9}}
)

// Plan implements [sim.Planner].
func (p *IATC) Plan(ctx context.Context, problem *sim.Problem, _ sim.Seed) (*sim.Plan, error) {
	iterations := p.Iterations
	if iterations == budget.Auto {
		iterations = budget.Affordable(problem, operationsPerSeries, mostIterations)
	}
	g, floor := schedule.GraphOf(problem), trial.New(problem, true)
	wait, lead := make([]float64, len(g.Ops)), make([]float64, problem.Shop.Operations())
	plan := &sim.Plan{Cost: math.Inf(1), Costed: true}
	for _, start := range starts {
		rule := dispatch.ATCWithLeadTimes(p.K*start.lookAhead, lead)
		for _, step := range stepSizes {
			for op := range wait {
				wait[op] = start.wait * float64(g.Ops[op].Time)
			}
			sumLeadTimes(g, wait, lead)
			for i := 0; i < iterations && floor.Err() == nil && (floor.Trials == 0 || ctx.Err() == nil); i++ {
				if cost := floor.Planned(rule); cost < plan.Cost {
					plan.Cost, plan.Sequences = cost, adapt.Sequences(g, floor.Floor)
				}
				if g.Detailed() {
					learnLeadTimes(lead, step, floor.Floor)
					continue
				}
				learnWaits(wait, step, floor.Schedule())
				sumLeadTimes(g, wait, lead)
			}
		}
	}
	plan.Facts = []sim.Fact{fact.Count("schedules", floor.Trials)}
	return plan, floor.Err()
}

// sumLeadTimes sets each operation's lead time to the waits and times of the rest of its job. Lead
// times go by the floor's numbers.
func sumLeadTimes(g *schedule.Graph, wait, lead []float64) {
	for op := len(g.Ops) - 1; op >= 0; op-- {
		if next := g.After(op); next != schedule.None {
			lead[g.Ops[op].Number] = wait[next] + float64(g.Ops[next].Time) + lead[g.Ops[next].Number]
		}
	}
}

// learnWaits moves each operation's expected wait a step toward its wait in a schedule.
func learnWaits(wait []float64, step float64, schedule *models.Schedule) {
	for _, e := range schedule.Operations {
		wait[e.Operation] += step * (float64(e.Start-e.Ready) - wait[e.Operation])
	}
}

// learnLeadTimes moves each lead time a step toward what the rest of its job took in a floor's last
// run, in the open time of the operation's own machine. For chains on fixed machines that never
// close, this comes to the same as learning the waits.
func learnLeadTimes(lead []float64, step float64, floor *sim.Floor) {
	for _, e := range floor.Schedule().Operations {
		hours := floor.State().Hours(e.Machine)
		seen := hours.OpenTime(floor.State().Job(e.Job).Finish) - hours.OpenTime(e.End)
		lead[e.Operation] += step * (float64(seen) - lead[e.Operation])
	}
}
