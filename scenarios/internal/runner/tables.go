package runner

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// firstMeasures is how many measures come before the planned cost in results.csv. Later ones
// come last, so that no column moves.
const firstMeasures = int(models.SetupTime)

// tables are the files that are derived from the store, while they are being written.
type tables struct {
	results, timings, plans, jobs, machines io.Writer

	dated    bool // jobs.csv has columns of dates
	row      results.Row
	finishes []float64
	err      error
	rows     int // of results.csv so far
	progress func()
}

func (t *tables) write(w io.Writer, row results.Row) {
	if t.row = row; t.err == nil {
		t.err = row.WriteLine(w)
	}
}

// start begins a row, reusing the memory of the last.
func (t *tables) start(lead results.Row) results.Row { return append(t.row[:0], lead...) }

// WriteTables derives the tables and the manifest from the store, which must be complete.
func (r *Runner) WriteTables(ctx context.Context) error {
	examples, err := r.examples(ctx)
	if err != nil {
		return err
	}
	return r.session.Write(ctx, r.dir, results.RunPart, r.study.Manifest.Inputs, func(batch *results.Batch) error {
		if err := r.addTables(ctx, batch); err != nil {
			return err
		}
		if err := r.addWhatIfs(ctx, batch); err != nil {
			return err
		}
		return batch.AddManifest(&r.study.Manifest, examples)
	})
}

func (r *Runner) addTables(ctx context.Context, batch *results.Batch) error {
	_, runs, _ := r.study.Size()
	m, t := &r.study.Manifest, &tables{}
	t.progress = func() { r.session.Tell("writing the tables", t.rows, int(runs)) }
	columns := []string{"replication"}
	for _, measure := range measures[:firstMeasures] {
		columns = append(columns, measure.String())
	}
	columns = append(columns, results.PlannedCost, results.ProvenOptimal)
	for _, measure := range measures[firstMeasures:] {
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
		{results.PlansFile, &t.plans, []string{"fact", "value", "plan"}},
		{results.JobsFile, &t.jobs, jobColumns},
		{results.MachinesFile, &t.machines, machineColumns},
		{results.ResultsFile, &t.results, columns},
	}
	// The files are opened one inside the other, since each cell adds rows to all of them.
	write := func() error { return r.writeCells(ctx, t) }
	for _, file := range files {
		inner := write
		write = func() error {
			return batch.Create(file.name, func(w io.Writer) error {
				*file.writer = w
				t.write(w, m.Header("instance", "policy").Text(file.columns...))
				return inner()
			})
		}
	}
	return write()
}

func (r *Runner) writeCells(ctx context.Context, t *tables) error {
	m, cells := &r.study.Manifest, r.cells
	m.Certain = map[int][]int{}
	for i := range m.Points {
		point := &m.Points[i]
		certain := slices.Clone(point.Policies)
		for range point.Instances {
			for _, policy := range point.Policies {
				stored := r.storedRuns(cells[:cells[0].plans])
				lead := slices.Clip(m.Lead(point).Text(cells[0].Instance.Shop.Name, cells[0].Policy.Label))
				if err := cmp.Or(r.writeRuns(ctx, t, stored, lead), t.err); err != nil {
					return err
				}
				if !stored.certain() {
					certain = slices.DeleteFunc(certain, func(p int) bool { return p == policy })
				}
				cells = cells[len(stored):]
			}
		}
		if len(certain) > 0 {
			m.Certain[i] = certain
		}
	}
	return nil
}

// writeRuns writes the rows of one policy on one instance at one point.
func (r *Runner) writeRuns(ctx context.Context, t *tables, stored storedRuns, lead results.Row) error {
	plannedCosts, planning, err := r.writePlans(ctx, t, stored, lead)
	if err != nil {
		return err
	}
	c := stored[0].cell
	shop, replications, seesAll := c.Instance.Shop, c.Point.Replications, c.Policy.Foresight() == sim.SeesAll
	machines := make([]machineTotals, len(shop.Machines))
	var seconds, operations float64
	err = stored.each(ctx, replications, 0, outcomeSize(shop), func(replication int, o outcome) {
		row := t.start(lead).Number(float64(replication + 1))
		for _, measure := range measures[:firstMeasures] {
			row = row.Number(o.measure(measure))
		}
		proven := math.NaN()
		if seesAll {
			proven = o.number(provenWord)
		}
		row = row.Number(plannedCosts[replication%len(stored)], proven)
		for _, measure := range measures[firstMeasures:] {
			row = row.Number(o.measure(measure))
		}
		t.write(t.results, row)
		if t.rows++; t.rows%1024 == 1 {
			t.progress()
		}
		seconds, operations = seconds+o.number(secondsWord), operations+o.number(operationWord)
		for m := range machines {
			machines[m].add(o.machine(shop, m))
		}
	})
	if err != nil {
		return err
	}
	t.write(t.timings, t.start(lead).Number(millionths(planning), millionths(seconds), operations))
	for m, machine := range shop.Machines {
		t.write(t.machines, machines[m].cells(t.start(lead), machine))
	}
	return t.writeJobs(ctx, stored, lead)
}

// writePlans writes each plan's facts, and returns each plan's cost and the mean seconds for one.
func (r *Runner) writePlans(
	ctx context.Context, t *tables, stored storedRuns, lead results.Row,
) (costs []float64, seconds float64, err error) {
	costs = slices.Repeat([]float64{math.NaN()}, len(stored))
	for i := range stored {
		plan, err := r.planner.final(ctx, stored[i].cell)
		if err != nil {
			return nil, 0, err
		}
		seconds += plan.Seconds / float64(len(stored))
		if plan.Plan.Costed {
			costs[i] = plan.Plan.Cost
		}
		for _, fact := range plan.Plan.Facts {
			row := t.start(lead).Text(fact.Name)
			if fact.Text != "" {
				row = row.Text(fact.Text)
			} else {
				row = row.Number(fact.Number)
			}
			t.write(t.plans, row.Number(float64(i+1)))
		}
	}
	return costs, seconds, nil
}

func millionths(x float64) float64 { return math.Round(x*1e6) / 1e6 }
