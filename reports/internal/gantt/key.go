package gantt

import "github.com/shopsim/shopsim/reports/internal/chart"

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

// key has each mark's words, and a sample whose first box is the widest.
var key = [marks]struct {
	text   string
	sample []Box
}{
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

// addKey explains the marks that the chart has, on one line.
func (l *layout) addKey(y float64) {
	x := 10.0
	for m, entry := range key {
		if !l.shown[m] {
			continue
		}
		for _, box := range entry.sample {
			box.X, box.Y = x+box.X, y-box.Height/2
			l.Boxes = append(l.Boxes, box)
		}
		x += entry.sample[0].Width + 4
		l.text(x, y, nameSize, Start, entry.text, l.Width)
		x += width(entry.text, nameSize) + 12
	}
	l.Width = max(l.Width, x)
}
