package tree

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// Problems collects what is wrong with a scenario, so that all of it is listed at once.
type Problems struct {
	// Origins says, by key, where a value came from if not from its own place in the file.
	Origins         map[string]string
	messages, notes []string
	count           int
}

const mostListed = 50

// Addf records a problem with a key. The same message is listed once.
func (p *Problems) Addf(key, format string, args ...any) {
	if p.count++; len(p.messages) > mostListed {
		return
	}
	message := fmt.Sprintf(format, args...)
	if origin := p.Origins[key]; origin != "" {
		key += " (" + origin + ")"
	}
	if key != "" {
		message = key + ": " + message
	}
	if len(p.messages) == mostListed {
		message = "and more"
	}
	if !slices.Contains(p.messages, message) {
		p.messages = append(p.messages, message)
	}
}

// Notef records a remark on a key that the user should see. The same note is listed once.
func (p *Problems) Notef(key, format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if key != "" {
		note = key + ": " + note
	}
	if len(p.notes) < mostListed && !slices.Contains(p.notes, note) {
		p.notes = append(p.notes, note)
	}
}

// Notes returns the remarks in the order in which they were made.
func (p *Problems) Notes() []string { return p.notes }

// Count returns how often a problem was recorded.
func (p *Problems) Count() int { return p.count }

// Messages returns the problems in the order in which they were found.
func (p *Problems) Messages() []string { return p.messages }

// Suggest returns a remark that names the nearest of some valid words, or else lists them.
func Suggest(word string, valid []string) string {
	nearest, least := "", max(1, (utf8.RuneCountInString(word)+1)/3)+1
	for _, candidate := range valid[:min(len(valid), 2000)] {
		a, b := strings.ToLower(word), strings.ToLower(candidate)
		d := distance(a, b)
		if len(a) > 2 && len(b) > 2 && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a)) {
			d = min(d, 2)
		}
		if d < least {
			nearest, least = candidate, d
		}
	}
	switch {
	case nearest != "":
		return fmt.Sprintf("; did you mean %q?", nearest)
	case len(valid) == 0:
		return ""
	case len(valid) > 40:
		valid = append(valid[:40:40], "...")
	}
	return "; choose from " + strings.Join(valid, ", ")
}

// distance counts insertions, deletions, changes and swaps of neighbors.
func distance(first, second string) int {
	a, b := []rune(first), []rune(second)
	if len(a) > 60 || len(b) > 60 {
		return len(a) + len(b)
	}
	var d [61][61]uint8
	for i := range len(a) + 1 {
		for j := range len(b) + 1 {
			switch {
			case i == 0 || j == 0:
				d[i][j] = uint8(i + j)
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return int(d[len(a)][len(b)])
}

func describe(value Value) string {
	switch v := value.(type) {
	case string:
		return fmt.Sprintf("the text %.60q", v)
	case int64, float64:
		return fmt.Sprintf("the number %v", v)
	case time.Time:
		return "a date"
	case []Value:
		return "a list"
	case Table:
		return "a table"
	}
	return fmt.Sprint(value)
}
