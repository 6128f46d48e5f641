package grid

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

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

const mostUnpacked = 256 << 20

// ReadWorkbook returns the sheets of an xlsx file that are not empty.
func ReadWorkbook(file string, data []byte) (sheets []*Sheet, err error) {
	scans, err := scanWorkbook(data)
	if err != nil {
		return nil, err
	}
	defer recoverWorkbook(&err)
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked, // so nothing goes to disk
	})
	if err != nil {
		return nil, fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	properties, err := book.GetWorkbookProps()
	is1904 := err == nil && properties.Date1904 != nil && *properties.Date1904
	kinds := styleKinds{book, map[int32]cell.Kind{}}
	for _, name := range book.GetSheetList() {
		rows, err := sheetRows(book, name)
		switch {
		case err != nil:
		case len(rows) == 0:
			continue
		case scans[name] == nil:
			err = errors.New("is stored in a way that cannot be read; save it as CSV")
		default:
			err = scans[name].apply(rows, kinds)
		}
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		visible, _ := book.GetSheetVisible(name)
		sheets = append(sheets, &Sheet{Path: file, Name: name, Rows: rows, Hidden: !visible, Is1904: is1904})
	}
	return sheets, nil
}

// styleKinds says what kind of number each style shows.
type styleKinds struct {
	book  *excelize.File
	known map[int32]cell.Kind
}

func (s styleKinds) of(index int32) cell.Kind {
	kind, known := s.known[index]
	if known {
		return kind
	}
	switch style, err := s.book.GetStyle(int(index)); {
	case err != nil:
		kind = cell.Number
	case style.CustomNumFmt != nil:
		kind = cell.KindOfFormat(*style.CustomNumFmt)
	default:
		kind = cell.KindOfBuiltInFormat(style.NumFmt)
	}
	s.known[index] = kind
	return kind
}

// recoverWorkbook turns a panic of the library, which a damaged workbook can cause, into an error.
func recoverWorkbook(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the workbook is damaged (%v)", cause)
	}
}

// scanWorkbook returns each sheet's scan, by name. It refuses what would fill the
// memory: large parts, or cells so far to the right that padding the rows up to them would.
func scanWorkbook(data []byte) (map[string]*scan, error) {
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
	byFile, cells := map[string]*scan{}, 0
	for _, part := range archive.File {
		if part.Name == "mimetype" {
			return nil, errors.New("is an OpenDocument file; save it as .xlsx or .csv")
		}
		content, err := readPart(part)
		switch name := path.Base(strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))); {
		case err != nil:
		case name == "workbook.xml" || name == "workbook.xml.rels":
			err = xml.Unmarshal(content, &index)
		case bytes.Contains(content, []byte("sheetData")):
			byFile[name] = scanSheet(content)
			cells += byFile[name].padded
		}
		if err != nil {
			return nil, fmt.Errorf("the workbook is damaged: %w", err)
		} else if cells > MostCells {
			return nil, ErrTooLarge
		}
	}
	bySheet := map[string]*scan{}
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

func sheetRows(book *excelize.File, sheet string) ([]Row, error) {
	iterator, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	var rows []Row
	for number := 1; err == nil && iterator.Next(); number++ {
		var cells []string
		if cells, err = iterator.Columns(); len(cells) > mostColumns {
			err = errTooWide
		} else if number > excelize.TotalRows {
			err = ErrTooLarge
		}
		if next := newRow(number, cells); len(next.Cells) > 0 {
			rows = append(rows, next)
		}
	}
	return rows, errors.Join(err, iterator.Error(), iterator.Close())
}
