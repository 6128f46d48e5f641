package handout

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

var english = message.NewPrinter(language.English)

// count writes a whole number with its thousands grouped.
func count(n int) string { return english.Sprint(n) }

// counted writes a number with its noun.
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return count(n) + " " + noun + "s"
}

// share never shows a chance as none or as certain unless it is.
func share(x float64) Cell {
	switch percent := math.Round(100 * x); {
	case percent == 0 && x > 0:
		return Cell{"<1%", x}
	case percent == 100 && x < 1:
		return Cell{">99%", x}
	default:
		return Cell{strconv.Itoa(int(percent)) + "%", x}
	}
}

// decimalsOf gives a number two decimals, or two digits if that is more.
func decimalsOf(x float64) int {
	if x == 0 {
		return 0
	}
	return min(6, max(2, 1-int(math.Floor(math.Log10(math.Abs(x))))))
}

func shortNumber(x float64) string { return roundedNumber(x, nearest) }

func roundedNumber(x float64, way rounding) string {
	const slack = 1e-6 // so that what is exact stays as it is
	decimals := decimalsOf(x)
	scale := math.Pow10(decimals)
	text := strconv.FormatFloat(math.Floor(x*scale+min(max(float64(way), slack), 1-slack))/scale, 'f', decimals, 64)
	if decimals > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}
