package gantt

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/chart"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	laneHeight, barHeight = 26.0, 22.0
	rowHeight             = 11.0
	lettering, nameSize   = 7.0, 8.5
	narrowest, widest     = 720.0, 7000.0
)

var (
	stripe     = color.NRGBA{0xf5, 0xf5, 0xf5, 0xff}
	closedFill = color.NRGBA{0xd9, 0xdd, 0xe3, 0xff}
	gridFill   = color.NRGBA{0xc8, 0xc8, 0xc8, 0xff}
	downFill   = color.NRGBA{0x70, 0x70, 0x70, 0x70}
	lateFill   = color.NRGBA{0xb0, 0x2a, 0x00, 0xff}
	waitFill   = color.NRGBA{0xff, 0xff, 0xff, 0xff}
)

// View says what a chart shows.
type View struct {
	// From and To limit it to a stretch of time. A To of zero means the end of the trace.
	From, To models.Time
	Closed   ClosedTime
	// Bare leaves the heading out of the drawing, for a page that sets it as text.
	Bare bool
}

// ClosedTime says what becomes of the time in which all units are closed.
type ClosedTime int

// The ways to show that time.
const (
	Keep ClosedTime = iota
	Skip
	// SkipIfClearer skips it if there is much of it, and little happens in it.
	SkipIfClearer
)

type layout struct {
	*Chart
	selection
	axis
	unit  words.Unit
	ticks []tick
	shown [marks]bool // what the key must explain
}

// New lays out a part of a trace.
func New(trace *results.Trace, view View) *Chart {
	l := &layout{Chart: &Chart{}, selection: selectFrom(trace, view.From, view.To)}
	levels, unit := words.OfTrace(trace)
	l.unit = unit
	l.measure(view.Closed)
	l.Title, l.Remark = Title(trace), strings.TrimSpace(words.Capital(levels)+l.caveats(view.Closed))
	y := l.addJobs(l.addLanes(4) + 10)
	label := unit.Times("Time")
	if trace.Calendar != nil {
		label = "Date, from " + l.when(l.window.Start)
	}
	l.text(l.left+l.plot/2, y+12, 9.5, Middle, label, l.plot)
	l.Height = y + 26
	l.listKey()
	if !view.Bare {
		l.addHeading()
	}
	return l.Chart
}

// Title says which run a trace is of, and how it went.
func Title(trace *results.Trace) string {
	title := fmt.Sprintf("%s on %s, replication %d", analysis.PolicyName(trace.Policy), trace.Instance, trace.Replication)
	if trace.Objective != "" {
		_, unit := words.OfTrace(trace)
		title += ": " + unit.Amount(trace.Objective, words.Round(trace.Cost, 0))
	}
	return title
}

// caveats remarks on whatever is not as it was asked for.
func (l *layout) caveats(closed ClosedTime) (text string) {
	if end := l.trace.End; end > 0 && l.window.Start > end {
		return "  (the run has ended before this, at " + l.when(end) + ")"
	}
	if l.partial {
		text += "  (only the first part of the run is shown)"
	}
	if l.lanes < len(l.trace.Units) {
		text += fmt.Sprintf("  (only the first %d units are shown)", l.lanes)
	}
	if closed == Skip && len(l.allClosed) == 0 {
		text += "  (no time is left out, since some unit is always open)"
	}
	return text
}

// measure makes the chart wide enough for nine bars in ten to carry a label.
func (l *layout) measure(closed ClosedTime) {
	left := 40.0
	for u := range l.lanes {
		left = max(left, width(l.unitName(u), nameSize))
	}
	for _, j := range l.jobs {
		left = max(left, width(l.jobName(j), nameSize))
	}
	var lengths []models.Time
	for _, o := range l.operations {
		if working := total(l.periodsOf(o).working); working > 0 {
			lengths = append(lengths, working)
		}
	}
	scale := 0.0
	if slices.Sort(lengths); len(lengths) > 0 {
		scale = (lettering + 1) / float64(lengths[len(lengths)/10])
	}
	var cuts results.Stretches
	if closed == Skip || closed == SkipIfClearer && l.skippingIsClearer() {
		cuts = l.allClosed
	}
	l.axis = newAxis(l.window, cuts, min(left, 170)+16, scale)
	l.Width = l.left + l.plot + 30
	l.ticks = l.chooseTicks(l.trace.Calendar, l.Width)
}

// Skipping is clearer if at least this share of the time goes, with at most this share of the work.
const leastSkipped, mostWorkSkipped = 0.25, 0.25

func (l *layout) skippingIsClearer() bool {
	var work, kept float64
	for _, o := range l.operations {
		for _, period := range l.periodsOf(o).working {
			work, kept = work+float64(length(period)), kept+float64(total(l.allClosed.Gaps(period)))
		}
	}
	return float64(total(l.allClosed)) >= leastSkipped*float64(length(l.window)) && work-kept <= mostWorkSkipped*work
}

func (l *layout) text(x, y, size float64, anchor Anchor, text string, room float64) {
	text = chart.Fit(chart.Text(vg.Length(size)), text, vg.Length(room))
	l.Labels = append(l.Labels, Label{X: x, Y: y, Size: size, Anchor: anchor, Text: text})
}

// bar adds a box over a stretch of time.
func (l *layout) bar(over results.Stretch, y, height float64, fill color.NRGBA, tip string) *Box {
	left := l.x(over.Start)
	l.Boxes = append(l.Boxes, Box{X: left, Y: y, Width: max(0.5, l.x(over.End)-left), Height: height, Fill: fill, Tip: tip})
	return &l.Boxes[len(l.Boxes)-1]
}

// addTicks labels the times above a section, and draws their lines through it.
func (l *layout) addTicks(top, height float64) {
	for _, tick := range l.ticks {
		l.text(tick.middle, top-8, nameSize, Middle, tick.label, 100)
		l.Boxes = append(l.Boxes, Box{X: tick.x - 0.25, Y: top - 3, Width: 0.5, Height: height + 3, Fill: gridFill})
	}
}

// addCuts rules both edges of each cut through a section, over its bars.
func (l *layout) addCuts(top, height float64) {
	for _, cut := range l.cuts {
		l.shown[cutMark] = true
		for _, edge := range []models.Time{cut.Start, cut.End} {
			l.Boxes = append(l.Boxes, Box{X: l.x(edge) - cutLine/2, Y: top - 3, Width: cutLine, Height: height + 5, Fill: chart.Muted})
		}
	}
}
