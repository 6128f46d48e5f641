package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas notes the width of each text that it draws.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

// WriteSVG writes a drawing as SVG. Viewers may lack the font that the layout was made with, so
// it names two with the same widths, and holds any other to each text's width.
func WriteSVG(w io.Writer, d Drawing) error {
	canvas := &svgCanvas{Canvas: vgsvg.New(d.Size())}
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	d.Draw(c)
	var drawn bytes.Buffer
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return err
	}
	const typeface = "font-family:Liberation Sans"
	svg := bytes.ReplaceAll(drawn.Bytes(), []byte(typeface), []byte(typeface+",Arial,Helvetica,sans-serif"))
	parts := bytes.SplitAfter(svg, []byte("<text ")) // the texts themselves are escaped
	for i, width := range canvas.widths {
		parts[i] = fmt.Appendf(bytes.Clone(parts[i]), `textLength="%.1f" lengthAdjust="spacingAndGlyphs" `, width)
	}
	_, err := w.Write(bytes.Join(parts, nil))
	return err
}
