package cell

import (
	"slices"
	"strings"

	"github.com/xuri/nfp"
)

// KindOfBuiltInFormat goes by the numbers of ECMA-376, part 1, 18.8.30.
func KindOfBuiltInFormat(number int) Kind {
	within := func(least, most int) bool { return number >= least && number <= most }
	switch {
	case number == 22:
		return DateAndClock
	case number == 46:
		return Elapsed
	case within(18, 21) || within(32, 33) || within(45, 47):
		return Clock
	case within(14, 17) || within(27, 36) || within(50, 58):
		return Date
	}
	return Number
}

// KindOfFormat says what a number format shows, by the grammar of ECMA-376, part 1, 18.8.31.
// Colours, conditions, padding and quoted text have letters that mean nothing.
func KindOfFormat(format string) Kind {
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(format)
	if len(sections) == 0 {
		return Number
	}
	var codes []string
	literal, elapsed, digits := "", false, false
	for _, token := range sections[0].Items {
		value := strings.ToLower(token.TValue)
		switch token.TType {
		case nfp.TokenTypeElapsedDateTimes:
			elapsed = true
		case nfp.TokenTypeDateTimes:
			codes = append(codes, value)
		case nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeHashPlaceHolder, nfp.TokenTypeDigitalPlaceHolder, nfp.TokenTypeGeneral:
			digits = digits || codes == nil && !elapsed // after the seconds they are their fraction
		case nfp.TokenTypeLiteral:
			literal += value
		}
	}
	has := func(starts ...string) bool {
		return slices.ContainsFunc(codes, func(code string) bool {
			return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(code, start) })
		})
	}
	switch date, clock := has("y", "d", "e", "mmm"), has("h", "s"); {
	case digits || codes == nil && !elapsed:
		return numberWithUnit(literal)
	case elapsed:
		return Elapsed
	case date && clock:
		return DateAndClock
	case clock:
		return Clock
	}
	return Date
}

func numberWithUnit(literal string) Kind {
	for kind, unit := range shownUnits {
		if ParseUnit(strings.TrimSpace(literal)) == unit {
			return kind
		}
	}
	return Number
}
