package shopfile

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// cellKind is what a workbook says a cell is.
type cellKind int

const (
	textCell cellKind = iota
	numberCell
	dateCell     // days since the epoch
	durationCell // days
)

// cellMark is a cell's place and the attributes that say what it is.
type cellMark struct {
	row, column, style int32
	// A number has no type or the type n. A result is any formula's that was saved with it.
	number, formula, result bool
}

// scanCells finds the marks of a sheet's cells, and how many cells its rows have once padded.
// The library's row iterator leaves types and styles out, and asking it for them cell by cell
// parses the whole sheet again, which is more than half the time that a large workbook takes.
func scanCells(sheet []byte) (marks []cellMark, padded int) {
	var at cellMark
	for rest := sheet; ; {
		_, tag, found := bytes.Cut(rest, []byte("<"))
		if tag, rest, _ = bytes.Cut(tag, []byte(">")); !found {
			return marks, padded + int(at.column)
		}
		name := tag
		if end := bytes.IndexAny(tag, " \t\r\n/"); end >= 0 {
			name = tag[:end]
		}
		switch string(name[bytes.IndexByte(name, ':')+1:]) {
		case "row":
			padded += int(at.column)
			number, _ := strconv.Atoi(attribute(tag, " r="))
			at = cellMark{row: cmp.Or(int32(number), at.row+1)}
		case "c":
			column := int32(0)
			for _, letter := range strings.ToUpper(strings.TrimRight(attribute(tag, " r="), "0123456789")) {
				column = min(26*column+max(0, letter-'A')+1, mostCells)
			}
			if column != 0 && column <= at.column {
				padded += int(at.column)
			}
			style, _ := strconv.Atoi(attribute(tag, " s="))
			kind := attribute(tag, " t=")
			at = cellMark{row: at.row, column: cmp.Or(column, at.column+1), style: int32(style), number: kind == "" || kind == "n"}
			marks = append(marks, at)
		case "f":
			if len(marks) > 0 {
				marks[len(marks)-1].formula = true
			}
		case "v":
			if len(marks) > 0 && !at.number {
				marks[len(marks)-1].result = true
			}
		}
	}
}

func attribute(tag []byte, name string) string {
	_, value, found := bytes.Cut(tag, []byte(name))
	if !found || len(value) == 0 {
		return ""
	}
	value, _, _ = bytes.Cut(value[1:], value[:1])
	return string(value)
}

// cellKinds looks up what a sheet's cells are.
type cellKinds struct {
	marks   []cellMark
	is1904  bool
	byStyle map[int32]cellKind
}

func newCellKinds(book *excelize.File, marks []cellMark) *cellKinds {
	properties, err := book.GetWorkbookProps()
	k := &cellKinds{marks, err == nil && properties.Date1904 != nil && *properties.Date1904, map[int32]cellKind{}}
	for _, mark := range marks {
		if _, known := k.byStyle[mark.style]; !known {
			k.byStyle[mark.style] = numberCell
			if style, err := book.GetStyle(int(mark.style)); err == nil {
				k.byStyle[mark.style] = kindOfFormat(style)
			}
		}
	}
	return k
}

// of returns the kind of a cell with some text. A formula that was saved without its result is an error.
func (k *cellKinds) of(row, column int, text string) (cellKind, error) {
	i, found := slices.BinarySearchFunc(k.marks, cellMark{row: int32(row), column: int32(column + 1)}, func(a, b cellMark) int {
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	switch {
	case found && text == "" && k.marks[i].formula && !k.marks[i].result:
		return textCell, errors.New("the formula was saved without its result; open the workbook and save it again")
	case !found || !k.marks[i].number || text == "":
		return textCell, nil
	}
	return k.byStyle[k.marks[i].style], nil
}

var literalInFormat = regexp.MustCompile(`"[^"]*"|\\.|\[(?:\$|[^hms\]])[^\]]*\]|general`)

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
