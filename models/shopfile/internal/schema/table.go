// Package schema recognizes tables. It finds their headers, gives each column its role, rewrites
// other layouts so that each has a row for each operation, and says what kind of table it is.
package schema

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// Kind says what a table's rows are.
type Kind int

// The kinds.
const (
	Unknown Kind = iota
	// Steps are operations, routings or options. The other tables decide which.
	Steps
	// Orders has a row for each job, or for each product.
	Orders
	Machines
	Shifts
	Setups
	// List has values and no names, such as one column of due dates.
	List
	// Ignored is a table that the user has said to leave out.
	Ignored
)

// Column is a column's header, and what has become of it.
type Column struct {
	Header string
	heading
	// gathered marks a column that was made from several, so that each cell has a header of its own.
	gathered bool
	// uses has a bit for each role in which it was read.
	uses uint64
}

// UsedAs reports whether the column was read in a role.
func (c *Column) UsedAs(role Role) bool { return c.uses&(1<<role) != 0 }

// Used reports whether the column was read at all.
func (c *Column) Used() bool { return c.uses != 0 }

const absent = -1

// Table is part of a sheet, with its header found. Its Rows are those below the header.
type Table struct {
	grid.Sheet
	Kind    Kind
	Columns []Column
	// Entry is what the user has said of it. Its Columns include those for all tables.
	Entry Entry
	// HeaderRow is the header's number. Layout says how the rows were rewritten, if they were.
	HeaderRow int
	Layout    string
	// tooLarge says that rewriting it went beyond the limits, so that rows are missing.
	tooLarge bool
	Notes    []string

	// By role: its column, and a second that could be it as well.
	column, rival [RoleCount]int
	// header is the row itself, and caption the line above it, if the sheet has several tables.
	header  grid.Row
	caption string
	// unlabelled says that the file has only numbers, and no header.
	unlabelled bool
	whole      *Table
	// titles are the headers of the file's own columns, by [cell.Cell.Column].
	titles map[uint16]string
}

// Has reports whether the table has a column for any of some roles.
func (t *Table) Has(roles ...Role) bool {
	for _, role := range roles {
		if t.column[role] != absent {
			return true
		}
	}
	return false
}

// Index returns the position of a role's column, or -1.
func (t *Table) Index(role Role) int { return t.column[role] }

// Rival returns the position of a second column that fits a role just as well, or -1.
func (t *Table) Rival(role Role) int { return t.rival[role] }

// Assign gives a role to the column at a position, or to none for -1.
func (t *Table) Assign(role Role, index int) { t.column[role], t.rival[role] = index, absent }

// Move gives one role's column to another, if that has none.
func (t *Table) Move(from, to Role) {
	if !t.Has(to) && t.Has(from) && !t.Entry.Columns.LeavesOut(to) && !t.Named(from) {
		t.column[to], t.rival[to] = t.column[from], t.rival[from]
		t.Assign(from, absent)
	}
}

// Header returns the header of a role's column, or "".
func (t *Table) Header(role Role) string {
	if !t.Has(role) {
		return ""
	}
	return t.Columns[t.column[role]].Header
}

// Named reports whether the user has named the role's column.
func (t *Table) Named(role Role) bool {
	return t.Has(role) && t.Entry.Columns.Names(role, t.Header(role))
}

// Unit returns the time unit that a role's header names, or zero.
func (t *Table) Unit(role Role) time.Duration {
	if !t.Has(role) {
		return 0
	}
	return t.Columns[t.column[role]].unit
}

// Per returns the number of pieces that a role's times are for, by its header.
func (t *Table) Per(role Role) float64 { return max(1, t.Columns[t.column[role]].per) }

// ListsMachines reports whether the header announces several machines in a cell.
func (t *Table) ListsMachines() bool { return t.Has(Machine) && t.Columns[t.column[Machine]].lists }

// HasTime reports whether the table says how long work takes.
func (t *Table) HasTime() bool { return t.Has(Time, PieceTime, Speed) || t.IsLog() }

// IsLog reports whether the table gives times as a start and an end.
func (t *Table) IsLog() bool {
	return t.Has(Start) && t.Has(End) && (!t.Has(Time, PieceTime, Speed) || t.Named(Start) || t.Named(End))
}

// Cell returns a row's cell for a role.
func (t *Table) Cell(row int, role Role) cell.Cell { return t.Rows[row].At(t.column[role]) }

// Distinct returns the different texts of a column that are not empty, in order.
func (t *Table) Distinct(index int) (texts []string) {
	seen, above := map[string]bool{"": true}, ""
	for i := 0; index != absent && i < len(t.Rows); i++ {
		text := t.Rows[i].At(index).Text
		if text != above && !seen[text] {
			seen[text], texts = true, append(texts, text)
		}
		above = text
	}
	return texts
}

// IsUnique reports whether every row has a text of its own in a column.
func (t *Table) IsUnique(index int) bool { return len(t.Distinct(index)) == len(t.Rows) }

// All reports whether a column has cells that are not blank, and all of them pass a test.
func (t *Table) All(index int, test func(cell.Cell) bool) bool {
	passed, filled := t.count(index, test)
	return filled > 0 && passed == filled
}

