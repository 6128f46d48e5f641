package gantt

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/chart"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	laneHeight, barHeight = 26.0, 22.0
	rowHeight             = 11.0
	lettering             = 7.0
	narrowest, widest     = 720.0, 7000.0
	// A chart shows the start of a run that has more than these.
	mostJobs, mostOperations, mostLanes, mostOutages = 150, 2500, 150, 3000
)

var (
	stripe   = color.NRGBA{0xf5, 0xf5, 0xf5, 0xff}
	downFill = color.NRGBA{0x70, 0x70, 0x70, 0x70}
	lateFill = color.NRGBA{0xb0, 0x2a, 0x00, 0xff}
)

type layout struct {
	*Chart
	trace      *results.Trace
	operations []results.TraceOperation
	jobs       []int // shown, in order
	from, to   models.Time
	lanes      int
	left, plot float64 // the width of the names, and of the time axis
}

// New lays out the part of a trace from one time to another; a to of zero means its end.
func New(trace *results.Trace, from, to models.Time) *Chart {
	l := &layout{Chart: &Chart{}, trace: trace, from: from, to: to, lanes: min(len(trace.Units), mostLanes)}
	caveat := l.selectOperations()
	l.measure()
	l.text(10, 16, 12, Start, Title(trace), l.Width-20)
	l.text(10, 32, 8.5, Start, trace.Levels+caveat, l.Width-20)
	l.addKey(48)
	y := l.addLanes(l.addAxis(62, laneHeight*float64(l.lanes)))
	y = l.addJobs(l.addAxis(y+10, rowHeight*float64(len(l.jobs))))
	label := "Time"
	if trace.Calendar != nil {
		label = "Date, from " + l.when(l.from)
	}
	l.text(l.left+l.plot/2, y+12, 9.5, Middle, label, l.plot)
	l.Height = y + 26
	return l.Chart
}

// Title says which run a trace is of, and how it went.
func Title(trace *results.Trace) string {
	title := fmt.Sprintf("%s on %s, replication %d", analysis.PolicyName(trace.Policy), trace.Instance, trace.Replication)
	if trace.Objective != "" {
		title += fmt.Sprintf(": %s %s", analysis.Words(trace.Objective), analysis.Round(trace.Cost, 0))
	}
	return title
}

// selectOperations picks what is shown, and returns a remark if that is not all that was asked for.
func (l *layout) selectOperations() (caveat string) {
	const partial = "  (only the first part of the run is shown)"
	if l.trace.Partial {
		caveat = partial
	}
	shown, end := map[int]bool{}, l.from+1
	for _, o := range l.trace.Operations {
		if o.End < l.from || l.to > 0 && o.Start >= l.to || o.Unit >= l.lanes {
			continue
		}
		if len(l.operations) == mostOperations || !shown[o.Job] && len(l.jobs) == mostJobs {
			if caveat = partial; o.Start > l.from {
				l.to = o.Start
			}
			break
		}
		if l.operations, end = append(l.operations, o), max(end, o.End); !shown[o.Job] {
			shown[o.Job], l.jobs = true, append(l.jobs, o.Job)
		}
	}
	slices.Sort(l.jobs)
	if l.lanes < len(l.trace.Units) {
		caveat += fmt.Sprintf("  (only the first %d units are shown)", l.lanes)
	}
	if l.to > l.from {
		return caveat
	}
	// Due dates soon after the end are worth the room; distant ones would squeeze the bars.
	l.to = end
	for _, j := range l.jobs {
		if due := l.trace.Jobs[j].Due; due != nil && *due-end < (end-l.from)/3 {
			l.to = max(l.to, *due)
		}
	}
	l.to += (l.to-l.from)/100 + 1
	return caveat
}

