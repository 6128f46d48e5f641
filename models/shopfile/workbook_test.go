package shopfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// workbook saves sheets of comma-separated text. Cells that are numbers become numbers.
func workbook(t testing.TB, adjust func(*excelize.File) error, sheets ...string) []byte {
	t.Helper()
	book := excelize.NewFile()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	for i, text := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, err := book.NewSheet(name)
		check(err)
		for r, line := range strings.Split(text, "\n") {
			for c, text := range strings.Split(line, ",") {
				cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
				check(book.SetCellDefault(name, cell, text))
			}
		}
	}
	if adjust != nil {
		check(adjust(book))
	}
	buffer, err := book.WriteToBuffer()
	check(err)
	return buffer.Bytes()
}

func TestWorkbooks(t *testing.T) {
	expectTwoOrders(t, monday, File{"orders.xlsx", workbook(t, nil, "A remark", "Week 6\n\n"+clean)})
	expectTwoOrders(t, monday, File{"orders.xlsx", workbook(t, nil, routings, orders)})
	// Dates and durations are days with a format.
	typed := workbook(t, func(book *excelize.File) error {
		format := `dd\.mm\.yyyy`
		date, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		span, _ := book.NewStyle(&excelize.Style{NumFmt: 46})
		if err := book.SetCellStyle("Sheet1", "D2", "D2", span); err != nil {
			return err
		}
		return book.SetCellStyle("Sheet1", "E2", "E4", date)
	}, edit(",200,", ",45335.583333333336,", ",18,", ",45328,", "1.5", "0.0625"))
	expectTwoOrders(t, monday, File{"orders.xlsx", typed})
	uncomputed := workbook(t, func(book *excelize.File) error { return book.SetCellFormula("Sheet1", "F4", "1+1") }, clean)
	if _, err := parse("orders.xlsx", uncomputed); err == nil || !strings.Contains(err.Error(), `row 4, column "weight": the formula was saved without its result`) {
		t.Errorf("got %v", err)
	}
}

func TestAHugeWorkbookIsRefusedBeforeItIsUnpacked(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/sharedStrings.xml", UncompressedSize64: 1 << 30}); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	if _, err := parse("big.xlsx", data.Bytes()); err == nil || !strings.Contains(err.Error(), "unpacks to more than") {
		t.Errorf("got %v", err)
	}
}

// edits is a change to a workbook's first sheet.
type edits = func(*excelize.File) error

func formatted(cell, format string) edits {
	return func(book *excelize.File) error {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		return errors.Join(err, book.SetCellStyle("Sheet1", cell, cell, style))
	}
}

func withFormula(cell, formula string) edits {
	return func(book *excelize.File) error { return book.SetCellFormula("Sheet1", cell, formula) }
}

func hiding(row int) edits {
	return func(book *excelize.File) error { return book.SetRowVisible("Sheet1", row, false) }
}

type savedBook struct {
	book
	edit edits
}

func (s savedBook) save(t *testing.T) []byte {
	return workbook(t, s.edit, strings.Split(strings.ReplaceAll(s.text, " / ", "\n"), " // ")...)
}

// lateDue starts at 6:00 on day 45327, and has due dates without a time of day at 17:00.
var lateDue = Options{Start: monday.Start, HasStart: true, Unit: time.Hour, DueTime: 17 * time.Hour}

const oneStep, oneDueDate = "job,machine,time / A,Cut,1.5", "job,machine,time,due / A,Cut,1,45328"

