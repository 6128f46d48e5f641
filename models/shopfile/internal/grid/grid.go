// Package grid turns a text file or a workbook into rows of cells. It knows encodings, separators
// and how workbooks are stored, and nothing of what the cells mean.
package grid

import (
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// MostRows and the other limits bound the memory that a file can take.
const MostRows, mostColumns, MostCells = 1_000_000, 20_000, 20_000_000

var (
	// ErrTooLarge says that a table is beyond the limits.
	ErrTooLarge = fmt.Errorf("is beyond the limit of %d rows or %d cells", MostRows, MostCells)
	errTooWide  = fmt.Errorf("is beyond the limit of %d columns", mostColumns)
)

// Sheet is a text file, or one sheet of a workbook.
type Sheet struct {
	// Name is empty for a text file.
	Path, Name string
	Rows       []Row
	Hidden     bool
	// European says that semicolons separate its cells, so that a point may group thousands.
	European bool
	// Is1904 says that its dates count from 1904.
	Is1904 bool
}

// Where names the sheet in messages.
func (s *Sheet) Where() string {
	if s.Name == "" {
		return s.Path
	}
	return fmt.Sprintf("%s, sheet %q", s.Path, s.Name)
}

// Row is a row that is not empty, without the empty cells at its end.
type Row struct {
	Number int
	Cells  []cell.Cell
	// Hidden is set by a filter, or by hand.
	Hidden bool
}

// At returns the cell in a column, which may be beyond the row's ends.
func (r Row) At(column int) cell.Cell {
	if column < 0 || column >= len(r.Cells) {
		return cell.Cell{}
	}
	return r.Cells[column]
}

// Texts returns the text of each cell.
func (r Row) Texts() []string {
	texts := make([]string, len(r.Cells))
	for i, c := range r.Cells {
		texts[i] = c.Text
	}
	return texts
}

// SameText reports whether two rows read the same.
func (r Row) SameText(other Row) bool {
	return slices.EqualFunc(r.Cells, other.Cells, func(a, b cell.Cell) bool { return a.Text == b.Text })
}

// Slice returns the cells from one column up to another, as a row.
func (r Row) Slice(from, to int) Row {
	r.Cells = r.Cells[min(from, len(r.Cells)):min(to, len(r.Cells))]
	for len(r.Cells) > 0 && r.Cells[len(r.Cells)-1].Text == "" {
		r.Cells = r.Cells[:len(r.Cells)-1]
	}
	r.Cells = slices.Clip(r.Cells)
	return r
}

// cellPool hands out the cells of many rows from a few arrays.
type cellPool struct {
	free []cell.Cell
	size int // of the last array
}

// row returns a row of texts, which it tidies in place.
func (p *cellPool) row(number int, texts []string) Row {
	const largestArray = 1 << 14
	end := 0
	for i, text := range texts {
		if texts[i] = cell.Tidy(text); texts[i] != "" {
			end = i + 1
		}
	}
	if end > len(p.free) {
		p.size = max(end, min(2*p.size, largestArray))
		p.free = make([]cell.Cell, p.size)
	}
	row := Row{Number: number, Cells: p.free[:end:end]}
	for i := range row.Cells {
		row.Cells[i] = cell.Cell{Text: texts[i], Column: uint16(i)}
	}
	p.free = p.free[end:]
	return row
}
