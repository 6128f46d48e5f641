package grid

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// plainSheet reads a sheet that is written as spreadsheet programs do, about twenty times as fast as
// the library. At anything unusual it gives up, and leaves the whole sheet to the library.
type plainSheet struct {
	rest    string
	strings []string // the workbook's shared ones
	scan    scan
	pool    cellPool
	texts   []string // of the row in hand
}

// readPlainSheet returns a scan that has the sheet's rows, or nil.
func readPlainSheet(sheet string, shared []string) *scan {
	head, rest, found := strings.Cut(sheet, "<sheetData>")
	if !found || !utf8.ValidString(sheet) || !isPlainHead(head+"<sheetData>") {
		return nil
	}
	p := &plainSheet{rest: rest, strings: shared}
	p.scan.rows, p.scan.marks = make([]Row, 0, strings.Count(rest, "</row>")), make([]cellMark, 0, strings.Count(rest, "</c>"))
	for number := 0; !p.skip("</sheetData>"); {
		var ok bool
		// Rows that are mostly padding are counted before they take memory.
		if number, ok = p.row(number); !ok || p.scan.padded > len(sheet)/4 {
			return nil
		}
	}
	tail := scanSheet([]byte(p.rest))
	if len(tail.marks) > 0 {
		return nil
	}
	p.scan.merged = tail.merged
	return &p.scan
}

// isPlainHead reports whether the markup up to the rows is sound, in UTF-8, and has no comments, rows or merged cells.
func isPlainHead(head string) bool {
	if strings.Contains(head, "<!") {
		return false
	}
	for decoder := xml.NewDecoder(strings.NewReader(head)); ; {
		token, err := decoder.Token()
		switch element, _ := token.(xml.StartElement); {
		case err != nil || element.Name.Local == "row" || element.Name.Local == "mergeCell":
			return false
		case element.Name.Local == "sheetData":
			return decoder.InputOffset() == int64(len(head))
		}
	}
}

// skip passes over some markup if that comes next, and over the white space before it.
func (p *plainSheet) skip(markup string) (found bool) {
	for p.rest != "" && (p.rest[0] == ' ' || p.rest[0] == '\n' || p.rest[0] == '\r' || p.rest[0] == '\t') {
		p.rest = p.rest[1:]
	}
	p.rest, found = strings.CutPrefix(p.rest, markup)
	return found
}

// tag has the attributes that matter.
type tag struct {
	place, style, kind, hidden string
	// empty says that it closes itself.
	empty bool
}

// tag reads from after an element's name up to its content.
func (p *plainSheet) tag() (t tag, ok bool) {
	for rest := p.rest; len(rest) > 1; {
		switch {
		case rest[0] == '>':
			p.rest = rest[1:]
			return t, true
		case rest[:2] == "/>":
			p.rest, t.empty = rest[2:], true
			return t, true
		case rest[:2] == " /":
			rest = rest[1:]
			continue
		case rest[0] != ' ':
			return t, false
		}
		equals := 1
		for equals < len(rest) && isNameByte(rest[equals]) {
			equals++
		}
		end := equals + 2
		for end < len(rest) && rest[end] != '"' && rest[end] != '&' && rest[end] != '<' && rest[end] != '>' && rest[end]-' ' <= '~'-' ' {
			end++
		}
		if rest[1] < 'A' || equals == 1 || end >= len(rest) || end == equals+2 || rest[end] != '"' || rest[equals:equals+2] != `="` {
			return t, false
		} else if !t.set(rest[1:equals], rest[equals+2:end]) {
			return t, false
		}
		rest = rest[end+1:]
	}
	return t, false
}

// set takes an attribute, and reports whether the library would read it the same way.
func (t *tag) set(name, value string) bool {
	var before string
	var err error
	switch name {
	case "r":
		before, t.place = t.place, value
	case "s":
		before, t.style = t.style, value
	case "t":
		before, t.kind = t.kind, value
	case "hidden":
		before, t.hidden = t.hidden, value
	case "si":
		_, err = strconv.Atoi(value)
	case "aca", "bx", "ca", "del1", "del2", "dt2D", "dtr": // of a formula
		_, err = strconv.ParseBool(value)
	case "x14ac:dyDescent", "xml:space":
	default:
		return !strings.Contains(name, ":") // the library takes x:t for t
	}
	return before == "" && err == nil
}

func isNameByte(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= ':' }

