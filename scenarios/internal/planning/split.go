package planning

import (
	"cmp"
	"fmt"
	"sort"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// part is a problem with some steps of some of a shop's jobs, on the same machines.
type part struct {
	*sim.Problem
	// jobs has the whole shop's number for each of its first jobs, and skipped the steps that each lacks in front.
	jobs, skipped []int
	// positions has, by job of the whole shop, its number here or -1.
	positions []int
}

// partOf returns the part with the steps from one position up to another in each job.
func partOf(problem *sim.Problem, steps func(j int) (from, to int)) *part {
	whole := problem.Shop
	p := &part{Problem: new(*problem), positions: make([]int, len(whole.Jobs))}
	p.Shop = new(*whole)
	p.Shop.Jobs = nil
	for j, job := range whole.Jobs {
		from, to := steps(j)
		if p.positions[j] = -1; from == to {
			continue
		}
		if job.Operations, job.StepsDone = job.Operations[from:to], job.StepsDone+from; from > 0 {
			job.Running, job.Worked = false, 0
		}
		p.positions[j], p.jobs, p.skipped, p.Shop.Jobs = len(p.jobs), append(p.jobs, j), append(p.skipped, from), append(p.Shop.Jobs, job)
	}
	for i, j := range p.jobs {
		p.Shop.Jobs[i].After = nil
		for _, before := range whole.Jobs[j].After {
			if p.positions[before] >= 0 {
				p.Shop.Jobs[i].After = append(p.Shop.Jobs[i].After, p.positions[before])
			}
		}
	}
	return p
}

// inWhole returns those of the part's bookings that are of the whole shop, with its numbers.
func (p *part) inWhole(bookings []models.Booking) (whole []models.Booking) {
	for _, b := range bookings {
		if b.Job < len(p.jobs) {
			b.Job, b.Step = p.jobs[b.Job], b.Step+p.skipped[b.Job]
			whole = append(whole, b)
		}
	}
	return whole
}

// restAfter returns what is left to plan after the first steps of each job, which ran as head. No unit
// is free before an instant. A job's release is when its frozen steps end, and a unit's frozen work is one running job.
func restAfter(problem *sim.Problem, frozen []int, head *part, ran *models.Schedule, until models.Time) *part {
	whole := problem.Shop
	rest := partOf(problem, func(j int) (int, int) { return frozen[j], len(whole.Jobs[j].Operations) })
	if len(rest.jobs) == 0 {
		return rest
	}
	ends := make([]models.Time, len(whole.Jobs))
	for _, e := range stepsOf(ran) {
		ends[head.jobs[e.Job]] = max(ends[head.jobs[e.Job]], e.End)
	}
	for i, j := range rest.jobs {
		job := &rest.Shop.Jobs[i]
		job.Release = max(job.Release, ends[j])
		for _, before := range whole.Jobs[j].After {
			job.Release = max(job.Release, ends[before])
		}
		// What the frozen steps hold in stock adds to the cost of being late.
		for step := 0; step < frozen[j] && problem.Objective == models.TotalCost; step++ {
			job.Weight += whole.Jobs[j].Operations[step].Holding()
		}
	}
	free, families := make([]models.Time, whole.Units()), make([]models.Family, whole.Units())
	for _, e := range ran.Operations {
		free[e.Unit], families[e.Unit] = e.End, cmp.Or(head.Shop.Jobs[e.Job].Operations[e.Step].Family(), families[e.Unit])
	}
	tables, firstUnits, dated := models.UnitTimetables(whole, problem.Outages), whole.FirstUnits(), whole.HasDueDates()
	for m, machine := range whole.Machines {
		for unit := firstUnits[m]; unit < firstUnits[m+1]; unit++ {
			end := max(until, free[unit])
			work := sort.Search(int(end), func(t int) bool { return tables[unit].Finish(0, models.Task{Time: models.Time(t + 1)}) > end })
			job := models.Job{
				Name: fmt.Sprintf("frozen work on %s %d", machine.Name, unit-firstUnits[m]+1), Due: models.NoDue, Running: true,
				Operations: []models.Operation{models.NewOperation(m, models.Time(work), 0).WithFamily(families[unit])},
			}
			if dated {
				job.Due = 3 * end // so that it is hardly ever late
			}
			rest.Shop.Jobs = append(rest.Shop.Jobs, job)
		}
	}
	return rest
}
