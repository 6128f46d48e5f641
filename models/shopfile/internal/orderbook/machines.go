package orderbook

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// machineBook is what all tables say about machines.
type machineBook struct {
	// rows are each machine's in the tables of machines, and members those of each group that they name.
	rows    index[record]
	members index[[]string]
	tables  []*table
	// namedIn says which tables have a name alone in a cell.
	namedIn index[[]*schema.Table]
	cells   map[machineCell][]string
	// numbers are the positions in the shop, by name without differences that are likely slips.
	numbers map[string]int
	inShop  index[int]
}

type machineCell struct {
	table *schema.Table
	text  string
}

// A factor of speed is near 1. Anything else is a spindle's speed, or the like.
const leastSpeedFactor, mostSpeedFactor = 0.1, 10

func (b *builder) readMachines() {
	s, book := b.source, &b.machines
	book.cells, book.numbers = map[machineCell][]string{}, map[string]int{}
	for _, from := range s.machines {
		b.readGroups(from)
	}
	for _, t := range slices.Concat(s.routes, s.details, s.machines, s.shifts, s.setups) {
		for _, text := range t.Distinct(t.Index(schema.Machine)) {
			names := []string{text}
			if items := bracketedNames(text); items != nil {
				names = items
			}
			for _, name := range names {
				if tables, _ := book.namedIn.get(name); !slices.Contains(tables, t) {
					book.namedIn.put(name, append(tables, t))
				}
			}
		}
	}
	for _, from := range s.machines {
		t, seen := b.openMachines(from, "machines"), map[string]int{}
		for row := range t.Rows {
			r := ref{t, row}
			name := b.name(r, schema.Machine)
			if first, repeated := seen[name]; name == "" {
				b.fail(r.errorf(schema.Machine, "is blank"))
			} else if repeated && (t.gives[schema.Units] || t.gives[schema.Speed]) && !t.Rows[first].SameText(t.Rows[row]) {
				b.fail(r.errorf(schema.Machine, "%q is already in row %d", name, t.Rows[first].Number))
			}
			seen[name] = row
			book.rows.put(name, append(book.rows.exact[name], r))
		}
	}
	for _, from := range s.lists {
		if from.Has(schema.Units, schema.Speed) {
			b.joinMachineList(from)
		}
	}
}

func (b *builder) openMachines(from *schema.Table, kind string) *table {
	t := b.open(from, kind, schema.Units, schema.Speed, schema.FixedTime)
	within := func(role schema.Role, least, most float64) func(cell.Cell) bool {
		return func(c cell.Cell) bool {
			number, err := t.cells.Number(c)
			return err == nil && number >= least && number <= most && (role != schema.Units || number == math.Trunc(number))
		}
	}
	hasTimes := b.timeIsJobs || slices.ContainsFunc(slices.Concat(b.source.routes, b.source.details), (*schema.Table).HasTime)
	if t.gives[schema.Speed] && hasTimes {
		isFactor := t.Unit(schema.Speed) == 0 && t.All(t.Index(schema.Speed), within(schema.Speed, leastSpeedFactor, mostSpeedFactor))
		t.gives[schema.Speed] = isFactor || t.Named(schema.Speed)
		if t.gives[schema.Speed] {
			b.notef(from, "each time is divided by its machine's %q; shop.columns.speed = [] leaves that out", t.Header(schema.Speed))
		}
	}
	// A capacity may also be hours in a day. It counts machines if some have no more than a few.
	const few = 4
	if t.gives[schema.Units] && !t.Named(schema.Units) && strings.Contains(cell.Fold(t.Header(schema.Units)), "capacity") {
		isFew := func(text string) bool { return within(schema.Units, 1, few)(cell.Cell{Text: text}) }
		column := t.Index(schema.Units)
		t.gives[schema.Units] = t.All(column, within(schema.Units, 1, models.MaxUnits)) && slices.ContainsFunc(t.Distinct(column), isFew)
		if t.gives[schema.Units] {
			b.notef(from, "%q is taken for the number of identical units; shop.columns.units = [] leaves it out", t.Header(schema.Units))
		}
	}
	b.machines.tables = append(b.machines.tables, t)
	return t
}

// readGroups handles steps that name their machines by another column of the table of machines.
// If its names repeat, each stands for a choice among its rows.
func (b *builder) readGroups(t *schema.Table) {
	steps := where(slices.Concat(b.source.routes, b.source.details), func(other *schema.Table) bool { return other.Has(schema.Machine) })
	if len(steps) == 0 {
		return
	}
	best, most := -1, shared(t, t.Index(schema.Machine), steps[0], schema.Machine)
	for i := range t.Columns {
		// Numbers fit numbered machines by chance.
		isNames := !t.All(i, cell.Cell.IsAmount) || cell.Fold(t.Columns[i].Header) == cell.Fold(steps[0].Header(schema.Machine))
		if (t.IsFree(i) || i == t.Index(schema.Alternatives)) && t.Columns[i].Header != "" && isNames {
			if count := shared(t, i, steps[0], schema.Machine); count > most {
				best, most = i, count
			}
		}
	}
	if best < 0 {
		return
	} else if t.IsUnique(best) && !t.Named(schema.Machine) {
		t.Assign(schema.Machine, best)
		return
	}
	t.Assign(schema.Alternatives, best)
	b.fail(t.Use(schema.Alternatives)...)
	for row := range t.Rows {
		group, machine := t.Cell(row, schema.Alternatives).Text, t.Cell(row, schema.Machine).Text
		if members := b.machines.members.exact[group]; group != "" && len(members) <= models.MaxOptions && !slices.Contains(members, machine) {
			b.machines.members.put(group, append(members, machine))
		}
	}
	b.notef(t, "a step that names a %q may run on any of its machines", t.Header(schema.Alternatives))
}

