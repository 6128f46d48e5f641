package gantt

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

const hour = models.TimeUnit

// dayShifts has two units that are open from 0 to 8, from 24 to 32, and so on, from a Monday at 8:00.
func dayShifts(days int, operations ...results.TraceOperation) *results.Trace {
	trace := &results.Trace{
		Calendar: &models.Calendar{Start: time.Date(2027, time.March, 1, 8, 0, 0, 0, time.UTC), Unit: time.Hour},
		Units:    []results.TraceUnit{{Machine: "saw", Of: 1, Hours: 1}, {Machine: "oven", Of: 1, Hours: 1}},
		Jobs:     []results.TraceJob{{Name: "a"}}, Operations: operations, Closed: make([]results.Stretches, 1),
	}
	for day := range models.Time(days) {
		trace.Closed[0] = append(trace.Closed[0], results.Stretch{Start: (24*day + 8) * hour, End: 24 * (day + 1) * hour})
	}
	return trace
}

// hoursOf reads boxes of some fill and height back as times, on a chart from 0 to 72 without cuts.
func hoursOf(g *Chart, fill color.NRGBA, height float64) string {
	lane, texts := g.Boxes[0], []string{}
	for _, b := range g.Boxes {
		if b.Fill == fill && b.Height == height && b.Tip != "" {
			texts = append(texts, fmt.Sprintf("%.0f-%.0f", 72*(b.X-lane.X)/lane.Width, 72*(b.X+b.Width-lane.X)/lane.Width))
		}
	}
	return strings.Join(texts, " ")
}

func TestBarsShowWhenWorkIsDone(t *testing.T) {
	down := []results.TraceOutage{{Start: 7 * hour, End: 25 * hour}}
	for name, c := range map[string]struct {
		operation                       results.TraceOperation
		outages                         []results.TraceOutage
		working, paused, setup, hatched string
	}{
		"a setup pauses overnight": {operation: results.TraceOperation{Setup: 3 * hour},
			working: "6-8 24-30", paused: "8-24", setup: "6-8 24-25"},
		"unattended work does not":  {operation: results.TraceOperation{Unattended: true}, working: "6-30"},
		"only open time is hatched": {outages: down, working: "6-7 25-30", paused: "7-25", hatched: "7-8 24-25"},
		"a restart repeats a setup": {results.TraceOperation{Setup: 2 * hour, Lost: hour},
			down, "6-7 25-30", "7-25", "6-7 25-27", "7-8 24-25"},
		"nobody restarts in the night": {results.TraceOperation{Unattended: true},
			[]results.TraceOutage{{Start: 10 * hour, End: 11 * hour}}, "6-10 24-30", "10-24", "", ""},
	} {
		c.operation.Start, c.operation.End = 6*hour, 30*hour
		trace := dayShifts(3, c.operation)
		trace.Outages = c.outages
		g := New(trace, View{To: 72 * hour})
		got := []string{
			hoursOf(g, jobColor(0), barHeight), hoursOf(g, jobColor(0), pausedShare*barHeight),
			hoursOf(g, setupColor(0), barHeight), hoursOf(g, downFill, barHeight), hoursOf(g, closedFill, 2*laneHeight),
		}
		if want := []string{c.working, c.paused, c.setup, c.hatched, "8-24 32-48 56-72"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func keyOf(g *Chart) (words []string) {
	for _, l := range g.Labels {
		for _, entry := range key {
			if l.Text == entry.Text {
				words = append(words, strings.Trim(strings.Fields(l.Text)[0], ","))
			}
		}
	}
	return words
}

func TestTheKeyListsWhatIsShown(t *testing.T) {
	trace := dayShifts(3, results.TraceOperation{End: 2 * hour},
		results.TraceOperation{Ready: 20 * hour, Start: 24 * hour, End: 50 * hour, Setup: hour})
	trace.Waits = []results.TraceOperation{{Unit: -1, Start: 2 * hour, End: 20 * hour}}
	for view, want := range map[View]string{
		{To: hour}:              "operation",
		{}:                      "operation setup paused closed in wait",
		{Closed: Skip}:          "operation setup paused all in wait",
		{From: 40 * hour}:       "operation paused closed",
		{Closed: SkipIfClearer}: "operation setup paused all in wait",
	} {
		if got := strings.Join(keyOf(New(trace, view)), " "); got != want {
			t.Errorf("%+v: got %q, want %q", view, got, want)
		}
	}
}

func TestSkippingKeepsWidthsAndDatesRight(t *testing.T) {
	trace := dayShifts(3, results.TraceOperation{Start: 4 * hour, End: 26 * hour},
		results.TraceOperation{Unit: 1, Start: 48 * hour, End: 56 * hour})
	g := New(trace, View{To: 56 * hour, Closed: Skip})
	all, anHour := bars(g), (narrowest-2*cutWidth)/24
	for i, want := range []float64{4, 2, 8} {
		if math.Abs(all[i].Width-want*anHour) > 1e-6 {
			t.Errorf("bar %d is %v hours wide, want %v", i, all[i].Width/anHour, want)
		}
	}
	for text, x := range map[string]float64{"Tue 2 Mar 08:00": all[1].X,
		"Wed 3 Mar 08:00": all[2].X, "Wed 3 Mar 12:00": all[2].X + 4*anHour} {
		if !slices.ContainsFunc(g.Labels, func(l Label) bool { return l.Text == text && math.Abs(l.X-x) < 1e-6 }) {
			t.Errorf("%s is not at %v: %v", text, x, g.Labels)
		}
	}
}

func TestClosedTimeStaysWhereItMatters(t *testing.T) {
	unattended := dayShifts(3, results.TraceOperation{End: 50 * hour, Unattended: true})
	oneAlwaysOpen := dayShifts(3, results.TraceOperation{End: 50 * hour})
	oneAlwaysOpen.Units[1].Hours = 0
	for trace, closed := range map[*results.Trace]ClosedTime{unattended: SkipIfClearer, oneAlwaysOpen: Skip} {
		if words := keyOf(New(trace, View{Closed: closed})); slices.Contains(words, "all") || !slices.Contains(words, "closed") {
			t.Errorf("the key has %v", words)
		}
	}
}

func TestAChartAfterTheRunSaysSo(t *testing.T) {
	trace := dayShifts(1, results.TraceOperation{End: hour})
	trace.End = hour
	if remark := New(trace, View{From: 99 * hour, Closed: Skip}).Remark; !strings.Contains(remark, "ended before this, at 2027-03-01 09:00") {
		t.Errorf("got %q", remark)
	}
}

func TestAChartOfManyYearsShowsItsStartWithDatesApart(t *testing.T) {
	for _, closed := range []ClosedTime{Keep, Skip} {
		g := New(dayShifts(5000, results.TraceOperation{End: 5000 * 24 * hour}), View{Closed: closed})
		if len(g.Boxes) > 5000 || !strings.Contains(g.Remark, "only the first part") {
			t.Errorf("%d boxes, and the remark %q", len(g.Boxes), g.Remark)
		}
		for i, a := range g.Labels {
			for _, b := range g.Labels[:i] {
				if a.Y == b.Y && a.Anchor == Middle && b.Anchor == Middle &&
					a.Size == nameSize && math.Abs(a.X-b.X) < (a.Length()+b.Length())/2 {
					t.Fatalf("%+v overlaps %+v", a, b)
				}
			}
		}
	}
}
