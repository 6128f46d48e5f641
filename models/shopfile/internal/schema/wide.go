package schema

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// settleMatrices rewrites the tables that have a row for each job and a column for each machine or
// step. Any table of numbers looks like that, so it is done only where the user says so, or where no
// other table has times.
func settleMatrices(tables []*Table) (errs []error) {
	hasTimes := slices.ContainsFunc(tables, func(t *Table) bool { return t.Kind == Steps && t.HasTime() || t.Has(Speed) })
	var times, orders []*matrix
	for _, t := range tables {
		declared := slices.Contains([]string{AsOperations, AsRoutings, AsOptions, AsMachineOrder}, t.Entry.Kind) || len(t.namedTimes()) > 1
		if t.Kind == Shifts || t.Kind == Setups || t.Kind == Ignored || !declared && (hasTimes || t.Entry.Kind != "") {
			continue
		}
		if m := t.asMatrix(); m != nil && m.holdsMachines() {
			orders = append(orders, m)
		} else if m != nil && (m.isNumeric() || m.holdsPairs()) {
			times = append(times, m)
		}
	}
	for _, m := range times {
		i := slices.IndexFunc(orders, func(other *matrix) bool { return other.fits(m) && (len(times) == 1 || other.Path == m.Path) })
		if i < 0 {
			m.gatherTimes(false)
			continue
		}
		gatherPair(m, orders[i])
		orders = slices.Delete(orders, i, i+1)
	}
	for _, m := range orders {
		// Alone, a matrix of small numbers is one of times.
		if m.isNumeric() && m.Entry.Kind != AsMachineOrder && (len(times) == 0 || !m.titled(orderTitle)) {
			m.gatherTimes(false)
		}
	}
	for _, t := range tables {
		if t.tooLarge {
			errs = append(errs, fmt.Errorf("%s: has more times than the limit of %d, or too many columns beside them",
				t.Where(), models.MaxOperations))
		} else if t.Layout == "" && len(t.Rows) > grid.MostRows {
			errs = append(errs, fmt.Errorf("%s: %w", t.Where(), grid.ErrTooLarge))
		}
	}
	return errs
}

// matrix is a table with the positions of its columns of values.
type matrix struct {
	*Table
	values []int
}

var (
	stepHeader = regexp.MustCompile(`^(o|op|oper|operation|step|task|t|s|seq|pos)?\d+$`)
	orderTitle = regexp.MustCompile(`machine|maschine|sequence|route|routing`)
	timesTitle = regexp.MustCompile(`time|duration|zeit|dauer`)
	// notAMachine matches the headers of other numbers that orders have.
	notAMachine = regexp.MustCompile(`^[pdwr][ij]?$|(?i)\b(id|no|nr|number|index|row|prio\w*|price|cost|value|profit|revenue|margin|` +
		`total|sum|year|month|week|date|customer|rank|group|type|class|size|length|width|scrap|yield|kg|qty|unnamed)\b`)
)

func (t *Table) namedTimes() (columns []int) {
	for i := range t.Columns {
		if !t.Has(Machine) && t.Entry.Columns.Names(Time, t.Columns[i].Header) {
			columns = append(columns, i)
		}
	}
	return columns
}

// asMatrix returns nil unless each row is one job or step, with values under at least two headers that have no role.
func (t *Table) asMatrix() *matrix {
	if len(t.Rows) == 0 && !t.lacksLabels() {
		return nil
	}
	if t.lacksLabels() {
		t.numberRowsAndColumns()
		t.unlabelled = true
	} else if t.Entry.Transposed ||
		t.column[Machine] == 0 && !t.Has(Job, Product, Operation, Units, Speed) && !t.HasTime() && t.headersNameJobs() {
		t.transpose()
	}
	m := &matrix{t, t.namedTimes()}
	if len(m.values) < 2 {
		if m.values = nil; t.Has(Machine, Time, PieceTime) || t.IsLog() {
			return nil
		}
		for i, c := range t.Columns {
			if t.IsFree(i) && c.Header != "" && i > 0 && !notAMachine.MatchString(strings.ReplaceAll(c.Header, "_", " ")) {
				m.values = append(m.values, i)
			}
		}
	}
	// Beside numbers, a column of text is a remark.
	numeric := slices.DeleteFunc(slices.Clone(m.values), func(i int) bool { return !t.Most(i, isTimeOrUnable) })
	if len(numeric) >= 2 {
		m.values = numeric
	}
	if len(m.values) < 2 {
		return nil
	}
	if t.takeFirstColumnAs(Job, !t.Has(Product)); !t.Has(Job, Product) || !t.Has(Operation, OperationName) && !t.IsUnique(m.owner()) {
		return nil
	}
	return m
}

