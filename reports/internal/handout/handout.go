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
	Orders, Risks List
	Machines      []Machine

	plan    *results.Plan
	trace   *results.Trace
	wording *words.Wording
	// routes has each job's steps in order.
	routes [][]results.TraceOperation
}

// Machine is a machine's lists, one for each unit that has work. They have the same columns.
type Machine struct {
	Name  string
	Units int
	Lists []List
}

// List is a table in which each row is about a job.
type List struct {
	analysis.Table
	Kinds []Kind // by column
	// Jobs and AtRisk go with the rows.
	Jobs   []int
	AtRisk []bool
	// In a machine's list, unit is the one whose work it has, from 1.
	unit int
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
	OrderName
	// Sentence is text that may take several lines.
	Sentence
	Whole
	Share
	Duration
	Date
	// ShortDate leaves the year out, so that a list fits its page.
	ShortDate
)

// IsText reports whether the column's cells are no numbers.
func (k Kind) IsText() bool { return k <= Sentence }

// IsOrder reports whether they name orders.
func (k Kind) IsOrder() bool { return k == OrderName }

// IsSentence reports whether they may take several lines.
func (k Kind) IsSentence() bool { return k == Sentence }

func (k Kind) isDate() bool { return k >= Date }

// Cell is a list's cell. A date's Value is its seconds since 1970.
type Cell = analysis.Cell

type column struct {
	heading string
	kind    Kind
}

// field is a column with what fills it. An optional one is left out if all its cells are empty.
type field[T step | int] struct {
	column
	cell     func(T) Cell
	optional bool
}

// tabulate makes a row of each item. Columns are chosen by all, so that several lists can have the same.
func tabulate[T step | int](h *Handout, fields []field[T], items, all []T, jobOf func(T) int) (list List) {
	for _, f := range fields {
		if !f.optional || analysis.HasText(all, f.cell) {
			analysis.AddColumn(&list.Table, f.heading, items, f.cell)
			list.Kinds = append(list.Kinds, f.kind)
		}
	}
	for _, item := range items {
		list.Jobs, list.AtRisk = append(list.Jobs, jobOf(item)), append(list.AtRisk, h.atRisk(jobOf(item)))
	}
	return list
}

func text(s string) Cell { return Cell{Text: s} }

func number(text string, value float64) Cell { return Cell{Text: text, Value: value, IsNumber: true} }

func whole(n int) Cell { return number(words.Count(n), float64(n)) }

// duration is empty for zero.
func duration(units float64) Cell {
	if units <= 0 {
		return Cell{}
	}
	return number(words.Short(units, words.Nearest), units)
}

// instants returns a column of dates or, without a calendar, of times from the start.
func (h *Handout) instants(heading string) column {
	if h.trace.Calendar == nil {
		return h.durations(heading)
	}
	return column{heading, Date}
}

func (h *Handout) durations(heading string) column { return column{h.wording.Times(heading), Duration} }

// instant shows a date to the minute, unless the shop's unit is shorter.
func (h *Handout) instant(t models.Time, direction words.Rounding) Cell {
	c := h.trace.Calendar
	if c == nil {
		return number(words.Short(t.Float(), direction), t.Float())
	}
	step, layout := time.Minute, "Mon 2006-01-02 15:04"
	if c.Unit < time.Minute {
		step, layout = time.Second, layout+":05"
	}
	date := c.Date(t).Add(min(time.Duration(float64(direction)*float64(step)), step-1)).Truncate(step)
	return number(date.Format(layout), float64(date.Unix()))
}

func (h *Handout) due(job int) Cell {
	if due := h.trace.Jobs[job].Due; due != nil {
		return h.instant(*due, words.Nearest)
	}
	return Cell{}
}

// mostRisksPrinted bounds the orders that the terminal lists.
const mostRisksPrinted = 10

// GreatestRisks returns the first orders at risk, in short.
func (h *Handout) GreatestRisks() analysis.Table {
	table := analysis.Table{Title: "Orders at risk", Header: []string{"order", "main cause", "on time", "can be promised for"}, Labels: 2}
	for _, job := range h.Risks.Jobs[:min(len(h.Risks.Jobs), mostRisksPrinted)] {
		order := &h.plan.Orders[job]
		cause, _ := h.cause(job)
		onTime, promise := words.WholePercent(order.OnTime), h.instant(order.Promise, words.Up).Text
		table.Rows = append(table.Rows, []Cell{text(h.trace.Jobs[job].Name), text(cause), text(onTime), text(promise)})
	}
	if more := len(h.Risks.Rows) - len(table.Rows); more > 0 {
		table.Note = "The plan lists " + words.Count(more) + " more."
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
