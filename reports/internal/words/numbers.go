package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/shopsim/shopsim/reports/internal/stats"
)

var english = message.NewPrinter(language.English)

// Count writes a whole number with its thousands grouped.
func Count(n int) string { return english.Sprint(n) }

// Counted adds a noun to a number: "1 order", "2.5 orders".
func Counted(number, noun string) string { return number + " " + noun + pluralEnding(number) }

func pluralEnding(number string) string {
	if number == "1" {
		return ""
	}
	return "s"
}

// Decimal writes a number with at most so many decimals.
func Decimal(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if decimals > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// decimalsFor returns the decimals that give a number so many significant digits.
func decimalsFor(x float64, digits int) int {
	return max(0, digits-1-int(math.Floor(math.Log10(math.Abs(x)))))
}

// supportedDecimals gives an uncertainty two digits, but its number no more than five.
func supportedDecimals(x, uncertainty float64) int {
	return min(decimalsFor(uncertainty, 2), decimalsFor(max(math.Abs(x), uncertainty), 5))
}

// Round writes a number with the digits that its uncertainty supports, or with four if it has none.
func Round(x, uncertainty float64) string {
	switch {
	case math.IsNaN(x):
		return ""
	case uncertainty > 0:
		return strconv.FormatFloat(x, 'f', supportedDecimals(x, uncertainty), 64)
	case x == math.Trunc(x):
		return Decimal(x, 0)
	}
	return Decimal(x, decimalsFor(x, 4))
}

// PlusMinus writes a mean with half its interval, or with both ends if a range has cut it.
func PlusMinus(e stats.Estimate) string {
	half := max(e.High-e.Mean, e.Mean-e.Low)
	if !(half > 0) {
		return Round(e.Mean, 0)
	}
	write := func(x float64) string { return strconv.FormatFloat(x, 'f', supportedDecimals(e.Mean, half), 64) }
	if e.Low != e.Mean-e.Half || e.High != e.Mean+e.Half {
		return write(e.Mean) + " (" + write(e.Low) + " to " + write(e.High) + ")"
	}
	return write(e.Mean) + " ± " + write(half)
}

// Rounding is the direction in which a value is rounded.
type Rounding float64

// Each direction is the share of the last digit that is added before the rest is cut off.
const Down, Nearest, Up Rounding = 0, 0.5, 1

// Short writes a time of a plan with two decimals, or with two digits if that is more.
func Short(x float64, direction Rounding) string {
	const slack = 1e-6 // so that what is exact stays as it is
	if x == 0 {
		return "0"
	}
	decimals := min(6, max(2, decimalsFor(x, 2)))
	scale, added := math.Pow10(decimals), min(max(float64(direction), slack), 1-slack)
	return Decimal(math.Floor(x*scale+added)/scale, decimals)
}

// Percent writes a share in percent, without the sign. Within 1% of none or all it has a decimal, and never rounds to either.
func Percent(share float64) string {
	if share > 0 && share < 0.01 || share > 0.99 && share < 1 {
		return fmt.Sprintf("%.1f", min(99.9, max(0.1, 100*share)))
	}
	return fmt.Sprintf("%.0f", 100*share)
}

// WholePercent writes a share for a plan, with the sign. What would round to none or all is "<1%" or ">99%".
func WholePercent(share float64) string {
	percent := math.Round(100 * share)
	switch {
	case percent == 0 && share > 0:
		return "<1%"
	case percent == 100 && share < 1:
		return ">99%"
	}
	return strconv.Itoa(int(percent)) + "%"
}
