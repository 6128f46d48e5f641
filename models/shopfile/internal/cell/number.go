package cell

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// spelling is a way to write numbers, by its decimal mark. The other mark, a space or an
// apostrophe may group thousands.
type spelling struct {
	mark    string
	pattern *regexp.Regexp
}

var (
	pointSpelling = spelling{".", regexp.MustCompile(`^[+-]?([1-9]\d{0,2}([, ']\d{3})+|\d*)(\.\d*)?([eE][+-]?\d+)?$`)}
	commaSpelling = spelling{",", regexp.MustCompile(`^[+-]?([1-9]\d{0,2}([. ']\d{3})+|\d*)(,\d*)?([eE][+-]?\d+)?$`)}
)

func (s spelling) parse(text string) (float64, bool) {
	if strings.Contains(text, ":") || !s.pattern.MatchString(text) {
		return 0, false
	}
	number, err := strconv.ParseFloat(strings.Map(func(r rune) rune {
		switch {
		case string(r) == s.mark:
			return '.'
		case strings.ContainsRune(".,' ", r):
			return -1
		}
		return r
	}, text), 64)
	return number, err == nil && !math.IsInf(number, 0)
}

// PlainForm turns typographic and full-width signs into those of a keyboard, and drops currency signs.
func PlainForm(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > '~' || r == '$' }) {
		return text
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case r == '’':
			return '\''
		case unicode.Is(unicode.Sc, r):
			return -1
		case r >= '！' && r <= '～':
			return []rune(norm.NFKC.String(string(r)))[0]
		}
		return r
	}, text))
}

// simpleNumber reads what most cells hold, digits with at most a point, and reports whether the
// point could not be grouping thousands. It spares those cells the patterns.
func simpleNumber(text string) (number float64, ok bool) {
	const longest, exactDigits = 18, 15
	if len(text) > longest {
		return 0, false
	}
	var digits int64
	point, scale := -1, 1.0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '.' && point < 0:
			point = i
		case c < '0' || c > '9':
			return 0, false
		case point < 0:
			digits = 10*digits + int64(c-'0')
		default:
			digits, scale = 10*digits+int64(c-'0'), 10*scale
		}
	}
	switch {
	case text == "" || text == "." || scale == 1000:
		return 0, false
	case len(text) <= exactDigits:
		return float64(digits) / scale, true // both are exact, so this is the nearest float64
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil
}

// wholeNumber reads a few digits.
func wholeNumber(digits string) (number int) {
	for i := range len(digits) {
		number = 10*number + int(digits[i]-'0')
	}
	return number
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}

// decimalMark returns the mark that a cell proves to be the decimal one, or "".
func decimalMark(text string) string {
	if !strings.Contains(text, ".") && !strings.Contains(text, ",") {
		return ""
	}
	if _, ok := simpleNumber(text); ok {
		return "."
	}
	// Digits around one mark prove it, unless they could be a group of thousands.
	if i := strings.IndexAny(text, ".,"); i > 0 && len(text) < 100 && isDigits(text[:i]) && isDigits(text[i+1:]) {
		if len(text[i+1:]) == 3 && i <= 3 && text[0] != '0' {
			return ""
		}
		return text[i : i+1]
	}
	text = strings.TrimRightFunc(PlainForm(text), func(r rune) bool { return unicode.IsLetter(r) || r == ' ' })
	_, point := pointSpelling.parse(text)
	switch _, comma := commaSpelling.parse(text); {
	case point && !comma:
		return "."
	case comma && !point:
		return ","
	}
	return ""
}

// parseNumber reads a number. mark is the decimal mark, or "" if it is not known; given says
// that the user has set it, so that the other spelling is an error.
func parseNumber(text, mark string, given bool) (float64, error) {
	if number, ok := simpleNumber(text); ok && (!given || mark != ",") {
		return number, nil
	}
	// Most other cells have a comma for the point, or three decimals.
	if whole, fraction, found := strings.Cut(text, mark); found && mark != "" && whole != "" && isDigits(whole) && isDigits(fraction) {
		if number, err := strconv.ParseFloat(whole+"."+fraction, 64); err == nil {
			return number, nil
		}
	}
	plain := PlainForm(text)
	asPoint, point := pointSpelling.parse(plain)
	asComma, comma := commaSpelling.parse(plain)
	switch {
	case point && (mark == "." || !comma && !given || comma && asPoint == asComma):
		return asPoint, nil
	case comma && (mark == "," || !point && !given):
		return asComma, nil
	case point && comma:
		err := fmt.Errorf(`%q could be %v or %v; set shop.decimal to "." or ","`, text, asPoint, asComma)
		return 0, WithRemedy(err, `shop.decimal = "."   # or ","`)
	case point || comma:
		return 0, fmt.Errorf("%q is not a number where shop.decimal is %q", text, mark)
	}
	return 0, notANumber(text)
}

// notANumber is worded only if it is shown, since each duration such as 1:30 is first tried as a number.
type notANumber string

func (text notANumber) Error() string { return fmt.Sprintf("%.40q is not a number", string(text)) }

var (
	clockDuration = regexp.MustCompile(`^(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$`)
	durationPart  = regexp.MustCompile(`^(\d[\d.,]*) ?(\pL+\.?) ?`)
)

// durationSeconds reads 1:30 as hours and minutes, and also 1:30:15, 90 min and 1h 30m.
func durationSeconds(text string, number func(string) (float64, error)) (seconds float64, ok bool, err error) {
	if hours, minutes, _ := strings.Cut(text, ":"); len(hours) > 0 && len(hours) < 10 && len(minutes) == 2 && minutes < "60" && isDigits(hours) && isDigits(minutes) {
		return float64(3600*wholeNumber(hours) + 60*wholeNumber(minutes)), true, nil // the usual case is spared the pattern
	}
	if match := clockDuration.FindStringSubmatch(text); match != nil {
		for i, scale := range []float64{3600, 60, 1} {
			part, _ := strconv.ParseFloat(match[i+1], 64)
			seconds += scale * part
		}
		return seconds, true, nil
	}
	for rest := text; rest != ""; ok = true {
		match := durationPart.FindStringSubmatch(rest)
		if match == nil {
			return 0, false, nil
		}
		unit := ParseUnit(match[2])
		if match[2] == "m" {
			unit = time.Minute
		}
		amount, err := number(match[1])
		if unit == 0 || err != nil {
			return 0, unit > 0, err
		}
		seconds, rest = seconds+amount*unit.Seconds(), rest[len(match[0]):]
	}
	return seconds, ok, nil
}

// ParseDuration reads a duration such as 1:30 (hours and minutes) or 90 min, in seconds.
func ParseDuration(text string) (seconds float64, ok bool) {
	seconds, ok, err := durationSeconds(text, func(s string) (float64, error) { return parseNumber(s, ".", true) })
	return seconds, ok && err == nil
}
