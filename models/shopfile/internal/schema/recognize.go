package schema

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// Entry says by hand what a file or some of its sheets are.
type Entry struct {
	// Path is a file's, and Sheets is a pattern for the names of sheets, or empty for all.
	Path, Sheets string
	Kind         string
	Columns      Columns
	// Machines stand for a column of machines that the table lacks.
	Machines []string
	// Transposed says that a matrix has its rows and columns the other way round.
	Transposed bool
}

// Covers reports whether the entry is about a sheet.
func (e *Entry) Covers(sheet *grid.Sheet) bool {
	matches, _ := path.Match(e.Sheets, sheet.Name)
	return e.Path == sheet.Path && (e.Sheets == "" || matches || e.Sheets == sheet.Name)
}

// IgnoresFile reports whether the entry leaves out a whole file, which then need not be readable.
func (e Entry) IgnoresFile() bool { return e.Kind == AsIgnored && e.Sheets == "" }

// The kinds that an entry can give.
const (
	AsOperations   = "operations"
	AsRoutings     = "routings"
	AsOrders       = "orders"
	AsOptions      = "options"
	AsMachines     = "machines"
	AsShifts       = "shifts"
	AsSetups       = "setups"
	AsMachineOrder = "machine_order"
	AsIgnored      = "ignore"
)

// Settings are what the user has said about tables.
type Settings struct {
	Columns    Columns
	Entries    []Entry
	SkipHidden bool
}

// EntryFor joins all that is said about a sheet. Later entries win.
func (s *Settings) EntryFor(sheet *grid.Sheet) Entry {
	joined := Entry{Columns: Columns{}}
	maps.Copy(joined.Columns, s.Columns)
	for _, e := range s.Entries {
		if !e.Covers(sheet) {
			continue
		}
		maps.Copy(joined.Columns, e.Columns)
		if joined.Sheets, joined.Transposed = e.Sheets, joined.Transposed || e.Transposed; e.Kind != "" {
			joined.Kind = e.Kind
		}
		if e.Machines != nil {
			joined.Machines = e.Machines
		}
	}
	return joined
}

const (
	// headerWithin is how many rows, blank ones apart, are searched for the header.
	headerWithin = 30
	// SureScore is how many known headers make a row the header for certain.
	SureScore = 2
)

// FindHeader returns the position of the row with the most known headers, and how many it has.
// Where none is sure, that is the first of the rows that fill the table's width.
func (c Columns) FindHeader(rows []grid.Row) (position, score int) {
	rows = rows[:min(len(rows), headerWithin)]
	widest := 0
	for i, row := range rows {
		if points := c.score(row.Cells); points > score {
			position, score = i, points
		}
		widest = max(widest, len(row.Cells))
	}
	if score < SureScore {
		position = slices.IndexFunc(rows, func(row grid.Row) bool {
			return 2*len(row.Cells) > widest && (widest == 1 || filled(row) > 1)
		})
		// A shorter row above it has headings for groups of columns.
		if next := position + 1; position >= 0 && next+1 < len(rows) && len(rows[next].Cells) > len(rows[position].Cells) &&
			!slices.ContainsFunc(rows[next].Cells, cell.Cell.IsAmount) && slices.ContainsFunc(rows[next+1].Cells, cell.Cell.IsAmount) {
			position = next
		}
	}
	return max(0, position), score
}

func filled(row grid.Row) (count int) {
	for _, c := range row.Cells {
		if c.Text != "" {
			count++
		}
	}
	return count
}

// Recognize returns the tables in some sheets. Those that cannot be told are of the kind Unknown.
func Recognize(sheets []*grid.Sheet, settings *Settings) (tables []*Table, errs []error) {
	for _, sheet := range sheets {
		entry := settings.EntryFor(sheet)
		if entry.Kind == AsIgnored || len(sheet.Rows) == 0 {
			t := newTable(sheet, entry, grid.Row{}, nil)
			if tables = append(tables, t); entry.Kind == AsIgnored {
				t.Kind = Ignored
			}
			continue
		}
		for _, p := range split(sheet.Rows, entry.Columns) {
			t, err := readPart(sheet, entry, p, settings.SkipHidden)
			if tables = append(tables, t); err != nil {
				errs = append(errs, err)
			}
		}
	}
	if errs == nil {
		errs = settleMatrices(tables)
	}
	return tables, errs
}

func readPart(sheet *grid.Sheet, entry Entry, p part, skipHidden bool) (*Table, error) {
	t := newTable(sheet, entry, p.header, p.rows)
	t.caption = p.caption
	t.leaveHiddenRows(skipHidden)
	if t.readSetupMatrix() {
		return t, nil
	} else if whole := t.withCorner(); whole != nil && whole.readSetupMatrix() {
		return whole, nil
	}
	t.readUnitsRow()
	t.assignRoles()
	t.dropRemarks(p.header)
	if err := t.checkWidth(); err != nil {
		return t, err
	}
	t.refineRoles()
	t.readUnitColumns()
	t.gatherHours()
	t.gatherNumberedColumns()
	t.expandLists()
	t.addMachines(entry.Machines)
	t.classify()
	return t, nil
}

func (t *Table) checkWidth() error {
	if row := slices.IndexFunc(t.Rows, func(row grid.Row) bool { return len(row.Cells) > len(t.Columns) }); row >= 0 && t.Name == "" && t.Has(Job, Product, Machine) {
		return fmt.Errorf("%s, row %d: has more cells than the header; a value with a comma needs quotes", t.Where(), t.Rows[row].Number)
	}
	return nil
}

func newTable(sheet *grid.Sheet, entry Entry, header grid.Row, rows []grid.Row) *Table {
	t := &Table{Sheet: *sheet, Entry: entry, HeaderRow: header.Number, header: header, titles: map[uint16]string{}}
	t.Rows = rows
	for i, c := range header.Cells {
		column := Column{Header: c.Text}
		if i < mostRecognized {
			column.heading = recognize(c.Text)
		}
		t.Columns, t.titles[c.Column] = append(t.Columns, column), c.Text
	}
	t.clearRoles()
	return t
}

func (t *Table) clearRoles() {
	for role := range RoleCount {
		t.Assign(role, absent)
	}
}

// addMachines gives every row the machines that the user has named for the whole table.
func (t *Table) addMachines(names []string) {
	if len(names) == 0 {
		return
	}
	width := len(t.Columns)
	for i, row := range t.Rows {
		t.Rows[i].Cells = append(padded(row, width), cell.Cell{Text: fmt.Sprintf("[%s;]", strings.Join(names, ";"))})
	}
	t.Columns = append(t.Columns, Column{Header: strings.Join(names, ", ")})
	t.Assign(Machine, width)
}

// padded returns a copy of a row's cells, cut or filled to a width.
func padded(row grid.Row, width int) []cell.Cell {
	cells := make([]cell.Cell, width, width+1)
	copy(cells, row.Cells)
	return cells
}
