// Package chart draws figures, and saves any drawing as PNG, SVG or PDF.
package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"sort"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shopsim/shopsim/scenarios/results"
)

// Drawing is something of a known size that can be drawn.
type Drawing interface {
	Size() (width, height vg.Length)
	Draw(draw.Canvas)
}

// Save writes a drawing to stem.png, to stem.svg and, if asked now or before, to stem.pdf.
func Save(batch *results.Batch, d Drawing, stem string, pdf bool) error {
	save := func(extension string, write func(io.Writer, Drawing) error) error {
		return batch.Create(stem+extension, func(w io.Writer) error { return write(w, d) })
	}
	err := cmp.Or(save(".png", writePNG), save(".svg", WriteSVG))
	if err == nil && (pdf || batch.Had(stem+".pdf")) {
		err = save(".pdf", writePDF)
	}
	return err
}

// Ink and its lighter shades.
var (
	Ink   = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	Muted = color.NRGBA{0x5a, 0x5a, 0x5a, 0xff}
	Faint = color.NRGBA{0xe4, 0xe4, 0xe4, 0xff}
)

// Text returns the style of all lettering, at a size in points.
func Text(size vg.Length) text.Style {
	return text.Style{Color: Ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// oneLine returns the start of a text, without control characters.
func oneLine(s string, most int) []rune {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s))
	if len(runes) > most {
		return append(runes[:most], '…')
	}
	return runes
}

// Fit returns a text on one line that fits a width. It loses its middle if it must, since long
// names often differ only at their ends.
func Fit(style text.Style, s string, width vg.Length) string {
	runes := oneLine(s, 400)
	if style.Width(string(runes)) <= width {
		return string(runes)
	}
	keeping := func(n int) string { return string(runes[:n-n/3]) + "…" + string(runes[len(runes)-n/3:]) }
	return keeping(sort.Search(len(runes), func(n int) bool { return style.Width(keeping(n+1)) > width }))
}

// Wrap breaks a text into lines that fit a width, and breaks a word that is wider than that.
func Wrap(style text.Style, s string, width vg.Length) (lines []string) {
	const mostLetters = 1000
	for word := range strings.FieldsSeq(string(oneLine(s, mostLetters))) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
			continue
		}
		for runes := []rune(word); len(runes) > 0; {
			fitting := max(1, sort.Search(len(runes), func(n int) bool { return style.Width(string(runes[:n+1])) > width }))
			lines, runes = append(lines, string(runes[:fitting])), runes[fitting:]
		}
	}
	return lines
}

// Ticks returns about count round numbers from least to most, labelled.
func Ticks(least, most float64, count int) []plot.Tick {
	rough := (most - least) / float64(count)
	if !(rough > 0) || math.IsInf(rough, 0) {
		return nil
	}
	power := math.Floor(math.Log10(rough))
	step := math.Pow(10, power)
	for _, multiple := range []float64{1, 2, 5, 10} {
		if multiple*step >= 0.8*rough {
			step *= multiple
			break
		}
	}
	var ticks []plot.Tick
	first := math.Ceil(least/step - 1e-9)
	for i := 0.0; i <= 2*float64(count) && (first+i)*step <= most+step*1e-9; i++ {
		value := (first+i)*step + 0
		label := strconv.FormatFloat(value, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64)
		if len(label) > 12 {
			label = fmt.Sprintf("%.6g", value)
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}
