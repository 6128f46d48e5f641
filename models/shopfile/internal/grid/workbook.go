package grid

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

const mostUnpacked = 256 << 20

// ReadWorkbook returns the sheets of an xlsx file that are not empty.
func ReadWorkbook(file string, data []byte) (sheets []*Sheet, err error) {
	scans, data, err := scanWorkbook(data)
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
		if s := scans[name]; s != nil && s.rows != nil {
			rows = s.rows
		}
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

// scanWorkbook returns each sheet's scan, by name, and the workbook without the rows that those have. It refuses
// what would fill the memory: large parts, or cells so far to the right that padding the rows up to them would.
func scanWorkbook(data []byte) (_ map[string]*scan, rest []byte, _ error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, nil, fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	// The zip reader fails on a part that is longer than it declares.
	unpacked := uint64(0)
	for _, part := range archive.File {
		if unpacked += min(part.UncompressedSize64, mostUnpacked+1); unpacked > mostUnpacked {
			return nil, nil, fmt.Errorf("unpacks to more than the limit of %d MB", mostUnpacked>>20)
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
	byFile, cells, shared := map[string]*scan{}, 0, sharedStrings(archive)
	parts, folder := map[*scan]*zip.File{}, ""
	for _, part := range archive.File {
		if part.Name == "mimetype" {
			return nil, nil, errors.New("is an OpenDocument file; save it as .xlsx or .csv")
		}
		content, err := readPart(part)
		switch name := partName("", part.Name); {
		case err != nil:
		case path.Base(name) == "workbook.xml":
			folder = path.Dir(name)
			fallthrough
		case path.Base(name) == "workbook.xml.rels":
			err = xml.Unmarshal([]byte(content), &index)
		case strings.Contains(content, "sheetData"):
			s := readPlainSheet(content, shared)
			// Of two parts with one name, only the library knows which is meant.
			if s == nil || byFile[name] != nil {
				s = scanSheet([]byte(content))
			}
			byFile[name], parts[s], cells = s, part, cells+s.padded
		}
		if err != nil {
			return nil, nil, fmt.Errorf("the workbook is damaged: %w", err)
		} else if cells > MostCells {
			return nil, nil, ErrTooLarge
		}
	}
	bySheet, read := map[string]*scan{}, map[*zip.File]bool{}
	for _, sheet := range index.Sheets {
		for _, link := range index.Links {
			if link.ID == sheet.Link {
				bySheet[sheet.Name] = byFile[partName(folder, link.Target)]
			}
		}
	}
	for _, s := range bySheet {
		read[parts[s]] = s != nil && s.rows != nil
	}
	rest, err = withEmptySheets(archive, read)
	return bySheet, rest, err
}

// partName returns the full name that a link from a folder leads to. The last part of it would not do:
// a chart on a sheet of its own is in chartsheets/sheet1.xml, beside worksheets/sheet1.xml.
func partName(folder, link string) string {
	if link = strings.ReplaceAll(link, `\`, "/"); path.IsAbs(link) {
		folder = ""
	}
	return strings.ToLower(path.Join("/", folder, link))
}

func sharedStrings(archive *zip.Reader) []string {
	for _, part := range slices.Backward(archive.File) {
		if partName("", part.Name) == "/xl/sharedstrings.xml" {
			content, _ := readPart(part) // the scan reports it
			return readSharedStrings(content)
		}
	}
	return nil
}

// withEmptySheets returns a workbook in which some parts have no cells.
func withEmptySheets(archive *zip.Reader, emptied map[*zip.File]bool) ([]byte, error) {
	var data bytes.Buffer
	copied := zip.NewWriter(&data)
	for _, part := range archive.File {
		var err error
		var sheet io.Writer
		if strings.HasSuffix(part.Name, "/") {
			continue // a folder
		} else if !emptied[part] {
			err = copied.Copy(part)
		} else if sheet, err = copied.CreateHeader(&zip.FileHeader{Name: part.Name}); err == nil {
			_, err = io.WriteString(sheet, "<worksheet><sheetData/></worksheet>")
		}
		if err != nil {
			return nil, fmt.Errorf("the workbook is damaged: %w", err)
		}
	}
	err := copied.Close()
	return data.Bytes(), err
}

func readPart(part *zip.File) (string, error) {
	content, err := part.Open()
	if err != nil {
		return "", err
	}
	var text strings.Builder
	text.Grow(int(part.UncompressedSize64))
	_, err = io.Copy(&text, content)
	return text.String(), errors.Join(err, content.Close())
}

func sheetRows(book *excelize.File, sheet string) ([]Row, error) {
	iterator, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	var rows []Row
	var pool cellPool
	for number := 1; err == nil && iterator.Next(); number++ {
		var cells []string
		if cells, err = iterator.Columns(); len(cells) > mostColumns {
			err = errTooWide
		} else if number > excelize.TotalRows {
			err = ErrTooLarge
		}
		if next := pool.row(number, cells); len(next.Cells) > 0 {
			rows = append(rows, next)
		}
	}
	return rows, errors.Join(err, iterator.Error(), iterator.Close())
}
