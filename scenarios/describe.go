package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize/english"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
)

// Describe returns, for a person to read, the shop, each machine's load and the size of the run.
func (s *Scenario) Describe() string {
	var text strings.Builder
	m, point := &s.study.Manifest, &s.study.Points[0]
	fmt.Fprintf(&text, "%s\n\n", m.Title)
	for _, columns := range s.study.Columns {
		fmt.Fprintf(&text, "%s\n\n", columns)
	}
	if levels := m.Describe(&m.Points[0]); levels != "" {
		fmt.Fprintf(&text, "At the first point (%s):\n", levels)
	}
	const mostShown = 10
	for _, instance := range point.Instances[:min(len(point.Instances), mostShown)] {
		fmt.Fprintf(&text, "Instance %s: %s\n", instance.Shop.Name, describeShop(instance.Shop))
		if features := instance.Shop.Features() &^ models.Basics; features != 0 {
			fmt.Fprintf(&text, "  It has %v.\n", features)
		}
	}
	if more := len(point.Instances) - mostShown; more > 0 {
		fmt.Fprintf(&text, "and %s\n", plural(more, "more instance"))
	}
	first := point.Instances[0]
	if len(first.Shop.Jobs) > 0 && !m.Points[0].Generated {
		fmt.Fprintf(&text, "\n%s", describeJob(first.Shop))
	}
	problem, options := point.Problem(first)
	fmt.Fprintf(&text, "\nLoad in %s:\n%s\n", first.Shop.Name, describeLoads(first.Shop, spec.Loads(first, problem, options)))

	fmt.Fprintf(&text, "Objective: %v\nPolicies: %s\n", point.Objective, strings.Join(point.Labels(), ", "))
	text.WriteString(s.describeCommands())
	for _, key := range m.Keys {
		fmt.Fprintf(&text, "Sweep: %s = %s\n", key.Name, strings.Join(key.Levels, ", "))
	}
	_, runs, operations := s.study.Size()
	fmt.Fprintf(&text, "Size: %s, about %.0f operations (%s; at the first, %s x %s x %s)\n",
		plural(int(runs), "run"), operations, plural(len(m.Points), "point"), plural(len(point.Instances), "instance"),
		plural(len(m.Points[0].Policies), "policy"), plural(point.Replications, "replication"))
	return text.String()
}

func describeShop(shop *models.Shop) string {
	machines := plural(len(shop.Machines), "machine")
	if shop.Units() > len(shop.Machines) {
		machines += fmt.Sprintf(" (%d units)", shop.Units())
	}
	if a := shop.Arrivals; a != nil {
		return fmt.Sprintf("%s, a job every %.4g on average, %d measured after a warm-up of %d",
			machines, a.MeanGap.Float(), a.Measured, a.Warmup)
	}
	due, when := "no due dates", models.Time.String
	if shop.Calendar != nil {
		when = shop.Calendar.Format
	}
	if shop.HasDueDates() {
		earliest, latest := models.Never, -models.Never
		for j := range shop.Jobs {
			if !shop.Jobs[j].Component {
				earliest, latest = min(earliest, shop.Jobs[j].Due), max(latest, shop.Jobs[j].Due)
			}
		}
		due = fmt.Sprintf("due from %s to %s", when(earliest), when(latest))
	}
	return fmt.Sprintf("%s, %s, %s of mean time %.4g, %s", plural(len(shop.Jobs), "job"), machines,
		plural(shop.Operations(), "operation"), shop.MeanTime().Float(), due)
}

func describeLoads(shop *models.Shop, loads []spec.Load) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	open, stretched, setups := "", "with disturbances", ""
	if shop.Hours != nil {
		open, stretched = "open\t", "with closed time and disturbances"
	}
	if shop.Setups != nil {
		setups = "\tand with FIFO's setups"
	}
	if shop.Arrivals != nil {
		fmt.Fprintf(table, "  machine\tunits\t%sload\t%s%s\n", open, stretched, setups)
	} else {
		fmt.Fprintf(table, "  machine\tunits\t%soperations\twork per unit\t%s\tshare of the busiest\n", open, stretched)
	}
	busy := func(load spec.Load) float64 { return load.Work / cmp.Or(load.Open, 1) }
	busiest := busy(slices.MaxFunc(loads, func(a, b spec.Load) int { return cmp.Compare(busy(a), busy(b)) }))
	for m, load := range loads {
		if fmt.Fprintf(table, "  %s\t%d\t", shop.Machines[m].Name, shop.Machines[m].Units); shop.Hours != nil {
			fmt.Fprintf(table, "%.4g h a week\t", 7*24*load.Open)
		}
		switch {
		case shop.Arrivals == nil && math.IsInf(load.Stretch, 0):
			fmt.Fprintf(table, "%d\t%v\t\t%.0f%%\n", load.Operations, models.TimeOf(load.Work), 100*busy(load)/max(busiest, 1e-9))
		case shop.Arrivals == nil:
			share := 100 * busy(load) / max(busiest, 1e-9)
			fmt.Fprintf(table, "%d\t%v\t%.1f\t%.0f%%\n", load.Operations, models.TimeOf(load.Work), load.Work*load.Stretch, share)
		case shop.Setups == nil:
			fmt.Fprintf(table, "%.3f\t%.3f\n", load.Work, load.Work*load.Stretch)
		default:
			fmt.Fprintf(table, "%.3f\t%.3f\t%.3f\n", load.Work, load.Work*load.Stretch, (load.Work+load.Setups)*load.Stretch)
		}
	}
	_ = table.Flush() // a strings.Builder does not fail
	return text.String()
}

func plural(n int, noun string) string { return fmt.Sprint(n, " ", english.PluralWord(n, noun, "")) }
