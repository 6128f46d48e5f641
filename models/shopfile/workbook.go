package shopfile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"
)

const mostUnpacked = 256 << 20

func (r *reader) readWorkbook(file File) (err error) {
	marks, err := scanWorkbook(file.Data)
	if err != nil {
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
		if len(rows) > 0 && marks[name] == nil {
			return fmt.Errorf("sheet %q is stored in a way that cannot be read; save it as CSV", name)
		}
		if visible, _ := book.GetSheetVisible(name); !visible && len(rows) > 0 {
			r.notef("%s: the hidden sheet %q is passed over", file.Path, name)
			continue
		}
		t, err := r.newTable(&table{path: file.Path, sheet: name, rows: rows, kinds: newCellKinds(book, marks[name])})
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

// scanWorkbook returns the marks of each sheet's cells, by name. It refuses what would fill the
// memory: large parts, or cells so far to the right that padding the rows up to them would.
func scanWorkbook(data []byte) (map[string][]cellMark, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	// The zip reader fails on a part that is longer than it declares.
	unpacked := uint64(0)
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, mostUnpacked+1); unpacked > mostUnpacked {
			return nil, fmt.Errorf("unpacks to more than the limit of %d MB", mostUnpacked>>20)
		}
	}
	var index struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Links []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	byFile, cells := map[string][]cellMark{}, 0
	for _, part := range archive.File {
		content, err := readPart(part)
		switch name := path.Base(strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))); {
		case err != nil:
		case name == "workbook.xml" || name == "workbook.xml.rels":
			err = xml.Unmarshal(content, &index)
		case bytes.Contains(content, []byte("sheetData")):
			marks, padded := scanCells(content)
			byFile[name], cells = marks, cells+padded
		}
		if err != nil {
			return nil, fmt.Errorf("the workbook is damaged: %w", err)
		} else if cells > mostCells {
			return nil, errTooLarge
		}
	}
	bySheet := map[string][]cellMark{}
	for _, sheet := range index.Sheets {
		for _, link := range index.Links {
			if link.ID == sheet.Link {
				bySheet[sheet.Name] = byFile[path.Base(strings.ToLower(link.Target))]
			}
		}
	}
	return bySheet, nil
}

func readPart(part *zip.File) ([]byte, error) {
	content, err := part.Open()
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(content)
	return data, errors.Join(err, content.Close())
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
