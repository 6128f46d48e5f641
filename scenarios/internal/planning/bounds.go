package planning

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

func taskOf(problem *sim.Problem, op models.Operation, machine int, setup, time models.Time) models.Task {
	return models.Task{Setup: setup, Time: time, AtClose: op.AtClose(), Restart: problem.FailuresOf(machine).Restart}
}

// addLatestStarts goes backwards through the plan. An order must be done by its due date or, if
// the plan has it late, as planned. One without a due date must be done by the end of the plan.
func addLatestStarts(plan *results.Plan, problem *sim.Problem, schedule *models.Schedule) {
	shop, steps := problem.Shop, byOperation(nil, schedule)
	first, tables := firstOperations(shop), models.UnitTimetables(shop, problem.Outages)
	// By job: its last step that is yet to be timed, and when that must end.
	last, limits := make([]int, len(shop.Jobs)), make([]models.Time, len(shop.Jobs))
	for j, job := range plan.Trace.Jobs {
		if last[j], limits[j] = len(shop.Jobs[j].Operations)-1, plan.Trace.End; job.Due != nil {
			limits[j] = max(*job.Due, job.Finish)
		}
	}

	settle := func(j int, latest models.Time) {
		plan.Orders[j].Steps[last[j]].Latest, limits[j] = latest, latest
		last[j]--
	}
	followers := make([][]int, len(shop.Jobs))
	for j := range shop.Jobs {
		for _, before := range shop.Jobs[j].After {
			followers[before] = append(followers[before], j)
		}
	}
	// passWaits times a job's waits back to its last operation that is yet to be timed. All that follows must have been.
	var passWaits func(j int)
	passWaits = func(j int) {
		for _, follower := range followers[j] {
			passWaits(follower)
			limits[j] = min(limits[j], limits[follower])
		}
		for followers[j] = nil; last[j] >= 0 && shop.Jobs[j].Operations[last[j]].IsWait(); {
			e := steps[first[j]+last[j]]
			settle(j, max(e.Start, shop.Seconds.Add(limits[j], e.Start-e.End)))
		}
	}
	nextOnUnit := slices.Repeat([]models.Time{models.Never}, len(tables))
	for _, e := range slices.Backward(schedule.Operations) {
		passWaits(e.Job)
		task := taskOf(problem, shop.Jobs[e.Job].Operations[e.Step], e.Machine, e.Setup, e.Planned)
		nextOnUnit[e.Unit] = tables[e.Unit].Latest(e.Start, min(limits[e.Job], nextOnUnit[e.Unit]), task)
		settle(e.Job, nextOnUnit[e.Unit])
	}
	for j := range shop.Jobs {
		passWaits(j)
	}
}

func addEarliestFinishes(plan *results.Plan, problem *sim.Problem) {
	shop := problem.Shop
	alone := finishesAlone(problem, models.UnitTimetables(shop, problem.Outages))
	ifOpen := finishesAlone(problem, slices.Repeat([]models.Timetable{{Seconds: shop.Seconds}}, shop.Units()))
	for j := range plan.Orders {
		plan.Orders[j].Earliest, plan.Orders[j].EarliestIfOpen = alone[j], ifOpen[j]
	}
}

// finishesAlone returns a bound on each job's finish on planned times: it waits for no unit, and needs no setup.
func finishesAlone(problem *sim.Problem, tables []models.Timetable) []models.Time {
	shop := problem.Shop
	finishes, firstUnits := make([]models.Time, len(shop.Jobs)), shop.FirstUnits()
	for _, j := range inAssemblyOrder(shop) {
		job := &shop.Jobs[j]
		ready := job.Release
		for _, before := range job.After {
			ready = max(ready, finishes[before])
		}
		for step, op := range job.Operations {
			end, running := models.Horizon, job.Running && step == 0
			for i := range op.Options() {
				option := op.Option(i)
				if running {
					ready, option.Time = 0, max(0, shop.Seconds.Add(option.Time, -job.Worked))
				}
				if op.IsWait() {
					end = shop.Seconds.Add(ready, option.Time)
					break
				}
				task := taskOf(problem, op, option.Machine, 0, option.Time)
				for _, table := range tables[firstUnits[option.Machine]:firstUnits[option.Machine+1]] {
					start := ready
					if !running {
						start = table.Start(ready, task)
					}
					end = min(end, table.Finish(start, task))
				}
			}
			ready = end
		}
		finishes[j] = ready
	}
	return finishes
}
