package bollapragada

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/sim"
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
		upstream, holding := 0.0, 0.0
		for _, op := range g.Ops[job.First:job.End] {
			holding += op.Holding
		}
		for op := job.First; op < job.End; op++ {
			o, k := g.Ops[op], &tasks[op]
			_, sd := s.durations.Moments(o.Machine, s.real.Shop.Jobs[j].Operations[op-job.First].Time())
			units := float64(g.Machines[o.Machine].Units())
			// A machine of several units is taken as one that is so many times faster.
			k.time, k.variance = float64(o.Time)/units, float64(sd)*float64(sd)/(units*units)
			k.target = float64(job.Target - o.Time - o.Tail)
			if heuristic != PBH3 {
				k.target -= p.K * meanTime[o.Machine] * p.allowance(job.Weight, holding)
			}
			// The revised rates (reconstruction) are the true marginal costs. Starting early costs only
			// the inventory that this operation adds, and starting late also prolongs what is already held.
			k.early, k.late = o.Holding, job.Weight+upstream
			switch upstream += o.Holding; heuristic {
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

// allowance is the factor of A.5, by which a job that is dearer late than early starts sooner.
// Without holding cost it would be infinite, and the paper's ratio of costs stands in.
func (p *Proactive) allowance(tardiness, holding float64) float64 {
	ratio := 1 + 5.0
	if holding > 0 {
		ratio = 1 + tardiness/holding
	}
	if p.Linear {
		return ratio
	}
	return math.Log(ratio)
}

// newsboyQuantile is PBH4's safety factor. The resource prices are a reconstruction: lateness
// counts for more on a loaded machine and late in the job, and earliness in the opposite case.
// The load is that of the whole horizon, where the paper has the load at the time.
func newsboyQuantile(k *task, load, stage float64) float64 {
	late, early := k.late*(1+load*stage), k.early*(1+(1-load)*(1-stage))
	return distuv.UnitNormal.Quantile(min(0.99, max(0.01, dispatch.Ratio(late, late+early))))
}

// machineLoads returns each machine's mean operation time, and its work as a share of the busiest's.
func machineLoads(g *graph.Graph) (meanTime, load []float64) {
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

// reoptimizer is the controller of forward scheduling. At each choice it sequences the queue
// anew, and starts the first operation. Only release dates make a machine wait: idle time from the
// one-machine program would starve the bottleneck.
type reoptimizer struct {
	heuristic Heuristic
	all       []task // by operation
	releases  []models.Time
	solver    oneMachine
	tasks     []task
	// costs, if not nil, adds up the expected cost of each sequence that it acts on.
	costs *bracket
}

// longestQueue is how many of the most urgent operations are sequenced.
const longestQueue = 12

func (r *reoptimizer) Release(_ *sim.State, job int) models.Time { return r.releases[job] }

func (r *reoptimizer) Choose(s *sim.State, _ int, queue []sim.Waiting) sim.Decision {
	r.tasks = r.tasks[:0]
	for i := range queue {
		k := r.all[queue[i].Operation()]
		k.position, k.target = i, k.target-float64(s.Now())
		r.tasks = append(r.tasks, k)
	}
	urgency := func(k task) float64 { return dispatch.Ratio(k.time+max(0, k.target), k.late) }
	if r.heuristic == PBH4 {
		urgency = func(k task) float64 { return k.target }
	}
	slices.SortFunc(r.tasks, func(a, b task) int {
		return cmp.Or(cmp.Compare(urgency(a), urgency(b)), queue[a.position].Rank()-queue[b.position].Rank())
	})
	tasks := r.tasks[:min(len(r.tasks), longestQueue)]
	order := inOrder[:len(tasks)]
	if r.heuristic != PBH4 {
		order = r.solver.solve(tasks)
	}
	if r.costs != nil {
		r.costs.add(sequenceCost(tasks, order))
	}
	return sim.Start(tasks[order[0]].position)
}

var inOrder = [longestQueue]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}
