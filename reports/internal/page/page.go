// Package page writes report.html: one file that works offline.
package page

import (
	"bytes"
	_ "embed"
	"html/template"
	"io"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/chart"
	"github.com/shopsim/shopsim/reports/internal/gantt"
	"github.com/shopsim/shopsim/scenarios/results"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	templates = template.Must(template.New("").Funcs(functions).Parse(markup))
)

// Each section has its own room, so that the page stays under 5 MB for any run and a huge section
// cannot crowd out the others.
const (
	answerRoom, figureRoom, tableRoom, ganttRoom, detailRoom = 300e3, 1400e3, 700e3, 900e3, 400e3
	longestSource, longestLine, mostVerdicts, mostCells      = 40_000, 5000, 50, 5000
)

type section struct {
	ID, Heading string
	Parts       []template.HTML
	// Elsewhere says where to find what did not fit, if anything.
	Elsewhere string

	room      int
	elsewhere string
	err       error
}

// add renders a part, and keeps it if there is room.
func add[T analysis.Table | figure | answer | *gantt.Chart | scenario | string](s *section, name string, data T) {
	var part strings.Builder
	if err := templates.ExecuteTemplate(&part, name, data); err != nil {
		s.err = err
	} else if part.Len() > s.room {
		s.Elsewhere = s.elsewhere
	} else {
		s.Parts, s.room = append(s.Parts, template.HTML(part.String())), s.room-part.Len()
	}
}

// addTable halves a table until it fits.
func (s *section) addTable(table analysis.Table) {
	if most := mostCells / max(1, len(table.Header)); len(table.Rows) > most {
		table.Rows, s.Elsewhere = table.Rows[:most], s.elsewhere
	}
	for parts := len(s.Parts); len(s.Parts) == parts && len(table.Rows) > 0 && s.err == nil; table.Rows = table.Rows[:len(table.Rows)/2] {
		add(s, "table", table)
	}
}

// addGantt does the same for a chart.
func (s *section) addGantt(trace results.Trace) {
	for ; len(s.Parts) == 0 && len(trace.Operations)+len(trace.Waits) > 0 && s.err == nil; trace.Partial = true {
		add(s, "gantt", gantt.New(&trace, gantt.View{Closed: gantt.SkipIfClearer, Bare: true}))
		trace.Operations, trace.Waits = firstHalf(&trace, trace.Operations), firstHalf(&trace, trace.Waits)
	}
}

// firstHalf halves one of a trace's lists, and ends the trace where the rest began.
func firstHalf(trace *results.Trace, steps []results.TraceOperation) []results.TraceOperation {
	half := len(steps) / 2
	if half > 0 && steps[half].Start > 0 && (trace.Until == 0 || steps[half].Start < trace.Until) {
		trace.Until = steps[half].Start
	}
	return steps[:half]
}

// figure is a plot, and the same in one column for a narrow screen if that differs. Its title and note
// are the page's own text, which wraps and stays readable where the picture shrinks.
type figure struct {
	Title, Note  string
	Wide, Narrow template.HTML
}

func (s *section) addFigure(run *analysis.Run, data *analysis.Figure) {
	if s.Elsewhere != "" {
		return
	}
	bare := *data
	bare.Title, bare.Note = "", ""
	draw := func(columns int) template.HTML {
		var svg bytes.Buffer
		if err := chart.WriteSVG(&svg, chart.NewFigure(&bare, run.Policies, columns)); err != nil {
			s.err = err
		}
		// The plot library has escaped all text.
		return template.HTML(svg.Bytes()[max(0, bytes.Index(svg.Bytes(), []byte("<svg"))):])
	}
	f := figure{Title: clip(data.Title, 300), Note: clip(data.Note, longestLine), Wide: draw(3)}
	if len(data.Panels) > 1 && 2*len(f.Wide) < s.room {
		f.Narrow = draw(1)
	}
	add(s, "figure", f)
}

type answer struct{ Case, Sentence string }

func (s *section) addWhatIfs(d *analysis.WhatIfs) {
	if len(d.Answers) == 0 {
		return
	}
	add(s, "heading", clip(d.Title, longestLine))
	for _, a := range d.Answers {
		add(s, "answer", answer{clip(a.Change, longestLine), clip(a.Sentences, longestLine)})
	}
	for _, table := range d.Orders {
		s.addTable(table)
	}
	s.addTable(d.Table)
}

type scenario struct {
	*analysis.Run
	Command, Source string
	Notes           []string
}

func clip(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + " … (run.json has the rest)"
}

// Write writes the page of a run.
func Write(w io.Writer, run *analysis.Run) error {
	var sections []*section
	open := func(id, heading string, room int, files string) *section {
		s := &section{ID: id, Heading: heading, room: room, elsewhere: "Not all of this fits on the page; see " + files + "."}
		sections = append(sections, s)
		return s
	}
	answers := open("answer", "", answerRoom, "summary.csv")
	open("whatifs", "What-ifs", detailRoom, "whatifs.csv").addWhatIfs(&run.WhatIfs)
	plots := open("plots", "Plots", figureRoom, "the plots folder")
	tables := open("policies", "Policies", tableRoom, "summary.csv")
	for i, v := range run.Verdicts {
		if i == mostVerdicts {
			answers.Elsewhere = answers.elsewhere
			break
		}
		add(answers, "answer", answer{v.Case, clip(v.Sentence, longestLine)})
		ranking := run.RankingTable(v)
		ranking.Title = v.Case
		if tables.addTable(ranking); len(v.Group.Points) > 1 && len(run.Tables) == 0 {
			tables.addTable(run.PointsTable(v))
		}
	}
	for _, table := range run.Tables {
		tables.addTable(table)
	}
	for i := range run.Figures {
		plots.addFigure(run, &run.Figures[i])
	}
	if d := &run.Detail; d.Spread.Panels != nil {
		open("spread", "Spread and tail", detailRoom/2, "summary.csv").addFigure(run, &d.Spread)
	}
	open("orders", "Orders at risk", detailRoom, "jobs.csv").addTable(run.Detail.Orders)
	open("machines", "Machine load and downtime", detailRoom/2, "machines.csv").addTable(run.Detail.Machines)
	open("setups", "Setups", detailRoom/8, "summary.csv").addTable(run.Detail.Setups)
	if charts := open("gantt", "One run", ganttRoom, "shopsim trace"); run.Detail.Example != nil {
		charts.addGantt(*run.Detail.Example)
	} else {
		charts.Elsewhere = "No run of this shop is stored in full; shopsim trace draws one."
	}
	about := scenario{run, clip(run.Command, longestLine), clip(run.Source, longestSource), run.Words.Notes(run.Manifest, run.Notes)}
	add(open("scenario", "Scenario", detailRoom, "run.json"), "scenario", about)
	for _, s := range sections {
		if s.err != nil {
			return s.err
		}
	}
	return templates.ExecuteTemplate(w, "page", struct {
		Title, Method string
		Sections      []*section
		Style         template.CSS
		Script        template.JS
	}{clip(run.Title, 300), clip(strings.Join(run.Caveats(), " "), longestLine), sections, template.CSS(style), template.JS(script)})
}
