package runner

import (
	"cmp"
	"context"
	"io"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/results"
)

// addWhatIfs writes the tables that pair each what-if's runs with its base's. Only the store has
// each job's finish in each replication, so a report could not work these out.
func (r *Runner) addWhatIfs(ctx context.Context, batch *results.Batch) error {
	m := &r.study.Manifest
	if !m.HasWhatIfs() {
		return nil
	}
	return batch.Create(results.WhatIfsFile, func(runs io.Writer) error {
		return batch.Create(results.WhatIfJobsFile, func(jobs io.Writer) error {
			t := &tables{results: runs, jobs: jobs}
			t.write(runs, m.Header("instance", "policy", "replication",
				"cost_before", "cost", "lateness_before", "lateness", "lateness_added", "on_time_before", "on_time"))
			t.write(jobs, m.Header("instance", "policy", "job", "change",
				"on_time_before", "on_time", "made_late", "made_on_time", "delay"))
			return r.writeWhatIfs(ctx, t)
		})
	})
}

func (r *Runner) writeWhatIfs(ctx context.Context, t *tables) error {
	m, cells := &r.study.Manifest, r.cells
	ofBases := map[[3]int][]Cell{} // by point, instance and policy
	for i := range m.Points {
		r.session.Tell("pairing the what-ifs", i, len(m.Points))
		point := &m.Points[i]
		for instance := range point.Instances {
			for _, policy := range point.Policies {
				own := cells[:cells[0].plans]
				cells = cells[len(own):]
				if point.WhatIf == nil {
					ofBases[[3]int{i, instance, policy}] = own
				} else if base := ofBases[[3]int{point.WhatIf.Base, instance, policy}]; base != nil {
					lead := m.Lead(point).Text(own[0].Instance.Shop.Name, own[0].Policy.Label)
					p := newPair(base[0].Instance, own[0].Instance, point.WhatIf.Lateness == models.WeightedTardiness.String())
					if err := cmp.Or(p.write(ctx, t, r.storedRuns(base), r.storedRuns(own), lead), t.err); err != nil {
						return err
					}
				}
			}
		}
	}
	return t.err
}

// pair compares the runs of a shop with those of a changed one, job by job.
type pair struct {
	before, after *models.Shop
	weighted      bool
	// jobs has those of the changed shop, and then those that it lacks.
	jobs []pairedJob
}

// pairedJob counts a job's runs. Its position is -1 in a shop that lacks it.
type pairedJob struct {
	before, after                              int
	onTimeBefore, onTime, madeLate, madeOnTime float64
	delay                                      float64
}

func newPair(before, after *spec.Instance, weighted bool) *pair {
	p := &pair{before: before.Shop, after: after.Shop, weighted: weighted}
	for j, match := range after.MatchJobs(before) {
		p.jobs = append(p.jobs, pairedJob{before: match, after: j})
	}
	for j, match := range before.MatchJobs(after) {
		if match < 0 {
			p.jobs = append(p.jobs, pairedJob{before: j, after: -1})
		}
	}
	return p
}

// pairedRun is a replication's cells of whatifs.csv. Those without "added" are of the orders in both shops.
type pairedRun struct{ costBefore, cost, latenessBefore, lateness, latenessAdded, onTimeBefore, onTime float64 }

func (p *pair) write(ctx context.Context, t *tables, before, after storedRuns, lead results.Row) error {
	point := after[0].cell.Point
	distinct := point.Replications
	if before.certain() && after.certain() {
		distinct = len(after) // the other replications repeat these
	}
	byPlan := make([]pairedRun, len(after))
	for replication := 0; replication < point.Replications && t.err == nil; replication++ {
		run := &byPlan[replication%len(byPlan)]
		if replication < distinct {
			old, errBefore := before.at(replication, 0, outcomeSize(p.before))
			changed, errAfter := after.at(replication, 0, outcomeSize(p.after))
			if err := cmp.Or(errBefore, errAfter); err != nil {
				return err
			}
			*run = p.add(old, changed)
			run.costBefore, run.cost = old.measure(point.Objective), changed.measure(point.Objective)
		}
		row := t.start(lead).Number(float64(replication+1), run.costBefore, run.cost)
		t.write(t.results, row.Number(run.latenessBefore, run.lateness, run.latenessAdded, run.onTimeBefore, run.onTime))
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for _, job := range p.jobs {
		t.write(t.jobs, p.jobCells(t.start(lead), job, float64(distinct)))
	}
	return nil
}

// delivery returns a job's lateness in a run, and 1 if it is on time or else 0. Both are NaN if the
// shop lacks the job, or the job a due date.
func (p *pair) delivery(shop *models.Shop, j int, o outcome) (lateness, onTime float64) {
	if j < 0 || shop.Jobs[j].Component || shop.Jobs[j].Due == models.NoDue {
		return math.NaN(), math.NaN()
	}
	late := o.finish(j) - shop.Jobs[j].Due
	switch {
	case late <= 0:
		return 0, 1
	case p.weighted:
		return shop.Jobs[j].Weight * late.Float(), 0
	}
	return late.Float(), 0
}

// add counts a replication of both shops.
func (p *pair) add(before, after outcome) pairedRun {
	none := math.NaN()
	run := pairedRun{none, none, none, none, none, none, none}
	if arrivals := p.after.Arrivals; arrivals != nil {
		onTime := func(o outcome) float64 {
			return math.Round(float64(arrivals.Measured) * (1 - o.measure(models.TardyFraction)))
		}
		run.onTimeBefore, run.onTime = onTime(before), onTime(after)
	}
	for i := range p.jobs {
		job := &p.jobs[i]
		latenessBefore, onTimeBefore := p.delivery(p.before, job.before, before)
		lateness, onTime := p.delivery(p.after, job.after, after)
		job.onTimeBefore, job.onTime = job.onTimeBefore+onTimeBefore, job.onTime+onTime
		job.madeLate, job.madeOnTime = job.madeLate+onTimeBefore*(1-onTime), job.madeOnTime+onTime*(1-onTimeBefore)
		if job.before < 0 {
			addTo(&run.latenessAdded, lateness)
		} else if job.after >= 0 {
			job.delay += (after.finish(job.after) - before.finish(job.before)).Float()
		}
		if !math.IsNaN(onTimeBefore + onTime) {
			addTo(&run.latenessBefore, latenessBefore)
			addTo(&run.lateness, lateness)
			addTo(&run.onTimeBefore, onTimeBefore)
			addTo(&run.onTime, onTime)
		}
	}
	return run
}

// addTo adds to a sum that is NaN while it has no terms, and passes over NaN.
func addTo(sum *float64, x float64) {
	if math.IsNaN(*sum) {
		*sum = x
	} else if !math.IsNaN(x) {
		*sum += x
	}
}

func (p *pair) jobCells(row results.Row, job pairedJob, runs float64) results.Row {
	delay := math.NaN()
	switch {
	case job.before < 0:
		row = row.Text(p.after.Jobs[job.after].Name, "added")
	case job.after < 0:
		row = row.Text(p.before.Jobs[job.before].Name, "removed")
	default:
		row, delay = row.Text(p.after.Jobs[job.after].Name, "kept"), millionths(job.delay/runs)
	}
	return row.Number(job.onTimeBefore/runs, job.onTime/runs, job.madeLate/runs, job.madeOnTime/runs, delay)
}
