// Package gantt lays a trace out as a Gantt chart: a lane for each unit, and under those a row
// for each job with its due date. The layout is a list of shapes, so that an image and a web page
// can show the same chart.
package gantt

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shopsim/shopsim/reports/internal/chart"
)

// Chart is a layout in points, with the origin at the top left. Boxes are drawn in order, and then the labels.
type Chart struct {
	Width, Height float64
	Boxes         []Box
	Labels        []Label
	// These make the heading. Unless the view is bare, they are among the boxes and labels too.
	Title, Remark string
	Key           []KeyEntry
}

// Box is a rectangle.
type Box struct {
	X, Y, Width, Height float64
	Fill                color.NRGBA
	Outlined, Hatched   bool
	// Tip has the details to show on hover.
	Tip string
}

// Anchor says which part of a label lies at its X.
type Anchor string

// The anchors, named as in SVG.
const (
	Start  Anchor = "start"
	Middle Anchor = "middle"
	End    Anchor = "end"
)

// Label is a line of text, centered on Y.
type Label struct {
	X, Y, Size float64
	Text       string
	Anchor     Anchor
	Upright    bool // it reads from the bottom up
}

// Length returns the room that the layout gives the label. A viewer with another font must keep to it.
func (l Label) Length() float64 { return width(l.Text, l.Size) }

func width(text string, size float64) float64 {
	return float64(chart.Text(vg.Length(size)).Width(text))
}

// Size implements [chart.Drawing].
func (g *Chart) Size() (width, height vg.Length) { return vg.Length(g.Width), vg.Length(g.Height) }

// Draw implements [chart.Drawing].
func (g *Chart) Draw(c draw.Canvas) {
	at := func(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(g.Height - y)} }
	thin := draw.LineStyle{Color: chart.Muted, Width: 0.35}
	for _, b := range g.Boxes {
		path := vg.Rectangle{Min: at(b.X, b.Y+b.Height), Max: at(b.X+b.Width, b.Y)}.Path()
		c.SetColor(b.Fill)
		if c.Fill(path); b.Outlined {
			c.SetLineStyle(thin)
			c.Stroke(path)
		}
		const spacing = 4
		for offset := -b.Height; b.Hatched && offset < b.Width; offset += spacing {
			from, to := max(0, offset), min(b.Width, offset+b.Height)
			c.StrokeLines(draw.LineStyle{Color: chart.Ink, Width: 0.6},
				[]vg.Point{at(b.X+from, b.Y+b.Height-(from-offset)), at(b.X+to, b.Y+b.Height-(to-offset))})
		}
	}
	alignments := map[Anchor]draw.XAlignment{Start: draw.XLeft, Middle: draw.XCenter, End: draw.XRight}
	for _, l := range g.Labels {
		style := chart.Text(vg.Length(l.Size))
		if style.XAlign, style.YAlign = alignments[l.Anchor], -0.4; l.Upright {
			style.Rotation = math.Pi / 2
		}
		c.FillText(style, at(l.X, l.Y), l.Text)
	}
}

// jobColor steps round the color wheel by the golden angle, in tints light enough for black lettering.
func jobColor(job int) color.NRGBA {
	hue, light := float64(job)*2.39996, 205.0+18*float64(job%3-1)
	channel := func(shift float64) uint8 { return uint8(min(255, light+48*math.Cos(hue+shift))) }
	return color.NRGBA{channel(2 * math.Pi / 3), channel(4 * math.Pi / 3), channel(0), 0xff}
}

// setupColor is a job's color, so much darker that it differs from every job's in grey too.
func setupColor(job int) color.NRGBA {
	c := jobColor(job)
	return color.NRGBA{c.R / 2, c.G / 2, c.B / 2, 0xff}
}
