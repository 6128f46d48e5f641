package runner

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/study"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// Trace records one replication, counted from 1, exactly as a run would simulate it. Point,
// instance and policy are positions in the study.
func Trace(ctx context.Context, s *study.Study, point, instance, policy, replication int, session *results.Session) (*results.Trace, error) {
	c := &Cell{Point: &s.Points[point], Instance: s.Points[point].Instances[instance], Policy: &s.Points[point].Policies[policy]}
	problem, _ := c.Point.Problem(c.Instance)
	c.plans, c.random = c.Point.PlansOf(c.Policy), problem.IsRandom()
	c.planNumber = (replication - 1) % c.plans
	session.Tell("planning", 0, 0)
	plan, err := planner{}.final(ctx, c)
	if err != nil {
		return nil, err
	}
	session.Tell("simulating", 0, 0)
	schedule, cost, err := record(ctx, c, &plan.Plan, replication)
	if err != nil {
		return nil, err
	}
	return describe(&s.Manifest, point, policy, c, replication, schedule, cost), nil
}

// record simulates a replication, and returns its schedule and its objective.
func record(ctx context.Context, c *Cell, plan *sim.Plan, replication int) (*models.Schedule, float64, error) {
	problem, floor := c.floor(true)
	if err := c.run(ctx, problem, floor, plan, replication-1); err != nil {
		return nil, 0, err
	}
	return floor.Schedule(), floor.Value(problem.Objective), nil
}

func describe(m *results.Manifest, point, policy int, c *Cell, replication int, schedule *models.Schedule, cost float64) *results.Trace {
	trace := describeSchedule(c.Instance.Shop, schedule)
	trace.Policy, trace.Replication, trace.Levels = m.Policies[policy], replication, m.Describe(&m.Points[point])
	if !math.IsNaN(cost) {
		trace.Objective, trace.Cost = c.Point.Objective.String(), cost
	}
	return trace
}

func describeSchedule(shop *models.Shop, schedule *models.Schedule) *results.Trace {
	trace := &results.Trace{Instance: shop.Name, Calendar: shop.Calendar, Jobs: make([]results.TraceJob, len(schedule.Due))}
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
		trace.Jobs[e.Job].Finish = e.End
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
