package gantt

import (
	"slices"
	"sort"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// A cut is so wide, between two lines.
const cutWidth, cutLine = 7.0, 0.5

// axis places times across the page. A cut is a stretch that is left out. It is squeezed into a
// narrow band, so that what happens in it keeps its order and a bar runs on through it.
type axis struct {
	span       results.Stretch
	left, plot float64 // where it starts, and its width
	scale      float64 // points for a tick outside the cuts
	cuts       results.Stretches
	cutAt      []float64 // where each begins
}

// newAxis comes as close to a scale as the chart's least and greatest widths allow.
func newAxis(span results.Stretch, cuts results.Stretches, left, scale float64) axis {
	a := axis{span: span, left: left}
	if total(cuts) < length(span) {
		a.cuts = slices.Clone(cuts)
	}
	a.fit(scale)
	// A short break would gain nothing from a cut.
	a.cuts = slices.DeleteFunc(a.cuts, func(cut results.Stretch) bool { return a.scale*float64(length(cut)) <= cutWidth })
	a.fit(scale)
	x, from := left, span.Start
	for _, cut := range a.cuts {
		x += a.scale * float64(cut.Start-from)
		a.cutAt = append(a.cutAt, x)
		x, from = x+cutWidth, cut.End
	}
	return a
}

func (a *axis) fit(scale float64) {
	kept, bands := float64(length(a.span)-total(a.cuts)), cutWidth*float64(len(a.cuts))
	a.plot = min(widest, max(narrowest, scale*kept+bands, 3*bands))
	a.scale = (a.plot - bands) / kept
}

// x places a time, or the nearest one that is shown.
func (a *axis) x(t models.Time) float64 {
	t = min(max(t, a.span.Start), a.span.End)
	i := sort.Search(len(a.cuts), func(i int) bool { return a.cuts[i].Start > t }) - 1
	switch {
	case i < 0:
		return a.left + a.scale*float64(t-a.span.Start)
	case t < a.cuts[i].End:
		return a.cutAt[i] + cutWidth*float64(t-a.cuts[i].Start)/float64(length(a.cuts[i]))
	}
	return a.cutAt[i] + cutWidth + a.scale*float64(t-a.cuts[i].End)
}
