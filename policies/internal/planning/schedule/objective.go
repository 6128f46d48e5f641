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
	var jobs, orders, work, weight float64
	for j := range problem.Shop.Jobs {
		job := &problem.Shop.Jobs[j]
		jobs, work = jobs+1, work+job.Work().Float()
		if !job.Component {
			orders, weight = orders+1, weight+job.Weight
		}
	}
	switch o.measure {
	case models.Makespan, models.MaxTardiness:
		o.Worst = true
	case models.MeanFlowTime:
		o.scale /= cmp.Or(jobs, 1)
	case models.MeanTardiness:
		o.scale /= cmp.Or(orders, 1)
	case models.NormalizedTardiness:
		o.scale /= cmp.Or(work, 1)
	case models.MeanWeightedTardiness:
		o.scale /= cmp.Or(weight, 1)
	case models.TardyFraction:
		o.Flat, o.scale = true, 1/cmp.Or(orders, 1)
	case models.InventoryCost:
		o.scale, o.perHolding = 0, perTick
	case models.TotalCost:
		o.perHolding = perTick
	default:
	}
	return o
}

func (o *Objective) terms(job sim.JobState, component bool) (target models.Time, weight float64) {
	switch m := o.measure; {
	case m == models.Makespan:
		return 0, o.scale
	case m == models.MeanFlowTime:
		return job.Release, o.scale
	case component:
		return job.Due, 0
	case m == models.WeightedTardiness, m == models.MeanWeightedTardiness, m == models.TotalCost:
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

// neverEnds is the cost of a job on a unit that has no shift long enough for it. Without that, a job
// whose lateness is cheap could be put there to make room for others.
const neverEnds = 1e30

// Cost returns the objective of a schedule, from its operations' starts and ends. For what
// remains of a run it leaves out costs that no choice can change.
func (g *Graph) Cost(start, end []models.Time) float64 {
	total := 0.0
	for j, job := range g.Jobs {
		total = g.Join(total, g.JobCost(j, end[job.End-1]))
		if g.detailed && end[job.End-1] >= models.Horizon {
			total += neverEnds
		}
		if g.perHolding == 0 {
			continue
		}
		delivered := max(end[job.End-1], job.Due)
		if g.whole {
			total += job.Held * float64(delivered)
		} else {
			total += job.Held * float64(delivered-job.Due)
		}
		for op := job.First; op < job.End; op++ {
			total += g.Ops[op].Holding * float64(delivered-start[op])
		}
	}
	return total
}

// Below reports whether one cost is lower than another by more than rounding.
func Below(a, b float64) bool { return a*(1+1e-11) < b }

// leastOpenShare stands in for machines that have hardly any repeating shifts.
const leastOpenShare = 0.1

// DelayCost is about what it costs to delay one job by one operation. It is a scale for temperatures.
func (g *Graph) DelayCost() float64 {
	var rate, work, operations float64
	for _, op := range g.Ops {
		rate += op.Holding
		if !op.IsWait() {
			// An hour of work delays a job by more than an hour where the machine closes.
			open := max(leastOpenShare, g.shop.Hours.Machine(op.Machine).Share())
			work, operations = work+float64(op.Time)/open, operations+1
		}
	}
	for _, job := range g.Jobs {
		rate += job.Weight
	}
	if g.Flat {
		return rate / float64(len(g.Jobs))
	}
	return rate / float64(len(g.Jobs)) * work / max(1, operations)
}