// measure makes the chart wide enough for nine bars in ten to carry a label.
func (l *layout) measure() {
	l.left, l.plot = 40, narrowest
	for u := range l.lanes {
		l.left = max(l.left, width(l.unitName(u), 8.5))
	}
	for _, j := range l.jobs {
		l.left = max(l.left, width(l.jobName(j), 8.5))
	}
	l.left = min(l.left, 170) + 16
	var lengths []models.Time
	for _, o := range l.operations {
		if o.End > o.Start {
			lengths = append(lengths, o.End-o.Start)
		}
	}
	if slices.Sort(lengths); len(lengths) > 0 {
		l.plot = min(widest, max(narrowest, (lettering+1)*float64(l.to-l.from)/float64(lengths[len(lengths)/10])))
	}
	l.Width = l.left + l.plot + 30
}

func width(text string, size float64) float64 {
	return float64(chart.Text(vg.Length(size)).Width(text))
}

func (l *layout) text(x, y, size float64, anchor Anchor, text string, room float64) {
	l.Labels = append(l.Labels, Label{X: x, Y: y, Size: size, Anchor: anchor, Text: chart.Fit(chart.Text(vg.Length(size)), text, vg.Length(room))})
}

func (l *layout) unitName(u int) string {
	unit := l.trace.Units[u]
	if unit.Of == 1 {
		return unit.Machine
	}
	return fmt.Sprintf("%s %d/%d", unit.Machine, unit.Number, unit.Of)
}

// jobName adds the number that stands for the job on bars too small for its name.
func (l *layout) jobName(j int) string {
	name := l.trace.Jobs[j].Name
	if name == models.JobName(j) {
		return name
	}
	return fmt.Sprintf("#%d %s", j+1, name)
}

func (l *layout) x(t models.Time) float64 {
	return l.left + l.plot*float64(min(max(t, l.from), l.to)-l.from)/float64(l.to-l.from)
}

func (l *layout) bar(start, end models.Time, y, height float64, fill color.NRGBA, tip string) *Box {
	l.Boxes = append(l.Boxes, Box{X: l.x(start), Y: y, Width: max(0.5, l.x(end)-l.x(start)), Height: height, Fill: fill, Tip: tip})
	return &l.Boxes[len(l.Boxes)-1]
}

func (l *layout) addKey(y float64) {
	x := 10.0
	for _, item := range []struct {
		box  Box
		text string
	}{
		{Box{Width: 16, Height: 9, Fill: jobColor(0), Outlined: true}, "operation, colored by job"},
		{Box{Width: 16, Height: 9, Fill: downFill, Hatched: true}, "machine down"},
		{Box{Width: 2, Height: 10, Fill: chart.Ink}, "due date"},
		{Box{Width: 16, Height: 2.5, Fill: lateFill}, "late"},
	} {
		item.box.X, item.box.Y = x, y-item.box.Height/2
		l.Boxes = append(l.Boxes, item.box)
		l.text(x+item.box.Width+4, y, 8.5, Start, item.text, l.Width)
		x += item.box.Width + width(item.text, 8.5) + 18
	}
}

// addAxis labels the times above a section of some height, and returns where the section starts.
func (l *layout) addAxis(y, height float64) float64 {
	for _, tick := range l.ticks() {
		x := l.x(models.TimeOf(tick.Value))
		l.text(x, y+6, 8.5, Middle, tick.Label, 100)
		l.Boxes = append(l.Boxes, Box{X: x - 0.25, Y: y + 11, Width: 0.5, Height: height + 3, Fill: color.NRGBA{0xc8, 0xc8, 0xc8, 0xff}})
	}
	return y + 14
}

