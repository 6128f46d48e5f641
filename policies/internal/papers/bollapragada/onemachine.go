package bollapragada

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
)

// task is an operation in a one-machine earliness and tardiness problem. Times are ticks of open time
// from now.
type task struct {
	operation, machine int // the floor's
	position           int // in the queue
	time, variance     float64
	target             float64 // its best start
	early, late        float64 // cost per tick of starting before or after that
}

// timing is the least cost of a sequence, as a function of the idle time allowed before its last
// task. That function is convex and never rises, so its bends describe it.
type timing struct {
	work, cost float64
	bends      []bend // in order
}

// bend is where the slope rises by weight.
type bend struct{ idle, weight float64 }

func (t *timing) clear() { *t = timing{bends: t.bends[:0]} }

// add appends a task to the sequence.
func (t *timing) add(k *task) {
	idle := k.target - t.work
	t.work += k.time
	if idle <= 0 {
		t.cost -= k.late * idle
		idle = 0
	} else {
		at := len(t.bends)
		for t.bends = append(t.bends, bend{}); at > 0 && t.bends[at-1].idle > idle; at-- {
			t.bends[at] = t.bends[at-1]
		}
		t.bends[at] = bend{idle, k.early + k.late}
	}
	// The task's lateness flattens the last bends: it pulls the tasks before it earlier.
	for pull := k.late; len(t.bends) > 0; {
		last := &t.bends[len(t.bends)-1]
		taken := min(pull, last.weight)
		t.cost += taken * (last.idle - idle)
		if pull, last.weight = pull-taken, last.weight-taken; last.weight > 1e-12*k.late {
			return
		}
		t.bends = t.bends[:len(t.bends)-1]
	}
}

// oneMachine solves the program of PBH1 to PBH3 by branch and bound on the sequence, each with
// its optimal idle time. If that takes more nodes than its budget, local search takes over.
type oneMachine struct {
	budget int

	tasks          []task // in order of time / late
	best, sequence []int
	bestCost       float64
	nodes          int
	timings        []timing // by depth
	placed         []bool
}

// solve returns the best order of some tasks, which it sorts first. When ctx ends it returns the
// best so far.
func (o *oneMachine) solve(ctx context.Context, tasks []task) (order []int) {
	slices.SortStableFunc(tasks, func(a, b task) int {
		return cmp.Compare(dispatch.Ratio(a.time, a.late), dispatch.Ratio(b.time, b.late))
	})
	for len(o.timings) <= len(tasks) {
		o.timings, o.placed = append(o.timings, timing{}), append(o.placed, false)
	}
	o.tasks, o.nodes, o.bestCost, o.sequence = tasks, 0, math.Inf(1), o.sequence[:0]
	for i := range tasks {
		o.sequence = append(o.sequence, i)
	}
	o.try(o.sequence)
	slices.SortStableFunc(o.sequence, func(a, b int) int { return cmp.Compare(tasks[a].target, tasks[b].target) })
	o.try(o.sequence)
	o.sequence = o.sequence[:0]
	o.timings[0].clear()
	o.branch(ctx)
	if o.nodes > o.budget {
		o.improve()
	}
	return o.best
}

func (o *oneMachine) try(sequence []int) bool {
	t := &o.timings[0]
	t.clear()
	for _, i := range sequence {
		t.add(&o.tasks[i])
	}
	return o.offer(sequence, t)
}

func (o *oneMachine) offer(sequence []int, t *timing) bool {
	better := schedule.Below(t.cost, o.bestCost)
	if better {
		o.best, o.bestCost = append(o.best[:0], sequence...), t.cost
	}
	return better
}

func (o *oneMachine) branch(ctx context.Context) {
	depth := len(o.sequence)
	if depth == len(o.tasks) {
		o.offer(o.sequence, &o.timings[depth])
		return
	}
	if ctx.Err() != nil {
		return
	}
	for i := range o.tasks {
		if o.placed[i] {
			continue
		}
		if o.nodes++; o.nodes > o.budget {
			return
		}
		t := &o.timings[depth+1]
		buffer := t.bends[:0]
		*t = o.timings[depth]
		t.bends = append(buffer, t.bends...)
		t.add(&o.tasks[i])
		o.placed[i], o.sequence = true, append(o.sequence, i)
		if schedule.Below(t.cost+o.restAtLeast(t.work), o.bestCost) {
			o.branch(ctx)
		}
		o.placed[i], o.sequence = false, o.sequence[:depth]
	}
}

// restAtLeast bounds the cost of the tasks not placed. Those that are late already cost no less
// than in order of time / late.
func (o *oneMachine) restAtLeast(from float64) float64 {
	bound, start := 0.0, from
	for i := range o.tasks {
		if k := &o.tasks[i]; !o.placed[i] && k.target <= from {
			bound, start = bound+k.late*(start-k.target), start+k.time
		}
	}
	return bound
}

// improve moves one task at a time for as long as that helps.
func (o *oneMachine) improve() {
	for improved := true; improved; {
		improved = false
		for from := range o.tasks {
			for to := range o.tasks {
				moved := o.best[from]
				o.sequence = slices.Insert(slices.Delete(append(o.sequence[:0], o.best...), from, from+1), to, moved)
				improved = to != from && o.try(o.sequence) || improved
			}
		}
	}
}
