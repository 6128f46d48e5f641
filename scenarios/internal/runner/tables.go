package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// tables are the files that are derived from the store, while they are being written.
type tables struct {
	results, timings, plans, jobs, machines io.Writer

	dated    bool // jobs.csv has columns of dates
	row      results.Row
	content  []byte
	finishes [][]float64
	err      error
}

func (t *tables) write(w io.Writer, row results.Row) {
	if t.row = row; t.err == nil {
		t.err = row.WriteLine(w)
	}
}

// start begins a row, reusing the memory of the last.
func (t *tables) start(lead results.Row) results.Row { return append(t.row[:0], lead...) }

// WriteTables derives the tables and the manifest from the store, which must be complete. It
// holds one cell at a time, so its memory does not grow with the run.
func (r *Runner) WriteTables(ctx context.Context) error {
	m, t := &r.study.Manifest, &tables{}
	columns := []string{"replication"}
	for _, measure := range measures {
		columns = append(columns, measure.String())
	}
	jobColumns := []string{"job", "due", "on_time", "on_time_low", "on_time_high", "finish_p50", "finish_p90"}
	if t.dated = slices.ContainsFunc(r.cells, func(c Cell) bool { return c.Instance.Shop.Calendar != nil }); t.dated {
		jobColumns = append(jobColumns, "due_date", "finish_p50_date", "finish_p90_date")
	}
	files := []struct {
		name    string
		writer  *io.Writer
		columns []string
	}{
		{results.TimingsFile, &t.timings, []string{results.PlanningSeconds, results.SimulationSeconds, "operations"}},
		{results.PlansFile, &t.plans, []string{"fact", "value"}},
		{results.JobsFile, &t.jobs, jobColumns},
		{results.MachinesFile, &t.machines, []string{"machine", "units", "utilization", "downtime"}},
		{results.ResultsFile, &t.results, append(columns, results.PlannedCost, results.ProvenOptimal)},
	}
	// The files are opened one inside the other, so none is replaced unless all have been written.
	write := func() error { return r.writeCells(ctx, t) }
	for _, file := range files {
		inner := write
		write = func() error {
			return results.WriteFile(filepath.Join(r.dir, file.name), func(w io.Writer) error {
				*file.writer = w
				t.write(w, m.Header("instance", "policy").Text(file.columns...))
				return inner()
			})
		}
	}
	examples, err := r.examples(ctx)
	if err == nil {
		err = write()
	}
	if err == nil {
		err = results.WriteExamples(r.dir, examples)
	}
	if err != nil {
		return err
	}
	return m.Write(r.dir)
}

func (r *Runner) writeCells(ctx context.Context, t *tables) error {
	m, cells := &r.study.Manifest, r.cells
	for i := range m.Points {
		point := &m.Points[i]
		count := point.Instances * len(point.Policies)
		for c := range cells[:count] {
			cell := &cells[c]
			lead := slices.Clip(m.Lead(point).Text(cell.Instance.Shop.Name, cell.Policy.Label))
			if err := errors.Join(ctx.Err(), r.writeCell(ctx, t, cell, lead), t.err); err != nil {
				return err
			}
		}
		cells = cells[count:]
	}
	return nil
}

