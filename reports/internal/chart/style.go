package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Okabe and Ito's palette for color-blind readers, without the yellow that fades on white.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0x22, 0x22, 0x22, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

var dashes = [][]vg.Length{nil, {6, 2}, {1.5, 1.8}, {6, 2, 1.5, 2}, {11, 3}}

// marker is a regular polygon, filled or open.
type marker struct {
	corners int
	turn    float64
	open    bool
}

var shapes = []marker{{corners: 20}, {corners: 4, turn: math.Pi / 4}, {corners: 3}, {corners: 4}, {corners: 3, turn: math.Pi}, {corners: 5}}

func (m marker) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	// Shapes with few corners look smaller than a circle of the same radius.
	radius := float64(style.Radius) * (1 + 3/float64(m.corners*m.corners))
	var path vg.Path
	for i := range m.corners {
		sin, cos := math.Sincos(m.turn + 2*math.Pi*float64(i)/float64(m.corners))
		if corner := at.Add(vg.Point{X: vg.Length(radius * sin), Y: vg.Length(radius * cos)}); i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	if c.SetColor(style.Color); m.open {
		c.SetColor(color.White)
	}
	c.Fill(path)
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 0.9})
	c.Stroke(path)
}

// look is how a policy is drawn. Colors, dashes and markers cycle with different lengths, so
// that lines differ without color too.
type look struct {
	line   draw.LineStyle
	marker draw.GlyphStyle
	band   color.NRGBA
}

func lookOf(n int) look {
	ink, shape := palette[n%len(palette)], shapes[n%len(shapes)]
	shape.open = n%2 != n/len(shapes)%2
	band := ink
	band.A = 0x30
	return look{
		line:   draw.LineStyle{Color: ink, Width: 1.3, Dashes: dashes[n%len(dashes)]},
		marker: draw.GlyphStyle{Color: ink, Radius: 2.7, Shape: shape},
		band:   band,
	}
}

// yardstickLook is dashed and grey, without a marker to speak of.
var yardstickLook = look{
	line:   draw.LineStyle{Color: Muted, Width: 1.3, Dashes: []vg.Length{4, 4}},
	marker: draw.GlyphStyle{Color: Muted, Radius: 0.8, Shape: shapes[0]},
	band:   color.NRGBA{0x5a, 0x5a, 0x5a, 0x20},
}
