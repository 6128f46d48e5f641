package results

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// Trace is one replication in full.
type Trace struct {
	Policy      Policy `json:"policy"`
	Instance    string `json:"instance"`
	Replication int    `json:"replication"`
	// Levels says at which point of the sweep it ran, such as "noise.level = 0.2".
	Levels     string           `json:"levels"`
	Units      []TraceUnit      `json:"units"`
	Jobs       []TraceJob       `json:"jobs"`
	Operations []TraceOperation `json:"operations"` // in order of starting
	Outages    []TraceOutage    `json:"outages"`
	// Partial says that the run went on after the operations listed.
	Partial  bool             `json:"partial,omitempty"`
	Calendar *models.Calendar `json:"calendar,omitempty"`
	// Objective names the measure that Cost is a value of.
	Objective string  `json:"objective"`
	Cost      float64 `json:"cost"`
}

// TraceUnit is a unit of a machine, counted from 1.
type TraceUnit struct {
	Machine string `json:"machine"`
	Number  int    `json:"number"`
	Of      int    `json:"of"`
}

// TraceJob is a job.
type TraceJob struct {
	Name string       `json:"name"`
	Due  *models.Time `json:"due,omitempty"`
	// Finish is the end of its last operation that ran.
	Finish models.Time `json:"finish"`
}

// TraceOperation is an operation as it ran. Job and Unit are positions in the trace's lists.
type TraceOperation struct {
	Job     int         `json:"job"`
	Step    int         `json:"step"` // from 1
	Unit    int         `json:"unit"`
	Planned models.Time `json:"planned"`
	Actual  models.Time `json:"actual"`
	Lost    models.Time `json:"lost,omitempty"`
	Ready   models.Time `json:"ready"`
	Start   models.Time `json:"start"`
	End     models.Time `json:"end"`
}

// TraceOutage is a stretch in which a unit was down, whatever the causes.
type TraceOutage struct {
	Unit  int         `json:"unit"`
	Start models.Time `json:"start"`
	End   models.Time `json:"end"`
}

func (r Row) times(times ...models.Time) Row {
	for _, t := range times {
		r = append(append(r, t.String()...), ',')
	}
	return r
}

// Dates adds times as dates, or nothing if there is no calendar.
func (r Row) Dates(calendar *models.Calendar, times ...models.Time) Row {
	for i := 0; calendar != nil && i < len(times); i++ {
		if times[i] == models.NoDue {
			r = r.Text("")
		} else {
			r = r.Text(calendar.Format(times[i]))
		}
	}
	return r
}

const examplesFile = "examples.json"

// WriteExamples stores a trace of each policy at the focus, for the report's Gantt chart.
func WriteExamples(dir string, traces []*Trace) error {
	return WriteFile(filepath.Join(dir, examplesFile), encodeExamples(traces))
}

func encodeExamples(traces []*Trace) func(io.Writer) error {
	return func(w io.Writer) error { return json.NewEncoder(w).Encode(traces) }
}

// ReadExamples reads those traces. A folder may have none.
func ReadExamples(dir string) (traces []*Trace, err error) {
	data, err := os.ReadFile(filepath.Join(dir, examplesFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err == nil {
		err = json.Unmarshal(data, &traces)
	}
	if err == nil && slices.ContainsFunc(traces, func(t *Trace) bool { return t == nil || !t.sound() }) {
		err = errors.New("it refers to jobs or units that it does not list")
	}
	if err != nil {
		return nil, fmt.Errorf("%w %s: %s is damaged: %w", ErrBadFolder, dir, examplesFile, err)
	}
	return traces, nil
}

func (t *Trace) sound() bool {
	listed := func(i, length int) bool { return i >= 0 && i < length }
	return !slices.ContainsFunc(t.Operations, func(o TraceOperation) bool { return !listed(o.Job, len(t.Jobs)) || !listed(o.Unit, len(t.Units)) }) &&
		!slices.ContainsFunc(t.Outages, func(o TraceOutage) bool { return !listed(o.Unit, len(t.Units)) })
}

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
	unit := func(row Row, u int) Row { return row.Text(t.Units[u].Machine).Number(float64(t.Units[u].Number)) }
	header := Row{}.Text("job", "operation", "machine", "unit", "planned", "actual", "ready", "start", "end", "lost").Text(dateColumns...)
	err := writeRows(b, operationsFile, header, t.Operations, func(row Row, o TraceOperation) Row {
		return unit(row.Text(t.Jobs[o.Job].Name).Number(float64(o.Step)), o.Unit).times(o.Planned, o.Actual, o.Ready, o.Start, o.End, o.Lost).Dates(t.Calendar, o.Start, o.End)
	})
	if err != nil {
		return err
	}
	header = Row{}.Text("machine", "unit", "start", "end").Text(dateColumns...)
	return writeRows(b, outagesFile, header, t.Outages, func(row Row, o TraceOutage) Row {
		return unit(row, o.Unit).times(o.Start, o.End).Dates(t.Calendar, o.Start, o.End)
	})
}

func writeRows[T TraceOperation | TraceOutage](b *Batch, name string, header Row, items []T, format func(Row, T) Row) error {
	return b.Create(name, func(w io.Writer) error {
		row, err := header, header.WriteLine(w)
		for i := 0; err == nil && i < len(items); i++ {
			row = format(row[:0], items[i])
			err = cmp.Or(row.WriteLine(w), b.ctx.Err())
		}
		return err
	})
}
