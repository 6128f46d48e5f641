package grid

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

const mostUnpacked = 256 << 20

// workbook is what the sheets of an xlsx file share.
type workbook struct {
	*excelize.File
	// parts are by their full names, in lower case.
	parts map[string][]byte
	texts []string // that cells refer to by number
	kinds map[int]cell.Kind
	cells int // so far, with the empty ones before each row's last
}

// ReadWorkbook returns the sheets of an xlsx file that are not empty.
func ReadWorkbook(file string, data []byte) (sheets []*Sheet, err error) {
	defer recoverWorkbook(&err)
	book, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	parts, err := book.sheetParts()
	if err = errors.Join(err, book.readTexts()); err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	properties, err := book.GetWorkbookProps()
	is1904 := err == nil && properties.Date1904 != nil && *properties.Date1904
	for _, name := range book.GetSheetList() {
		if book.parts[parts[name]] == nil {
			return nil, fmt.Errorf("sheet %q: is stored in a way that cannot be read; save it as CSV", name)
		}
		rows, err := (&sheetReader{book: book}).read(book.decoder(parts[name]))
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		if len(rows) > 0 {
			visible, _ := book.GetSheetVisible(name)
			sheets = append(sheets, &Sheet{Path: file, Name: name, Rows: rows, Hidden: !visible, Is1904: is1904})
		}
	}
	return sheets, nil
}

// openWorkbook refuses one that would fill the memory when it is unpacked.
func openWorkbook(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	// The zip reader fails on a part that is longer than it declares.
	unpacked := uint64(0)
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, mostUnpacked+1)
		if unpacked > mostUnpacked {
			return nil, fmt.Errorf("unpacks to more than the limit of %d MB", mostUnpacked>>20)
		} else if part.Name == "mimetype" {
			return nil, errors.New("is an OpenDocument file; save it as .xlsx or .csv")
		}
	}
	// With these limits nothing goes to disk.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked})
	if err != nil {
		return nil, fmt.Errorf("is not an xlsx workbook: %w", err)
	}
	book := &workbook{File: file, parts: map[string][]byte{}, kinds: map[int]cell.Kind{}}
	for name, content := range file.Pkg.Range {
		book.parts[partName("", name.(string))], _ = content.([]byte)
	}
	return book, nil
}

func (b *workbook) decoder(part string) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(b.parts[part]))
	decoder.CharsetReader = b.CharsetReader
	return decoder
}

// kindOf says what kind of number a style shows.
func (b *workbook) kindOf(index int) cell.Kind {
	kind, known := b.kinds[index]
	if known {
		return kind
	}
	switch style, err := b.GetStyle(index); {
	case err != nil:
		kind = cell.Number
	case style.CustomNumFmt != nil:
		kind = cell.KindOfFormat(*style.CustomNumFmt)
	default:
		kind = cell.KindOfBuiltInFormat(style.NumFmt)
	}
	b.kinds[index] = kind
	return kind
}

// recoverWorkbook turns a panic of the library, which a damaged workbook can cause, into an error.
func recoverWorkbook(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the workbook is damaged (%v)", cause)
	}
}

// sheetParts returns the name of each sheet's part.
func (b *workbook) sheetParts() (map[string]string, error) {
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
	folder := ""
	for _, name := range slices.Sorted(maps.Keys(b.parts)) {
		base := path.Base(name)
		if base == "workbook.xml" {
			folder = path.Dir(name)
		}
		if base == "workbook.xml" || base == "workbook.xml.rels" {
			if err := b.decoder(name).Decode(&index); err != nil {
				return nil, err
			}
		}
	}
	parts := map[string]string{}
	for _, sheet := range index.Sheets {
		for _, link := range index.Links {
			if link.ID == sheet.Link {
				parts[sheet.Name] = partName(folder, link.Target)
			}
		}
	}
	return parts, nil
}

// partName returns the full name that a link from a folder leads to. The last part of it would not do:
// a chart on a sheet of its own is in chartsheets/sheet1.xml, beside worksheets/sheet1.xml.
func partName(folder, link string) string {
	if link = strings.ReplaceAll(link, `\`, "/"); path.IsAbs(link) {
		folder = ""
	}
	return strings.ToLower(path.Join("/", folder, link))
}

func (b *workbook) readTexts() error {
	const part = "/xl/sharedstrings.xml"
	if len(b.parts[part]) == 0 {
		return nil
	}
	var table struct {
		Items []struct {
			Text string   `xml:"t"`
			Runs []string `xml:"r>t"`
		} `xml:"si"`
	}
	err := b.decoder(part).Decode(&table)
	for _, item := range table.Items {
		b.texts = append(b.texts, withoutEscapes(item.Text+strings.Join(item.Runs, "")))
	}
	return err
}

var characterEscape = regexp.MustCompile(`_x[0-9a-fA-F]{4}_`)

// withoutEscapes reads the workbook's own way to write a character, as in _x000D_.
func withoutEscapes(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return characterEscape.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		if utf16.IsSurrogate(rune(code)) {
			return ""
		}
		return string(rune(code))
	})
}
