package gantt

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// hundredJobs run on three parallel units, three at a time.
func hundredJobs() *results.Trace {
	trace := &results.Trace{}
	for u := range 3 {
		trace.Units = append(trace.Units, results.TraceUnit{Machine: "lathe", Number: u + 1, Of: 3})
	}
	for j := range 100 {
		start := models.TimeOf(float64(j / 3))
		trace.Jobs = append(trace.Jobs, results.TraceJob{Name: fmt.Sprint("a long order name ", j), Due: &start})
		trace.Operations = append(trace.Operations, results.TraceOperation{Job: j, Unit: j % 3, Start: start, End: start + models.TimeUnit})
	}
	return trace
}

func bars(g *Chart) (bars []Box) {
	for _, b := range g.Boxes {
		if b.Outlined && b.Height == barHeight {
			bars = append(bars, b)
		}
	}
	return bars
}

func TestBarsOfParallelUnitsDoNotOverlap(t *testing.T) {
	all := bars(New(hundredJobs(), View{}))
	if len(all) != 100 {
		t.Fatalf("%d bars", len(all))
	}
	for i, a := range all {
		for _, b := range all[:i] {
			if min(a.X+a.Width, b.X+b.Width)-max(a.X, b.X) > 1e-6 && min(a.Y+a.Height, b.Y+b.Height) > max(a.Y, b.Y) {
				t.Fatalf("%+v overlaps %+v", a, b)
			}
		}
	}
}

func TestEachOfAHundredJobsCanBeIdentified(t *testing.T) {
	g := New(hundredJobs(), View{})
	for j, bar := range bars(g) {
		number, onBar, inKey := fmt.Sprint("#", j+1), false, false
		for _, l := range g.Labels {
			onBar = onBar || l.Text == number && l.X > bar.X && l.X < bar.X+bar.Width && l.Y > bar.Y && l.Y < bar.Y+bar.Height
			inKey = inKey || strings.HasPrefix(l.Text, number+" ") && strings.HasSuffix(l.Text, fmt.Sprint("name ", j))
		}
		if !onBar || !inKey {
			t.Errorf("job %d: labelled on its bar %v, and in the key %v", j, onBar, inKey)
		}
	}
}

func TestALongHeadingIsWholeAndOverlapsNothingInAWiderFont(t *testing.T) {
	trace := hundredJobs()
	trace.Instance, trace.Levels = strings.Repeat("a long name ", 30), strings.Repeat("a long level ", 40)
	l := &layout{Chart: New(trace, View{Bare: true})}
	body := len(l.Labels)
	l.Key = key[:]
	l.addHeading()
	var written []string
	for i, a := range l.Labels[body:] {
		written = append(written, a.Text)
		if a.X+1.12*a.Length() > l.Width {
			t.Errorf("%q leaves the chart", a.Text)
		}
		for _, b := range l.Labels[:body+i] {
			if math.Abs(a.Y-b.Y) < a.Size && b.X+1.12*b.Length() > a.X {
				t.Errorf("%q overlaps %q", a.Text, b.Text)
			}
		}
	}
	if all := strings.Join(written, " "); strings.Count(all, "long") != 70 || !strings.HasSuffix(all, "due date late") {
		t.Error(all)
	}
}
