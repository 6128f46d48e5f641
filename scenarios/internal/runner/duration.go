package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/scenarios/internal/study"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Duration is about how long a study takes on one core.
type Duration struct {
	Seconds float64
	// Unfinished are the policies that were too slow to be timed, or failed, so that Seconds is too low.
	Unfinished []string
	// Untried are those that run a command, which an estimate never does.
	Untried []string
}

// workload is what one policy has to do in one case. Its amounts are in operations of the instances.
type workload struct {
	cells               []*Cell
	plans, hedges, runs float64
}

// DurationOf times a plan and some runs of each policy in each case, within a budget, and scales that up.
func DurationOf(ctx context.Context, s *study.Study, budget time.Duration) (Duration, error) {
	const secondsPerRow, secondsPerReport = 8e-6, 0.2 // from BenchmarkTwoMillionRows
	_, rows, _ := s.Size()
	d, loads, end := Duration{Seconds: secondsPerReport + rows*secondsPerRow}, workloads(s), time.Now().Add(budget)
	for i, load := range loads {
		if policy := load.cells[len(load.cells)/2].Policy; policy.Command != nil {
			if !slices.Contains(d.Untried, policy.Label) {
				d.Untried = append(d.Untried, policy.Label)
			}
			continue
		}
		limited, cancel := context.WithTimeout(ctx, time.Until(end)/time.Duration(len(loads)-i))
		seconds, err := load.seconds(limited)
		cancel()
		if d.Seconds += seconds; ctx.Err() != nil {
			return d, ctx.Err()
		}
		if label := load.cells[0].Policy.Label; err != nil && !slices.Contains(d.Unfinished, label) {
			d.Unfinished = append(d.Unfinished, label)
		}
	}
	return d, nil
}

// workloads lists those without plans first, so that planners get the time that they leave.
func workloads(s *study.Study) (loads []*workload) {
	type kind struct {
		level int
		label string
	}
	caseOf, byKind, seen := map[*study.Point]int{}, map[kind]*workload{}, map[store.Key]bool{}
	for i := 0; s.Manifest.KeyIndex(results.CaseKey) == 0 && i < len(s.Points); i++ {
		caseOf[&s.Points[i]] = s.Manifest.Points[i].Levels[0]
	}
	cells := cellsOf(s)
	for i := range cells {
		c := &cells[i]
		k := kind{caseOf[c.Point], c.Policy.Label}
		if byKind[k] == nil {
			byKind[k] = &workload{}
			loads = append(loads, byKind[k])
		}
		load, runs := byKind[k], 1
		if load.cells = append(load.cells, c); c.random {
			runs = c.runCount()
		}
		unseen := func(key store.Key, times int) float64 {
			if seen[key] {
				return 0
			}
			seen[key] = true
			return float64(times) * float64(c.Instance.Size())
		}
		load.plans, load.hedges, load.runs = load.plans+unseen(c.plan, 1), load.hedges+unseen(c.hedge, 1), load.runs+unseen(c.runs, runs)
	}
	plans := func(l *workload) int { return map[bool]int{true: 1}[l.cells[0].Policy.Plans()] }
	slices.SortStableFunc(loads, func(a, b *workload) int { return cmp.Compare(plans(a), plans(b)) })
	return loads
}

// seconds returns, with an error, a lower bound.
func (l *workload) seconds(ctx context.Context) (total float64, err error) {
	const enough, mostRuns = 20 * time.Millisecond, 200
	c, began := l.cells[len(l.cells)/2], time.Now()
	book := func(amount float64) {
		total += time.Since(began).Seconds() * amount / float64(max(1, c.Instance.Size()))
		began = time.Now()
	}
	plan, err := planner{}.plan(ctx, c)
	if book(l.plans); err != nil {
		return total, err
	}
	plan, err = planner{}.hedge(ctx, c, plan)
	if book(l.hedges); err != nil {
		return total, err
	}
	problem, floor := c.floor(false)
	runs := 0
	for began = time.Now(); err == nil && runs < mostRuns && time.Since(began) < enough; runs++ {
		err = c.run(ctx, problem, floor, &plan.Plan, runs)
	}
	if book(l.runs / float64(runs)); runs > 1 && errors.Is(err, context.DeadlineExceeded) {
		err = nil
	}
	return total, err
}
