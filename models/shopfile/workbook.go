package shopfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const mostUnpacked = 256 << 20

func (r *reader) readWorkbook(file File) (err error) {
	if err := checkWorkbookSize(file.Data); err != nil {
		return err
	}
	defer recoverWorkbook(&err)
	book, err := excelize.OpenReader(bytes.NewReader(file.Data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked, // so nothing goes to disk
	})
	if err != nil {
		return fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	found, nearest := len(r.tables), errNoHeader
	for _, name := range book.GetSheetList() {
		rows, err := sheetRows(book, name)
		if err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		}
		if visible, _ := book.GetSheetVisible(name); !visible && len(rows) > 0 {
			r.notef("%s: the hidden sheet %q is passed over", file.Path, name)
			continue
		}
		t, err := r.newTable(&table{path: file.Path, sheet: name, rows: rows, kinds: newCellKinds(book, name)})
		switch {
		case err == nil:
			r.tables = append(r.tables, t)
		case !errors.Is(err, errNoHeader) && !errors.Is(err, errIncomplete):
			return fmt.Errorf("sheet %q: %w", name, err)
		case len(rows) > 0:
			r.notef("%s: sheet %q is passed over: it %v", file.Path, name, err)
			if errors.Is(nearest, errNoHeader) {
				nearest = fmt.Errorf("sheet %q %w", name, err)
			}
		}
	}
	if len(r.tables) == found {
		return nearest
	}
	return nil
}

// recoverWorkbook turns a panic of the library, which a damaged workbook can cause, into an error.
func recoverWorkbook(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the workbook is damaged (%v)", cause)
	}
}

// checkWorkbookSize refuses what would fill the memory: large parts, or cells so far to the right
// that padding the rows up to them would.
func checkWorkbookSize(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	// The zip reader fails on a part that is longer than it declares.
	unpacked := uint64(0)
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, mostUnpacked+1); unpacked > mostUnpacked {
			return fmt.Errorf("unpacks to more than the limit of %d MB", mostUnpacked>>20)
		}
	}
	cells := 0
	for _, part := range archive.File {
		content, err := readPart(part)
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		if cells += paddedCells(content); cells > mostCells {
			return errTooLarge
		}
	}
	return nil
}

func readPart(part *zip.File) ([]byte, error) {
	content, err := part.Open()
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(content)
	return data, errors.Join(err, content.Close())
}

// paddedCells adds up, over the rows of a sheet, the number of the last column that each refers to.
func paddedCells(xml []byte) (cells int) {
	last := 0
	for {
		_, rest, found := bytes.Cut(xml, []byte(" r="))
		if xml = rest; !found || len(rest) == 0 {
			return cells + last
		}
		column := 0
		for _, letter := range bytes.ToUpper(rest[1:min(len(rest), 4)]) {
			if letter < 'A' || letter > 'Z' {
				break
			}
			column = 26*column + int(letter-'A') + 1
		}
		if column <= last {
			cells += last
		}
		last = column
	}
}

func sheetRows(book *excelize.File, sheet string) ([]row, error) {
	iterator, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	var rows []row
	for number := 1; err == nil && iterator.Next(); number++ {
		var cells []string
		if cells, err = iterator.Columns(); len(cells) > mostColumns {
			err = errTooWide
		} else if number > excelize.TotalRows {
			err = errTooLarge
		}
		if next, filled := newRow(number, cells); filled {
			rows = append(rows, next)
		}
	}
	return rows, errors.Join(err, iterator.Error(), iterator.Close())
}

// cellKind is what a workbook says a cell is.
type cellKind int

const (
	textCell cellKind = iota
	numberCell
	dateCell     // days since the epoch
	durationCell // days
)

// cellKinds looks up the types and number formats of a sheet's cells.
type cellKinds struct {
	book    *excelize.File
	sheet   string
	is1904  bool
	byStyle map[int]cellKind
}

func newCellKinds(book *excelize.File, sheet string) *cellKinds {
	properties, err := book.GetWorkbookProps()
	return &cellKinds{book, sheet, err == nil && properties.Date1904 != nil && *properties.Date1904, map[int]cellKind{}}
}

var literalInFormat = regexp.MustCompile(`"[^"]*"|\\.|\[(?:\$|[^hms\]])[^\]]*\]|general`)

// of returns the kind of a cell with some text. A formula that was saved without its result is an error.
func (k *cellKinds) of(row, column int, text string) (kind cellKind, err error) {
	defer recoverWorkbook(&err)
	name, err := excelize.CoordinatesToCellName(column+1, row)
	if err != nil {
		return textCell, err
	}
	if text == "" {
		stored, _ := k.book.GetCellType(k.sheet, name)
		if formula, _ := k.book.GetCellFormula(k.sheet, name); formula != "" && stored != excelize.CellTypeFormula {
			err = errors.New("the formula was saved without its result; open the workbook and save it again")
		}
		return textCell, err
	}
	if _, err := strconv.ParseFloat(text, 64); err != nil {
		return textCell, nil //nolint:nilerr // what is not a number is text
	}
	if stored, err := k.book.GetCellType(k.sheet, name); err != nil || stored != excelize.CellTypeUnset && stored != excelize.CellTypeNumber {
		return textCell, err
	}
	id, err := k.book.GetCellStyle(k.sheet, name)
	kind, known := k.byStyle[id]
	if !known {
		kind = numberCell
		if style, err := k.book.GetStyle(id); err == nil {
			kind = kindOfFormat(style)
		}
		k.byStyle[id] = kind
	}
	return kind, err
}

// kindOfFormat goes by the built-in number formats of ECMA-376, 18.8.30, or by the format's letters.
func kindOfFormat(style *excelize.Style) cellKind {
	within := func(least, most int) bool { return style.NumFmt >= least && style.NumFmt <= most }
	if style.CustomNumFmt != nil {
		switch letters := literalInFormat.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), ""); {
		case strings.ContainsAny(letters, "yd") || strings.Contains(letters, "mmm"):
			return dateCell
		case strings.ContainsAny(letters, "hs") || strings.Contains(letters, "[m"):
			return durationCell
		}
		return numberCell
	}
	switch {
	case within(18, 21) || within(32, 33) || within(45, 47):
		return durationCell
	case within(14, 22) || within(27, 36) || within(50, 58):
		return dateCell
	}
	return numberCell
}
