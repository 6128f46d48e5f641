package analysis

import (
	"math"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
)

// overlapNote names the lines that cover one another, where there are few enough to read.
func (r *Run) overlapNote(panels []Panel) string {
	const mostSets, longest = 4, 240
	var sets []string
	everywhere := true
	for i := range panels {
		var own []string
		for _, set := range overlapping(&panels[i]) {
			var labels []string
			for _, policy := range set {
				labels = append(labels, r.Policies[policy].Label)
			}
			own = append(own, words.List(labels))
		}
		everywhere = everywhere && (i == 0 || slices.Equal(own, sets))
		sets = append(sets, slices.DeleteFunc(own, func(set string) bool { return slices.Contains(sets, set) })...)
	}
	where, listed := "", strings.Join(sets, "; ")
	if !everywhere {
		where = " in some panels"
	}
	switch {
	case len(sets) == 0:
		return ""
	case len(sets) > mostSets || len(listed) > longest:
		return " Some lines nearly coincide; summary.csv has each value."
	}
	return " These lines nearly coincide" + where + ": " + listed + "."
}

// overlapping returns sets of policies, in which each line runs within a marker's width of another from end to end.
func overlapping(panel *Panel) (sets [][]int) {
	const markerShare, mostLines = 0.03, 100 // of the panel's height
	if panel.Categories != nil || len(panel.Series) > mostLines {
		return nil
	}
	least, most := math.Inf(1), math.Inf(-1)
	for _, series := range panel.Series {
		for _, e := range series.Y {
			if least, most = min(least, e.Mean), max(most, e.Mean); !math.IsNaN(e.Low) {
				least, most = min(least, e.Low), max(most, e.High)
			}
		}
	}
	near := func(a, b Series) bool {
		return len(a.X) > 1 && slices.Equal(a.X, b.X) &&
			slices.EqualFunc(a.Y, b.Y, func(x, y stats.Estimate) bool { return math.Abs(x.Mean-y.Mean) <= markerShare*(most-least) })
	}
	for left := slices.Clone(panel.Series); len(left) > 0; {
		set := []Series{left[0]}
		left = left[1:]
		for i := 0; i < len(set); i++ {
			left = slices.DeleteFunc(left, func(other Series) bool {
				if near(set[i], other) {
					set = append(set, other)
				}
				return set[len(set)-1].Policy == other.Policy
			})
		}
		var policies []int
		for _, series := range set {
			policies = append(policies, series.Policy)
		}
		if slices.Sort(policies); len(policies) > 1 {
			sets = append(sets, policies)
		}
	}
	return sets
}
