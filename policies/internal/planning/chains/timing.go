package chains

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// step is an operation. Which one of its job it is follows from the order. Job and machine are
// positions in a state.
type step struct {
	time         models.Time
	job, machine int32
}

// state says when each job is ready and each machine is free, after some steps. The jobs come
// first. After the machines comes one for each job, on which its waits run.
type state []models.Time

type span struct{ start, end models.Time }

// timer times steps. It adds plainly, so with whole seconds it may be off by a tick for each.
type timer struct {
	graph   *schedule.Graph
	initial state
	// up is nil without outages. By position in a state, it holds a span in which the machine is up.
	up []span
	// gaps holds, by position in a state, the idle spans of a machine in [timer.compact].
	gaps [][]span
	// extraWork counts the steps and gaps that were passed in sorting and compacting.
	extraWork int
}

func newTimer(g *schedule.Graph) timer {
	t := timer{graph: g, initial: make(state, len(g.Jobs), 2*len(g.Jobs)+len(g.Free))}
	for j, job := range g.Jobs {
		t.initial[j] = job.Ready
	}
	t.initial = append(t.initial, g.Free...)
	if slices.ContainsFunc(g.Ops, func(o schedule.Op) bool { return o.IsWait() }) {
		t.initial = t.initial[:cap(t.initial)]
	}
	if g.HasStops() {
		t.up = make([]span, len(t.initial))
	}
	t.gaps = make([][]span, len(t.initial))
	return t
}

func (t *timer) stepsOf(order []int) []step {
	steps, jobs := make([]step, len(order)), len(t.graph.Jobs)
	for at, op := range order {
		o := &t.graph.Ops[op]
		steps[at] = step{o.Time, int32(o.Job), int32(jobs + o.Machine)}
		if o.IsWait() {
			steps[at].machine = int32(jobs + len(t.graph.Free) + o.Job)
		}
	}
	return steps
}

func (t *timer) orderOf(steps []step) []int {
	order, done := make([]int, len(steps)), make([]int, len(t.graph.Jobs))
	for at, s := range steps {
		order[at] = t.graph.Jobs[s.job].First + done[s.job]
		done[s.job]++
	}
	return order
}

// endOf returns when a step ends that can begin at a time.
func (t *timer) endOf(s step, begin models.Time) models.Time {
	if t.up == nil {
		return begin + s.time
	}
	return t.endAroundStops(s, begin)
}

func (t *timer) endAroundStops(s step, begin models.Time) models.Time {
	up, machine := &t.up[s.machine], int(s.machine)-len(t.graph.Jobs)
	if begin >= up.start && begin+s.time < up.end || machine >= len(t.graph.Machines) {
		return begin + s.time
	}
	stops := &t.graph.Timetable(machine).Stops
	up.start = begin
	up.end, _ = stops.Next(begin)
	if begin+s.time < up.end {
		return begin + s.time
	}
	return stops.Finish(begin, s.time, t.graph.Machines[machine].Restart)
}

// costOf returns the cost of a state in which all steps are done.
func (t *timer) costOf(done state) (cost float64) {
	g := t.graph
	if g.Worst || g.Flat {
		for j := range g.Jobs {
			cost = g.Join(cost, searchCost(g, j, done[j]))
		}
		return cost
	}
	for j := range g.Jobs {
		job := &g.Jobs[j]
		cost += job.Weight * float64(max(0, done[j]-job.Target))
	}
	return cost
}

// compact carries a state through some steps, putting each in the first gap that it fits. It writes down their ends.
func (t *timer) compact(steps []step, now state, ends []models.Time) {
	for machine, gaps := range t.gaps {
		t.gaps[machine] = gaps[:0]
	}
	passed := 0
	for i, s := range steps {
		ready, free, gaps := now[s.job], now[s.machine], t.gaps[s.machine]
		place, end := len(gaps), models.Time(0)
		for k := place - 1; k >= 0 && gaps[k].end >= ready+s.time; k-- {
			passed++
			if gaps[k].end-gaps[k].start < s.time {
				continue
			}
			if there := t.endOf(s, max(ready, gaps[k].start)); there <= gaps[k].end {
				place, end = k, there
			}
		}
		if place == len(gaps) {
			end = t.endOf(s, max(ready, free))
			now[s.machine] = end
			if ready > free {
				t.gaps[s.machine] = append(gaps, span{free, ready})
			}
		} else {
			before := span{gaps[place].start, ready}
			gaps[place].start = end
			if before.end > before.start {
				t.gaps[s.machine] = slices.Insert(gaps, place, before)
			}
		}
		now[s.job], ends[i] = end, end
	}
	t.extraWork += passed
}

// sortByTime sorts timed steps by their middles, and turns their ends into those. Each job and each machine
// keeps its sequence. It is quick on steps that are nearly sorted.
func (t *timer) sortByTime(steps []step, ends []models.Time) {
	ends = ends[:len(steps)]
	passed := 0
	for at, s := range steps {
		i, middle := at, ends[at]-s.time/2
		for ; i > 0 && ends[i-1] > middle; i-- {
			steps[i], ends[i] = steps[i-1], ends[i-1]
		}
		steps[i], ends[i] = s, middle
		passed += at - i
	}
	t.extraWork += passed
}

// searchCost returns a job's cost as the search sees it. A count of late jobs gives no direction, so
// being less late counts for a little, though never for as much as one job in all.
func searchCost(g *schedule.Graph, job int, end models.Time) float64 {
	cost := g.JobCost(job, end)
	if g.Flat && cost > 0 {
		late := float64(end - g.Jobs[job].Target)
		cost += cost * late / (late + float64(end)) / float64(len(g.Jobs))
	}
	return cost
}
