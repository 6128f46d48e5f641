package bollapragada

import (
	"context"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// reoptimizer is the controller of forward scheduling. At each choice it sequences the queue
// anew, and starts the first operation. Only release dates make a machine wait: idle time from the
// one-machine program would starve the bottleneck.
type reoptimizer struct {
	heuristic Heuristic
	all       []task
	first     []int // by the floor's operation number: the first of its tasks
	releases  []models.Time
	solver    oneMachine
	contextOf contextOf
	tasks     []task
	// costs, if not nil, adds up the expected cost of each sequence that it acts on.
	costs *bracket
}

// contextOf gives the context that ends a search: the run's own or, in a trial, the planner's.
type contextOf func(*sim.State) context.Context

func during(ctx context.Context) contextOf {
	return func(*sim.State) context.Context { return ctx }
}

// longestQueue is how many of the most urgent operations are sequenced.
const longestQueue = 12

var inOrder = [longestQueue]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}

func (r *reoptimizer) Release(_ *sim.State, job int) models.Time { return r.releases[job] }

func (r *reoptimizer) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	tasks := r.mostUrgent(dispatch.ChoiceOf(s, unit).Now(), queue)
	order := inOrder[:len(tasks)]
	if r.heuristic != PBH4 {
		order = r.solver.solve(r.contextOf(s), tasks)
	}
	if r.costs != nil {
		r.costs.add(sequenceCost(tasks, order))
	}
	return sim.Start(tasks[order[0]].position)
}

// mostUrgent returns the first of a queue in order of urgency, with targets that count from now,
// which is in open time.
func (r *reoptimizer) mostUrgent(now models.Time, queue []sim.Waiting) []task {
	precedes := func(a, b *task) bool {
		x, y := r.urgency(a), r.urgency(b)
		return x < y || x == y && queue[a.position].Rank() < queue[b.position].Rank()
	}
	r.tasks = r.tasks[:0]
	for i := range queue {
		k := r.taskOf(&queue[i])
		k.position, k.target = i, k.target-float64(now)
		at := len(r.tasks)
		for at > 0 && precedes(&k, &r.tasks[at-1]) {
			at--
		}
		if at < longestQueue {
			r.tasks = slices.Insert(r.tasks[:min(len(r.tasks), longestQueue-1)], at, k)
		}
	}
	return r.tasks
}

func (r *reoptimizer) taskOf(w *sim.Waiting) task {
	i := r.first[w.Operation()]
	for r.all[i].machine != w.Machine() {
		i++
	}
	return r.all[i]
}

// urgency is lowest for the most urgent task. For PBH4 it decides the sequence.
func (r *reoptimizer) urgency(k *task) float64 {
	if r.heuristic == PBH4 {
		return k.target
	}
	return dispatch.Ratio(k.time+max(0, k.target), k.late)
}
