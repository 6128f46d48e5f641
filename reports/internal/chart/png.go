package chart

import (
	"image/png"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

func writePNG(w io.Writer, d Drawing) error {
	const mostPixels, sharp = 25e6, 180
	width, height := d.Size()
	dpi := min(sharp, math.Sqrt(mostPixels/float64(width/vg.Inch*height/vg.Inch)))
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(int(dpi)))
	d.Draw(draw.New(canvas))
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return encoder.Encode(w, canvas.Image())
}