// row reads the row after that of some number, and returns its own.
func (p *plainSheet) row(previous int) (number int, ok bool) {
	if !p.skip("<row") {
		return 0, false
	}
	t, ok := p.tag()
	number, err := strconv.Atoi(t.place)
	if !ok || err != nil || number <= previous || number > excelize.TotalRows {
		return 0, false
	}
	if t.hidden == "1" || t.hidden == "true" {
		p.scan.hidden = append(p.scan.hidden, int32(number))
	}
	p.texts = p.texts[:0]
	for !t.empty && !p.skip("</row>") {
		if !p.cell(number, t.place) {
			return 0, false
		}
	}
	if row := p.pool.row(number, p.texts); len(row.Cells) > 0 {
		p.scan.rows = append(p.scan.rows, row)
	}
	p.scan.padded += len(p.texts)
	return number, true
}

func (p *plainSheet) cell(row int, rowName string) bool {
	if !p.skip("<c") {
		return false
	}
	t, ok := p.tag()
	letters, inRow := strings.CutSuffix(t.place, rowName)
	column := 0
	for i := range len(letters) {
		column, ok = 26*column+int(letters[i]-'A')+1, ok && i < 3 && letters[i] >= 'A' && letters[i] <= 'Z'
	}
	mark := cellMark{row: int32(row), column: int32(column), number: t.kind == "" || t.kind == "n", failed: t.kind == "e"}
	if t.style != "" {
		style, err := strconv.ParseInt(t.style, 10, 32)
		mark.style, ok = int32(style), ok && err == nil
	}
	if !ok || !inRow || column <= len(p.texts) || column > excelize.MaxColumns {
		return false
	}
	text := ""
	if !t.empty {
		text, ok = p.content(t.kind, &mark)
		p.scan.marks = append(p.scan.marks, mark)
	}
	for len(p.texts) < column {
		p.texts = append(p.texts, "")
	}
	p.texts[column-1] = text
	return ok
}

// content reads what a cell of some kind holds, up to its end.
func (p *plainSheet) content(kind string, mark *cellMark) (text string, ok bool) {
	ok = true
	if mark.formula = p.skip("<f"); mark.formula {
		_, ok = p.text("</f>")
	}
	switch {
	case !ok:
	case kind != "inlineStr" && p.skip("<v"):
		text, ok = p.text("</v>")
		mark.result = !mark.number
	case kind == "inlineStr" && p.skip("<is>"):
		if !p.skip("<t") {
			return "", false
		}
		text, ok = p.text("</t>")
		text, ok, mark.result = withoutEscapes(text), ok && p.skip("</is>"), true
	}
	if ok && kind == "s" && text != "" {
		i, err := strconv.Atoi(text)
		if ok = err == nil && i >= 0 && i < len(p.strings); ok {
			text = p.strings[i]
		}
	}
	return text, ok && p.skip("</c>")
}

// text reads from after the name of an element that holds only text.
func (p *plainSheet) text(closing string) (text string, ok bool) {
	t, ok := p.tag()
	if !ok || t.empty {
		return "", ok
	}
	end, literal := 0, true
	for ; end < len(p.rest) && p.rest[end] != '<'; end++ {
		literal = literal && p.rest[end] >= ' ' && p.rest[end] != '&' && p.rest[end] != '>' && p.rest[end] != 0xef
	}
	text, p.rest = p.rest[:end], p.rest[end:]
	if !literal {
		text, ok = decodeText(text)
	}
	return text, ok && p.skip(closing)
}

func decodeText(markup string) (text string, ok bool) {
	err := xml.Unmarshal([]byte("<t>"+markup+"</t>"), &text)
	return text, err == nil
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

// readSharedStrings returns the texts that cells refer to by number, or nil if it cannot.
func readSharedStrings(part string) (texts []string) {
	var table struct {
		XMLName xml.Name `xml:"sst"`
		Items   []struct {
			Text string   `xml:"t"`
			Runs []string `xml:"r>t"`
		} `xml:"si"`
	}
	err := xml.Unmarshal([]byte(part), &table)
	if space := table.XMLName.Space; err != nil || space != excelize.NameSpaceSpreadSheet.Value && space != excelize.StrictNameSpaceSpreadSheet {
		return nil
	}
	for _, item := range table.Items {
		texts = append(texts, withoutEscapes(item.Text+strings.Join(item.Runs, "")))
	}
	return texts
}
