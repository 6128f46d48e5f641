package analysis

import (
	"testing"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

func TestLinesThatCoverOneAnotherAreNamed(t *testing.T) {
	policies := []results.Policy{{Label: "a"}, {Label: "b"}, {Label: "c"}, {Label: "d"}, {Label: "e"}}
	run := &Run{Manifest: &results.Manifest{Policies: policies}}
	panel := func(lines ...[2]float64) (p Panel) {
		for policy, ends := range lines {
			series := Series{Policy: policy, X: []float64{0, 1}}
			for _, y := range ends {
				series.Y = append(series.Y, stats.Estimate{Mean: y, Low: y, High: y})
			}
			p.Series = append(p.Series, series)
		}
		return p
	}
	// The height is 100. Line c lies between a and d, and e meets a only at one end.
	crowded := panel([2]float64{0, 50}, [2]float64{90, 100}, [2]float64{2, 52}, [2]float64{4, 54}, [2]float64{0, 70})
	apart := panel([2]float64{0, 1}, [2]float64{1, 0})
	for want, panels := range map[string][]Panel{
		" These lines nearly coincide: a, c and d.":                {crowded, crowded},
		" These lines nearly coincide in some panels: a, c and d.": {apart, crowded},
		"": {apart},
	} {
		if got := run.overlapNote(panels); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