// Most reports whether more than half of a column's cells that are not blank pass a test.
func (t *Table) Most(index int, test func(cell.Cell) bool) bool {
	passed, filled := t.count(index, test)
	return 2*passed > filled
}

func (t *Table) count(index int, test func(cell.Cell) bool) (passed, filled int) {
	for _, row := range t.Rows {
		if c := row.At(index); !c.IsBlank() {
			if filled++; test(c) {
				passed++
			}
		}
	}
	return passed, filled
}

// IsFree reports whether a column has no role.
func (t *Table) IsFree(index int) bool { return !slices.Contains(t.column[:], index) }

// Use records that a role's column is read. The first use returns what makes the column unfit:
// a rival, or formulas that failed or were never computed.
func (t *Table) Use(role Role) []error {
	t = t.Whole()
	if !t.Has(role) || t.Columns[t.column[role]].UsedAs(role) {
		return nil
	}
	t.Columns[t.column[role]].uses |= 1 << role
	if rival := t.rival[role]; rival != absent && role != Start && role != End {
		sum := ""
		if role == Time {
			sum = ", and name the other in shop.columns.fixed_time if they add up"
		}
		return []error{fmt.Errorf("%s, row %d: both %q and %q could be the %s; say which in shop.columns.%s%s",
			t.Where(), t.HeaderRow, t.Header(role), t.Columns[rival].Header, role, role, sum)}
	} else if rival != absent {
		t.Columns[rival].uses |= 1 << role
	}
	var errs []error
	for row := 0; row < len(t.Rows) && len(errs) < mostBadCells; row++ {
		if c := t.Cell(row, role); c.Kind == cell.Uncomputed {
			errs = append(errs, t.Errorf(row, role, "the formula was saved without its result in %s; open the workbook and save it again",
				t.address(row, c)))
		} else if c.IsError() {
			errs = append(errs, t.Errorf(row, role, "%s holds the error %.20s; mend its formula", t.address(row, c), c.Text))
		}
	}
	return errs
}

const mostBadCells = 5

// address names a cell as a spreadsheet does.
func (t *Table) address(row int, c cell.Cell) string {
	letters := ""
	for n := int(c.Column) + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return fmt.Sprint("cell ", letters, t.Rows[row].Number)
}

// Errorf returns an error that names a cell, or only its row for [RoleCount].
func (t *Table) Errorf(row int, role Role, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if role == RoleCount || !t.Has(role) {
		return fmt.Errorf("%s, row %d: %w", t.Where(), t.Rows[row].Number, err)
	}
	header, c := t.Header(role), t.Cell(row, role)
	if t.Columns[t.column[role]].gathered && c.Text != "" {
		header = t.titles[c.Column]
	}
	if t.Name != "" && c.Text != "" && c.Kind < cell.Error && !c.IsError() {
		err = fmt.Errorf("%w (%s)", err, t.address(row, c))
	}
	return fmt.Errorf("%s, row %d, column %q: %w", t.Where(), t.Rows[row].Number, header, err)
}

// Notef records something that was assumed about the table.
func (t *Table) Notef(format string, args ...any) {
	t.Notes = append(t.Notes, t.Where()+": "+fmt.Sprintf(format, args...))
}

// Headers returns the text of each column's header.
func (t *Table) Headers() []string {
	headers := make([]string, len(t.Columns))
	for i := range t.Columns {
		headers[i] = t.Columns[i].Header
	}
	return headers
}

// Some quotes the first few of some names, and counts the rest. It skips empty ones.
func Some(names []string, most int) string {
	var quoted []string
	for _, name := range names {
		if name != "" {
			quoted = append(quoted, fmt.Sprintf("%.60q", name))
		}
	}
	if more := len(quoted) - most; more > 0 {
		return strings.Join(quoted[:most], ", ") + " and " + strconv.Itoa(more) + " more"
	}
	return strings.Join(quoted, ", ")
}

// ByInstance returns a table for each name in the column of instances, which holds on until the
// next. They share the record of which columns are used.
func (t *Table) ByInstance() map[string]*Table {
	parts, name := map[string]*Table{}, ""
	for i := 0; i < len(t.Rows) && t.Has(Instance); i++ {
		if text := t.Cell(i, Instance).Text; text != "" {
			name = text
		}
		if parts[name] == nil {
			part := *t
			part.Rows, part.whole = nil, t
			parts[name] = &part
		}
		parts[name].Rows = append(parts[name].Rows, t.Rows[i])
	}
	return parts
}

// Whole returns the table that this one is part of, or itself.
func (t *Table) Whole() *Table {
	if t.whole != nil {
		return t.whole
	}
	return t
}

// FileHeaders returns the headers as the file has them, before any rewriting.
func (t *Table) FileHeaders() []string { return t.header.Texts() }

// IsLeftOut reports whether a header has a usual role, which the user has left out.
func (t *Table) IsLeftOut(header string) bool {
	h := recognize(header)
	return h.known && t.Entry.Columns.LeavesOut(h.role)
}