func (m *matrix) owner() int {
	if m.Has(Job) {
		return m.column[Job]
	}
	return m.column[Product]
}

var jobHeader = regexp.MustCompile(`^(j|job|order|p|part|product)\d+$`)

func (t *Table) headersNameJobs() bool {
	isNoJob := func(c Column) bool { return !jobHeader.MatchString(cell.Fold(c.Header)) }
	return len(t.Columns) > 2 && !slices.ContainsFunc(t.Columns[1:], isNoJob)
}

// transpose turns a column for each job into a row for each.
func (t *Table) transpose() {
	lines := make([]grid.Row, len(t.Columns))
	for i := range lines {
		lines[i].Number = t.HeaderRow
		for _, row := range slices.Concat([]grid.Row{t.header}, t.Rows[:min(len(t.Rows), grid.MostCells/len(lines))]) {
			lines[i].Cells = append(lines[i].Cells, row.At(i))
		}
	}
	lines[0].Cells[0].Text = ""
	turned := newTable(&t.Sheet, t.Entry, lines[0], lines[1:])
	t.tooLarge = len(t.Rows) > grid.MostCells/len(lines)
	t.header, t.Columns, t.Rows = turned.header, turned.Columns, turned.Rows
	t.assignRoles()
}

func (m *matrix) valueHeaders() (headers []string) {
	for _, i := range m.values {
		headers = append(headers, m.Columns[i].Header)
	}
	return headers
}

func (m *matrix) isNumeric() bool {
	return m.Most(m.values[0], isTimeOrUnable) && slices.ContainsFunc(m.values, func(i int) bool { return m.Most(i, isAmountOrError) })
}

func (m *matrix) isByStep() bool {
	return !slices.ContainsFunc(m.valueHeaders(), func(header string) bool { return !stepHeader.MatchString(cell.Fold(header)) })
}

// holdsMachines reports whether the values are machines: by the user's word, by the title, as names
// under numbered steps, or because every row has the same small numbers in some order.
func (m *matrix) holdsMachines() bool {
	switch {
	case m.Entry.Kind != "":
		return m.Entry.Kind == AsMachineOrder
	case m.holdsPairs():
		return false
	case !m.isNumeric():
		return m.isByStep() || m.titled(orderTitle)
	case m.titled(timesTitle) != m.titled(orderTitle) && (m.titled(timesTitle) || m.isByStep()):
		return m.titled(orderTitle)
	}
	for _, row := range m.Rows {
		seen := map[int]bool{}
		for _, i := range m.values {
			number, err := strconv.Atoi(cell.Key(row.At(i).Text))
			if err != nil || number > len(m.values) || seen[number] {
				return false
			}
			seen[number] = true
		}
	}
	return true
}

func (m *matrix) fits(other *matrix) bool {
	return slices.Equal(slices.Sorted(slices.Values(m.Distinct(m.owner()))), slices.Sorted(slices.Values(other.Distinct(other.owner()))))
}

// pair matches a machine with its time in one cell: M1 (4), M1: 4 or (M1, 4).
var pair = regexp.MustCompile(`^(?:([^()]+?) ?\( ?(\d[^()]*)\)|\(([^(),;]+)[,;] ?(\d[^()]*)\)|(\pL[^:]*): ?(\d.*))$`)

func (m *matrix) holdsPairs() bool {
	return m.isByStep() && m.All(m.values[0], func(c cell.Cell) bool { return pair.MatchString(c.Text) })
}

var stepsByPosition = gathered{role: Operation, header: "the order of the columns"}

// machineNames returns the headers of the values, without their units.
func (m *matrix) machineNames() []cell.Cell {
	names := make([]cell.Cell, len(m.values))
	for k, i := range m.values {
		if names[k] = (cell.Cell{Text: m.Columns[i].Header, Column: m.header.At(i).Column}); m.Columns[i].unit > 0 {
			names[k].Text = strings.TrimSpace(bracketed.ReplaceAllString(names[k].Text, ""))
		}
	}
	return names
}

