// Package cell reads what people type into one cell of a table: numbers, durations, dates and days.
package cell

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Kind is what a workbook says a cell is. All cells of a text file are Text.
type Kind uint8

// The kinds. Those from Date to Elapsed hold a number of days.
const (
	Text Kind = iota
	Number
	// Seconds to Days are numbers whose format shows that unit after them.
	Seconds
	Minutes
	Hours
	Days
	Date
	DateAndClock
	Clock   // shown as a time of day
	Elapsed // shown as [h]:mm or the like
	// Error is a formula's failure, such as #N/A. Uncomputed is a formula that was saved without a result.
	Error
	Uncomputed
)

var shownUnits = map[Kind]time.Duration{Seconds: time.Second, Minutes: time.Minute, Hours: time.Hour, Days: day}

const day = 24 * time.Hour

// Cell is a cell's text, without padding, and its column in the file, from 0.
type Cell struct {
	Text   string
	Column uint16
	Kind   Kind
}

var blanks = []string{"-", "--", "–", "—", "na", "n/a", "null", "none"}

// IsBlank reports whether the cell is empty, or holds one of the usual ways to say so.
func (c Cell) IsBlank() bool {
	return c.Text == "" || len(c.Text) <= 4 && (c.Text[0] < '0' || c.Text[0] > '9') && slices.Contains(blanks, strings.ToLower(c.Text))
}

var errorValues = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#NV", "#BEZUG!", "#WERT!"}

// IsError reports whether a formula failed in the cell, also where it was exported as text.
func (c Cell) IsError() bool {
	return c.Kind == Error || strings.HasPrefix(c.Text, "#") && (slices.Contains(errorValues, c.Text) || strings.HasPrefix(c.Text, "###"))
}

// IsAmount reports whether the cell is a number or a duration, in any spelling.
func (c Cell) IsAmount() bool {
	if c.Kind != Text {
		return c.Kind != Date && c.Kind != DateAndClock && c.Kind < Error
	} else if _, ok := simpleNumber(c.Text); ok {
		return true
	}
	plain := PlainForm(c.Text)
	if plain == "" || !strings.ContainsAny(plain[:1], "0123456789+-.,") {
		return false
	}
	_, point := pointSpelling.parse(plain)
	_, comma := commaSpelling.parse(plain)
	_, duration, _ := durationSeconds(plain, func(string) (float64, error) { return 0, nil })
	return point || comma || duration
}

// TimeOfDay reads a time such as 6:00 or 10 pm, or a workbook's own.
func (c Cell) TimeOfDay() (time.Duration, bool) {
	if c.Kind < Date {
		return ParseTimeOfDay(c.Text)
	}
	days, err := workbookNumber(c.Text)
	return time.Duration(days*86400+0.5) * time.Second, err == nil && days >= 0 && days <= 1
}

// Yes reads a tick or its absence.
func (c Cell) Yes() (yes, known bool) {
	word := strings.ToLower(c.Text)
	yes = slices.Contains([]string{"1", "x", "y", "yes", "true", "ja", "wahr", "✓", "✔"}, word)
	return yes, yes || c.IsBlank() || slices.Contains([]string{"0", "n", "no", "false", "nein", "falsch"}, word)
}

// Tidy removes what cannot be seen, so that names that look the same are the same.
func Tidy(text string) string {
	if isTidy(text) {
		return text
	} else if text = strings.TrimSpace(text); isTidy(text) {
		return text
	}
	text = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) || unicode.IsControl(r) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}, text)
	return norm.NFC.String(strings.Join(strings.Fields(text), " "))
}

// isTidy reports whether a text is printable ASCII, with single spaces between its words.
func isTidy(text string) bool {
	for i := range len(text) {
		if c := text[i]; c-'!' > '~'-'!' && (c != ' ' || i == 0 || i+1 == len(text) || text[i-1] == ' ') {
			return false
		}
	}
	return true
}

// Fold keeps a text's letters and digits, in lower case and without accents.
func Fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(text))
}

// Key returns a name without what exports change on the way: letter case, and a number's zeros in
// front or after the point.
func Key(name string) string {
	whole, fraction, _ := strings.Cut(name, ".")
	if whole == "" || !isDigits(whole) || strings.Trim(fraction, "0") != "" {
		return strings.ToLower(name)
	} else if digits := strings.TrimLeft(whole, "0"); digits != "" {
		return digits
	}
	return "0"
}

var units = map[string]time.Duration{
	"s": time.Second, "sec": time.Second, "second": time.Second, "min": time.Minute, "minute": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hour": time.Hour, "std": time.Hour, "d": day, "day": day, "week": 7 * day,
	"sekunden": time.Second, "minuten": time.Minute, "stunden": time.Hour, "tage": day,
}

// ParseUnit returns the length of a time unit such as "hour", "minutes" or "h", or zero.
func ParseUnit(name string) time.Duration {
	name = strings.ToLower(strings.TrimSuffix(name, "."))
	if len(name) > 2 {
		name = strings.TrimSuffix(name, "s")
	}
	return units[name]
}

// In returns a plain number as a duration in a unit from seconds to days.
func (c Cell) In(unit time.Duration) Cell {
	spellsUnit := func(r rune) bool { return r == ':' || unicode.IsLetter(r) }
	for kind, shown := range shownUnits {
		if shown == unit && c.Kind == Number {
			c.Kind = kind
		} else if shown == unit && c.Kind == Text && !strings.ContainsFunc(c.Text, spellsUnit) {
			c.Text += map[Kind]string{Seconds: " s", Minutes: " min", Hours: " h", Days: " d"}[kind]
		}
	}
	return c
}
