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
func Trace(
	ctx context.Context, s *study.Study, point, instance, policy, replication int, session *results.Session,
) (*results.Trace, error) {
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
	run, err := record(ctx, c, &plan.Plan, replication)
	if err != nil {
		return nil, err
	}
	if err := checkClosedRows(c.Instance.Shop, run.End); err != nil {
		return nil, err
	}
	trace := describe(&s.Manifest, point, policy, c, replication, run)
	trace.Run = &s.Manifest
	addClosedTime(trace, c.Instance.Shop, run.End, math.MaxInt)
	return trace, nil
}

// recording is a replication as it ran.
type recording struct {
	Schedule models.Schedule
	End      models.Time
	Cost     float64
}

// record simulates a replication.
func record(ctx context.Context, c *Cell, plan *sim.Plan, replication int) (*recording, error) {
	problem, floor := c.floor(true)
	if err := c.run(ctx, problem, floor, plan, replication-1); err != nil {
		return nil, err
	}
	return &recording{*floor.Schedule(), floor.State().Now(), floor.Value(problem.Objective)}, nil
}

// describe returns a trace that lacks only its closed time.
func describe(m *results.Manifest, point, policy int, c *Cell, replication int, run *recording) *results.Trace {
	trace := describeRun(c.Instance.Shop, run)
	trace.Policy, trace.Replication, trace.Levels = m.Policies[policy], replication, m.Describe(&m.Points[point])
	if !math.IsNaN(run.Cost) {
		trace.Objective, trace.Cost = c.Point.Objective.String(), run.Cost
	}
	return trace
}

func describeRun(shop *models.Shop, run *recording) *results.Trace {
	schedule := &run.Schedule
	trace := &results.Trace{Instance: shop.Name, Calendar: shop.Calendar, End: run.End, Jobs: make([]results.TraceJob, len(schedule.Due))}
	for _, machine := range shop.Machines {
		for u := range machine.Units {
			trace.Units = append(trace.Units, results.TraceUnit{Machine: machine.Name, Number: u + 1, Of: machine.Units})
		}
	}
	for j, due := range schedule.Due {
		job, listed := &trace.Jobs[j], shop.Arrivals == nil
		if job.Name = models.JobName(j); listed {
			job.Name = shop.Jobs[j].Name
		}
		if component := listed && shop.Jobs[j].Component; due != models.NoDue && !component {
			job.Due = &due
		}
	}
	trace.Operations = describeSteps(shop, schedule.Operations, trace.Jobs)
	trace.Waits = describeSteps(shop, schedule.Waits, trace.Jobs)
	for _, d := range schedule.Downtimes {
		trace.Outages = append(trace.Outages, results.TraceOutage(d))
	}
	return trace
}

// describeSteps returns the steps that ended, and moves their jobs' finishes.
func describeSteps(shop *models.Shop, executions []models.Execution, jobs []results.TraceJob) (steps []results.TraceOperation) {
	for _, e := range executions {
		if e.End == models.Never {
			continue // a dynamic run ends with unmeasured jobs under way
		}
		jobs[e.Job].Finish = max(jobs[e.Job].Finish, e.End)
		step := results.TraceOperation{
			Job: e.Job, Step: e.Step + 1, Unit: e.Unit, Planned: e.Planned, Actual: e.Actual, Lost: e.Lost,
			Ready: e.Ready, Start: e.Start, End: e.End, Setup: e.Setup,
		}
		if shop.Arrivals == nil {
			job := &shop.Jobs[e.Job]
			step.Step += job.StepsDone
			step.Unattended = e.Unit >= 0 && job.Operations[e.Step].AtClose() != models.Pause
			if job.Running && e.Step == 0 {
				step.Worked = job.Worked
			}
		}
		steps = append(steps, step)
	}
	return steps
}
