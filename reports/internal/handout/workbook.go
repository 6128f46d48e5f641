package handout

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

const a4Paper = 9

// font is on every system, or has a stand-in of the same widths.
const font = "Arial"

// workbook keeps the first error, so that its steps need not each be checked.
type workbook struct {
	*Handout
	file   *excelize.File
	styles map[look]int
	// names has those of the sheets, in lower case.
	names map[string]bool
	err   error
}

func (b *workbook) check(err error) { b.err = cmp.Or(b.err, err) }

// WriteWorkbook writes plan.xlsx.
func (h *Handout) WriteWorkbook(w io.Writer) error {
	reserved := map[string]bool{"history": true} // Excel keeps that name for itself
	b := &workbook{Handout: h, file: excelize.NewFile(), styles: map[look]int{}, names: reserved}
	defer func() { _ = b.file.Close() }() // it only removes temporary files
	b.check(b.file.SetDocProps(&excelize.DocProperties{Title: h.Title, Creator: "shopsim"}))
	b.check(b.file.SetDefaultFont(font))
	b.addSummary()
	b.addLists("Orders", h.Orders)
	if len(h.Risks.Rows) > 0 {
		b.addLists("At risk", h.Risks)
	}
	for _, m := range h.Machines {
		b.addLists(m.Name, m.sheetLists()...)
	}
	if b.err != nil {
		return b.err
	}
	packed, err := b.file.WriteToBuffer()
	if err != nil {
		return err
	}
	return writeInOrder(w, packed.Bytes())
}

// writeInOrder sorts the parts of a workbook, so that the same plan always gives the same file.
func writeInOrder(w io.Writer, packed []byte) error {
	parts, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	sorted := zip.NewWriter(w)
	for _, part := range slices.SortedFunc(slices.Values(parts.File), func(a, b *zip.File) int { return cmp.Compare(a.Name, b.Name) }) {
		err = cmp.Or(err, sorted.Copy(part))
	}
	return cmp.Or(err, sorted.Close())
}

// sheetLists returns a machine's lists. Those of a group get a column for the unit.
func (m *Machine) sheetLists() (lists []List) {
	for _, list := range m.Lists {
		if m.Units > 1 {
			list.Header, list.Kinds = append([]string{"Unit"}, list.Header...), append([]Kind{Whole}, list.Kinds...)
			list.Rows = slices.Clone(list.Rows)
			for i, row := range list.Rows {
				list.Rows[i] = append([]Cell{whole(list.unit)}, row...)
			}
		}
		lists = append(lists, list)
	}
	return lists
}