var savedBooks = map[string]savedBook{
	"a colour":              {book{text: oneStep, want: "A: Cut 1.5", options: lateDue}, formatted("C2", "[Magenta]0.0")},
	"padding with a letter": {book{text: oneStep, want: "A: Cut 1.5", options: lateDue}, formatted("C2", "0.0_h")},
	"a unit that is shown":  {book{text: oneStep, want: "A: Cut 0.025", options: lateDue}, formatted("C2", `0.0 "min"`)},
	"elapsed time":          {book{text: oneStep, want: "A: Cut 36", options: lateDue}, formatted("C2", "[h]:mm")},
	"days that are hidden":  {book{text: oneStep, want: "A: Cut 36", note: "whole days as well", options: lateDue}, formatted("C2", "hh:mm")},
	"a date":                {book{text: oneDueDate, want: "A due=35: Cut 1", options: lateDue}, formatted("D2", "yyyy-mm-dd")},
	"midnight is shown":     {book{text: oneDueDate, want: "A due=18: Cut 1", options: lateDue}, formatted("D2", "yyyy-mm-dd hh:mm")},
	"a date as a time":      {book{text: oneDueDate + ".5", want: "A due=30: Cut 1", options: lateDue}, formatted("D2", "hh:mm")},
	"a date of zero":        {book{text: "job,machine,time,due / A,Cut,1,0", want: "error: give a date, or leave it blank (cell D2)", options: lateDue}, formatted("D2", "yyyy-mm-dd")},
	"hidden rows":           {book{text: oneStep + " / B,Cut,2", want: "A: Cut 1.5; B: Cut 2", note: `1 hidden row, which a filter may hide and which count like the others; shop.hidden_rows = "skip"`}, hiding(2)},
	"hidden rows left out":  {book{text: oneStep + " / B,Cut,2", want: "B: Cut 2", options: Options{SkipHidden: true}}, hiding(2)},
	"merged cells": {book{text: "Week 6 / job,machine,time,release / A,Cut,1,4 / B,Cut,2 / C,Cut,3", want: "A release=4: Cut 1; B release=4: Cut 2; C: Cut 3"},
		func(book *excelize.File) error {
			return errors.Join(book.MergeCell("Sheet1", "A1", "D1"), book.MergeCell("Sheet1", "D3", "D4"))
		}},
	"joined sheets": {book{text: "Read me // job,due / A,9 // " + oneStep + " // machine,units / Cut,2", want: "A due=9: Cut 1.5; 2 x Cut", note: `"Sheet1": is passed over`}, nil},
	"shifts": {book{text: "from,to / 0.25,0.5625 // " + oneStep, want: "A: Cut 1.5; all SuMoTuWeThFrSa 6-13.5", options: lateDue},
		func(book *excelize.File) error {
			return errors.Join(formatted("A2", "h:mm")(book), formatted("B2", "h:mm AM/PM")(book))
		}},
}

func TestWhatWorkbooksSayAboutCells(t *testing.T) {
	for name, s := range savedBooks {
		t.Run(name, func(t *testing.T) { s.check(t, []File{{"book.xlsx", s.save(t)}}) })
	}
	unnamed := savedBook{book{text: oneStep + " / ,Weld,2", want: "error: saved without its result in cell A3"}, withFormula("A3", `"B"`)}
	unnamed.check(t, []File{{"book.xlsx", unnamed.save(t)}})
}

// LibreOffice computes the formulas, and writes formats, hidden rows and merged cells in its own way.
func TestWorkbooksThatLibreOfficeSaved(t *testing.T) {
	program, err := exec.LookPath("soffice")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("LibreOffice is not installed")
	}
	books := map[string]savedBook{
		"a formula":            {book{text: oneStep + " / ,Weld,2", want: "A: Cut 1.5; B: Weld 2"}, withFormula("A3", `"B"`)},
		"a formula that fails": {book{text: oneStep + " / A,,2", want: "error: cell B3 holds the error #N/A"}, withFormula("B3", "NA()")},
		"an empty result":      {book{text: "job,machine,time,due / A,Cut,1", want: "A: Cut 1"}, withFormula("D2", `IF(C2>5,9,"")`)},
	}
	maps.Copy(books, savedBooks)
	folder := t.TempDir()
	arguments := []string{"-env:UserInstallation=file://" + filepath.ToSlash(folder), "--headless", "--convert-to", "xlsx", "--outdir", filepath.Join(folder, "saved")}
	for name, s := range books {
		arguments = append(arguments, filepath.Join(folder, name+".xlsx"))
		if err := os.WriteFile(arguments[len(arguments)-1], s.save(t), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if output, err := exec.CommandContext(t.Context(), program, arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	for name, s := range books {
		t.Run(name, func(t *testing.T) {
			data, err := ReadFile(filepath.Join(folder, "saved", name+".xlsx"))
			if err != nil {
				t.Fatal(err)
			}
			s.check(t, []File{{"book.xlsx", data}})
		})
	}
}

func TestAPointThatMayGroupThousandsInAWorkbooksTextIsNoted(t *testing.T) {
	asText := func(book *excelize.File) error { return book.SetCellStr("Sheet1", "C2", "1.200") }
	files := []File{{"orders.xlsx", workbook(t, asText, "job,machine,time\nA,M,0\nB,M,2.5")}}
	for decimal, want := range map[string]float64{"": 1.2, ".": 1.2, ",": 1200} {
		reading, err := Read(files, Options{Decimal: decimal})
		if err != nil {
			t.Fatal(err)
		}
		noted := strings.Contains(strings.Join(reading.Notes, "\n"), `"1.200" is taken to have a decimal point`)
		if got := reading.Instances[0].Shop.Jobs[0].Work().Float(); got != want || noted != (decimal == "") {
			t.Errorf("with the mark %q, got %v and %q", decimal, got, reading.Notes)
		}
	}
}
