package grid

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// sheetReader reads a worksheet's markup. The workbook library's rows leave out each cell's kind and style, which
// tell a date from a number, and asking it cell by cell parses the whole sheet again.
type sheetReader struct {
	book   *workbook
	rows   []Row
	merged []string // ranges such as E2:E4
	pool   cellPool

	// The row in hand.
	number int
	hidden bool
	texts  []string
	kinds  []cell.Kind

	cell sheetCell
	// inRows and inText say where the reading is. A cell's phonetic guide is no part of its text.
	inRows, inText, inGuide bool
}

// sheetCell is the cell in hand.
type sheetCell struct {
	column, style   int
	kind, text      string
	formula, result bool
}

func (s *sheetReader) read(markup *xml.Decoder) ([]Row, error) {
	for {
		token, err := markup.RawToken()
		switch token := token.(type) {
		case xml.StartElement:
			err = s.open(token)
		case xml.EndElement:
			err = s.close(token.Name.Local)
		case xml.CharData:
			if s.inText && !s.inGuide {
				s.cell.text += string(token)
			}
		}
		if err != nil {
			return s.end(err)
		}
	}
}

// end returns the rows, if what has stopped the reading is the end of a whole sheet.
func (s *sheetReader) end(cause error) ([]Row, error) {
	switch _, isSyntax := errors.AsType[*xml.SyntaxError](cause); {
	case isSyntax || errors.Is(cause, io.EOF) && s.inRows:
		return nil, fmt.Errorf("is damaged: %w", cause)
	case !errors.Is(cause, io.EOF):
		return nil, cause
	}
	slices.SortStableFunc(s.rows, func(a, b Row) int { return a.Number - b.Number })
	return s.rows, s.fillMerged()
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

func (s *sheetReader) open(element xml.StartElement) error {
	switch element.Name.Local {
	case "sheetData":
		s.inRows = true
	case "mergeCell":
		s.merged = append(s.merged, attribute(element, "ref"))
	case "row":
		number, _ := strconv.Atoi(attribute(element, "r"))
		s.hidden, _ = strconv.ParseBool(attribute(element, "hidden"))
		s.number, s.cell, s.texts, s.kinds = cmp.Or(max(0, number), s.number+1), sheetCell{}, s.texts[:0], s.kinds[:0]
		if s.number > excelize.TotalRows {
			return ErrTooLarge
		}
	case "c":
		column := 0
		for _, letter := range strings.ToUpper(strings.TrimRight(attribute(element, "r"), "0123456789")) {
			column = min(26*column+max(0, int(letter-'A'))+1, MostCells)
		}
		s.cell = sheetCell{column: cmp.Or(column, s.cell.column+1), kind: attribute(element, "t")}
		s.cell.style, _ = strconv.Atoi(cmp.Or(attribute(element, "s"), "0"))
	case "f":
		s.cell.formula = true
	case "v", "t":
		s.inText, s.cell.result = s.inRows, true
	case "rPh":
		s.inGuide = true
	}
	return nil
}

func (s *sheetReader) close(name string) error {
	s.inText, s.inGuide = false, s.inGuide && name != "rPh"
	switch {
	case !s.inRows:
	case name == "sheetData":
		s.inRows = false
	case name == "c":
		return s.addCell(s.cell)
	case name == "row":
		s.addRow()
	}
	return nil
}

func (s *sheetReader) addCell(c sheetCell) error {
	kind := cell.Text
	switch isNumber := c.kind == "" || c.kind == "n"; {
	case c.column == 0:
		return fmt.Errorf("is damaged: row %d has the end of a cell that does not begin", s.number)
	case c.text == "" && c.formula && (isNumber || !c.result):
		c.text, kind = "=", cell.Uncomputed
	case c.text == "":
		return nil
	case isNumber:
		kind = s.book.kindOf(c.style)
	case c.kind == "e":
		kind = cell.Error
	case c.kind == "inlineStr":
		c.text = withoutEscapes(c.text)
	case c.kind == "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.text))
		if err != nil || i < 0 || i >= len(s.book.texts) {
			return fmt.Errorf("is damaged: row %d refers to a text that the workbook lacks", s.number)
		}
		c.text = s.book.texts[i]
	}
	// Cells far to the right would fill the memory with the empty ones before them.
	s.book.cells += max(1, c.column-len(s.texts))
	if s.book.cells > MostCells {
		return ErrTooLarge
	} else if c.column > mostColumns {
		return errTooWide
	}
	for len(s.texts) < c.column {
		s.texts, s.kinds = append(s.texts, ""), append(s.kinds, cell.Text)
	}
	s.texts[c.column-1], s.kinds[c.column-1] = c.text, kind
	return nil
}

func (s *sheetReader) addRow() {
	row := s.pool.row(s.number, s.texts)
	row.Hidden = s.hidden
	for i := range row.Cells {
		if row.Cells[i].Text != "" {
			row.Cells[i].Kind = s.kinds[i]
		}
	}
	if len(row.Cells) > 0 {
		s.rows = append(s.rows, row)
	}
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

// fillMerged copies each merged cell down to the rows that it covers.
func (s *sheetReader) fillMerged() error {
	rows, cells := s.rows, s.book.cells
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
