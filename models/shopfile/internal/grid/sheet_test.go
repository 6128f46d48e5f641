package grid

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

const (
	sheetPart  = "xl/worksheets/sheet1.xml"
	sharedPart = `<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">` +
		`<si><t> a &amp; b</t></si><si><r><t>ri</t></r><r><t>ch_x0021_</t></r><rPh><t>no</t></rPh></si><si><t/></si></sst>`
	usualRows = `<row r="1" spans="1:3" x14ac:dyDescent="0.25"><c r="A1" t="s"><v>0</v></c><c r="B1" s="1"/><c r="C1" t="s"><v>1</v></c></row><row r="2"/>
<row r="4" hidden="1"><c r="B4" s="1"><f>1&lt;2</f><v>46000.5</v></c><c r="AA4" t="inlineStr"><is><t xml:space="preserve">x_x005F_ &#233;
y</t></is></c></row><row r="5"><c r="A5"><f t="shared" si="0"/></c><c r="B5" t="e"><v>#N/A</v></c><c r="C5" t="str"><f>A1</f><v /></c><c r="D5" t="b"><v>1</v></c></row>`
)

// workbookWith returns a workbook whose one sheet has that markup, and whose style 1 shows dates.
func workbookWith(t testing.TB, sheet string) []byte {
	return workbookOf(t, map[string]string{sheetPart: sheet})
}

