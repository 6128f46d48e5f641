package booking

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// startColumns are the columns that give a table's starts: a date, a time of day that goes with
// it, and a time from the start. A table may lack any of them.
type startColumns struct {
	*schema.Table
	cells               cell.Reader
	date, clock, number int
}

// readStarts returns each row's start in the shop's time, and whether dates decided it.
func readStarts(t *schema.Table, conventions cell.Conventions, earlier bool) (starts []models.Time, dated bool, err error) {
	c, err := findStartColumns(t, conventions)
	if err != nil {
		return nil, false, err
	}
	// Without a calendar the dates beside the numbers mean nothing.
	if !conventions.HasStart && c.number != none {
		c.date = none
	}
	dates, err := c.read(c.date, c.clock)
	if err != nil {
		return nil, false, err
	}
	starts, err = c.read(c.number, none)
	if err != nil {
		return nil, false, err
	}
	origin, tolerance := c.origin(dates, starts)
	for row, date := range dates {
		switch number := starts[row]; {
		case number == models.Never && date == models.Never:
			return nil, false, t.Errorf(row, schema.RoleCount, "has no start")
		case number == models.Never:
			starts[row] = date
		case date == models.Never || max(date-origin-number, origin+number-date) <= tolerance:
			starts[row] += origin
		default:
			return nil, false, t.Errorf(row, schema.RoleCount, "%q and %q give different starts; "+
				"correct one, or delete the column that you do not keep up",
				t.Columns[c.number].Header, t.Columns[c.date].Header)
		}
	}
	if origin != 0 && !earlier {
		t.Notef("its times count from %s, which is not shop.start, so the dates decide", c.calendar().Format(origin))
	}
	return starts, c.date != none, nil
}

func (c *startColumns) calendar() *models.Calendar {
	return &models.Calendar{Start: c.cells.Start, Unit: c.cells.Unit}
}

func findStartColumns(t *schema.Table, conventions cell.Conventions) (*startColumns, error) {
	c := &startColumns{t, cell.Reader{Conventions: conventions, European: t.European, Is1904: t.Is1904}, none, none, none}
	columns := t.StartColumns()
	for _, column := range append(columns, t.Index(schema.Date), t.Index(schema.End)) {
		for _, row := range t.Rows {
			c.cells.Observe(row.At(column), true)
		}
	}
	isDate := func(at cell.Cell) bool {
		_, isDate, err := c.cells.Date(at)
		return isDate || err != nil
	}
	for _, column := range columns {
		kind := &c.number
		if t.Most(column, isDate) {
			kind = &c.date
		} else if t.Most(column, isClock) {
			kind = &c.clock
		}
		if *kind != none {
			return nil, fmt.Errorf("%s, row %d: both %q and %q could be the start; rename the one that is not",
				t.Where(), t.HeaderRow, t.Columns[*kind].Header, t.Columns[column].Header)
		}
		*kind = column
	}
	if c.date == none && c.clock != none && t.Has(schema.Date) {
		c.date = t.Index(schema.Date)
	}
	if c.date == none && c.number == none && c.clock != none {
		t.Notef("%q has no dates beside it, so it is taken for the time since the start, and not for the time of day",
			t.Columns[c.clock].Header)
		c.number = c.clock
	}
	return c, nil
}

func isClock(c cell.Cell) bool {
	_, ok := c.TimeOfDay()
	return ok && (c.Kind >= cell.Date || !c.IsAmount() || slices.Contains([]byte(c.Text), ':'))
}

// read returns a column's instants, with Never for a blank. clock is a column with their times of day, or none.
func (c *startColumns) read(column, clock int) ([]models.Time, error) {
	c.Assign(schema.Start, column)
	instants := slices.Repeat([]models.Time{models.Never}, len(c.Rows))
	for i, row := range c.Rows {
		if row.At(column).IsBlank() {
			continue
		}
		timeOfDay, known := row.At(clock).TimeOfDay()
		if !known && !row.At(clock).IsBlank() {
			c.Assign(schema.Start, clock)
			return nil, c.Errorf(i, schema.Start, "%.40q is not a time of day", row.At(clock).Text)
		}
		value, err := c.instant(row.At(column), timeOfDay, known)
		if err == nil && math.Abs(value) >= models.Horizon.Float() {
			err = fmt.Errorf("%.40q is out of range", row.At(column).Text)
		}
		if err != nil {
			return nil, c.Errorf(i, schema.Start, "%w", err)
		}
		instants[i] = models.TimeOf(value)
	}
	return instants, nil
}

func (c *startColumns) instant(at cell.Cell, timeOfDay time.Duration, hasTimeOfDay bool) (float64, error) {
	// A workbook may show a bare date as one with midnight.
	if date, isDate, err := c.cells.Date(at); hasTimeOfDay && isDate && err == nil && c.cells.HasStart && c.cells.Unit > 0 {
		return c.calendar().At(date.Truncate(24 * time.Hour).Add(timeOfDay)).Float(), nil
	}
	return c.cells.Instant(at, c.Unit(schema.Start), 0)
}

// origin returns the instant from which a table's numbers count, by the dates beside them, and by how much the two
// may differ. Our own dates are rounded to the minute, so the numbers are the more exact.
func (c *startColumns) origin(dates, numbers []models.Time) (origin, tolerance models.Time) {
	var offsets []models.Time
	for row, date := range dates {
		if date != models.Never && numbers[row] != models.Never {
			offsets = append(offsets, date-numbers[row])
		}
	}
	if offsets == nil {
		return 0, 0
	}
	slices.Sort(offsets)
	calendar := c.calendar()
	origin, tolerance = offsets[len(offsets)/2], calendar.At(calendar.Start.Add(time.Minute))
	if 4*max(origin, -origin) < 3*tolerance {
		return 0, tolerance
	}
	return calendar.At(calendar.Date(origin).Round(min(calendar.Unit, time.Minute))), tolerance
}