// gatherTimes takes the headers for steps, whose machines another matrix gives, or else for machines.
func (m *matrix) gatherTimes(byStep bool) {
	if m.unlabelled && !byStep && m.Entry.Kind == "" {
		return // numbers alone could be anything
	}
	times := gathered{Time, m.span(m.values), heading{unit: m.titleUnit()}}
	names := m.machineNames()
	for k, i := range m.values {
		if name := names[k].Text; name == m.Columns[i].Header && len(words(name)) < 2 && m.Columns[i].unit == recognize(name).unit {
			m.Columns[i].unit = 0 // a machine called D or H
		}
		times.like.unit = max(times.like.unit, m.Columns[i].unit)
	}
	m.Kind = Steps
	switch {
	case byStep:
		m.reshape("a matrix of times", m.values, []gathered{stepsByPosition, times}, func(row grid.Row, emit func(...cell.Cell)) {
			for step, i := range m.values {
				if !row.At(i).IsBlank() {
					emit(numberCell(step+1), row.At(i))
				}
			}
		})
	case m.holdsPairs():
		m.gatherPairs(times)
	default:
		m.gatherByMachine(names, times)
	}
}

func (m *matrix) gatherPairs(times gathered) {
	added := []gathered{stepsByPosition, {role: Machine, header: times.header}, times}
	m.reshape("a machine and a time in each cell", m.values, added, func(row grid.Row, emit func(...cell.Cell)) {
		for step, i := range m.values {
			machine, time := row.At(i), row.At(i)
			if match := pair.FindStringSubmatch(machine.Text); match != nil {
				machine.Text, time.Text = match[1]+match[3]+match[5], strings.TrimSpace(match[2]+match[4]+match[6])
			}
			if !machine.IsBlank() {
				emit(numberCell(step+1), machine, time)
			}
		}
	})
}

// gatherByMachine makes a row of each time that is not blank or zero.
func (m *matrix) gatherByMachine(names []cell.Cell, times gathered) {
	replaced, routes := m.values, m.routeColumn(names)
	if routes != absent {
		replaced = append(slices.Clone(replaced), routes)
		m.Notef("each job visits the machines %s in the order that %q gives", Some(m.valueHeaders(), 12), m.Columns[routes].Header)
	}
	added, units := []gathered{{role: Machine, header: "the headers " + times.header}, times}, make([]heading, len(names))
	for k, i := range m.values {
		units[k] = m.Columns[i].heading
	}
	if routes != absent {
		added = append(added, gathered{role: Operation, header: m.Columns[routes].Header})
	}
	m.reshape(ColumnForEachMachine, replaced, added, func(row grid.Row, emit func(...cell.Cell)) {
		order := route(row.At(routes).Text, names)
		for k, i := range m.values {
			time := row.At(i)
			if unit := units[k].unit; unit != times.like.unit && unit > 0 && time.IsAmount() && time.Kind <= cell.Number {
				time = time.In(unit)
			}
			switch step := slices.Index(order, k); {
			case isUnable(time):
			case routes == absent:
				emit(names[k], time)
			case step < 0:
				emit(names[k], time, cell.Cell{Text: "no " + names[k].Text, Column: row.At(routes).Column})
			default:
				emit(names[k], time, numberCell(step+1))
			}
		}
	})
}

// isUnable reports whether a cell says that its machine has no part in the job.
func isUnable(c cell.Cell) bool {
	return c.IsBlank() || slices.Contains([]string{"0", "x", "inf", "∞", "/"}, cell.Key(c.Text))
}

func isTimeOrUnable(c cell.Cell) bool { return isAmountOrError(c) || isUnable(c) }

// ColumnForEachMachine is the layout of a table whose headers are machines.
const ColumnForEachMachine = "a column for each machine"

var routeSeparator = regexp.MustCompile(`\s*(?:->|[-–,;>→/])\s*`)

// route returns the positions of the machines that a text such as "Mill > Saw" or "2-1" lists, each once, or nil.
func route(text string, machines []cell.Cell) (order []int) {
	items := routeSeparator.Split(text, -1)
	if len(items) == 1 && strings.Count(text, " ") > 0 && !slices.ContainsFunc(machines, func(c cell.Cell) bool { return c.Text == text }) {
		items = strings.Fields(text)
	}
	for _, item := range items {
		k := slices.IndexFunc(machines, func(c cell.Cell) bool {
			_, number := StepNumber(c.Text)
			return strings.EqualFold(c.Text, item) || item != "" && number.Text == item
		})
		if k < 0 || slices.Contains(order, k) {
			return nil
		}
		order = append(order, k)
	}
	return order
}

// routeColumn finds a column that gives each job's order of machines.
func (m *matrix) routeColumn(machines []cell.Cell) int {
	for i := range m.Columns[:min(len(m.Columns), mostRecognized)] {
		holdsRoute := func(c cell.Cell) bool { return len(route(c.Text, machines)) > 1 }
		if !slices.Contains(m.values, i) && i != m.owner() && m.Most(i, holdsRoute) {
			return i
		}
	}
	return absent
}
