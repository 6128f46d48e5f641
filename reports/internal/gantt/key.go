package gantt

import (
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/shopsim/shopsim/reports/internal/chart"
)

// mark is a kind of thing that a chart can show.
type mark int

const (
	operationMark mark = iota
	setupMark
	pauseMark
	downMark
	closedMark
	cutMark
	queueMark
	waitMark
	dueMark
	lateMark
	marks
)

var key = [marks]KeyEntry{
	operationMark: {"operation, colored by job", []Box{{Width: 16, Height: 9, Fill: jobColor(0), Outlined: true}}},
	setupMark:     {"setup", []Box{{Width: 8, Height: 9, Fill: setupColor(0), Outlined: true}}},
	pauseMark:     {"paused", []Box{{Width: 16, Height: 3, Fill: jobColor(0), Outlined: true}}},
	downMark:      {"machine down", []Box{{Width: 16, Height: 9, Fill: downFill, Hatched: true}}},
	closedMark:    {"closed", []Box{{Width: 16, Height: 9, Fill: closedFill}}},
	cutMark: {"all closed, left out", []Box{
		{Width: cutWidth, Height: 9, Fill: closedFill},
		{Width: cutLine, Height: 12, Fill: chart.Muted},
		{X: cutWidth - cutLine, Width: cutLine, Height: 12, Fill: chart.Muted},
	}},
	queueMark: {"in a queue", []Box{{Width: 16, Height: 0.5, Fill: chart.Muted}}},
	waitMark:  {"wait, on no machine", []Box{{Width: 16, Height: 6, Fill: waitFill, Outlined: true}}},
	dueMark:   {"due date", []Box{{Width: 2, Height: 10, Fill: chart.Ink}}},
	lateMark:  {"late", []Box{{Width: 16, Height: 2.5, Fill: lateFill}}},
}

// KeyEntry explains a mark. Its sample is centered on a Y of zero, and its first box is the widest.
type KeyEntry struct {
	Text   string
	Sample []Box
}

// listKey lists the marks that the chart has.
func (l *layout) listKey() {
	for m, entry := range key {
		if l.shown[m] {
			sample := slices.Clone(entry.Sample)
			for i := range sample {
				sample[i].Y = -sample[i].Height / 2
			}
			l.Key = append(l.Key, KeyEntry{entry.Text, sample})
		}
	}
}

// The heading keeps to the narrowest chart's width, so that it is seen whole at the left of a wide one. Each text
// has room to spare, for a viewer with a wider font.
const headingWidth, widerFont, headingLine = narrowest, 1.15, 15.0

// addHeading puts the title, the remark and the key above all else, on as many lines as they need.
func (l *layout) addHeading() {
	boxes, labels, y := len(l.Boxes), len(l.Labels), 1.0
	write := func(text string, size float64) {
		for _, line := range chart.Wrap(chart.Text(vg.Length(size)), text, headingWidth/widerFont) {
			y += headingLine
			l.text(10, y, size, Start, line, headingWidth)
		}
	}
	write(l.Title, 12)
	write(l.Remark, nameSize)
	x := headingWidth
	for _, entry := range l.Key {
		indent := entry.Sample[0].Width + 4
		room := indent + widerFont*width(entry.Text, nameSize) + 8
		if x+room > headingWidth {
			x, y = 10, y+headingLine
		}
		for _, box := range entry.Sample {
			box.X, box.Y = x+box.X, y+box.Y
			l.Boxes = append(l.Boxes, box)
		}
		l.text(x+indent, y, nameSize, Start, entry.Text, headingWidth)
		x += room
	}
	height := y + 10
	for i := range boxes {
		l.Boxes[i].Y += height
	}
	for i := range labels {
		l.Labels[i].Y += height
	}
	l.Height += height
}