func (b *builder) joinMachineList(from *schema.Table) {
	var names []string
	for _, t := range slices.Concat(b.source.routes, b.source.details) {
		for _, text := range t.Distinct(t.Index(schema.Machine)) {
			names = append(names, b.splitMachines(t, text)...)
		}
	}
	slices.SortFunc(names, compareNaturally)
	names = slices.Compact(names)
	if rows := b.rowsByNumber(from, names, "machine"); rows != nil {
		t := b.openMachines(from, "machines, without names")
		for i, name := range names {
			b.machines.rows.put(name, append(b.machines.rows.exact[name], ref{t, rows[i]}))
		}
	}
}

func (b *builder) isWait(alt alternative) bool {
	return alt.machine == "" || slices.ContainsFunc(b.Waits, func(name string) bool {
		b.waitsSeen[name] = b.waitsSeen[name] || strings.EqualFold(name, alt.machine)
		return strings.EqualFold(name, alt.machine)
	})
}

// withoutSlips returns a name without the differences that are likely slips.
func withoutSlips(name string) string {
	return strings.ToLower(cell.PlainForm(strings.TrimRight(name, ".")))
}

// machine returns an alternative's machine, and adds it to the shop at its first use.
func (b *builder) machine(alt alternative) int {
	m, known := b.machines.inShop.exact[alt.machine]
	if known {
		return m
	}
	key := withoutSlips(alt.machine)
	if m, known = b.machines.numbers[key]; known {
		from := alt.rows[max(0, slices.IndexFunc(alt.rows, func(r ref) bool { return r.Has(schema.Machine) }))]
		b.fail(from.errorf(schema.Machine, "%q, %q are almost the same; spell each machine one way", alt.machine, b.shop.Machines[m].Name))
		return m
	}
	m = len(b.shop.Machines)
	b.machines.numbers[key] = m
	b.machines.inShop.put(alt.machine, m)
	b.shop.Machines = append(b.shop.Machines, models.Machine{Name: alt.machine, Units: 1})
	return m
}

// addUnits gives each machine its units. A machine that a table of units lacks, beside one in it that no
// step names, is likely the same one spelled in two ways.
func (b *builder) addUnits() {
	if len(b.shop.Machines) == 0 {
		b.fail(fmt.Errorf("%s: no step needs a machine", b.source.lead().Where()))
	}
	for m := range b.shop.Machines {
		machine := &b.shop.Machines[m]
		rows, _ := b.machines.rows.get(machine.Name)
		if units, from := b.value(schema.Units, rows...); units >= 1 && units <= models.MaxUnits && units == math.Trunc(units) {
			machine.Units = int(units)
		} else if !math.IsNaN(units) {
			b.fail(from.errorf(schema.Units, "%v is not a number of units from 1 to %d", units, models.MaxUnits))
		}
	}
	for _, t := range b.machines.tables {
		missing, unused := &tally{}, &tally{}
		for _, machine := range b.shop.Machines {
			if rows, _ := b.machines.rows.get(machine.Name); t.gives[schema.Units] && !slices.ContainsFunc(rows, func(r ref) bool { return r.gives[schema.Units] }) {
				missing.add(machine.Name)
			}
		}
		for _, name := range t.Distinct(t.Index(schema.Machine)) {
			if _, used := b.machines.inShop.get(name); !used && missing.count > 0 {
				unused.add(name)
			}
		}
		if unused.count > 0 {
			b.unmatched(t.Table, unused, "row", fmt.Sprintf("for a machine that no step uses, and no row for %s", missing))
		}
		if missing.count > 0 {
			b.notef(t.Table, "it has no row for %s, so each of those has one unit", missing.of("machine"))
		}
	}
}

// machinesFor returns the shop's machines that a row of shifts or setups is for, or AllMachines.
// It counts a name that no table of steps or machines has.
func (b *builder) machinesFor(r ref, unknown *tally) (machines []int) {
	names := b.machinesIn(r, schema.Machine)
	if len(names) == 0 || slices.Contains([]string{"*", "all", "any", "default", "alle"}, strings.ToLower(names[0])) {
		if _, isName := b.machines.inShop.get(r.Cell(r.row, schema.Machine).Text); !isName {
			return []int{models.AllMachines}
		}
	}
	for _, name := range names {
		tables, _ := b.machines.namedIn.get(name)
		if m, used := b.machines.inShop.get(name); used {
			machines = append(machines, m)
		} else if !slices.ContainsFunc(tables, func(t *schema.Table) bool { return t.Kind == schema.Steps || t.Kind == schema.Machines }) {
			unknown.add(name)
		}
	}
	return machines
}
