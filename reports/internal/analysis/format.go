package analysis

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Table is a table for a person to read.
type Table struct {
	Title  string
	Header []string
	Labels int // how many columns, from the left, say what a row is about
	Rows   [][]Cell
	Note   string
}

// Cell is a table's cell. If it IsNumber, it sorts by Value.
type Cell struct {
	Text     string
	Value    float64
	IsNumber bool
	IsShare  bool // Value is from 0 to 1
}

func decimals(x, uncertainty float64) int {
	digits := func(x float64, significant int) int {
		return significant - 1 - int(math.Floor(math.Log10(math.Abs(x))))
	}
	switch {
	case uncertainty > 0 && x != 0:
		return max(0, min(digits(uncertainty, 2), digits(max(math.Abs(x), uncertainty), 5)))
	case uncertainty > 0:
		return max(0, digits(uncertainty, 2))
	case x == math.Trunc(x):
		return 0
	}
	return max(0, digits(x, 4))
}

// Round writes a number with the digits that its uncertainty supports, or with four if it has none.
func Round(x, uncertainty float64) string {
	if math.IsNaN(x) {
		return ""
	}
	text := strconv.FormatFloat(x, 'f', decimals(x, uncertainty), 64)
	if !(uncertainty > 0) && strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// PlusMinus writes a mean with half its interval, or with both ends if a range has cut it.
func PlusMinus(e stats.Estimate) string {
	half := max(e.High-e.Mean, e.Mean-e.Low)
	if !(half > 0) {
		return Round(e.Mean, 0)
	}
	write := func(x float64) string { return strconv.FormatFloat(x, 'f', decimals(e.Mean, half), 64) }
	if e.Low != e.Mean-e.Half || e.High != e.Mean+e.Half {
		return write(e.Mean) + " (" + write(e.Low) + " to " + write(e.High) + ")"
	}
	return write(e.Mean) + " ± " + write(half)
}

// Capital starts a text with a capital letter.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

func valueCell(text string, value float64) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{}
	}
	return Cell{Text: text, Value: value, IsNumber: true}
}

func numberCell(x, uncertainty float64) Cell { return valueCell(Round(x, uncertainty), x) }

func estimateCell(e stats.Estimate) Cell { return valueCell(PlusMinus(e), e.Mean) }

// levelCell shows a level of a key, and sorts by its value.
func (r *Run) levelCell(k, level int) Cell {
	if level == results.NotSwept {
		return Cell{}
	}
	value, err := strconv.ParseFloat(r.Keys[k].Levels[level], 64)
	return Cell{Text: r.Words.Level(k, level), Value: value, IsNumber: err == nil}
}
