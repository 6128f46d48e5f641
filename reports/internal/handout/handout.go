// Package handout lays a plan out for people: its summary, its orders and each machine's list, as a
// workbook and as a page.
package handout

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Handout is what the workbook and the page both show.
type Handout struct {
	Title   string
	Summary []Topic
	// Orders has all of them, and Risks those at risk.
	Orders, Risks Table
	Machines      []Machine

	plan    *results.Plan
	trace   *results.Trace
	wording *words.Wording
	// routes has each job's steps in order.
	routes [][]results.TraceOperation
}

// Machine is a machine's lists, one for each unit that has work.
type Machine struct {
	Name  string
	Units int
	Lists []List
}

// List is a unit's work in order. The lists of one machine have the same columns.
type List struct {
	Table
	Unit int // within the machine, from 1
}

// New lays a plan out.
func New(plan *results.Plan) *Handout {
	h := &Handout{Title: plan.Manifest.Title, plan: plan, trace: plan.Trace, wording: words.New(plan.Manifest)}
	if c := h.trace.Calendar; c != nil {
		h.wording.Unit = words.UnitOf(c.Unit)
	}
	h.routes = make([][]results.TraceOperation, len(h.trace.Jobs))
	for _, o := range slices.Concat(h.trace.Operations, h.trace.Waits) {
		h.routes[o.Job] = append(h.routes[o.Job], o)
	}
	for _, route := range h.routes {
		slices.SortFunc(route, func(a, b results.TraceOperation) int { return a.Step - b.Step })
	}
	h.Orders, h.Risks, h.Machines = h.orders(), h.risks(), h.machines()
	h.Summary = h.summary()
	return h
}

// Kind says what a column holds.
type Kind uint8

// The kinds.
const (
	Text Kind = iota
	// Sentence is text that may take several lines.
	Sentence
	Whole
	Share
	Duration
	Date
	// ShortDate leaves the year out, so that a list fits its page.
	ShortDate
)

// Column is a column of a table.
type Column struct {
	Heading string
	Kind    Kind
}

// IsText reports whether the column's cells are no numbers.
func (c Column) IsText() bool { return c.Kind <= Sentence }

// IsDate reports whether they are dates.
func (c Column) IsDate() bool { return c.Kind >= Date }

// IsSentence reports whether its cells may take several lines.
func (c Column) IsSentence() bool { return c.Kind == Sentence }

// Cell is a table's cell. An empty one has no Text.
type Cell struct {
	Text string
	// Value is a number's own, or a date's seconds since 1970.
	Value float64
}

// Row is a row about a job.
type Row struct {
	Job    int
	AtRisk bool
	Cells  []Cell
}

// Table is a table of the handout.
type Table struct {
	Title, Note string
	Columns     []Column
	Rows        []Row
}

// field is a column with what fills it. An optional one is left out if all its cells are empty.
type field[T results.TraceOperation | int] struct {
	Column
	cell     func(T) Cell
	optional bool
}

// tabulate makes a row of each item. Columns are chosen by all, so that several tables can have the same.
func tabulate[T results.TraceOperation | int](h *Handout, fields []field[T], items, all []T, jobOf func(T) int) (table Table) {
	fields = slices.DeleteFunc(slices.Clone(fields), func(f field[T]) bool {
		return f.optional && !slices.ContainsFunc(all, func(item T) bool { return f.cell(item).Text != "" })
	})
	for _, f := range fields {
		table.Columns = append(table.Columns, f.Column)
	}
	for _, item := range items {
		row := Row{jobOf(item), h.atRisk(jobOf(item)), make([]Cell, len(fields))}
		for i, f := range fields {
			row.Cells[i] = f.cell(item)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func text(s string) Cell { return Cell{Text: s} }

func whole(n int) Cell { return Cell{count(n), float64(n)} }

// duration is empty for zero.
func duration(units float64) Cell {
	if units <= 0 {
		return Cell{}
	}
	return Cell{shortNumber(units), units}
}

// instants returns a column of dates or, without a calendar, of times from the start.
func (h *Handout) instants(heading string) Column {
	if h.trace.Calendar == nil {
		return h.durations(heading)
	}
	return Column{heading, Date}
}

func (h *Handout) durations(heading string) Column { return Column{h.wording.Times(heading), Duration} }

// rounding is which way an instant goes to what is shown of it.
type rounding float64

const down, nearest, up rounding = 0, 0.5, 1

// instant shows a date to the minute, unless the shop's unit is shorter.
func (h *Handout) instant(t models.Time, way rounding) Cell {
	c := h.trace.Calendar
	if c == nil {
		return Cell{roundedNumber(t.Float(), way), t.Float()}
	}
	step, layout := time.Minute, "Mon 2006-01-02 15:04"
	if c.Unit < time.Minute {
		step, layout = time.Second, layout+":05"
	}
	date := c.Date(t).Add(min(time.Duration(float64(way)*float64(step)), step-1)).Truncate(step)
	return Cell{date.Format(layout), float64(date.Unix())}
}

func (h *Handout) due(job int) Cell {
	if due := h.trace.Jobs[job].Due; due != nil {
		return h.instant(*due, nearest)
	}
	return Cell{}
}

// mostRisksPrinted bounds the orders that the terminal lists.
const mostRisksPrinted = 10

// GreatestRisks returns the first orders at risk, in short.
func (h *Handout) GreatestRisks() analysis.Table {
	table := analysis.Table{Title: "Orders at risk", Header: []string{"order", "main cause", "on time", "can be promised for"}, Labels: 2}
	for _, row := range h.Risks.Rows[:min(len(h.Risks.Rows), mostRisksPrinted)] {
		order := &h.plan.Orders[row.Job]
		cause, _ := h.cause(row.Job)
		table.Rows = append(table.Rows, []analysis.Cell{
			{Text: h.trace.Jobs[row.Job].Name}, {Text: cause}, {Text: share(order.OnTime).Text}, {Text: h.instant(order.Promise, up).Text},
		})
	}
	if more := len(h.Risks.Rows) - len(table.Rows); more > 0 {
		table.Note = "The plan lists " + count(more) + " more."
	}
	return table
}

func (h *Handout) jobsBy(compare func(a, b int) int) []int {
	jobs := make([]int, len(h.trace.Jobs))
	for j := range jobs {
		jobs[j] = j
	}
	due := func(j int) models.Time { return *cmp.Or(h.trace.Jobs[j].Due, new(models.NoDue)) }
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Or(compare(a, b), cmp.Compare(due(a), due(b))) })
	return jobs
}
