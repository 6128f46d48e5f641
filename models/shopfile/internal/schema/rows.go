package schema

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize/english"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

func (t *Table) leaveHiddenRows(skip bool) {
	isHidden := func(row grid.Row) bool { return row.Hidden }
	if !slices.ContainsFunc(t.Rows, isHidden) {
		return
	}
	shown := slices.DeleteFunc(slices.Clone(t.Rows), isHidden)
	switch hidden := len(t.Rows) - len(shown); {
	case skip:
		t.Rows = shown
		t.Notef("left out, as shop.hidden_rows says: %s", Count(hidden, "hidden row"))
	default:
		t.Notef(`it has %s, which a filter may hide and which count like the others; shop.hidden_rows = "skip" leaves them out`,
			Count(hidden, "hidden row"))
	}
}

var unitLabel = regexp.MustCompile(`(?i)^[(\[]?\s*(?:in )?(\pL+\.?)(?:\s*(?:/|per )\s*\d*\s*(\pL+))?\s*[)\]]?$`)

// readUnitsRow joins a row of units, such as "h" or "[min/pc]", to the headers above it.
func (t *Table) readUnitsRow() {
	if len(t.Rows) < 2 {
		return
	}
	row, units, below := t.Rows[0], 0, &Table{Sheet: grid.Sheet{Rows: t.Rows[1:]}}
	for i, c := range row.Cells {
		match := unitLabel.FindStringSubmatch(c.Text)
		namesUnit := match != nil && (cell.ParseUnit(match[1]) > 0 || cell.ParseUnit(match[2]) > 0)
		switch {
		case c.IsAmount():
			return
		case namesUnit && i < len(t.Columns) && below.Most(i, cell.Cell.IsAmount):
			units++
		}
	}
	if units == 0 {
		return
	}
	for i, c := range row.Cells[:min(len(row.Cells), len(t.Columns))] {
		if column := &t.Columns[i]; !c.IsBlank() && c.Text != column.Header {
			column.heading = recognize(column.Header + " (" + strings.Trim(c.Text, "()[]") + ")")
		}
	}
	t.Notef("row %d is taken for the units of the columns", row.Number)
	t.Rows = t.Rows[1:]
}

// readUnitColumns gives times the unit that a column beside them has on each row. One such column
// serves all times that have no unit in their header; of several, each serves the one before it.
func (t *Table) readUnitColumns() {
	var units, times []int
	for i, c := range t.Columns[:min(len(t.Columns), mostRecognized)] {
		// Single letters may be anything.
		isUnit := func(unit cell.Cell) bool {
			return cell.ParseUnit(unit.Text) > 0 && (len(unit.Text) > 1 || unitHeader.MatchString(c.Header))
		}
		mayHoldUnits := t.IsFree(i) || i == t.column[Unit] || i == t.column[Quantity]
		isHere := func(role Role) bool { return t.column[role] == i }
		if slices.ContainsFunc([]Role{Time, PieceTime, FixedTime, MoveTime, Wait, Min, Max, Worked}, isHere) {
			times = append(times, i)
		} else if mayHoldUnits && len(t.Rows) > 0 && isUnit(t.Rows[0].At(i)) && t.All(i, isUnit) {
			units = append(units, i)
		}
	}
	for _, u := range units {
		for _, i := range times {
			if t.Columns[i].unit != 0 || len(units) > 1 && i != u-1 {
				continue
			}
			t.Columns[i].unit, t.Columns[u].uses = cell.ParseUnit(t.Rows[0].At(u).Text), 1<<RoleCount
			for _, row := range t.Rows {
				if unit := cell.ParseUnit(row.At(u).Text); unit != t.Columns[i].unit && row.At(i).IsAmount() {
					row.Cells[i] = row.Cells[i].In(unit)
				}
			}
			t.Notef("%q gives the unit of %q", t.Columns[u].Header, t.Columns[i].Header)
		}
		if u == t.column[Quantity] {
			t.Assign(Quantity, absent)
		}
	}
}

var unitHeader = regexp.MustCompile(`(?i)unit|uom|einheit`)

