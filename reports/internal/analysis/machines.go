package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// closeBehind is the difference in load below which the next machine is named beside the bottleneck.
const closeBehind = 0.02

// machine is a row of machines.csv. What an older folder lacks is NaN.
type machine struct {
	instance, name                                   string
	units, working, down, closed, wait, queue, setup float64
}

// load returns the share that the machine works of the time in which it could: open, and not down.
// The bottleneck is the machine with the highest.
func (m *machine) load() float64 {
	if !(m.working > 0) {
		return 0
	}
	return m.working / max(m.working, 1-m.down)
}

func (r *Run) readMachines(ctx context.Context, d *Detail, dir string, focus, policy int, under string) error {
	var machines []machine
	err := scan(ctx, r.Manifest, dir, results.MachinesFile, func(record *results.Record) {
		if record.Point == focus && record.Policy == policy {
			number := record.Number
			machines = append(machines, machine{
				record.Instance, record.Text("machine"), number("units"), number("utilization"), number("downtime"),
				number("closed"), number("mean_wait"), number("mean_queue"), number("setup"),
			})
		}
	})
	slices.SortStableFunc(machines, func(a, b machine) int { return cmp.Compare(b.load(), a.load()) })
	d.Machines = machineTable(machines[:min(len(machines), mostMachines)], r.Words.Unit)
	legend := d.Machines.Note
	d.Machines.Note = ""
	r.finishDetail(&d.Machines, focus, len(machines), results.MachinesFile)
	d.Machines.Note = legend + " " + d.Machines.Note
	if len(machines) == 0 || machines[0].load() == 0 {
		d.Machines.Title = "No machine has work" + under
		return err
	}
	single := r.Points[focus].Instances == 1
	if d.Machines.Title = r.bottleneck(machines, under, single); single {
		d.Bottleneck = d.Machines.Title
	}
	return err
}

// machineTable leaves out the columns that say nothing of these machines.
func machineTable(machines []machine, unit words.Unit) Table {
	table := Table{Labels: 2, Note: "Working, down and idle are shares of open time."}
	add := func(heading, note string, cell func(machine) Cell) {
		AddColumn(&table, heading, machines, cell)
		table.Note += note
	}
	add("instance", "", func(m machine) Cell { return Cell{Text: m.instance} })
	add("machine", "", func(m machine) Cell { return Cell{Text: m.name} })
	add("units", "", func(m machine) Cell { return numberCell(m.units, 0) })
	add("working", "", func(m machine) Cell { return percentCell(m.working) })
	if slices.ContainsFunc(machines, func(m machine) bool { return m.setup > 0 }) {
		add("on setups", " So are setups, which are a part of working.", func(m machine) Cell { return percentCell(m.setup) })
	}
	add("down", "", func(m machine) Cell { return percentCell(m.down) })
	add("idle", "", func(m machine) Cell { return percentCell(math.Max(0, math.Round(1e5*(1-m.working-m.down))/1e5)) })
	if slices.ContainsFunc(machines, func(m machine) bool { return m.closed > 0 }) {
		add("closed", " Closed is a share of all time.", func(m machine) Cell { return percentCell(m.closed) })
	}
	if slices.ContainsFunc(machines, func(m machine) bool { return m.queue >= 0 }) {
		add(unit.Times("mean wait"), " The wait is an operation's time in the queue, by the clock.",
			func(m machine) Cell { return roughCell(m.wait) })
		add("mean queue", " The queue counts waiting operations.",
			func(m machine) Cell { return valueCell(fmt.Sprintf("%.2f", m.queue), m.queue) })
	}
	return table
}

// roughCell shows a mean whose interval is not known.
func roughCell(x float64) Cell { return numberCell(x, x/10) }

// bottleneck describes the first of some machines, which are in order of load.
func (r *Run) bottleneck(machines []machine, under string, single bool) string {
	first := &machines[0]
	text := fmt.Sprintf("The bottleneck%s is %s", under, first.name)
	if !single {
		text = fmt.Sprintf("The tightest bottleneck%s is %s in %s", under, first.name, first.instance)
	}
	span := "the time"
	switch {
	case first.closed > 0 && first.down > 0:
		span = "the time that it is open and not down"
	case first.closed > 0:
		span = "the time that it is open"
	case first.down > 0:
		span = "the time that it is not down"
	}
	text += fmt.Sprintf(": it works %s%% of %s", words.Percent(first.load()), span)
	if first.wait > 0 {
		text += fmt.Sprintf(", and the mean wait for it is %s", r.Words.Time(roughCell(first.wait).Text))
	}
	if single && len(machines) > 1 && machines[1].load() > 0 && first.load()-machines[1].load() < closeBehind {
		text += fmt.Sprintf(". The next machine, %s, works %s%%", machines[1].name, words.Percent(machines[1].load()))
	}
	return text + "."
}

// setups lists each policy's time in setups at a point, the least first.
func (r *Run) setups(focus int, byPolicy []sample) Table {
	table := Table{Title: "Mean time that a run spends on setups", Header: []string{"policy", r.Words.Times("setup time")}, Labels: 1}
	if levels := r.Words.Clause(r.Points[focus].Levels); levels != "" {
		table.Title += " " + levels
	}
	question := designOf(r.Manifest, focus).question(nil)
	for policy, s := range byPolicy {
		if s.exists() {
			table.Rows = append(table.Rows, []Cell{{Text: PolicyName(r.Policies[policy])}, estimateCell(s.estimate(question))})
		}
	}
	if !slices.ContainsFunc(table.Rows, func(row []Cell) bool { return row[1].Value > 0 }) {
		return Table{}
	}
	slices.SortStableFunc(table.Rows, func(a, b []Cell) int { return cmp.Compare(a[1].Value, b[1].Value) })
	return table
}
