package shopfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
)

// values reads a table's cells as numbers, durations and instants.
type values struct {
	options *Options
	// timeUnit is the shop's. mark and order are the decimal mark and the order of day and month,
	// where the options or the table's other cells settle them.
	timeUnit    time.Duration
	mark, order string
	// dates remembers texts, since a few dates recur on many rows.
	dates map[string]*writtenDate
}

var (
	numericRoles = []role{timeRole, pieceTimeRole, fixedTimeRole, dueRole, releaseRole, weightRole, holdingRole, quantityRole}
	errNoUnit    = errors.New(`needs the unit of the shop's times; set shop.time_unit, such as "hour"`)
)

// survey looks through the table for what settles its spellings. Cells that disagree settle nothing.
func (t *table) survey(options *Options, unit time.Duration) {
	t.values = values{options: options, timeUnit: unit, dates: map[string]*writtenDate{}}
	marks, orders := map[string]bool{}, map[string]bool{}
	for _, r := range t.rows {
		for _, role := range numericRoles {
			text := t.text(r, role)
			if date := t.date(text, role); date != nil {
				orders[date.proves()] = true
			} else if mark := decimalMark(text); mark != "" && !marks[mark] {
				// A workbook's own numbers say nothing about how its text is spelled.
				kind, _ := t.kind(r, role)
				marks[mark] = kind == textCell
			}
		}
	}
	only := func(seen map[string]bool, a, b string) string {
		return map[[2]bool]string{{true, false}: a, {false, true}: b}[[2]bool{seen[a], seen[b]}]
	}
	t.mark, t.order = cmp.Or(options.Decimal, only(marks, ".", ",")), cmp.Or(options.DateOrder, only(orders, "dmy", "mdy"))
	t.european = t.european || marks[","]
}

func (t *table) date(text string, role role) *writtenDate {
	if role != dueRole && role != releaseRole || len(text) < 6 {
		return nil
	}
	date, known := t.dates[text]
	if _, isNumber := simpleNumber(text); !known && (!isNumber || len(text) == 8) {
		// Eight digits are a date only if they make a likely one.
		if written, ok := scanDate(text); ok {
			if _, err := written.resolve(""); !isNumber || err == nil && written.year/100 == 20 {
				date = &written
			}
		}
		t.dates[text] = date
	}
	return date
}

func (t *table) kind(r row, role role) (cellKind, error) {
	if t.kinds == nil || !t.has(role) {
		return textCell, nil
	}
	return t.kinds.of(r.number, t.column[role], t.text(r, role))
}

// cell returns a cell's text, or "" for any of the usual ways to leave it blank.
func (t *table) cell(r row, role role) (string, cellKind, error) {
	text := t.text(r, role)
	kind, err := t.kind(r, role)
	if len(text) <= 4 && slices.Contains([]string{"-", "--", "–", "—", "na", "n/a", "null", "none"}, strings.ToLower(text)) {
		text = ""
	}
	return text, kind, err
}

func (t *table) parse(text string, kind cellKind) (float64, error) {
	if kind != textCell {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return 0, fmt.Errorf("%.40q is not a number", text)
		}
		return number, nil
	}
	mark := t.mark
	if mark == "" && !t.european && !strings.Contains(text, ",") {
		mark = "."
	}
	return parseNumber(text, mark, t.options.Decimal != "")
}

// blank stands for a cell that gives no value.
var blank = math.NaN()

// read returns a cell's value: an amount, or a time in the shop's unit. It is NaN if the cell is blank.
func (t *table) read(r row, role role) (float64, error) {
	text, kind, err := t.cell(r, role)
	value, least, most := blank, 0.0, models.MaxTime.Float()
	switch {
	case text == "" || err != nil:
	case role == dueRole || role == releaseRole:
		value, err = t.instant(text, kind, role)
		least = -most
	case kind == dateCell:
		err = fmt.Errorf("the cell is formatted as a date, and holds %s days; format it as a number or as [h]:mm", text)
	case role == timeRole || role == pieceTimeRole || role == fixedTimeRole:
		value, err = t.duration(text, kind, t.unit[role])
	default:
		value, err = t.parse(text, kind)
		most = models.MaxCost
	}
	if err == nil && (value < least || value > most) {
		err = fmt.Errorf("%.40q is out of range: it must be from %v to %v", text, least, most)
	}
	if err != nil {
		return 0, t.errorAt(r, role, err)
	}
	return value, nil
}

// duration reads a length of time. Plain numbers are in the unit that the header names, if any.
func (t *table) duration(text string, kind cellKind, headerUnit time.Duration) (float64, error) {
	number, err := t.parse(text, kind)
	seconds := number * headerUnit.Seconds()
	switch {
	case kind == durationCell:
		seconds = math.Round(number*86400e3) / 1e3
	case err != nil:
		var ok bool
		var spelled error
		if seconds, ok, spelled = durationSeconds(plainForm(text), func(s string) (float64, error) { return t.parse(s, textCell) }); !ok {
			return 0, err
		} else if spelled != nil {
			return 0, spelled
		}
	case headerUnit == 0 || headerUnit == t.timeUnit:
		return number, nil
	}
	if t.timeUnit == 0 {
		return 0, fmt.Errorf("the duration %.40q %w", text, errNoUnit)
	}
	return seconds / t.timeUnit.Seconds(), nil
}

// instant reads a date, or a time from the start.
func (t *table) instant(text string, kind cellKind, role role) (float64, error) {
	written := t.date(text, role)
	var date time.Time
	var err error
	if number, numberErr := t.parse(text, kind); numberErr == nil && written == nil && kind != durationCell {
		serial, err := t.isSerial(number, kind)
		if err != nil {
			return 0, fmt.Errorf("%q %w", text, err)
		} else if serial {
			date, written = t.serialDate(number), &writtenDate{hasClock: number != math.Trunc(number)}
		}
	} else if written != nil {
		if date, err = written.resolve(t.order); err != nil {
			return 0, fmt.Errorf("%q %w", text, err)
		}
	}
	switch {
	case written == nil:
		value, err := t.duration(text, kind, t.unit[role])
		if err != nil && strings.HasSuffix(err.Error(), "not a number") {
			err = fmt.Errorf("%.40q is neither a number nor a date", text)
		}
		return value, err
	case !t.options.HasStart:
		return 0, fmt.Errorf("%s is a date; set shop.start to when the schedule begins, and shop.time_unit, such as \"hour\"", date.Format(time.DateOnly))
	case t.timeUnit == 0:
		return 0, fmt.Errorf("the date %s %w", date.Format(time.DateOnly), errNoUnit)
	case role == dueRole && !written.hasClock:
		date = date.Add(t.options.DueTime)
	}
	return (&models.Calendar{Start: t.options.Start, Unit: t.timeUnit}).At(date).Float(), nil
}

// isSerial reports whether a number is a date that has lost its format. One that would fall
// within a few years of the start could be either.
func (t *table) isSerial(number float64, kind cellKind) (bool, error) {
	switch o := t.options; {
	case kind == dateCell || o.SerialDates == "true":
		return true, nil
	case o.SerialDates == "" && o.HasStart && t.serialDate(number).Sub(o.Start).Abs() < 3*365*24*time.Hour:
		return false, errors.New("could be a time from the start, or a spreadsheet's number for a date; set shop.serial_dates to true or false")
	}
	return false, nil
}

func (t *table) serialDate(days float64) time.Time {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if t.kinds != nil && t.kinds.is1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Unix(epoch.Unix()+int64(math.Round(max(-1e9, min(1e9, days))*86400)), 0).UTC()
}
