package hindsight

import (
	"context"
	"errors"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/follow"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// withOutages returns the problem with a replication's breakdowns as announced outages. It is exact,
// as far as it goes, unless failures depend on the schedule; then it has those that the plan would meet.
func withOutages(problem *sim.Problem, floor *trial.Floor, options sim.Options, future sim.Future, plan *sim.Plan) (known *sim.Problem, exact bool) {
	floor.Try(follow.New(plan), future)
	exact = !slices.ContainsFunc(problem.Failures, func(f models.Failures) bool { return f.Occur() && f.BusyClock })
	end, until := floor.State().Now(), models.Never
	if exact {
		// A run that starts late shows the failures after this one's end too.
		floor.Try(dispatch.WithRelease(dispatch.FIFO, func(*sim.State, int) models.Time { return end / 2 }), future)
	}
	if floor.Unfinished() != nil {
		until = 2 * end // such a run goes on failing until the floor gives up
	}
	known = &sim.Problem{Shop: problem.Shop, Objective: problem.Objective, Failures: problem.Failures, Outages: slices.Concat(problem.Outages, options.Unannounced)}
	machines := schedule.NewGraph(problem).Machines
	for _, d := range floor.Schedule().Downtimes {
		if m := floor.State().MachineOf(d.Unit); d.End > d.Start && d.Start < until {
			known.Outages = append(known.Outages, models.Outage{Machine: m, Unit: d.Unit - machines[m].First, Start: d.Start, End: d.End})
		}
	}
	return known, exact
}

// actualGraph returns the graph of a problem whose outages are known, with the actual time of each option.
func actualGraph(ctx context.Context, problem, known *sim.Problem, options sim.Options, future sim.Future) (*schedule.Graph, error) {
	options.Foresight, options.Record = sim.SeesTimes, false
	floor := sim.NewFloor(problem, options)
	if err := floor.Run(ctx, quitter{}, future); err != nil && !errors.Is(err, errSeen) {
		return nil, err
	}
	g := schedule.GraphOf(known)
	machines := slices.Clone(g.Machines)
	g.Retime(func(op int, planned models.Operation) models.Time {
		job := floor.State().Job(g.Jobs[g.Ops[op].Job].Index)
		actual := job.Operations[g.Ops[op].Number-job.First]
		return actual.Option(actual.OptionOn(planned.Machine())).Time
	})
	g.Machines = machines // these times are no estimates, so an interruption still undoes them
	return g, nil
}

// quitter ends a run at its first choice, by when the floor has shown all times.
type quitter struct{}

var errSeen = errors.New("the times are known")

func (quitter) Choose(*sim.State, int, []sim.Waiting) sim.Decision { panic(errSeen) }
