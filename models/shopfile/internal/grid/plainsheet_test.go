package grid

import (
	"archive/zip"
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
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
	for _, markup := range []string{sheet, "<!-- -->" + sheet} {
		if sheets, err := ReadWorkbook("", workbookWith(t, markup)); err != nil || len(sheets[0].Rows[0].Cells) != 1 {
			t.Errorf("%.12s has more than its one cell, or %v", markup, err)
		}
	}
}

func TestUnusualHeadsAndStringsAreLeftToTheLibrary(t *testing.T) {
	for _, head := range []string{`<?xml version="1.0" encoding="ISO-8859-1"?>`, `<cols></col>`, `<x:row/>`, `<mergeCell ref="A1:A2"/>`} {
		if readPlainSheet(head+sheetWith(""), nil) != nil {
			t.Errorf("it took %s", head)
		}
	}
	if texts := readSharedStrings(`<sst><si><t>a</t></si></sst>`); texts != nil {
		t.Errorf("without a namespace, it took %q", texts)
	}
}

func FuzzPlainSheet(f *testing.F) {
	if readPlainSheet(sheetWith(usualRows), readSharedStrings(sharedPart)) == nil {
		f.Error("it gave up on a usual sheet")
	}
	f.Add(usualRows)
	for _, change := range [][2]string{{`r="B4"`, `r="AB4"`}, {`r="4"`, `r="1"`}, {"<v>0", "<v>9"}, {"<v>0", "<v><![CDATA[0]]>"}, {`t="s"`, `t='s'`}, {"&lt;", "&"},
		{`s="1"><f>`, `s=""><f>`}, {`t="b"`, `x:t="s"`}, {`t="b"`, `xmlns:r="u"`}, {`t="b"`, `1t="b"`}, {`t="e"><v>#N/A</v>`, `t="inlineStr"><is>`},
		{`t="e"`, `t="s" t="e"`}, {`si="0"`, `si="x"`}, {"<f>1", `<f ca="x">1`}, {"0.25", "\uffff"}, {`<row r="5">`, `</sheetData><sheetData><row r="5">`}} {
		f.Add(strings.Replace(usualRows, change[0], change[1], 1))
	}
	f.Fuzz(func(t *testing.T, rows string) {
		// A comment leaves the sheet to the library.
		got, err := ReadWorkbook("", workbookWith(t, sheetWith(rows)))
		want, wantErr := ReadWorkbook("", workbookWith(t, "<!-- -->"+sheetWith(rows)))
		if (err == nil) != (wantErr == nil) || !reflect.DeepEqual(got, want) {
			t.Errorf("it differs from the library's reading: %v, %v", err, wantErr)
		}
	})
}
