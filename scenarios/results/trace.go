package results

import (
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
	// Waits are the steps that needed no machine, in order of starting. Their Unit is negative.
	Waits []TraceOperation `json:"waits,omitempty"`
	// Outages are in order of starting, and may run on through closed time.
	Outages []TraceOutage `json:"outages"`
	// Closed has the closed time of each of the shop's different working hours. It may go on after the End.
	Closed []Stretches `json:"closed,omitempty"`
	// End is when the run ended. It is zero in the examples of the first release.
	End models.Time `json:"end,omitempty"`
	// Until, if not zero, is the time after which the lists may lack something.
	Until models.Time `json:"until,omitempty"`
	// Partial says that the run went on after the operations listed.
	Partial  bool             `json:"partial,omitempty"`
	Calendar *models.Calendar `json:"calendar,omitempty"`
	// Objective names the measure that Cost is a value of.
	Objective string  `json:"objective"`
	Cost      float64 `json:"cost"`
	// Run, if set, is the run that it belongs to, by which a chart puts its levels in words.
	Run *Manifest `json:"-"`
}

// TraceUnit is a unit of a machine, counted from 1.
type TraceUnit struct {
	Machine string `json:"machine"`
	Number  int    `json:"number"`
	Of      int    `json:"of"`
	// Hours is its place in the trace's Closed, from 1, or 0 if it never closes.
	Hours int `json:"hours,omitempty"`
}

// ClosedTime returns when a unit is closed.
func (t *Trace) ClosedTime(unit int) Stretches {
	if hours := t.Units[unit].Hours; hours > 0 {
		return t.Closed[hours-1]
	}
	return nil
}

// TraceJob is a job. One that is only a part of others has no due date.
type TraceJob struct {
	Name string       `json:"name"`
	Due  *models.Time `json:"due,omitempty"`
	// Finish is the end of its last step that ran.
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
	// Setup is the length of the setup with which it began. Planned and Actual leave that out.
	Setup models.Time `json:"setup,omitempty"`
	// Worked is the part of Actual that was done before time zero.
	Worked models.Time `json:"worked,omitempty"`
	// Unattended says that it does not pause when its unit closes.
	Unattended bool `json:"unattended,omitempty"`
}

// TraceOutage is a stretch in which a unit was down, whatever the causes.
type TraceOutage struct {
	Unit  int         `json:"unit"`
	Start models.Time `json:"start"`
	End   models.Time `json:"end"`
}

// Dates adds times as dates, or nothing if there is no calendar.
func (r Row) Dates(calendar *models.Calendar, times ...models.Time) Row {
	if calendar == nil {
		return r
	}
	last, date := models.NoDue, ""
	for _, t := range times {
		switch t {
		case models.NoDue:
			date = ""
		case last: // formatting is most of the cost of a row
		default:
			date = calendar.Format(t)
		}
		r, last = r.Text(date), t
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
	if err == nil && slices.ContainsFunc(traces, func(t *Trace) bool { return t == nil || !t.valid() }) {
		err = errors.New("it refers to jobs, units or hours that it does not list, or its closed time is out of order")
	}
	if err != nil {
		return nil, fmt.Errorf("%w %s: %s is damaged: %w", ErrBadFolder, dir, examplesFile, err)
	}
	return traces, nil
}

func (t *Trace) valid() bool {
	listed := func(i, length int) bool { return i >= 0 && i < length }
	badOperation := func(o TraceOperation) bool { return !listed(o.Job, len(t.Jobs)) || !listed(o.Unit, len(t.Units)) }
	return !slices.ContainsFunc(t.Operations, badOperation) &&
		!slices.ContainsFunc(t.Waits, func(o TraceOperation) bool { return !listed(o.Job, len(t.Jobs)) || o.Unit >= 0 }) &&
		!slices.ContainsFunc(t.Outages, func(o TraceOutage) bool { return !listed(o.Unit, len(t.Units)) }) &&
		!slices.ContainsFunc(t.Units, func(u TraceUnit) bool { return !listed(u.Hours, len(t.Closed)+1) }) &&
		!slices.ContainsFunc(t.Closed, func(s Stretches) bool { return !s.inOrder() })
}