func (l *layout) addLanes(top float64) (bottom float64) {
	laneTop := func(u int) float64 { return top + laneHeight*float64(u) + (laneHeight-barHeight)/2 }
	for u := range l.lanes {
		l.Boxes = slices.Insert(l.Boxes, 0, Box{X: l.left, Y: laneTop(u), Width: l.plot, Height: barHeight, Fill: stripe})
		l.text(l.left-6, laneTop(u)+barHeight/2, 8.5, End, l.unitName(u), l.left-12)
	}
	outages := make([][]results.TraceOutage, l.lanes)
	for _, o := range l.trace.Outages {
		if o.Unit < l.lanes && o.End > l.from && o.Start < l.to && len(outages[o.Unit])*l.lanes < mostOutages {
			outages[o.Unit] = append(outages[o.Unit], o)
		}
	}
	for _, o := range l.operations {
		l.bar(o.Start, o.End, laneTop(o.Unit), barHeight, jobColor(o.Job), l.tip(o)).Outlined = true
		start, end := longestClearStretch(o, outages[o.Unit])
		l.labelBar(o.Job, l.x(start), l.x(end), laneTop(o.Unit)+barHeight/2)
	}
	for _, o := range slices.Concat(outages...) {
		tip := fmt.Sprintf("%s is down from %s to %s", l.unitName(o.Unit), l.when(o.Start), l.when(o.End))
		l.bar(o.Start, o.End, laneTop(o.Unit), barHeight, downFill, tip).Hatched = true
	}
	return top + laneHeight*float64(l.lanes)
}

func (l *layout) when(t models.Time) string {
	if l.trace.Calendar != nil {
		return l.trace.Calendar.Format(t)
	}
	return analysis.Round(t.Float(), 0.1)
}

func (l *layout) tip(o results.TraceOperation) string {
	job := l.trace.Jobs[o.Job]
	tip := fmt.Sprintf("%s, operation %d on %s\nfrom %s to %s\nplanned %v, took %s, waited %s", job.Name, o.Step, l.unitName(o.Unit),
		l.when(o.Start), l.when(o.End), o.Planned, analysis.Round(o.Actual.Float(), 0), analysis.Round((o.Start-o.Ready).Float(), 0))
	if job.Due != nil {
		tip += "\ndue " + l.when(*job.Due)
	}
	return tip
}

// longestClearStretch returns the longest part of an operation's bar that no outage covers.
func longestClearStretch(o results.TraceOperation, outages []results.TraceOutage) (start, end models.Time) {
	from := o.Start
	for _, down := range append(slices.Clip(outages), results.TraceOutage{Start: o.End, End: models.Never}) {
		if down.End <= from {
			continue
		}
		if to := min(down.Start, o.End); to-from > end-start {
			start, end = from, to
		}
		from = down.End
	}
	return start, end
}

// labelBar writes the job's name or, failing that, its number, across the bar or up it.
func (l *layout) labelBar(job int, left, right, y float64) {
	name, number := l.trace.Jobs[job].Name, strconv.Itoa(job+1)
	if name != models.JobName(job) {
		number = "#" + number
	}
	for _, text := range []string{name, number} {
		across := width(text, lettering)+2 <= right-left
		if across || lettering <= right-left && width(text, lettering) <= barHeight {
			l.text((left+right)/2, y, lettering, Middle, text, widest)
			l.Labels[len(l.Labels)-1].Upright = !across
			return
		}
	}
}

func (l *layout) addJobs(top float64) (bottom float64) {
	rowTop := func(job int) float64 {
		row, _ := slices.BinarySearchFunc(l.jobs, job, cmp.Compare)
		return top + rowHeight*float64(row)
	}
	for _, o := range l.operations {
		l.bar(o.Ready, o.Start, rowTop(o.Job)+4.75, 0.5, chart.Muted, "")
		l.bar(o.Start, o.End, rowTop(o.Job)+2, 6, jobColor(o.Job), l.tip(o)).Outlined = true
	}
	for _, j := range l.jobs {
		job, y := l.trace.Jobs[j], rowTop(j)
		l.text(l.left-6, y+5, 8, End, l.jobName(j), l.left-12)
		if job.Due == nil || *job.Due > l.to {
			continue
		}
		tip := fmt.Sprintf("%s is due at %s, and finished at %s", job.Name, l.when(*job.Due), l.when(job.Finish))
		if job.Finish > *job.Due {
			l.bar(*job.Due, job.Finish, y+8, 2, lateFill, tip)
		}
		if *job.Due >= l.from {
			l.Boxes = append(l.Boxes, Box{X: l.x(*job.Due) - 1, Y: y, Width: 2, Height: 10, Fill: chart.Ink, Tip: tip})
		}
	}
	return top + rowHeight*float64(len(l.jobs))
}
