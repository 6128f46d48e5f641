package chart

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	margin                   vg.Length = 10
	titleLine, legendLine    vg.Length = 16, 15
	noteLine, sampleWidth    vg.Length = 11, 30
	titleSize, letteringSize vg.Length = 12, 9.5
	// Text takes at most this share of its room, so that it also fits in a viewer with a wider font.
	textShare = 0.88
)

// Figure lays out a figure: its title, a grid of panels, and below them the legend and a note.
type Figure struct {
	data     *analysis.Figure
	policies []results.Policy

	columns, rows int
	panel         vg.Point // size
	title, note   []string
	legend        [][]int // policies, line by line
}

// NewFigure lays out a figure with at most so many panels side by side.
func NewFigure(data *analysis.Figure, policies []results.Policy, mostColumns int) *Figure {
	panels := max(1, len(data.Panels))
	f := &Figure{data: data, policies: policies, panel: vg.Point{X: 420, Y: 270}}
	if f.columns = min(panels, mostColumns); panels == 4 {
		f.columns = min(2, f.columns)
	}
	if f.rows = (panels + f.columns - 1) / f.columns; f.columns > 1 {
		f.panel = vg.Point{X: 280, Y: 215}
	}
	width := vg.Length(f.columns) * f.panel.X
	f.title, f.note = Wrap(Text(titleSize), data.Title, textShare*width), Wrap(Text(8), data.Note, textShare*width)
	if data.XLabel == "" {
		f.panel.Y = 60 + 22*vg.Length(len(data.Policies))
	}
	f.panel.Y += f.extraLines() * letteringSize * 1.2
	if data.XLabel == "" {
		return f
	}
	used := width
	for _, policy := range data.Policies {
		if used += f.entryWidth(policy); used > width {
			f.legend, used = append(f.legend, nil), f.entryWidth(policy)
		}
		f.legend[len(f.legend)-1] = append(f.legend[len(f.legend)-1], policy)
	}
	return f
}

// label breaks the title of a panel, or the label of its x axis, into lines.
func (f *Figure) label(text string) string {
	return strings.Join(Wrap(Text(letteringSize), text, textShare*(f.panel.X-20)), "\n")
}

// extraLines counts the lines beyond the first of those, for which the panels grow.
func (f *Figure) extraLines() vg.Length {
	most := 0
	for _, panel := range f.data.Panels {
		most = max(most, strings.Count(f.label(panel.Title), "\n"))
	}
	return vg.Length(most + strings.Count(f.label(f.data.XLabel), "\n"))
}

func (f *Figure) name(policy int) string {
	return Fit(Text(letteringSize), analysis.PolicyName(f.policies[policy]), 0.55*f.panel.X)
}

func (f *Figure) entryWidth(policy int) vg.Length {
	return sampleWidth + Text(letteringSize).Width(f.name(policy))/textShare + 12
}

// look follows the policy's place in the whole run while that keeps a figure's colors apart, so
// that it looks the same in every figure.
func (f *Figure) look(policy int) look {
	if f.policies[policy].Floor {
		return yardstickLook
	}
	if len(f.policies) > len(palette) {
		policy = slices.Index(f.data.Policies, policy)
	}
	return lookOf(policy)
}

func (f *Figure) footer() vg.Length {
	return legendLine*vg.Length(len(f.legend)) + noteLine*vg.Length(len(f.note)) + 10
}

// Size implements [Drawing].
func (f *Figure) Size() (width, height vg.Length) {
	return vg.Length(f.columns)*f.panel.X + 2*margin,
		vg.Length(f.rows)*f.panel.Y + titleLine*vg.Length(len(f.title)) + f.footer() + 2*margin
}

// areas keeps the legend clear of the data, by giving each its own part of the canvas.
func (f *Figure) areas(c draw.Canvas) (panels, footer draw.Canvas) {
	panels = draw.Crop(c, 0, 0, f.footer(), -titleLine*vg.Length(len(f.title))-4)
	footer = c
	footer.Max.Y = panels.Min.Y - 6
	return panels, footer
}

// Draw implements [Drawing].
func (f *Figure) Draw(c draw.Canvas) {
	c = draw.Crop(c, margin, -margin, margin, -margin)
	lines(c, f.title, titleSize, titleLine)
	panels, footer := f.areas(c)
	if len(f.data.Panels) == 0 {
		lines(panels, []string{"No policy has a value for this measure."}, letteringSize, legendLine)
	}
	tiles := draw.Tiles{Cols: f.columns, Rows: f.rows, PadX: 14, PadY: 12}
	for i, values := range scales(f.data.Panels) {
		f.newPlot(&f.data.Panels[i], values).Draw(tiles.At(panels, i%f.columns, i/f.columns))
	}
	f.drawLegend(footer)
	footer.Max.Y -= legendLine*vg.Length(len(f.legend)) + 4
	lines(footer, f.note, 8, noteLine)
}

// lines centers text at the top of a canvas.
func lines(c draw.Canvas, text []string, size, spacing vg.Length) {
	style := Text(size)
	style.XAlign, style.YAlign = draw.XCenter, draw.YTop
	for i, line := range text {
		c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y - spacing*vg.Length(i)}, line)
	}
}

func (f *Figure) drawLegend(c draw.Canvas) {
	style := Text(letteringSize)
	style.YAlign = draw.YCenter
	for i, line := range f.legend {
		at := vg.Point{X: c.Center().X + 6, Y: c.Max.Y - legendLine*(vg.Length(i)+0.5)}
		for _, policy := range line {
			at.X -= f.entryWidth(policy) / 2
		}
		for _, policy := range line {
			look := f.look(policy)
			c.StrokeLine2(look.line, at.X, at.Y, at.X+sampleWidth, at.Y)
			c.DrawGlyphNoClip(look.marker, vg.Point{X: at.X + sampleWidth/2, Y: at.Y})
			c.FillText(style, vg.Point{X: at.X + sampleWidth + 4, Y: at.Y + 1}, f.name(policy))
			at.X += f.entryWidth(policy)
		}
	}
}

// span is a range of values with room at both ends.
type span struct{ least, most float64 }

func padded(least, most, share float64) span {
	room := share * (most - least)
	if room <= 1e-9*math.Abs(most) {
		room = 0.05 * math.Abs(most)
	}
	if room == 0 {
		room = 1
	}
	return span{least - room, most + room}
}

// scales gives all panels one scale, unless that would leave any less than half its height.
func scales(panels []analysis.Panel) []span {
	all, own, shared := valueRange(panels), make([]span, len(panels)), true
	for i := range panels {
		own[i] = valueRange(panels[i : i+1])
		shared = shared && panels[i].YLabel == panels[0].YLabel && 2*(own[i].most-own[i].least) >= all.most-all.least
	}
	if shared {
		return slices.Repeat([]span{all}, len(panels))
	}
	return own
}

func valueRange(panels []analysis.Panel) span {
	least, most := math.Inf(1), math.Inf(-1)
	for _, panel := range panels {
		for _, series := range panel.Series {
			for _, e := range series.Y {
				low, high := bounds(e)
				least, most = min(least, low), max(most, high)
			}
			for _, x := range series.Box {
				least, most = min(least, x), max(most, x)
			}
		}
	}
	return padded(least, most, 0.05)
}
