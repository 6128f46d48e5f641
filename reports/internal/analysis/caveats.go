package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Caveats returns what a reader must know to trust the run's numbers.
func (r *Run) Caveats() []string {
	var mixed []string
	if r.mixed {
		mixed = []string{"results.csv and examples.json disagree about the first replication, so this folder may mix two runs. " +
			"Run the scenario again."}
	}
	warnings := r.Words.Notes(r.Manifest, r.Warnings)
	return slices.Concat(mixed, warnings, r.planWarnings, r.intervalCaveats(), r.rareEventCaveats(), r.policyCaveats())
}

// compareExample looks for the example's cost in the results. That is the only sign of a mix in a
// folder of the first release, which has no list of its files.
func (r *Run) compareExample(ctx context.Context, dir string) error {
	example, focus := r.Detail.Example, r.Focus()
	if example == nil || example.Objective == "" {
		return nil
	}
	found := errors.New("found")
	err := r.Scan(dir, results.ResultsFile, func(row *results.Record) error {
		if row.Point != focus || r.Policies[row.Policy].Label != example.Policy.Label {
			return ctx.Err()
		}
		r.mixed = row.Instance != example.Instance || stats.Difference(row.Number(example.Objective), example.Cost) != 0
		return found
	})
	if errors.Is(err, found) {
		return nil
	}
	return cmp.Or(ctx.Err(), err)
}

func (r *Run) intervalCaveats() (notes []string) {
	var kinds []string
	single, exact := false, 0
	for i, ranking := range r.byPoint {
		d := designOf(r.Manifest, i)
		q := d.question(nil)
		if certain(r.Manifest, i) {
			exact++
		}
		switch kind := d.describe(q); {
		case q == onThese && certain(r.Manifest, i) || len(ranking) == 0:
		case kind == "":
			single = true
		case !slices.Contains(kinds, kind):
			kinds = append(kinds, kind)
		}
	}
	if exact == len(r.Points) {
		notes = append(notes, "Nothing is random in a run, so one stands for all replications, and there are no intervals over them.")
	} else if exact > 0 {
		notes = append(notes, fmt.Sprintf("At %d of the %d points nothing is random in a run, so one stands for all replications.",
			exact, len(r.Points)))
	}
	if single {
		notes = append(notes, "With one replication of one instance there are no intervals.")
	}
	if kinds == nil {
		return notes
	}
	notes = append(notes, "Intervals are 95% Student t over "+strings.Join(kinds, "; or over ")+".")
	if len(r.Policies) > 1 {
		notes = append(notes, "Comparisons are paired: all policies meet the same disturbances. "+
			"Whether a difference is real is judged at 5% over all pairs (Holm).")
	}
	return notes
}

// certain reports whether nothing is random in any policy's runs at some points.
func certain(m *results.Manifest, points ...int) bool {
	return !slices.ContainsFunc(points, func(i int) bool { return len(m.Certain[i]) < len(m.Points[i].Policies) })
}

// rareEventCaveats tell of objectives that could have varied, and never or hardly did.
func (r *Run) rareEventCaveats() (notes []string) {
	const fewOutcomes, many = 5, 20
	var constant, rough []string
	smallest := math.MaxInt
	for _, ranking := range r.byPoint {
		for _, s := range ranking {
			label := r.Policies[s.Policy].Label
			switch {
			case s.exact || s.N < 2:
			case s.Constant():
				if smallest = min(smallest, s.N); !slices.Contains(constant, label) {
					constant = append(constant, label)
				}
			case s.N >= many && s.unusual < fewOutcomes && !slices.Contains(rough, label):
				rough = append(rough, label)
			}
		}
	}
	where := ""
	if len(r.Points) > 1 {
		where = " at some points"
	}
	if constant != nil {
		chance := 100 * stats.Unseen(smallest)
		notes = append(notes, fmt.Sprintf("For %s no run differed from the others%s, which does not make the outcome certain: "+
			"an event that is missing from a sample of %d may still have a chance of up to %s%%.",
			words.List(constant), where, smallest, words.Round(chance, chance)))
	}
	if rough != nil {
		notes = append(notes, fmt.Sprintf("For %s fewer than %d outcomes differed from the usual one%s, "+
			"so the interval is rough; a larger sample would mend that.", words.List(rough), fewOutcomes, where))
	}
	return notes
}

func (r *Run) policyCaveats() (notes []string) {
	var clairvoyant, limited []string
	for _, p := range r.Policies {
		if p.Clairvoyant {
			clairvoyant = append(clairvoyant, p.Label)
		}
		if p.TimeLimited {
			limited = append(limited, p.Label)
		}
	}
	if clairvoyant != nil {
		notes = append(notes, "A clairvoyant policy ("+words.List(clairvoyant)+") is shown the future, so no real shop can run it, "+
			"and it is never named the best.")
	}
	if yardstick := yardstickOf(r.Manifest, nil); yardstick >= 0 {
		note := "Regret is the cost above " + r.Policies[yardstick].Label + ", which is proven optimal in "
		if proven := r.provenRuns / max(1, r.yardstickRuns); proven < 1 {
			note += words.Percent(proven) + "% of its runs. " +
				"Elsewhere it is the best schedule found, so regret is an estimate and may be too low."
		} else {
			note += "every run."
		}
		notes = append(notes, note)
	}
	if limited != nil {
		notes = append(notes, "Under a time limit ("+words.List(limited)+") the result depends on the machine that ran it.")
	}
	return notes
}
