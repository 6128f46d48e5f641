package raman

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/adapt"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// stepsPerMeanTime sets the finest step between due dates. The paper's is 1, where times average about 50.
const stepsPerMeanTime = 50

// reviser is the algorithm of section 3.2, on what a graph holds.
type reviser struct {
	*schedule.Graph
	shop  *models.Shop
	floor *trial.Floor
	rule  *dispatch.Rule
	// simulate returns the cost of MOD on the present due dates.
	simulate   func() float64
	breadth    int
	resolution float64 // the finest step between due dates
	// budget is that of the replication, or nil for the first plan.
	budget *budget.Budget

	due       []float64 // by the floor's operation numbers, in clock time
	cost      float64
	tardiness []float64 // by job, as a cost
	frozen    []bool    // by operation
	loads     []float64 // by machine: the work for each unit
	horizon   float64
	limit     int // of the floor's trials
	saved     []float64
	intervals []interval
}

func newReviser(g *schedule.Graph, problem *sim.Problem, breadth int) *reviser {
	r := &reviser{Graph: g, shop: problem.Shop, floor: trial.New(problem, false), breadth: breadth, resolution: max(1, float64(problem.Shop.MeanTime())/stepsPerMeanTime)}
	r.due = make([]float64, problem.Shop.Operations())
	r.rule = dispatch.ModifiedDue(func(s *sim.State, w *sim.Waiting) float64 { return openDue(s, w, r.due) })
	return r
}

// openDue returns an operation's due date in its machine's open time.
func openDue(s *sim.State, w *sim.Waiting, due []float64) float64 {
	return openTime(s.Hours(w.Machine()), due[w.Operation()])
}

func openTime(hours *models.Hours, t float64) float64 {
	if hours == nil {
		return t
	}
	return float64(hours.OpenTime(models.Time(t)))
}

func clockTime(hours *models.Hours, open float64) float64 {
	if hours == nil {
		return open
	}
	return float64(hours.Reach(models.Time(open)))
}

// hoursOf returns those of the machine on which an operation is shortest.
func (r *reviser) hoursOf(op int) *models.Hours {
	if r.Ops[op].IsWait() {
		return nil
	}
	return r.shop.Hours.Machine(r.Ops[op].Machine)
}

// dueOf returns a job's due date. That of a component follows from the jobs that wait for it.
func (r *reviser) dueOf(job schedule.Job) models.Time {
	if r.shop.Arrivals == nil && r.shop.Jobs[job.Index].Component {
		return r.shop.Jobs[job.Index].Due
	}
	return job.Due
}

func (r *reviser) spent() bool {
	return r.floor.Trials >= r.limit || r.floor.Stopped() || r.budget != nil && r.budget.Exhausted()
}

// begin is step 1: it schedules on the loosest due dates. That is the first of so many schedules.
func (r *reviser) begin(schedules int) {
	r.limit = r.floor.Trials + schedules
	r.loads = adapt.Loads(r.Graph)
	adapt.Separate(r.Graph)
	for _, job := range r.Jobs {
		due := r.dueOf(job)
		for op := job.End - 1; op >= job.First && r.Ops[op].Number != schedule.None; op-- {
			r.due[r.Ops[op].Number], due = float64(due), adapt.LatestStart(r.Graph, op, due)
		}
	}
	r.cost = r.simulate()
	r.noteTardiness()
	r.horizon = float64(r.floor.State().Now())
}

// revise runs passes over the machines, the busiest first, until one gains nothing or a budget is spent.
func (r *reviser) revise() (passes int) {
	machines := make([]int, len(r.Machines))
	for m := range machines {
		machines[m] = m
	}
	slices.SortStableFunc(machines, func(a, b int) int { return cmp.Compare(r.loads[b], r.loads[a]) })
	for before := math.Inf(1); schedule.Below(r.cost, before) && !r.spent(); passes++ {
		before, r.frozen = r.cost, append(r.frozen[:0], make([]bool, len(r.Ops))...)
		for _, m := range machines {
			r.scan(m, max(1, int(float64(r.breadth)*dispatch.Ratio(r.loads[m], r.loads[machines[0]]))))
		}
	}
	return passes
}

// noteTardiness notes how each job fared in the last schedule.
func (r *reviser) noteTardiness() {
	r.tardiness = r.tardiness[:0]
	for j, job := range r.Jobs {
		r.tardiness = append(r.tardiness, r.JobCost(j, r.floor.State().Job(job.Index).Finish))
	}
}

// scan revises the tardy jobs' operations on a machine, always the most tardy job next (steps 2 to 4).
func (r *reviser) scan(machine, breadth int) {
	var jobs []int
	for _, op := range r.Ops {
		if op.Machine == machine && (len(jobs) == 0 || jobs[len(jobs)-1] != op.Job) {
			jobs = append(jobs, op.Job)
		}
	}
	for len(jobs) > 0 && !r.spent() {
		j := slices.MaxFunc(jobs, func(a, b int) int { return cmp.Compare(r.tardiness[a], r.tardiness[b]) })
		if r.tardiness[j] == 0 {
			return
		}
		for op := r.Jobs[j].First; op < r.Jobs[j].End; op++ {
			if r.Ops[op].Machine == machine {
				r.reassign(op, breadth)
			}
		}
		jobs = slices.DeleteFunc(jobs, func(other int) bool { return other == j })
	}
}
