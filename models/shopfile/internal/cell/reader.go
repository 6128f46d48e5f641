package cell

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
)

// Conventions are what the user has said about dates and numbers. Errors name them by their keys
// in a scenario's [shop] table.
type Conventions struct {
	Start                           time.Time
	HasStart                        bool
	Unit, DueTime                   time.Duration
	Decimal, DateOrder, SerialDates string
}

// Reader reads the cells of one table. Show it all of them first, since one may settle how another is spelled.
type Reader struct {
	Conventions
	// European says that a point may group thousands. Is1904 says where a workbook's days count from.
	European, Is1904 bool

	marks, orders evidence
	// unclear is the first text such as 1.250, whose point might group thousands.
	unclear string
	// dates remembers texts, since a few dates recur on many rows.
	dates map[string]*writtenDate
}

// evidence is what a table's cells prove. Cells that disagree settle nothing.
type evidence struct {
	proven      string
	conflicting bool
}

func (e *evidence) add(proof string) {
	if proof != "" {
		e.proven, e.conflicting = proof, e.conflicting || e.proven != "" && e.proven != proof
	}
}

func (e *evidence) settled() string {
	if e.conflicting {
		return ""
	}
	return e.proven
}

// ErrNoUnit ends a sentence about a value that cannot be converted.
var ErrNoUnit = WithRemedy(errors.New(`needs the unit of the shop's times; set shop.time_unit, such as "hour"`), unitLine)

const unitLine = `shop.time_unit = "hour"   # or second, minute, day, week`

// NeedsStart adds to an error the lines that give the shop a calendar, from a likely day on.
func (c *Conventions) NeedsStart(err error, day time.Time) error {
	const advice = "# change it to when the schedule begins; shopsim init works one out"
	lines := []string{"shop.start = " + day.Format(time.DateOnly) + "T00:00:00   " + advice}
	if c.Unit == 0 {
		lines = append(lines, unitLine)
	}
	return WithRemedy(err, lines...)
}

// Observe looks at a cell for what settles the decimal mark or the order of day and month.
func (r *Reader) Observe(c Cell, mayBeDate bool) {
	if c.Kind != Text {
		return // a workbook's own numbers say nothing about how its text is spelled
	}
	if mayBeDate {
		if date := r.written(c.Text); date != nil {
			r.orders.add(date.proves())
			return
		}
	}
	mark := decimalMark(c.Text)
	r.marks.add(mark)
	r.European = r.European || mark == ","
	if mark == "" && r.unclear == "" && strings.Contains(c.Text, ".") && pointGroup.MatchString(c.Text) {
		r.unclear = c.Text
	}
}

var pointGroup = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)

// Unclear returns a text whose point is taken for the decimal mark though nothing says so, or "".
func (r *Reader) Unclear() string {
	if r.Decimal != "" || r.marks.proven != "" || r.European {
		return ""
	}
	return r.unclear
}

func (r *Reader) written(text string) *writtenDate {
	if len(text) < 6 {
		return nil
	}
	_, isNumber := simpleNumber(text)
	if isNumber && (len(text) != 8 || !isDigits(text)) {
		return nil
	}
	date, known := r.dates[text]
	if !known {
		// Eight digits are a date only if they make a likely one.
		if written, ok := scanDate(text); ok {
			if _, err := written.resolve(""); !isNumber || err == nil && written.year/100 == 20 {
				date = &written
			}
		}
		if r.dates == nil {
			r.dates = map[string]*writtenDate{}
		}
		r.dates[text] = date
	}
	return date
}

func workbookNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return number, nil
}

func (r *Reader) parse(c Cell) (float64, error) {
	if c.Kind != Text {
		return workbookNumber(c.Text)
	}
	mark := cmp.Or(r.Decimal, r.marks.settled())
	if mark == "" && !r.European && !strings.Contains(c.Text, ",") {
		mark = "."
	}
	return parseNumber(c.Text, mark, r.Decimal != "")
}

// firstRealDay is the first of a workbook's days that is taken for a date: 18 May 1927. Smaller
// numbers are what a formula leaves when it finds nothing, or lengths of time.
const firstRealDay = 10_000

func errDateForAmount(c Cell) error {
	return fmt.Errorf("the cell is formatted as a date, and holds %s days; format it as a number or as [h]:mm", c.Text)
}

// Number reads an amount, which may be a percentage.
func (r *Reader) Number(c Cell) (float64, error) {
	if c.Kind == Date || c.Kind == DateAndClock {
		return 0, errDateForAmount(c)
	} else if text, isPercentage := strings.CutSuffix(c.Text, "%"); isPercentage && text != "" {
		number, err := r.parse(Cell{Text: strings.TrimSpace(text)})
		return number / 100, err
	}
	return r.parse(c)
}

