package chart

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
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
	if picture, ok := canvas.Image().(*image.RGBA); ok {
		return encodePNG(w, picture)
	}
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// encodePNG writes an opaque picture. Package png tries five filters on every row, which takes as long
// as simulating 50,000 operations even for the smallest plot. A plot is mostly like the row above, so one filter will do.
func encodePNG(w io.Writer, picture *image.RGBA) error {
	const bitDepth, trueColor, filterUp = 8, 2, 2
	width, height := picture.Rect.Dx(), picture.Rect.Dy()
	var packed bytes.Buffer
	packer, err := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	above, differences := make([]byte, 4*width), make([]byte, 1+3*width)
	for y := 0; y < height && err == nil; y++ {
		row := picture.Pix[y*picture.Stride:][:4*width]
		clear(differences)
		differences[0] = filterUp
		for x := range width {
			if pixel, was := [4]byte(row[4*x:]), [4]byte(above[4*x:]); pixel != was {
				*(*[3]byte)(differences[1+3*x:]) = [3]byte{pixel[0] - was[0], pixel[1] - was[1], pixel[2] - was[2]}
			}
		}
		_, err = packer.Write(differences)
		above = row
	}
	if err = errors.Join(err, packer.Close()); err != nil {
		return err
	}
	size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(width)), uint32(height))
	file := appendChunk([]byte("\x89PNG\r\n\x1a\n"), "IHDR", append(size, bitDepth, trueColor, 0, 0, 0))
	_, err = w.Write(appendChunk(appendChunk(file, "IDAT", packed.Bytes()), "IEND", nil))
	return err
}

func appendChunk(file []byte, kind string, content []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(content)))
	first := len(file)
	file = append(append(file, kind...), content...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[first:]))
}