// workbookOf returns a workbook in which some parts are replaced or added.
func workbookOf(t testing.TB, own map[string]string) []byte {
	book := excelize.NewFile()
	_, styleErr := book.NewStyle(&excelize.Style{NumFmt: 14})
	saved, err := book.WriteToBuffer()
	if err != nil || styleErr != nil {
		t.Fatal(err, styleErr)
	}
	archive, _ := zip.NewReader(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	var data bytes.Buffer
	changed := zip.NewWriter(&data)
	own["xl/sharedStrings.xml"] = sharedPart
	for _, part := range archive.File {
		if own[part.Name] == "" {
			_ = changed.Copy(part)
		}
	}
	for name, content := range own {
		part, _ := changed.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(part, content)
	}
	_ = changed.Close()
	return data.Bytes()
}

func sheetWith(rows string) string {
	return `<worksheet><sheetData>` + rows + `</sheetData><mergeCells><mergeCell ref="C1:C4"/></mergeCells></worksheet>`
}

func TestASheetWithoutCellsIsNotTakenForTheWorksheetOfItsNumber(t *testing.T) {
	for _, kind := range []string{"chartsheet", "dialogsheet"} {
		sheets, err := ReadWorkbook("", workbookOf(t, map[string]string{
			sheetPart:                     sheetWith(usualRows),
			"xl/" + kind + "s/sheet1.xml": map[string]string{"chartsheet": "<chartsheet/>", "dialogsheet": "<dialogsheet><sheetData/></dialogsheet>"}[kind],
			"xl/workbook.xml": `<workbook xmlns="` + excelize.NameSpaceSpreadSheet.Value + `" xmlns:r="` + excelize.SourceRelationship.Value + `"><sheets>` +
				`<sheet name="Orders" sheetId="1" r:id="a"/><sheet name="Other" sheetId="2" r:id="b"/></sheets></workbook>`,
			"xl/_rels/workbook.xml.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
				`<Relationship Id="a" Target="/xl/worksheets/sheet1.xml"/><Relationship Id="b" Target="` + kind + `s/sheet1.xml"/></Relationships>`,
		}))
		if err != nil || len(sheets) != 1 || sheets[0].Name != "Orders" || !sheets[0].Rows[1].Hidden {
			t.Errorf("beside a %s, got %d sheets and %v", kind, len(sheets), err)
		}
	}
}

func TestAListOfChoicesIsNoFormulaOfTheLastCell(t *testing.T) {
	const sheet = `<worksheet><sheetData><row r="1"><c r="A1"><v>1</v></c><c r="B1" s="1"/></row></sheetData><extLst><xm:f>Lists!A1:A3</xm:f></extLst></worksheet>`
	if sheets, err := ReadWorkbook("", workbookWith(t, sheet)); err != nil || len(sheets[0].Rows[0].Cells) != 1 {
		t.Errorf("it has more than its one cell, or %v", err)
	}
}

func TestASheetHasTheTextsThatTheLibraryReads(t *testing.T) {
	for _, change := range [][2]string{
		{"", ""}, {"<v>0", "<v><![CDATA[0]]><!-- 9 -->"}, {`t="s"`, `t='s'`}, {` r="B4"`, ""}, {` r="1"`, ""},
		{`<t xml:space="preserve">x`, `<r><t>a</t></r><rPh><t>no</t></rPh><r><t>b</t></r></is></c><c t="inlineStr"><is><t>x`},
		{"<worksheet>", `<?xml version="1.0" encoding="ISO-8859-1"?><worksheet>`}, {`t="b"><v>1`, `t="d"><v>2027-03-01`},
	} {
		data := workbookWith(t, strings.Replace("<worksheet><sheetData>"+usualRows+"</sheetData></worksheet>", change[0], change[1], 1))
		book, err := excelize.OpenReader(bytes.NewReader(data))
		if err != nil {
			t.Fatal(err)
		}
		want, _ := book.GetRows("Sheet1", excelize.Options{RawCellValue: true})
		sheets, err := ReadWorkbook("", data)
		if err != nil || len(sheets[0].Rows) != 3 || len(want) != 5 {
			t.Fatalf("%q: got %v, and the library %q", change, err, want)
		}
		for _, row := range sheets[0].Rows {
			for column, text := range want[row.Number-1] {
				if got := row.At(column); got.Text != cell.Tidy(text) && got.Kind != cell.Uncomputed {
					t.Errorf("%q: row %d has %q for %q", change, row.Number, got.Text, text)
				}
			}
		}
	}
}

func TestADamagedSheetIsRefusedAndNotReadInPart(t *testing.T) {
	whole := sheetWith(usualRows)
	cut, _, _ := strings.Cut(whole, `<row r="5"`)
	for _, markup := range []string{
		cut, strings.Replace(whole, "&lt;", "&", 1), strings.Replace(whole, "<v>0", "<v>9", 1),
	} {
		if _, err := ReadWorkbook("", workbookWith(t, markup)); err == nil || !strings.Contains(err.Error(), `sheet "Sheet1": is damaged`) {
			t.Errorf("got %v for %s", err, markup)
		}
	}
}

func TestCellsFarToTheRightAreRefusedBeforeTheyFillTheMemory(t *testing.T) {
	for column, want := range map[string]error{"XFD": ErrTooLarge, "AZZZ": errTooWide} {
		markup := sheetWith(strings.Repeat(`<row><c r="`+column+`1" t="str"><v>1</v></c></row>`, 3))
		reader := &sheetReader{book: &workbook{cells: MostCells - 40_000}}
		if _, err := reader.read(xml.NewDecoder(strings.NewReader(markup))); !errors.Is(err, want) {
			t.Errorf("in column %s, got %v", column, err)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(usualRows)
	f.Add("<v>0</c>")
	f.Add(`<x:row r="2" hidden="1"><x:c r="B2" s='3' t="str"><x:f>A1</x:f><x:v/></x:c><c/></x:row><row r="1"><c r="C1"><v>1</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		sheets, err := ReadWorkbook("", workbookWith(t, sheetWith(rows)))
		if err != nil && strings.HasPrefix(err.Error(), "the workbook is damaged (") {
			t.Fatal("it panicked:", err)
		}
		for _, sheet := range sheets {
			if !slices.IsSortedFunc(sheet.Rows, func(a, b Row) int { return a.Number - b.Number }) {
				t.Error("the rows are out of order")
			}
		}
	})
}
