package runner

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/study"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Trace records one replication, counted from 1, exactly as a run would simulate it. Point,
// instance and policy are positions in the study.
func Trace(ctx context.Context, s *study.Study, point, instance, policy, replication int) (*results.Trace, error) {
	return planner{}.trace(ctx, s, point, policy, &Cell{
		Point: &s.Points[point], Instance: s.Points[point].Instances[instance], Policy: &s.Points[point].Policies[policy],
	}, replication)
}

func (p planner) trace(ctx context.Context, s *study.Study, point, policy int, c *Cell, replication int) (*results.Trace, error) {
	plan, err := p.final(ctx, c)
	if err != nil {
		return nil, err
	}
	problem, floor := c.floor(true)
	err = guard(func() error {
		return floor.Run(ctx, c.Policy.Policy.Controller(problem, &plan.Plan), c.future(replication-1))
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, &Failure{c, replication, err}
	}
	trace := describeSchedule(problem.Shop, floor.Schedule())
	trace.Policy, trace.Replication = s.Manifest.Policies[policy], replication
	trace.Levels = s.Manifest.Describe(&s.Manifest.Points[point])
	if cost := floor.Value(problem.Objective); !math.IsNaN(cost) {
		trace.Objective, trace.Cost = problem.Objective.String(), cost
	}
	return trace, nil
}

func describeSchedule(shop *models.Shop, schedule *models.Schedule) *results.Trace {
	trace := &results.Trace{Instance: shop.Name, Jobs: make([]results.TraceJob, len(schedule.Due))}
	for _, machine := range shop.Machines {
		for u := range machine.Units {
			trace.Units = append(trace.Units, results.TraceUnit{Machine: machine.Name, Number: u + 1, Of: machine.Units})
		}
	}
	for j, due := range schedule.Due {
		job := &trace.Jobs[j]
		if job.Name = models.JobName(j); shop.Arrivals == nil {
			job.Name = shop.Jobs[j].Name
		}
		if due != models.NoDue {
			job.Due = &due
		}
	}
	for _, e := range schedule.Operations {
		if e.End == models.Never {
			continue // a dynamic run ends with unmeasured jobs under way
		}
		trace.Operations = append(trace.Operations, results.TraceOperation{
			Job: e.Job, Step: e.Step + 1, Unit: e.Unit, Planned: e.Planned, Actual: e.Actual, Lost: e.Lost,
			Ready: e.Ready, Start: e.Start, End: e.End,
		})
	}
	for _, d := range schedule.Downtimes {
		trace.Outages = append(trace.Outages, results.TraceOutage(d))
	}
	return trace
}