// sheetName returns a name that spreadsheets allow, and that no other sheet has.
func (b *workbook) sheetName(title string) string {
	const longest = excelize.MaxSheetNameLength
	allowed := strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]`, r) || unicode.IsControl(r) {
			return '_'
		}
		return r
	}, title)
	for n := 1; ; n++ {
		suffix := ""
		if n > 1 {
			suffix = fmt.Sprintf(" (%d)", n)
		}
		name := cmp.Or(strings.Trim(cut(allowed, longest-len(suffix)), "' "), "Machine") + suffix
		if key := strings.ToLower(name); !b.names[key] {
			b.names[key] = true
			return name
		}
	}
}

// cut shortens a text to so many UTF-16 units, in which spreadsheets count.
func cut(text string, units int) string {
	for i, r := range text {
		if units -= utf16.RuneLen(r); units < 0 {
			return text[:i]
		}
	}
	return text
}

// newSheet adds a sheet that prints one page wide.
func (b *workbook) newSheet(title string) (name string, stream *excelize.StreamWriter) {
	first := len(b.names) == 1
	if name = b.sheetName(title); first {
		b.check(b.file.SetSheetName(b.file.GetSheetName(0), name))
	} else {
		_, err := b.file.NewSheet(name)
		b.check(err)
	}
	literal := func(text string) string { return strings.ReplaceAll(cut(text, 45), "&", "&&") }
	b.check(b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	layout := excelize.PageLayoutOptions{Size: new(a4Paper), Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}
	b.check(b.file.SetPageLayout(name, &layout))
	b.check(b.file.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{
		Left: new(0.5), Right: new(0.5), Top: new(0.85), Bottom: new(0.7), Header: new(0.4), Footer: new(0.35),
	}))
	b.check(b.file.SetHeaderFooter(name, &excelize.HeaderFooterOptions{
		OddHeader: `&L&14&"-,Bold"` + literal(title) + "&R" + literal(b.Title), OddFooter: "&LPlan from " + b.when(0) + "&RPage &P of &N",
	}))
	stream, err := b.file.NewStreamWriter(name)
	b.check(err)
	return name, stream
}

func (b *workbook) addSummary() {
	_, stream := b.newSheet("Summary")
	if b.err != nil {
		return
	}
	b.check(cmp.Or(stream.SetColWidth(1, 1, 18), stream.SetColWidth(2, 2, summaryWidth), stream.SetPanes(frozenHeader())))
	heading := b.style(look{header: true})
	b.check(stream.SetRow("A1", []any{excelize.Cell{StyleID: heading, Value: "Plan"}, excelize.Cell{StyleID: heading, Value: b.Title}}))
	topics := slices.Concat(b.Summary, []Topic{{b.Orders.Title, b.Orders.Note}})
	if len(b.Risks.Rows) > 0 {
		topics = append(topics, Topic{b.Risks.Title, b.Risks.Note})
	}
	for _, note := range b.notes() {
		topics = append(topics, Topic{"Note", note})
	}
	for i, topic := range append(topics, Topic{"Made by", b.plan.Manifest.Command}) {
		text := cut(topic.Text, excelize.TotalCellChars)
		row := []any{b.cell(Cell{Text: topic.Heading}, look{bold: true}), b.cell(Cell{Text: text}, look{kind: Sentence})}
		b.check(stream.SetRow("A"+strconv.Itoa(i+2), row, heightOf(linesOf(text, summaryWidth))))
	}
	b.check(stream.Flush())
}

func frozenHeader() *excelize.Panes {
	return &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
}

// addLists adds a sheet with some lists that have the same columns. Each begins a new page.
func (b *workbook) addLists(title string, lists ...List) {
	name, stream := b.newSheet(title)
	if b.err != nil {
		return
	}
	kinds, widths := lists[0].Kinds, widthsOf(lists)
	header, lines := make([]any, len(kinds)), 1
	for i, heading := range lists[0].Header {
		b.check(stream.SetColWidth(i+1, i+1, float64(widths[i]+2)))
		header[i] = excelize.Cell{StyleID: b.style(look{kind: kinds[i], header: true}), Value: heading}
		lines = max(lines, linesOf(heading, widths[i]+1))
	}
	b.check(cmp.Or(stream.SetPanes(frozenHeader()), stream.SetRow("A1", header, heightOf(lines))))
	number := 1
	for n, list := range lists {
		if n > 0 {
			b.check(stream.InsertPageBreak("A" + strconv.Itoa(number+1)))
		}
		for r, row := range list.Rows {
			cells, lines := make([]any, len(kinds)), 1
			for i, cell := range row {
				cells[i] = b.cell(cell, look{kind: kinds[i], marked: list.AtRisk[r] && kinds[i].IsOrder()})
				if kinds[i].IsText() {
					lines = max(lines, linesOf(cell.Text, widths[i]))
				}
			}
			number++
			b.check(stream.SetRow("A"+strconv.Itoa(number), cells, heightOf(lines)))
		}
	}
	b.check(stream.Flush())
	headerRow := "'" + strings.ReplaceAll(name, "'", "''") + "'!$1:$1"
	b.check(b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", Scope: name, RefersTo: headerRow}))
}

// cell keeps text as text, whatever it looks like.
func (b *workbook) cell(c Cell, l look) excelize.Cell {
	const daysTo1970, firstRealDay = 25569, 61
	cell := excelize.Cell{StyleID: b.style(l)}
	switch days := c.Value/(24*time.Hour).Seconds() + daysTo1970; {
	case c.Text == "":
	case l.kind.IsText() || l.kind.isDate() && days < firstRealDay:
		cell.Value = c.Text
	case l.kind.isDate():
		cell.Value = days + 1e-9 // LibreOffice shows 15:41 for a hair less than 15:42
	default:
		cell.Value = c.Value
	}
	return cell
}

// look is what decides a cell's style.
type look struct {
	kind                 Kind
	header, bold, marked bool
}

var formats = map[Kind]string{
	Text: "@", OrderName: "@", Sentence: "General", Whole: "0", Share: "0.0%", Duration: "0.00",
	Date: "ddd yyyy-mm-dd hh:mm", ShortDate: "ddd d mmm hh:mm",
}

func (b *workbook) style(l look) int {
	if id, known := b.styles[l]; known {
		return id
	}
	format := formats[l.kind]
	if l.kind.isDate() && b.trace.Calendar.Unit < time.Minute {
		format += ":ss"
	}
	style := &excelize.Style{
		CustomNumFmt: &format, Font: &excelize.Font{Family: font, Size: 11, Bold: l.header || l.bold || l.marked},
		Border:    []excelize.Border{{Type: "bottom", Style: 1, Color: "C8C8C8"}},
		Alignment: &excelize.Alignment{Horizontal: "right", Vertical: "top", WrapText: l.header || l.kind.IsText()},
	}
	if l.kind.IsText() {
		style.Alignment.Horizontal, style.Alignment.Indent = "left", 1
	}
	if color := map[bool]string{true: "DCE9F3", false: "FCE4CC"}[l.header]; l.header || l.marked {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{color}}
	}
	id, err := b.file.NewStyle(style)
	b.check(err)
	b.styles[l] = id
	return id
}