func (r *Runner) writeCell(ctx context.Context, t *tables, c *Cell, lead results.Row) error {
	plan, err := r.planner.final(ctx, c)
	if err != nil {
		return err
	}
	plannedCost := math.NaN()
	if plan.Plan.Costed {
		plannedCost = plan.Plan.Cost
	}
	shop, replications, seesAll := c.Instance.Shop, c.Point.Replications, c.Policy.Foresight() == sim.SeesAll
	t.finishes = slices.Grow(t.finishes[:0], len(shop.Jobs))[:len(shop.Jobs)]
	for j := range t.finishes {
		t.finishes[j] = t.finishes[j][:0]
	}
	busy, down := make([]float64, len(shop.Machines)), make([]float64, len(shop.Machines))
	var seconds, operations float64
	err = r.outcomes(t, c, func(replication int, o outcome) {
		row := t.start(lead).Number(float64(replication + 1))
		for _, measure := range measures {
			row = row.Number(o.measure(measure))
		}
		proven := math.NaN()
		if seesAll {
			proven = o.number(provenWord)
		}
		t.write(t.results, row.Number(plannedCost, proven))
		seconds, operations = seconds+o.number(secondsWord), operations+o.number(operationWord)
		for j := range t.finishes {
			t.finishes[j] = append(t.finishes[j], o.finish(j))
		}
		for m := range busy {
			b, d := o.machine(shop, m)
			busy[m], down[m] = busy[m]+b, down[m]+d
		}
	})
	if err != nil {
		return err
	}
	t.write(t.timings, t.start(lead).Number(millionths(plan.Seconds), millionths(seconds), operations))
	for _, fact := range plan.Plan.Facts {
		if fact.Text != "" {
			t.write(t.plans, t.start(lead).Text(fact.Name, fact.Text))
		} else {
			t.write(t.plans, t.start(lead).Text(fact.Name).Number(fact.Number))
		}
	}
	for m, machine := range shop.Machines {
		n := float64(replications)
		t.write(t.machines, t.start(lead).Text(machine.Name).Number(float64(machine.Units), millionths(busy[m]/n), millionths(down[m]/n)))
	}
	for j := range shop.Jobs {
		row := jobRisk(t.start(lead), &shop.Jobs[j], t.finishes[j], shop.Calendar)
		if t.dated && shop.Calendar == nil {
			row = row.Text("", "", "")
		}
		t.write(t.jobs, row)
	}
	return nil
}

func millionths(x float64) float64 { return math.Round(x*1e6) / 1e6 }

// outcomes visits a cell's replications in order, each once, however the pieces overlap.
func (r *Runner) outcomes(t *tables, c *Cell, visit func(replication int, o outcome)) error {
	next, size := 0, outcomeSize(c.Instance.Shop)
	for _, piece := range r.store.Pieces(c.runs) {
		end := min(piece.End, c.Point.Replications)
		if piece.First > next || end <= next {
			continue
		}
		var err error
		if t.content, err = r.store.Read(piece, t.content); err != nil {
			return err
		}
		for ; next < end; next++ {
			visit(next, t.content[(next-piece.First)*size:][:size])
		}
	}
	if next < c.Point.Replications {
		return fmt.Errorf("replication %d of policy %q is not stored", next+1, c.Policy.Label)
	}
	return nil
}

// jobRisk adds a job's cells of jobs.csv, from its finishes in ticks.
func jobRisk(row results.Row, job *models.Job, finishes []float64, calendar *models.Calendar) results.Row {
	slices.Sort(finishes)
	row = row.Text(job.Name)
	if none := math.NaN(); job.Due == models.NoDue {
		row = row.Number(none, none, none, none)
	} else {
		onTime, _ := slices.BinarySearch(finishes, float64(job.Due)+0.5)
		low, high := wilson(onTime, len(finishes))
		row = row.Number(job.Due.Float(), float64(onTime)/float64(len(finishes)), low, high)
	}
	median, late := models.Time(math.Round(results.Quantile(finishes, 0.5))), models.Time(math.Round(results.Quantile(finishes, 0.9)))
	return row.Number(median.Float(), late.Float()).Dates(calendar, job.Due, median, late)
}

var z95 = distuv.UnitNormal.Quantile(0.975)

// wilson returns the 95% score interval of a proportion (Wilson 1927).
func wilson(successes, trials int) (low, high float64) {
	k, n := float64(successes), float64(trials)
	center, half := (k+z95*z95/2)/(n+z95*z95), z95*math.Sqrt(k*(n-k)/n+z95*z95/4)/(n+z95*z95)
	low, high = center-half, center+half
	if successes == 0 {
		low = 0
	}
	if successes == trials {
		high = 1
	}
	return low, high
}
