package results

import (
	"cmp"
	"context"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// WriteTables writes operations.csv and outages.csv.
func (t *Trace) WriteTables(dir string) error {
	return (*Session)(nil).Write(context.Background(), dir, TracePart, nil, t.AddTables)
}

// AddTables adds those two files to a batch.
func (t *Trace) AddTables(b *Batch) error {
	var dateColumns []string
	if t.Calendar != nil {
		dateColumns = []string{"start_date", "end_date"}
	}
	header := Row{}.Text("job", "operation", "machine", "unit", "planned", "actual", "ready", "start", "end", "lost")
	header = header.Text(dateColumns...).Text("setup")
	err := writeRows(b, operationsFile, header, t.steps, func(row Row, o TraceOperation) Row {
		row = t.stepCells(row, o).times(o.Planned, o.Actual, o.Ready, o.Start, o.End, o.Lost)
		return row.Dates(t.Calendar, o.Start, o.End).times(o.Setup)
	})
	if err != nil {
		return err
	}
	header = Row{}.Text("machine", "unit", "start", "end").Text(dateColumns...).Text("cause")
	return writeRows(b, outagesFile, header, slices.Values(t.stops()), func(row Row, s stop) Row {
		return t.unitCells(row, s.unit).times(s.Start, s.End).Dates(t.Calendar, s.Start, s.End).Text(s.cause)
	})
}

// stepCells adds a step's job, number, machine and unit.
func (t *Trace) stepCells(row Row, o TraceOperation) Row {
	return t.unitCells(row.Text(t.Jobs[o.Job].Name).Number(float64(o.Step)), o.Unit)
}

func (t *Trace) unitCells(row Row, unit int) Row {
	if unit < 0 {
		return row.Text("", "")
	}
	return row.Text(t.Units[unit].Machine).Number(float64(t.Units[unit].Number))
}

// steps yields the operations and the waits together, in order of starting. At one instant waits
// come first, as on the floor, unless they follow an operation of length zero.
func (t *Trace) steps(yield func(TraceOperation) bool) {
	operations, waits := t.Operations, t.Waits
	next := slices.Repeat([]int{math.MaxInt}, len(t.Jobs)) // each job's first step that is yet to come
	for _, list := range [][]TraceOperation{operations, waits} {
		for _, o := range list {
			next[o.Job] = min(next[o.Job], o.Step)
		}
	}
	for len(operations)+len(waits) > 0 {
		list := &operations
		if len(operations) == 0 || len(waits) > 0 && waits[0].Start <= operations[0].Start && waits[0].Step == next[waits[0].Job] {
			list = &waits
		}
		step := (*list)[0]
		if !yield(step) {
			return
		}
		next[step.Job], *list = step.Step+1, (*list)[1:]
	}
}

// stop is a row of outages.csv.
type stop struct {
	Stretch
	unit  int
	cause string
}

// stops returns each unit's closed time, and its down time outside that, in order of starting.
func (t *Trace) stops() (stops []stop) {
	for _, o := range t.Outages {
		whole, closed := Stretch{o.Start, o.End}, t.ClosedTime(o.Unit)
		if len(closed.Touching(whole)) == 0 {
			stops = append(stops, stop{whole, o.Unit, "down"})
			continue
		}
		for _, part := range closed.Gaps(whole) {
			if part.Start <= t.End {
				stops = append(stops, stop{part, o.Unit, "down"})
			}
		}
	}
	for unit := range t.Units {
		for _, closed := range t.ClosedTime(unit).Touching(Stretch{0, t.End}) {
			stops = append(stops, stop{Stretch{closed.Start, min(closed.End, t.End)}, unit, "closed"})
		}
	}
	if t.Closed != nil {
		slices.SortFunc(stops, func(a, b stop) int {
			return cmp.Or(cmp.Compare(a.Start, b.Start), a.unit-b.unit, cmp.Compare(a.End, b.End))
		})
	}
	return stops
}

func (r Row) times(times ...models.Time) Row {
	for _, t := range times {
		r = append(append(r, t.String()...), ',')
	}
	return r
}

func writeRows[T TraceOperation | stop](b *Batch, name string, header Row, items iter.Seq[T], format func(Row, T) Row) error {
	return b.Create(name, func(w io.Writer) error {
		row, err := header, header.WriteLine(w)
		for item := range items {
			if err != nil {
				break
			}
			row = format(row[:0], item)
			err = cmp.Or(row.WriteLine(w), b.ctx.Err())
		}
		return err
	})
}
