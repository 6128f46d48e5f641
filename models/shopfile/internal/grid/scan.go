package grid

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// scan is what a sheet says about its cells besides their text. The library's row iterator leaves
// that out, and asking it cell by cell parses the whole sheet again, which is more than half the
// time that a large workbook takes.
type scan struct {
	marks  []cellMark
	hidden []int32
	merged []string // ranges such as E2:E4
	// padded is how many cells the rows have, with the empty ones before each row's last.
	padded int
	// rows are not nil if the sheet is a [plainSheet].
	rows []Row
}

// cellMark is a cell's place and the attributes that say what it is.
type cellMark struct {
	row, column, style int32
	// A number has no type or the type n. A result is any formula's that was saved with it.
	number, failed, formula, result bool
}

func scanSheet(sheet []byte) *scan {
	s := &scan{}
	var at cellMark
	// Lists of choices and conditional formats have formulas too, after the last cell.
	pastCells := false
	for rest := sheet; ; {
		_, tag, found := bytes.Cut(rest, []byte("<"))
		if tag, rest, _ = bytes.Cut(tag, []byte(">")); !found {
			s.padded += int(at.column)
			return s
		}
		name := tag
		if end := bytes.IndexAny(tag, " \t\r\n/"); end >= 0 {
			name = tag[:end]
		}
		switch string(name[bytes.IndexByte(name, ':')+1:]) {
		case "": // a closing tag
			pastCells = pastCells || bytes.HasSuffix(tag, []byte("sheetData"))
		case "row":
			s.padded += int(at.column)
			number, _ := strconv.Atoi(attribute(tag, " r="))
			at = cellMark{row: cmp.Or(int32(number), at.row+1)}
			if hidden := attribute(tag, " hidden="); hidden == "1" || hidden == "true" {
				s.hidden = append(s.hidden, at.row)
			}
		case "c":
			column := int32(0)
			for _, letter := range strings.ToUpper(strings.TrimRight(attribute(tag, " r="), "0123456789")) {
				column = min(26*column+max(0, letter-'A')+1, MostCells)
			}
			if column != 0 && column <= at.column {
				s.padded += int(at.column)
			}
			style, _ := strconv.Atoi(attribute(tag, " s="))
			kind := attribute(tag, " t=")
			at = cellMark{row: at.row, column: cmp.Or(column, at.column+1), style: int32(style)}
			at.number, at.failed = kind == "" || kind == "n", kind == "e"
			s.marks = append(s.marks, at)
		case "f":
			if len(s.marks) > 0 && !pastCells {
				s.marks[len(s.marks)-1].formula = true
			}
		case "v", "is":
			if len(s.marks) > 0 && !at.number {
				s.marks[len(s.marks)-1].result = true
			}
		case "mergeCell":
			s.merged = append(s.merged, attribute(tag, " ref="))
		}
	}
}

func attribute(tag []byte, name string) string {
	_, value, found := bytes.Cut(tag, []byte(name))
	if !found || len(value) == 0 {
		return ""
	}
	value, _, _ = bytes.Cut(value[1:], value[:1])
	return string(value)
}

// rowsFrom returns the rows with that number or a higher one.
func rowsFrom(rows []Row, number int) []Row {
	i, _ := slices.BinarySearchFunc(rows, number, func(r Row, number int) int { return r.Number - number })
	return rows[i:]
}

// put sets a cell, and lengthens the row if it must.
func (r *Row) put(c cell.Cell) {
	for len(r.Cells) <= int(c.Column) {
		r.Cells = append(r.Cells, cell.Cell{Column: uint16(len(r.Cells))})
	}
	r.Cells[c.Column] = c
}

// apply gives cells their kinds, marks hidden rows, and copies each merged cell down to the rows that it covers.
func (s *scan) apply(rows []Row, kinds styleKinds) error {
	from := rows
	for _, mark := range s.marks {
		if len(from) == 0 || from[0].Number != int(mark.row) {
			from = rowsFrom(rows, int(mark.row))
		}
		if len(from) == 0 || from[0].Number != int(mark.row) || mark.column > mostColumns {
			continue
		}
		switch row, column := &from[0], int(mark.column-1); {
		case row.At(column).Text == "":
			if mark.formula && !mark.result {
				row.put(cell.Cell{Text: "=", Column: uint16(column), Kind: cell.Uncomputed})
			}
		case mark.failed:
			row.Cells[column].Kind = cell.Error
		case mark.number:
			row.Cells[column].Kind = kinds.of(mark.style)
		}
	}
	for _, number := range s.hidden {
		if from := rowsFrom(rows, int(number)); len(from) > 0 && from[0].Number == int(number) {
			from[0].Hidden = true
		}
	}
	return s.fillMerged(rows)
}

func (s *scan) fillMerged(rows []Row) error {
	cells := s.padded
	for _, area := range s.merged {
		first, last, _ := strings.Cut(area, ":")
		column, top, firstErr := excelize.CellNameToCoordinates(first)
		_, bottom, lastErr := excelize.CellNameToCoordinates(last)
		covered := rowsFrom(rows, top)
		if firstErr != nil || lastErr != nil || len(covered) == 0 || covered[0].Number != top || covered[0].At(column-1).Text == "" {
			continue
		}
		for i := 1; i < len(covered) && covered[i].Number <= bottom; i++ {
			if cells += max(1, column-len(covered[i].Cells)); cells > 2*MostCells {
				return ErrTooLarge
			}
			covered[i].put(covered[0].At(column - 1))
		}
	}
	return nil
}
