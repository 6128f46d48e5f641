package handout

import (
	_ "embed"
	"html/template"
	"io"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed axis.js
	axisScript string
	//go:embed chart.js
	chartScript string
	//go:embed page.js
	pageScript string

	page = template.Must(template.New("").Parse(markup))
)

// chartData is what the page's script draws. Times are in the shop's unit.
type chartData struct {
	// Origin and UnitLength are in milliseconds, and zero without dates.
	Origin     int64   `json:"origin"`
	UnitLength int64   `json:"unitLength"`
	End        float64 `json:"end"`
	Frozen     float64 `json:"frozen"`

	Units  []chartUnit    `json:"units"`
	Closed [][][2]float64 `json:"closed"`
	Orders []chartOrder   `json:"orders"`
}

type chartUnit struct {
	Name    string `json:"name"`
	Machine int    `json:"machine"`
	// Hours is its place in Closed, from 1, or 0.
	Hours   int          `json:"hours"`
	Outages [][2]float64 `json:"outages,omitempty"`
}

type chartOrder struct {
	Name   string      `json:"name"`
	Due    *float64    `json:"due,omitempty"`
	AtRisk bool        `json:"atRisk,omitempty"`
	About  string      `json:"about"`
	Steps  []chartStep `json:"steps"`
}

type chartStep struct {
	Name string `json:"name"`
	// Unit is negative for a wait. Work is when its setup ends.
	Unit   int     `json:"unit"`
	Start  float64 `json:"start"`
	Work   float64 `json:"work"`
	End    float64 `json:"end"`
	Latest string  `json:"latest,omitempty"`
	Family string  `json:"family,omitempty"`
	Note   string  `json:"note,omitempty"`
	Moved  bool    `json:"moved,omitempty"`
}

// WritePage writes plan.html.
func (h *Handout) WritePage(w io.Writer) error {
	script := `"use strict";` + "\n" + axisScript + chartScript + pageScript
	return page.Execute(w, struct {
		*Handout
		Manifest *results.Manifest
		Notes    []string
		Kept     bool
		Data     chartData
		Style    template.CSS
		Script   template.JS
	}{h, h.plan.Manifest, h.notes(), h.plan.Kept != nil, h.chartData(), template.CSS(style), template.JS(script)})
}

// mostNotes bounds those of the scenario's notes that a handout repeats.
const mostNotes = 30

func (h *Handout) notes() []string {
	m := h.plan.Manifest
	notes := slices.DeleteFunc(slices.Clone(m.Notes), func(note string) bool { return slices.Contains(m.Warnings, note) })
	return notes[:min(len(notes), mostNotes)]
}

// From says when the plan begins, for the top of each printed list.
func (h *Handout) From() string { return h.when(0) }

func (h *Handout) chartData() chartData {
	t := h.trace
	data := chartData{End: t.End.Float(), Closed: make([][][2]float64, len(t.Closed))}
	if c := t.Calendar; c != nil {
		data.Origin, data.UnitLength = c.Start.UnixMilli(), c.Unit.Milliseconds()
	}
	if h.plan.Kept != nil {
		data.Frozen = h.plan.Kept.Frozen.Float()
	}
	machines := map[string]int{}
	for i, m := range h.Machines {
		machines[m.Name] = i
	}
	for unit, u := range t.Units {
		data.Units = append(data.Units, chartUnit{Name: h.unitName(unit), Machine: machines[u.Machine], Hours: u.Hours})
	}
	for _, o := range t.Outages {
		data.Units[o.Unit].Outages = append(data.Units[o.Unit].Outages, [2]float64{o.Start.Float(), o.End.Float()})
	}
	for i, stretches := range t.Closed {
		data.Closed[i] = make([][2]float64, len(stretches))
		for n, s := range stretches {
			data.Closed[i][n] = [2]float64{s.Start.Float(), s.End.Float()}
		}
	}
	for j := range t.Jobs {
		data.Orders = append(data.Orders, h.chartOrder(j))
	}
	return data
}

func (h *Handout) chartOrder(j int) chartOrder {
	job, planned := h.trace.Jobs[j], &h.plan.Orders[j]
	order := chartOrder{Name: job.Name, AtRisk: h.atRisk(j), Steps: []chartStep{}}
	if job.Due != nil {
		order.Due = new(job.Due.Float())
		order.About = "Due " + h.due(j).Text + ". Chance on time: " + words.WholePercent(planned.OnTime) + ". "
	}
	order.About += "Can be promised for " + h.instant(planned.Promise, words.Up).Text + "."
	if cause, detail := h.cause(j); cause != "" {
		order.About += " Main cause: " + cause + detail + "."
	}
	for _, o := range h.routes[j] {
		s := h.plan.Step(o)
		order.Steps = append(order.Steps, chartStep{
			Name: h.stepName(o), Unit: o.Unit, Start: o.Start.Float(), Work: h.endOfSetup(o), End: o.End.Float(),
			Latest: h.latest(o).Text, Family: s.Family, Note: h.note(o), Moved: s.Change >= results.Reordered,
		})
	}
	return order
}

func (h *Handout) endOfSetup(o step) float64 {
	end := o.Start + o.Setup
	if o.Setup > 0 && !o.Unattended {
		for _, closed := range h.trace.ClosedTime(o.Unit).Touching(results.Stretch{Start: o.Start, End: o.End}) {
			if closed.Start < end {
				end += closed.End - closed.Start
			}
		}
	}
	return min(end, o.End).Float()
}
