package raman

import (
	"cmp"
	"math"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/budget"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/sim"
)

// stepsPerMeanTime sets the finest step between due dates. The paper's is 1, where times average about 50.
const stepsPerMeanTime = 50

// reviser is the algorithm of section 3.2, on what a graph holds.
type reviser struct {
	*schedule.Graph
	floor *trial.Floor
	rule  *dispatch.Rule
	// simulate returns the cost of MOD on the present due dates.
	simulate   func() float64
	breadth    int
	resolution float64 // the finest step between due dates
	// budget is that of the replication, or nil for the first plan.
	budget *budget.Budget

	due       []float64 // by the floor's operation numbers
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
	r := &reviser{Graph: g, floor: trial.New(problem, false), breadth: breadth, resolution: max(1, float64(problem.Shop.MeanTime())/stepsPerMeanTime)}
	r.due = make([]float64, len(g.Ops))
	r.rule = dispatch.ModifiedDue(func(_ *sim.State, w *sim.Waiting) float64 { return r.due[w.Operation()] })
	return r
}

func (r *reviser) spent() bool {
	return r.floor.Trials >= r.limit || r.floor.Stopped() || r.budget != nil && r.budget.Exhausted()
}

// begin is step 1: it schedules on the loosest due dates. That is the first of so many schedules.
func (r *reviser) begin(schedules int) {
	r.limit = r.floor.Trials + schedules
	r.loads = make([]float64, len(r.Machines))
	for _, op := range r.Ops {
		r.due[op.Number] = float64(r.Jobs[op.Job].Due - op.Tail)
		r.loads[op.Machine] += float64(op.Time) / float64(r.Machines[op.Machine].Units())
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

// stretch is the part of a job between two frozen due dates, or its start and its due date.
type stretch struct {
	first, op, end int
	from, to       float64
}

func (r *reviser) work(first, end int) float64 {
	if first == end {
		return 0
	}
	return float64(r.Ops[first].Time + r.Ops[first].Tail - r.Ops[end-1].Tail)
}

// reassign searches for an operation's best due date, and freezes it (section 3.3.1).
func (r *reviser) reassign(op, breadth int) {
	job := r.Jobs[r.Ops[op].Job]
	s := stretch{first: op, op: op, end: op + 1, from: float64(job.Ready), to: float64(job.Due)}
	for s.first > job.First && !r.frozen[s.first-1] {
		s.first--
	}
	for s.end < job.End && !r.frozen[s.end] {
		s.end++
	}
	if s.first > job.First {
		s.from = r.due[r.Ops[s.first-1].Number]
	}
	// The best place for an operation may make its own job late, so the search goes past the due date.
	latest := max(s.to, r.horizon)
	if s.end < job.End {
		s.to = r.due[r.Ops[s.end].Number] - float64(r.Ops[s.end].Time)
		latest = s.to
	}
	due := r.due[r.Ops[s.first].Number:][:s.end-s.first]
	r.saved, r.frozen[op] = append(r.saved[:0], due...), true
	x, cost := r.search(s, s.from+r.work(s.first, op+1), latest, breadth)
	if !schedule.Below(cost, r.cost) {
		copy(due, r.saved)
		return
	}
	r.spread(s, x)
	r.cost = cost
	r.simulate()
	r.noteTardiness()
}

// spread gives the stretch's operation the due date x, and shares the time before and after it
// among the others in proportion to their own.
func (r *reviser) spread(s stretch, x float64) {
	share := func(first, end int, from, to float64) {
		for op := first; op < end; op++ {
			r.due[r.Ops[op].Number] = from + (to-from)*dispatch.Ratio(r.work(first, op+1), r.work(first, end))
		}
	}
	share(s.first, s.op, s.from, x-float64(r.Ops[s.op].Time))
	r.due[r.Ops[s.op].Number] = x
	share(s.op+1, s.end, x, s.to)
}

// interval is a range of due dates, with the costs at its ends.
type interval struct{ low, high, lowCost, highCost float64 }

// search is the routine of section 3.4: halve an interval until its ends and its middle cost the
// same. It takes wide intervals first, so that a limit on their number coarsens the search evenly.
// It returns the best due date that it tried and its cost, which is infinite if it tried none.
func (r *reviser) search(s stretch, low, high float64, breadth int) (best, least float64) {
	least = math.Inf(1)
	if low > high || r.spent() {
		return 0, least
	}
	try := func(x float64) float64 {
		r.spread(s, x)
		cost := r.simulate()
		if schedule.Below(cost, least) {
			best, least = x, cost
		}
		return cost
	}
	r.intervals = append(r.intervals[:0], interval{low, high, try(low), try(high)})
	for n := 0; n < min(len(r.intervals), breadth) && !r.spent(); n++ {
		in := r.intervals[n]
		middle := (in.low + in.high) / 2
		cost := try(middle)
		if (cost != in.lowCost || cost != in.highCost) && middle-in.low > r.resolution {
			r.intervals = append(r.intervals, interval{in.low, middle, in.lowCost, cost}, interval{middle, in.high, cost, in.highCost})
		}
	}
	return best, least
}
