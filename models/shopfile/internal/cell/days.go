package cell

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var dash = regexp.MustCompile(`\s*(?:-|–|\bto\b)\s*`)

// ParseDays reads days of the week in English, such as "mon-fri", "Sat, Sun" or "fri-mon". The
// result is by [time.Weekday].
func ParseDays(text string) (days [7]bool, err error) {
	isSeparator := func(r rune) bool { return strings.ContainsRune(" ,;/+", r) }
	parts := strings.FieldsFunc(dash.ReplaceAllString(strings.ToLower(text), "-"), isSeparator)
	if len(parts) == 0 {
		return days, fmt.Errorf(`%q names no day; write days as in "mon-fri"`, text)
	}
	for _, part := range parts {
		first, last, isRange := strings.Cut(part, "-")
		if !isRange {
			last = first
		}
		from, to := weekday(first), weekday(last)
		if from < 0 || to < 0 {
			return days, fmt.Errorf(`%.60q is not a day of the week, or a range of them; `+
				`write mon, tue, wed, thu, fri, sat, sun, or as in "mon-fri"`, part)
		}
		for days[to] = true; from != to; from = (from + 1) % 7 {
			days[from] = true
		}
	}
	return days, nil
}

func weekday(name string) int {
	for day := range 7 {
		if name = strings.TrimSuffix(name, "."); len(name) >= 2 && strings.HasPrefix(strings.ToLower(time.Weekday(day).String()), name) {
			return day
		}
	}
	return -1
}

var clockTime = regexp.MustCompile(`^(\d{1,2})(?::([0-5]\d)(?::([0-5]\d))?)?\s*(?:([ap])\.?m\.?)?$`)

// ParseTimeOfDay reads a time such as "6:00", "22:00:30" or "10 pm", from midnight to "24:00".
func ParseTimeOfDay(text string) (time.Duration, bool) {
	match := clockTime.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if match == nil {
		return 0, false
	}
	var hour, minute, second int
	for i, number := range []*int{&hour, &minute, &second} {
		*number, _ = strconv.Atoi(match[i+1]) // a part that is left out is zero
	}
	if match[4] != "" {
		if hour < 1 || hour > 12 {
			return 0, false
		}
		hour = hour%12 + 12*strings.Index("ap", match[4])
	}
	t := time.Duration(hour*3600+minute*60+second) * time.Second
	return t, t <= 24*time.Hour
}
