package adapt

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
)

// Separate changes a graph's jobs so that each can be planned alone. A job is ready when those that
// it waits for could end. If others wait for it, its target is the first of their just-in-time
// starts and it takes on their weights, unless it has an earlier target of its own. The graph's
// costs are then only a guide.
func Separate(g *schedule.Graph) {
	if !g.HasAssemblies() {
		return
	}
	order, ends := g.JobByJob(), make([]models.Time, len(g.Ops))
	for _, op := range order {
		ready, _ := g.Ready(op, ends)
		if g.Before(op) == schedule.None {
			g.Jobs[g.Ops[op].Job].Ready = ready
		}
		ends[op] = models.Never
		for _, option := range g.Options(op) {
			ends[op] = min(ends[op], EarliestEndOn(g, op, option, ready))
		}
	}
	allWeight, starts := 0.0, make([]models.Time, len(g.Jobs))
	for _, job := range g.Jobs {
		allWeight += job.Weight
	}
	for _, op := range slices.Backward(order) {
		if g.After(op) != schedule.None {
			continue
		}
		job, needed, weight := &g.Jobs[g.Ops[op].Job], models.Never, 0.0
		for next := range g.Successors(op) {
			if follower := g.Ops[next].Job; g.Jobs[follower].Weight > 0 {
				needed, weight = min(needed, starts[follower]), weight+g.Jobs[follower].Weight
			}
		}
		if weight > 0 && (job.Weight == 0 || needed < job.Target) {
			// A job that is reached by several paths is counted for each, hence the cap.
			job.Target, job.Weight = needed, min(allWeight, job.Weight+weight)
		}
		starts[g.Ops[op].Job] = JustInTime(g, *job)
	}
}
