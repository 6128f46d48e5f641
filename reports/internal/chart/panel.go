package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/stats"
)

// painter is a [plot.Plotter] made of a function that is handed the mapping from data to the page.
type painter func(c draw.Canvas, at func(x, y float64) vg.Point)

func (paint painter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	paint(c, func(a, b float64) vg.Point { return vg.Point{X: x(a), Y: y(b)} })
}

func bounds(e stats.Estimate) (low, high float64) {
	if math.IsNaN(e.Low) {
		return e.Mean, e.Mean
	}
	return e.Low, e.High
}

func setAxis(axis *plot.Axis, label string, extent span, ticks []plot.Tick) {
	axis.Min, axis.Max, axis.Padding, axis.Width, axis.Color = extent.least, extent.most, 0, 0.6, Muted
	axis.Label.Text, axis.Label.TextStyle.Font, axis.Label.Padding = label, Text(letteringSize).Font, 4
	axis.Tick.Label.Font, axis.Tick.Length, axis.Tick.Width, axis.Tick.Color = Text(8.5).Font, 3, 0.6, Muted
	axis.Tick.Marker = plot.ConstantTicks(ticks)
}

func (f *Figure) newPlot(panel *analysis.Panel, values span) *plot.Plot {
	p := plot.New()
	p.BackgroundColor, p.Title.TextStyle.Font, p.Title.Padding = nil, Text(letteringSize).Font, 4
	p.Title.Text = f.label(panel.Title)
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = Faint, nil
	p.Add(grid)
	valueTicks, xLabel := Ticks(values.least, values.most, 6), f.label(f.data.XLabel)
	switch {
	case f.data.XLabel == "":
		grid.Horizontal.Color, grid.Vertical.Color = nil, Faint
		setAxis(&p.X, panel.YLabel, values, valueTicks)
		setAxis(&p.Y, "Policy", span{0.4 - float64(len(panel.Series)), 0.6}, f.addRows(p, panel))
	case panel.Categories != nil:
		setAxis(&p.Y, panel.YLabel, values, valueTicks)
		setAxis(&p.X, xLabel, span{-0.5, float64(len(panel.Categories)) - 0.5}, f.addGroups(p, panel))
	default:
		setAxis(&p.Y, panel.YLabel, values, valueTicks)
		extent := f.addCurves(p, panel)
		setAxis(&p.X, xLabel, extent, Ticks(extent.least, extent.most, 6))
	}
	return p
}

// addCurves draws each policy as a line in its confidence band.
func (f *Figure) addCurves(p *plot.Plot, panel *analysis.Panel) span {
	const mostMarkers, mostAtFullStrength = 20, 5
	least, most := math.Inf(1), math.Inf(-1)
	for _, series := range panel.Series {
		least, most = min(least, series.X[0]), max(most, series.X[len(series.X)-1])
		p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
			var lower, upper []vg.Point
			for i, e := range series.Y {
				low, high := bounds(e)
				lower, upper = append(lower, at(series.X[i], low)), append(upper, at(series.X[i], high))
			}
			slices.Reverse(upper)
			band := f.look(series.Policy).band
			if n := len(panel.Series); n > mostAtFullStrength {
				band.A = uint8(max(1, 4*int(band.A)/n)) // stacked, they would hide the paler lines in grey
			}
			c.FillPolygon(band, append(lower, upper...))
		}))
	}
	for _, series := range panel.Series {
		p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
			look := f.look(series.Policy)
			var line []vg.Point
			for i, e := range series.Y {
				line = append(line, at(series.X[i], e.Mean))
			}
			c.StrokeLines(look.line, line)
			for i := 0; i < len(line); i += 1 + len(line)/mostMarkers {
				c.DrawGlyph(look.marker, line[i])
			}
		}))
	}
	return padded(least, most, 0.03)
}

// addGroups draws the policies side by side in each category.
func (f *Figure) addGroups(p *plot.Plot, panel *analysis.Panel) (ticks []plot.Tick) {
	for n, series := range panel.Series {
		shift := 0.7 * ((float64(n)+0.5)/float64(len(panel.Series)) - 0.5)
		p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
			for i, e := range series.Y {
				drawInterval(c, f.look(series.Policy), e, func(y float64) vg.Point { return at(series.X[i]+shift, y) })
			}
		}))
	}
	style, room := Text(8.5), (f.panel.X-60)/vg.Length(len(panel.Categories))
	if slices.ContainsFunc(panel.Categories, func(name string) bool { return style.Width(name) > room }) {
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign, room = math.Pi/2, draw.XRight, draw.YCenter, 80
	}
	for i, name := range panel.Categories {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: Fit(style, name, room)})
	}
	return ticks
}

// addRows draws one interval for each policy, from the top down.
func (f *Figure) addRows(p *plot.Plot, panel *analysis.Panel) (ticks []plot.Tick) {
	for n, series := range panel.Series {
		ticks = append(ticks, plot.Tick{Value: float64(-n), Label: f.name(series.Policy) + " "})
		p.Add(painter(func(c draw.Canvas, at func(x, y float64) vg.Point) {
			along := func(x float64) vg.Point { return at(x, float64(-n)) }
			if series.Box != nil {
				drawBox(c, f.look(series.Policy), series.Box, along)
				c.DrawGlyph(f.look(series.Policy).marker, along(series.Y[0].Mean))
			} else {
				drawInterval(c, f.look(series.Policy), series.Y[0], along)
			}
		}))
	}
	return ticks
}

func drawInterval(c draw.Canvas, look look, e stats.Estimate, at func(float64) vg.Point) {
	low, high := bounds(e)
	from, to := at(low), at(high)
	cap := vg.Point{X: 2.5}
	if from.Y == to.Y {
		cap = vg.Point{Y: 2.5}
	}
	if look.line.Dashes = nil; high > low {
		c.StrokeLines(look.line, []vg.Point{from, to}, []vg.Point{from.Sub(cap), from.Add(cap)}, []vg.Point{to.Sub(cap), to.Add(cap)})
	}
	c.DrawGlyph(look.marker, at(e.Mean))
}

func drawBox(c draw.Canvas, look look, percentiles []float64, at func(float64) vg.Point) {
	half := vg.Point{Y: 6}
	low, left, median, right, high := at(percentiles[0]), at(percentiles[1]), at(percentiles[2]), at(percentiles[3]), at(percentiles[4])
	box := []vg.Point{left.Sub(half), right.Sub(half), right.Add(half), left.Add(half), left.Sub(half)}
	look.line.Dashes, look.line.Width = nil, 1
	c.FillPolygon(look.band, box)
	c.StrokeLines(look.line, box, []vg.Point{low, left}, []vg.Point{right, high}, []vg.Point{median.Sub(half), median.Add(half)})
}
