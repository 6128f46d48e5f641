package handout

import (
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/width"
)

// A workbook's widths are in digits, and its heights in points.
const (
	narrowestColumn, widestText, sentenceWidth, summaryWidth = 3, 32, 36, 105
	lineHeight                                               = 15
)

func widthsOf(lists []List) []int {
	widths := make([]int, len(lists[0].Kinds))
	for i, kind := range lists[0].Kinds {
		widths[i] = narrowestColumn
		for word := range strings.FieldsSeq(lists[0].Header[i]) {
			widths[i] = max(widths[i], lengthOf(word)-1)
		}
		for _, list := range lists {
			for _, row := range list.Rows {
				widths[i] = max(widths[i], cellWidth(row[i].Text, kind))
			}
		}
	}
	return widths
}

func cellWidth(text string, kind Kind) int {
	switch {
	case kind == Sentence:
		return min(lengthOf(text), sentenceWidth)
	case kind == Duration:
		return min(lengthOf(text)+len(".00"), widestText)
	case kind.isDate():
		return len(text) - 1 // its spaces and colons are narrow
	}
	return min(lengthOf(text), widestText)
}

// lengthOf estimates how many digits a text is as wide as.
func lengthOf(text string) int {
	quarters := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			quarters += 8
		case unicode.IsUpper(r):
			quarters += 5
		default:
			quarters += 4
		}
	}
	return (quarters + 3) / 4
}

// linesOf estimates the lines of a wrapped text. Spreadsheets do not all fit rows to their text on opening.
func linesOf(text string, columnWidth int) int {
	lines, used := 1, -1
	for word := range strings.FieldsSeq(text) {
		length := lengthOf(word)
		if used += 1 + length; used > columnWidth && used > length {
			lines, used = lines+1, length
		}
		for ; used > columnWidth; used -= columnWidth {
			lines++
		}
	}
	return lines
}

func heightOf(lines int) excelize.RowOpts {
	return excelize.RowOpts{Height: min(float64(lines*lineHeight+3), excelize.MaxRowHeight)}
}
