package bollapragada

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/schedule"
)

// Heuristic is one of the re-optimizing heuristics of section 4.1 and A.6.
type Heuristic int

// The heuristics.
const (
	PBH1 Heuristic = iota + 1
	PBH2
	PBH3
	PBH4
)

// tasksOf returns every operation as a task whose target counts from time zero.
func (p *Proactive) tasksOf(s *setting, heuristic Heuristic) []task {
	g := s.graph
	meanTime, load := machineLoads(g)
	tasks := make([]task, len(g.Ops))
	for j, job := range g.Jobs {
		upstream, factor := 0.0, p.allowanceFactor(g, job)
		for op := job.First; op < job.End; op++ {
			o, k := g.Ops[op], &tasks[op]
			_, sd := s.durations.Moments(o.Machine, s.real.Shop.Jobs[j].Operations[op-job.First].Time())
			units := float64(g.Machines[o.Machine].Units())
			// A machine of several units is taken as one that is so many times faster.
			k.time, k.variance = float64(o.Time)/units, float64(sd)*float64(sd)/(units*units)
			k.target = float64(job.Target - o.Time - o.Tail)
			if heuristic != PBH3 {
				k.target -= factor * meanTime[o.Machine]
			}
			// The revised rates (reconstruction) are the true marginal costs. Starting early costs only
			// the inventory that this operation adds, and starting late also prolongs what is already held.
			k.early, k.late = o.Holding, job.Weight+upstream
			upstream += o.Holding
			switch heuristic {
			case PBH2:
				k.early, k.late = upstream, job.Weight
			case PBH4:
				k.target -= float64(sd) * newsboyQuantile(k, load[o.Machine], float64(op-job.First)/float64(job.End-job.First))
			case PBH1, PBH3:
			}
		}
	}
	return tasks
}

// paperCostRatio is the paper's tardiness cost over its holding cost.
const paperCostRatio = 5.0

// allowanceFactor is A.5's safety allowance, in mean operation times. It starts a job sooner the
// more it costs late than early. Without holding cost it would be infinite, and the paper's ratio stands in.
func (p *Proactive) allowanceFactor(g *schedule.Graph, job schedule.Job) float64 {
	ratio := 1 + paperCostRatio
	if holding := holdingOf(g, job); holding > 0 {
		ratio = 1 + job.Weight/holding
	}
	if p.Linear {
		return p.K * ratio
	}
	return p.K * math.Log(ratio)
}

// releaseAllowances returns the safety allowance of each job's first operation.
func (p *Proactive) releaseAllowances(g *schedule.Graph) []models.Time {
	meanTime, _ := machineLoads(g)
	allowances := make([]models.Time, len(g.Jobs))
	for j, job := range g.Jobs {
		allowances[j] = models.Time(1).Scale(p.allowanceFactor(g, job) * meanTime[g.Ops[job.First].Machine])
	}
	return allowances
}

// extremeChance keeps PBH4's safety factor finite where a cost is zero.
const extremeChance = 0.01

// newsboyQuantile is PBH4's safety factor. The resource prices are a reconstruction: lateness
// counts for more on a loaded machine and late in the job, and earliness in the opposite case.
// The load is that of the whole horizon, where the paper has the load at the time.
func newsboyQuantile(k *task, load, stage float64) float64 {
	late, early := k.late*(1+load*stage), k.early*(1+(1-load)*(1-stage))
	return distuv.UnitNormal.Quantile(min(1-extremeChance, max(extremeChance, dispatch.Ratio(late, late+early))))
}

// machineLoads returns each machine's mean operation time, and its work as a share of the busiest's.
func machineLoads(g *schedule.Graph) (meanTime, load []float64) {
	meanTime, load = make([]float64, len(g.Machines)), make([]float64, len(g.Machines))
	count := make([]float64, len(g.Machines))
	for _, op := range g.Ops {
		count[op.Machine]++
		meanTime[op.Machine] += (float64(op.Time) - meanTime[op.Machine]) / count[op.Machine]
		load[op.Machine] += float64(op.Time) / float64(g.Machines[op.Machine].Units())
	}
	busiest := slices.Max(load)
	for m := range load {
		load[m] = dispatch.Ratio(load[m], busiest)
	}
	return meanTime, load
}