// dropRemarks removes the rows that are no data: repeated headers, dashes, totals, comments, and those
// that only a list beside the table fills.
func (t *Table) dropRemarks(header grid.Row) {
	needed := absent
	for _, role := range []Role{Job, Product, Machine} {
		if t.Has(role) {
			needed = t.column[role]
		}
	}
	rows := slices.DeleteFunc(t.Rows, func(row grid.Row) bool {
		return header.SameText(row) || len(t.Columns) > 1 && !slices.ContainsFunc(row.Cells, saysSomething)
	})
	for len(rows) > 0 && len(t.Columns) > 1 && isRemark(rows[len(rows)-1], needed, true) {
		footer := rows[len(rows)-1]
		t.Notef("row %d (%.40q) is taken for a footer", footer.Number, footer.Cells[firstFilled(footer)].Text)
		rows = rows[:len(rows)-1]
	}
	var remarks, beside []int
	t.Rows = slices.DeleteFunc(rows, func(row grid.Row) bool {
		switch {
		case len(t.Columns) > 1 && isRemark(row, needed, false) && (row.At(needed).Text == "" || t.keysIn(row) == 1):
			remarks = append(remarks, row.Number)
		case needed != absent && row.At(needed).Text == "" && t.isBeside(row):
			beside = append(beside, row.Number)
		default:
			return false
		}
		return true
	})
	if remarks != nil {
		t.Notef("passed over as totals or comments: %s, from row %d", Count(len(remarks), "row"), remarks[0])
	}
	if beside != nil {
		t.Notef("passed over, with text only in ignored columns: %s, from row %d", Count(len(beside), "row"), beside[0])
	}
}

func saysSomething(c cell.Cell) bool {
	return c.Kind >= cell.Error || strings.ContainsFunc(c.Text, func(r rune) bool {
		return r != '-' && r != '–' && r != '—' && r != '=' && r != '_' && r != ':' && r != ' '
	})
}

// keysIn counts the cells of a row that name a job, product, step or machine.
func (t *Table) keysIn(row grid.Row) (count int) {
	for _, role := range []Role{Job, Product, Operation, Machine} {
		if row.At(t.column[role]).Text != "" {
			count++
		}
	}
	return count
}

// isBeside reports whether a row is empty under every role, and under all headers up to a gap.
func (t *Table) isBeside(row grid.Row) bool {
	afterGap := slices.ContainsFunc(t.Columns[:min(firstFilled(row), len(t.Columns))], func(c Column) bool { return c.Header == "" })
	return (afterGap || t.Has(Machine, Operation)) && !slices.ContainsFunc(t.column[:], func(i int) bool { return row.At(i).Text != "" })
}

func firstFilled(row grid.Row) int {
	return slices.IndexFunc(row.Cells, func(c cell.Cell) bool { return c.Text != "" })
}

var totalWords = []string{"total", "totals", "subtotal", "sum", "summe", "grand"}

// isRemark reports whether a row is a total or a comment. At the table's end, any lone sentence is one.
func isRemark(row grid.Row, needed int, atEnd bool) bool {
	first := firstFilled(row)
	if row.At(needed).Text != "" && needed != first {
		return false
	}
	text := row.Cells[first].Text
	if !atEnd && needed == first && text[0] != '#' && !slices.Contains(totalWords, strings.ToLower(text)) {
		return false
	}
	words := strings.Fields(text)
	if slices.Contains(totalWords, cell.Fold(words[0])) || needed != first && strings.EqualFold(words[len(words)-1], "total") {
		return true
	}
	isSign := text[0] <= unicode.MaxASCII && !unicode.IsLetter(rune(text[0])) && !unicode.IsDigit(rune(text[0]))
	lone := first == len(row.Cells)-1 && row.Cells[first].Kind < cell.Error && !row.Cells[first].IsError()
	return lone && (atEnd && (len(words) > 2 || isSign) || strings.HasPrefix(text, "# "))
}

// Count returns a phrase such as "1 row" or "2 rows".
func Count(n int, noun string) string { return fmt.Sprint(n, " ", english.PluralWord(n, noun, "")) }
