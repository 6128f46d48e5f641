package cell

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

var (
	timeOfDay = regexp.MustCompile(`(?i)(?:T|,? |, ?)(?:at )?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]\.?m\.?)? ?` +
		`(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$`)
	datePart = regexp.MustCompile(`\d+|\pL+`)
	// Months go by their first letters, in English, German, French, Spanish, Italian and Dutch.
	monthNames = [12]string{
		"jan ene gen", "feb fev", "mar mrz mrt maa", "apr avr abr", "may mai mag mei", "jun juin giu",
		"jul juil lug", "aug aou ago", "sep set", "oct okt ott", "nov", "dec dez dic",
	}
	fillers = strings.Fields("st nd rd th of de mon tue tues wed thu thur thurs fri sat sun " +
		"monday tuesday wednesday thursday friday saturday sunday 年 月 日")

	errNotADate = errors.New("is not a date")
)

// writtenDate is a date as a cell gives it.
type writtenDate struct {
	year, first, second int
	// order is "dmy" or "mdy" if the spelling says which of the two numbers is the day.
	order    string
	dotted   bool // as in 05.02.2024, where the day comes first by custom
	clock    time.Duration
	hasClock bool
}

func monthOf(word string) int {
	word = Fold(word)
	return 1 + slices.IndexFunc(monthNames[:], func(names string) bool {
		return slices.ContainsFunc(strings.Fields(names), func(name string) bool { return strings.HasPrefix(word, name) })
	})
}

func scanDate(text string) (writtenDate, bool) {
	if d, ok := scanPaddedDate(text); ok {
		return d, true
	}
	return scanAnyDate(text)
}

// scanPaddedDate spares the patterns what exports write: 2027-03-01 or 01.03.2027, perhaps with 06:00 or 06:00:00.
func scanPaddedDate(text string) (d writtenDate, ok bool) {
	var shape [len("2027-03-01 06:00:00")]byte
	if len(text) < len("2027-03-01") || len(text) > len(shape) {
		return d, false
	}
	for i := range len(text) {
		if shape[i] = text[i]; isDigits(text[i : i+1]) {
			shape[i] = '0'
		}
	}
	switch string(shape[:10]) {
	case "0000-00-00":
		d = writtenDate{year: wholeNumber(text[:4]), first: wholeNumber(text[8:10]), second: wholeNumber(text[5:7]), order: "dmy"}
	case "00.00.0000", "00/00/0000":
		d = writtenDate{year: wholeNumber(text[6:10]), first: wholeNumber(text[:2]), second: wholeNumber(text[3:5]), dotted: text[2] == '.'}
	}
	switch string(shape[10:len(text)]) {
	case "":
		return d, d.year >= 1900
	case " 00:00", "T00:00", " 00:00:00", "T00:00:00":
		d.clock, d.hasClock = scanClock([]string{text[11:13], text[14:16], cmp.Or(text[min(17, len(text)):], "0"), ""})
	}
	return d, d.year >= 1900 && d.hasClock
}

func scanAnyDate(text string) (d writtenDate, ok bool) {
	if text = PlainForm(text); len(text) > 60 {
		return d, false
	}
	if match := timeOfDay.FindStringSubmatch(text); match != nil {
		if d.clock, d.hasClock = scanClock(match[1:]); !d.hasClock {
			return d, false
		}
		text = text[:len(text)-len(match[0])]
	}
	var numbers []string
	month := 0
	for _, part := range datePart.FindAllString(text, -1) {
		switch {
		case unicode.IsDigit(rune(part[0])):
			numbers = append(numbers, part)
		case slices.Contains(fillers, strings.ToLower(part)):
		case month == 0 && monthOf(part) > 0:
			month = monthOf(part)
		default:
			return d, false
		}
	}
	if len(text) == 8 && len(numbers) == 1 && numbers[0] == text {
		numbers = []string{text[:4], text[4:6], text[6:]}
	}
	if month > 0 && len(numbers) == 2 {
		numbers, d.order = slices.Insert(numbers, 1, strconv.Itoa(month)), "dmy"
	} else if month > 0 || len(numbers) != 3 || strings.Contains(text, ":") {
		return d, false
	}
	if len(numbers[0]) == 4 {
		slices.Reverse(numbers)
		d.order = "dmy"
	}
	d.first, _ = strconv.Atoi(numbers[0])
	d.second, _ = strconv.Atoi(numbers[1])
	if d.year, _ = strconv.Atoi(numbers[2]); len(numbers[2]) == 2 {
		d.year += 2000
	}
	d.dotted = strings.Contains(text, ".")
	return d, d.year >= 1900 && d.year <= 9999 && len(numbers[0]) <= 2 && len(numbers[1]) <= 2
}

func scanClock(parts []string) (time.Duration, bool) {
	hour, _ := strconv.Atoi(parts[0])
	minute, _ := strconv.Atoi(parts[1])
	second, _ := strconv.Atoi(parts[2])
	if half := strings.ToLower(parts[3]); half != "" {
		if hour > 12 {
			return 0, false
		}
		if hour %= 12; half[0] == 'p' {
			hour += 12
		}
	}
	clock := time.Duration(hour*3600+minute*60+second) * time.Second
	return clock, minute < 60 && second < 60 && clock <= 24*time.Hour
}

// proves returns the order that a date shows its file to use, or "".
func (d writtenDate) proves() string {
	switch {
	case d.order != "" || (d.first > 12) == (d.second > 12):
		return ""
	case d.first > 12:
		return "dmy"
	}
	return "mdy"
}

// resolve returns the date under a file's order of day and month, which is "" if not known.
func (d writtenDate) resolve(order string) (time.Time, error) {
	switch {
	case d.order != "":
		order = d.order
	case order != "":
	case d.dotted && d.proves() != "mdy" || d.first == d.second:
		order = "dmy"
	case d.proves() != "":
		order = d.proves()
	default:
		err := errors.New(`could have the day or the month first; set shop.date_order to "dmy" or "mdy"`)
		return time.Time{}, WithRemedy(err, `shop.date_order = "dmy"   # or "mdy"`)
	}
	day, month := d.first, d.second
	if order == "mdy" {
		day, month = month, day
	}
	date := time.Date(d.year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if date.Day() != day || int(date.Month()) != month {
		return date, fmt.Errorf("is not in the calendar: it would be day %d of month %d (see shop.date_order)", day, month)
	}
	return date.Add(d.clock), nil
}

// ParseDate reads a date with an optional time of day. order is "dmy", "mdy" or "".
func ParseDate(text, order string) (time.Time, error) {
	written, ok := scanDate(strings.TrimSpace(text))
	date, err := time.Time{}, errNotADate
	if ok {
		date, err = written.resolve(order)
	}
	if err != nil {
		return date, fmt.Errorf("%.60q %w", text, err)
	}
	return date, nil
}
