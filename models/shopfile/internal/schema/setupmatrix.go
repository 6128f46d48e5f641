package schema

import (
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// readSetupMatrix rewrites a table whose rows and columns have the same labels as a row for each
// change. A column of machines may stand beside the labels.
func (t *Table) readSetupMatrix() bool {
	declared := t.Entry.Kind == AsSetups
	if !declared && t.Entry.Kind != "" {
		return false
	}
	if (declared || t.titled(setupsTitle)) && t.lacksLabels() && len(t.Rows)+1 == len(t.Columns) {
		t.numberRowsAndColumns()
	}
	candidates := []int{0, 1, len(t.Columns) - 1}
	which := slices.IndexFunc(candidates, t.labelsColumns)
	if which < 0 {
		return false
	}
	labels := candidates[which]
	// Jobs and machines that both count from 1 look the same.
	corner := t.Columns[labels]
	if numbered := t.All(labels, cell.Cell.IsAmount); numbered && !declared && !t.titled(setupsTitle) && !setupsTitle.MatchString(cell.Fold(corner.Header)) &&
		!strings.Contains(cell.Fold(corner.Header), "from") && !t.hasEmptyDiagonal(labels) {
		return false
	}
	var values []int
	for i, c := range t.Columns {
		switch {
		case i == labels:
		case c.known && c.role == Machine && !t.Has(Machine) && i < 2:
			t.Assign(Machine, i)
		case t.Most(i, isAmountOrError) || !t.Most(i, func(c cell.Cell) bool { return !strings.EqualFold(c.Text, "x") }):
			values = append(values, i)
		}
	}
	if len(values) < 2 {
		t.clearRoles()
		return false
	}
	rows, columns, header := From, To, t.header
	if folded := cell.Fold(corner.Header); t.Entry.Transposed != (strings.HasPrefix(folded, "to") && (folded == "to" || strings.Contains(folded, "from"))) {
		rows, columns = To, From
	}
	unit := heading{unit: max(corner.unit, t.titleUnit())}
	added := []gathered{{role: rows, header: "the rows"}, {role: columns, header: "the columns"}, {Time, t.span(values), unit}}
	t.reshape("a matrix", append(values, labels), added, func(row grid.Row, emit func(...cell.Cell)) {
		for _, i := range values {
			if time := row.At(i); !time.IsBlank() && !strings.EqualFold(time.Text, "x") && row.At(labels).Text != "" && header.At(i).Text != "" {
				emit(row.At(labels), header.At(i), time)
			}
		}
	})
	t.addMachines(t.Entry.Machines)
	t.Kind = Setups
	return true
}

// withCorner returns the table with an empty header over its labels, if every row is one cell longer than the header.
func (t *Table) withCorner() *Table {
	if len(t.Rows) == 0 || slices.ContainsFunc(t.Rows, func(row grid.Row) bool { return len(row.Cells) != len(t.Columns)+1 }) {
		return nil
	}
	header, corner := t.header, 0
	if !t.Rows[0].At(len(t.Columns)).IsAmount() {
		corner = len(t.Columns)
	}
	header.Cells = slices.Insert(slices.Clone(header.Cells), corner, cell.Cell{})
	for i := range header.Cells {
		header.Cells[i].Column = t.Rows[0].Cells[i].Column
	}
	whole := newTable(&t.Sheet, t.Entry, header, t.Rows)
	whole.caption, whole.Notes = t.caption, t.Notes
	return whole
}

// labelsColumns reports whether most of a column's texts are other columns' headers, and most of those are in it.
func (t *Table) labelsColumns(index int) bool {
	if len(t.Columns) < 3 {
		return false
	}
	headers := map[string]bool{}
	for i, c := range t.Columns {
		if i != index && (!c.known || c.role != Machine) {
			headers[cell.Key(c.Header)] = true
		}
	}
	// Most tables fail at their first rows, which spares them a look at all.
	isLabelled := func(row grid.Row) bool { return headers[cell.Key(row.At(index).Text)] }
	if !slices.ContainsFunc(t.Rows[:min(len(t.Rows), headerWithin)], isLabelled) {
		return false
	}
	labels, shared := t.Distinct(index), 0
	for _, label := range labels {
		if headers[cell.Key(label)] {
			shared++
		}
	}
	return shared >= 2 && 3*shared >= 2*max(len(labels), len(headers))
}

func (t *Table) hasEmptyDiagonal(labels int) bool {
	for i, row := range t.Rows {
		if c := row.At(labels + 1 + i); !c.IsBlank() && cell.Key(c.Text) != "0" && c.Text[0] != '-' {
			return false
		}
	}
	return true
}

// lacksLabels reports whether the table is nothing but numbers, also in its corner.
func (t *Table) lacksLabels() bool {
	return len(t.Columns) > 1 && !slices.ContainsFunc(t.header.Cells, func(c cell.Cell) bool { return !c.IsAmount() })
}

// numberRowsAndColumns turns the header into the first row of data, and counts rows and columns from 1.
func (t *Table) numberRowsAndColumns() {
	rows := slices.Concat([]grid.Row{t.header}, t.Rows)
	header := grid.Row{Number: t.HeaderRow, Cells: []cell.Cell{{}}}
	for i, row := range rows {
		rows[i].Cells = append([]cell.Cell{numberCell(i + 1)}, row.Cells...)
		for n := len(header.Cells); n <= len(row.Cells); n++ {
			header.Cells = append(header.Cells, cell.Cell{Text: numberCell(n).Text, Column: row.Cells[n-1].Column})
		}
	}
	numbered := newTable(&t.Sheet, t.Entry, header, rows)
	t.header, t.Columns, t.titles, t.Rows = header, numbered.Columns, numbered.titles, rows
}
