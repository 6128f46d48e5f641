package bollapragada

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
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

// tasksOf returns every operation, once for each of its machines, as a task whose target counts
// from time zero. They are in the order of the graph.
func (p *Proactive) tasksOf(s *setting, heuristic Heuristic) (tasks []task) {
	g := s.guide
	meanTime, load := machineLoads(g)
	for _, job := range g.Jobs {
		held, factor, ends := job.Held, p.allowanceFactor(g, job), latestEnds(g, job)
		for op := job.First; op < job.End; op++ {
			o, upstream := g.Ops[op], held
			if held += o.Holding; o.IsWait() {
				continue
			}
			for _, option := range g.Options(op) {
				m := option.Machine
				_, sd := s.durations.Moments(adapt.Step(s.real.Shop, g, op, m))
				// A machine of several units is taken as one that is so many times faster.
				units := float64(g.Machines[m].Units())
				k := task{operation: o.Number, machine: m, time: float64(option.Time) / units, variance: float64(sd) * float64(sd) / (units * units)}
				k.target = float64(s.real.Shop.Hours.Machine(m).OpenTime(adapt.LatestStartOn(g, op, option, ends[op-job.First])))
				if heuristic != PBH3 {
					k.target -= factor * meanTime[m]
				}
				// The revised rates (reconstruction) are the true marginal costs. Starting early costs only
				// the inventory that this operation adds, and starting late also prolongs what is already held.
				k.early, k.late = o.Holding, job.Weight+upstream
				switch heuristic {
				case PBH2:
					k.early, k.late = held, job.Weight
				case PBH4:
					k.target -= float64(sd) * newsboyQuantile(&k, load[m], float64(op-job.First)/float64(job.End-job.First))
				case PBH1, PBH3:
				}
				tasks = append(tasks, k)
			}
		}
	}
	return tasks
}

// latestEnds returns when each step of a job must end, if the rest are never to queue and be just in time.
func latestEnds(g *schedule.Graph, job schedule.Job) []models.Time {
	ends := slices.Repeat([]models.Time{job.Target}, job.End-job.First)
	for step := len(ends) - 1; step > 0; step-- {
		ends[step-1] = adapt.LatestStart(g, job.First+step, ends[step])
	}
	return ends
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

// releaseAllowances returns the safety allowance of each job's first operation on a machine.
func (p *Proactive) releaseAllowances(g *schedule.Graph) []models.Time {
	meanTime, _ := machineLoads(g)
	allowances := make([]models.Time, len(g.Jobs))
	for j, job := range g.Jobs {
		ops := g.Ops[job.First:job.End]
		if first := slices.IndexFunc(ops, func(o schedule.Op) bool { return !o.IsWait() }); first >= 0 {
			allowances[j] = models.Time(1).Scale(p.allowanceFactor(g, job) * meanTime[ops[first].Machine])
		}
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
	meanTime, load = make([]float64, len(g.Machines)), adapt.Loads(g)
	count := make([]float64, len(g.Machines))
	for op := range g.Ops {
		for _, option := range g.Options(op) {
			if m := option.Machine; m != schedule.None {
				count[m]++
				meanTime[m] += (float64(option.Time) - meanTime[m]) / count[m]
			}
		}
	}
	busiest := slices.Max(load)
	for m := range load {
		load[m] = dispatch.Ratio(load[m], busiest)
	}
	return meanTime, load
}