// Duration reads a length of time, in the shop's unit. Plain numbers are in the unit that the
// header names, if any.
func (r *Reader) Duration(c Cell, headerUnit time.Duration) (float64, error) {
	number, err := r.parse(c)
	if c.Kind >= Seconds && c.Kind <= Days && r.Unit != 0 {
		headerUnit = shownUnits[c.Kind]
	}
	seconds := number * headerUnit.Seconds()
	switch {
	case c.Kind == Date || c.Kind == DateAndClock:
		return 0, errDateForAmount(c)
	case c.Kind == Clock && number >= firstRealDay:
		return 0, fmt.Errorf("the cell shows a time of day, and holds the date %s", r.serialDate(number).Format(time.DateOnly))
	case (c.Kind == Clock || c.Kind == Elapsed) && err == nil:
		seconds = math.Round(number*86400e3) / 1e3
	case err != nil:
		var ok bool
		var spelled error
		if seconds, ok, spelled = durationSeconds(PlainForm(c.Text), func(s string) (float64, error) { return r.parse(Cell{Text: s}) }); !ok {
			return 0, err
		} else if spelled != nil {
			return 0, spelled
		}
	case headerUnit == 0 || headerUnit == r.Unit:
		return number, nil
	}
	if r.Unit == 0 {
		return 0, fmt.Errorf("the duration %.40q %w", c.Text, ErrNoUnit)
	}
	return seconds / r.Unit.Seconds(), nil
}

// HidesDays reports whether a cell shows a time of day, and holds whole days besides.
func (c Cell) HidesDays() bool {
	if c.Kind != Clock {
		return false
	}
	days, err := workbookNumber(c.Text)
	return err == nil && days >= 1 && days < firstRealDay
}

// Moment is a date, and whether its cell gave a time of day.
type Moment struct {
	time.Time
	HasClock bool
}

// Date reads a date. isDate is false for a cell that holds something else.
func (r *Reader) Date(c Cell) (m Moment, isDate bool, err error) {
	if written := r.written(c.Text); written != nil && c.Kind <= Number {
		if m.Time, err = written.resolve(cmp.Or(r.DateOrder, r.orders.settled())); err != nil {
			err = fmt.Errorf("%q %w", c.Text, err)
		}
		m.HasClock = written.hasClock
		return m, true, err
	}
	number, numberErr := r.parse(c)
	m = Moment{r.serialDate(number), number != math.Trunc(number) || c.Kind > Date}
	switch {
	case numberErr != nil:
	case c.Kind == Clock || c.Kind == Elapsed:
		isDate = number >= firstRealDay
	case c.Kind == Date || c.Kind == DateAndClock || r.SerialDates == "true":
		if isDate = true; number < firstRealDay {
			err = fmt.Errorf("the cell holds %s, which as a date is %s; give a date, or leave it blank", c.Text, m.Format(time.DateOnly))
		}
	// A number that would fall within a few years of the start could be a date that has lost its format.
	case r.SerialDates == "" && r.HasStart && m.Sub(r.Start).Abs() < 3*365*day:
		err = WithRemedy(fmt.Errorf("%q could be a time from the start, or a spreadsheet's number for a date; "+
			"set shop.serial_dates to true or false", c.Text),
			"shop.serial_dates = true   # or false")
	}
	return m, isDate, err
}

// Instant reads a date, or a time from the start, in the shop's unit. A date without a time of day
// is taken at defaultClock.
func (r *Reader) Instant(c Cell, headerUnit, defaultClock time.Duration) (float64, error) {
	date, isDate, err := r.Date(c)
	switch {
	case err != nil:
		return 0, err
	case !isDate:
		value, err := r.Duration(c, headerUnit)
		if err != nil && strings.HasSuffix(err.Error(), "not a number") {
			err = fmt.Errorf("%.40q is neither a number nor a date", c.Text)
		}
		return value, err
	case !r.HasStart:
		err = fmt.Errorf(`%s is a date; set shop.start to when the schedule begins, and shop.time_unit, such as "hour"`,
			date.Format(time.DateOnly))
		return 0, r.NeedsStart(err, date.Time)
	case r.Unit == 0:
		return 0, fmt.Errorf("the date %s %w", date.Format(time.DateOnly), ErrNoUnit)
	case !date.HasClock:
		date.Time = date.Add(defaultClock)
	}
	return (&models.Calendar{Start: r.Start, Unit: r.Unit}).At(date.Time).Float(), nil
}

func (r *Reader) serialDate(days float64) time.Time {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if r.Is1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Unix(epoch.Unix()+int64(math.Round(max(-1e9, min(1e9, days))*86400)), 0).UTC()
}
