package schedule

import (
	"cmp"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Objective writes any of the objectives as weighted lateness past a target for each job, plus
// inventory. The first part never falls as a job ends later, which is what bounds rely on.
type Objective struct {
	// Worst takes the largest job cost, not their sum.
	Worst bool
	// Flat charges a late job its weight once, however late.
	Flat bool

	measure    models.Measure
	scale      float64 // objective per tick and unit of weight
	perHolding float64
}

func objectiveOf(problem *sim.Problem) Objective {
	const perTick = 1 / float64(models.TimeUnit)
	o := Objective{measure: problem.Objective, scale: perTick}
	var jobs, work, weight float64
	for j := range problem.Shop.Jobs {
		job := &problem.Shop.Jobs[j]
		jobs, work, weight = jobs+1, work+job.Work().Float(), weight+job.Weight
	}
	switch o.measure {
	case models.Makespan, models.MaxTardiness:
		o.Worst = true
	case models.MeanFlowTime, models.MeanTardiness:
		o.scale /= cmp.Or(jobs, 1)
	case models.NormalizedTardiness:
		o.scale /= cmp.Or(work, 1)
	case models.MeanWeightedTardiness:
		o.scale /= cmp.Or(weight, 1)
	case models.TardyFraction:
		o.Flat, o.scale = true, 1/cmp.Or(jobs, 1)
	case models.InventoryCost:
		o.scale, o.perHolding = 0, perTick
	case models.TotalCost:
		o.perHolding = perTick
	default:
	}
	return o
}

func (o *Objective) terms(job sim.JobState) (target models.Time, weight float64) {
	switch o.measure {
	case models.Makespan:
		return 0, o.scale
	case models.MeanFlowTime:
		return job.Release, o.scale
	case models.WeightedTardiness, models.MeanWeightedTardiness, models.TotalCost:
		return job.Due, o.scale * job.Weight
	default:
		return job.Due, o.scale
	}
}

// JobCost returns what a job's lateness costs if it ends at a time.
func (g *Graph) JobCost(job int, end models.Time) float64 {
	late := max(0, end-g.Jobs[job].Target)
	if g.Flat {
		late = min(late, 1)
	}
	return g.Jobs[job].Weight * float64(late)
}

// Join adds a job's cost to those of others.
func (o *Objective) Join(others, job float64) float64 {
	if o.Worst {
		return max(others, job)
	}
	return others + job
}

// HasInventory reports whether starting an operation later can lower the objective.
func (g *Graph) HasInventory() bool {
	for i := range g.Ops {
		if g.Ops[i].Holding > 0 {
			return true
		}
	}
	return false
}

// LeastInventory is what inventory costs at least: no operation waits, and no job is early.
func (g *Graph) LeastInventory() float64 {
	least := 0.0
	for _, op := range g.Ops {
		least += op.Holding * float64(op.Time+op.Tail)
	}
	return least
}

// Cost returns the objective of a schedule, from its operations' starts and ends. For what
// remains of a run it leaves out costs that no choice can change.
func (g *Graph) Cost(start, end []models.Time) float64 {
	total := 0.0
	for j, job := range g.Jobs {
		total = g.Join(total, g.JobCost(j, end[job.End-1]))
		if g.perHolding == 0 {
			continue
		}
		delivered := max(end[job.End-1], job.Due)
		total += job.Held * float64(delivered-job.Due)
		for op := job.First; op < job.End; op++ {
			total += g.Ops[op].Holding * float64(delivered-start[op])
		}
	}
	return total
}

// Below reports whether one cost is lower than another by more than rounding.
func Below(a, b float64) bool { return a*(1+1e-11) < b }

// DelayCost is about what it costs to delay one job by one operation. It is a scale for temperatures.
func (g *Graph) DelayCost() float64 {
	var rate, work float64
	for _, op := range g.Ops {
		rate, work = rate+op.Holding, work+float64(op.Time)
	}
	for _, job := range g.Jobs {
		rate += job.Weight
	}
	if g.Flat {
		return rate / float64(len(g.Jobs))
	}
	return rate / float64(len(g.Jobs)) * work / float64(len(g.Ops))
}
