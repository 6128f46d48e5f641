package chart

import (
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func writePDF(w io.Writer, d Drawing) error {
	width, height := d.Size()
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: float64(width), Ht: float64(height)}})
	// Fixed dates, so that the same results give the same file.
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.AddUTF8FontFromBytes("sans", "", slices.Clone(liberationsansregular.TTF))
	doc.AddPage()
	canvas := &pdfCanvas{doc: doc, pen: pen{color: Ink, x: vg.Point{X: 1}, y: vg.Point{Y: -1}, origin: vg.Point{Y: height}}}
	d.Draw(draw.NewCanvas(canvas, width, height))
	return doc.Output(w)
}

// pdfCanvas stands in for gonum's own, which writes text in Windows-1252 and so loses β and many
// accents. It draws what our charts use: straight lines, fills and text.
type pdfCanvas struct {
	doc *fpdf.Fpdf
	pen
	saved []pen
}

type pen struct {
	color  color.NRGBA
	width  float64
	dashes []float64
	// The canvas's origin and unit vectors on the page, where y runs down.
	origin, x, y vg.Point
}

func (p *pen) onPage(at vg.Point) vg.Point { return p.origin.Add(p.x.Scale(at.X)).Add(p.y.Scale(at.Y)) }

func (p *pen) Translate(by vg.Point) { p.origin = p.onPage(by) }
func (p *pen) Scale(x, y float64)    { p.x, p.y = p.x.Scale(vg.Length(x)), p.y.Scale(vg.Length(y)) }

func (p *pen) Rotate(radians float64) {
	sin, cos := vg.Length(math.Sin(radians)), vg.Length(math.Cos(radians))
	p.x, p.y = p.x.Scale(cos).Add(p.y.Scale(sin)), p.y.Scale(cos).Sub(p.x.Scale(sin))
}

func (p *pen) SetLineWidth(width vg.Length) { p.width = float64(width) }

func (p *pen) SetLineDash(pattern []vg.Length, _ vg.Length) {
	p.dashes = make([]float64, len(pattern))
	for i, length := range pattern {
		p.dashes[i] = float64(length)
	}
}

func (p *pen) SetColor(c color.Color) {
	if c == nil {
		c = color.Black
	}
	p.color = color.NRGBAModel.Convert(c).(color.NRGBA)
}

func (c *pdfCanvas) Push() { c.saved = append(c.saved, c.pen) }
func (c *pdfCanvas) Pop()  { c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

func (c *pdfCanvas) ink() {
	r, g, b := int(c.color.R), int(c.color.G), int(c.color.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
	c.doc.SetAlpha(float64(c.color.A)/255, "Normal")
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.width > 0 {
		c.doc.SetLineWidth(c.width)
		c.doc.SetDashPattern(c.dashes, 0)
		c.trace(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) { c.trace(path, "F") }

func (c *pdfCanvas) trace(path vg.Path, style string) {
	c.ink()
	for _, part := range path {
		switch at := c.onPage(part.Pos); part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(float64(at.X), float64(at.Y))
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.LineTo(float64(at.X), float64(at.Y))
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	at = c.onPage(at)
	c.ink()
	c.doc.SetFont("sans", "", float64(face.Font.Size))
	c.doc.TransformBegin()
	c.doc.TransformRotate(math.Atan2(float64(-c.x.Y), float64(c.x.X))*180/math.Pi, float64(at.X), float64(at.Y))
	// The library handles only the Basic Multilingual Plane.
	c.doc.Text(float64(at.X), float64(at.Y), strings.Map(func(r rune) rune { return min(r, '\ufffd') }, text))
	c.doc.TransformEnd()
}

func (*pdfCanvas) DrawImage(vg.Rectangle, image.Image) {}
