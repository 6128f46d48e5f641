package orderbook

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// logged returns when a logged step began, as a number to sort by, and how long it took.
func (b *builder) logged(r ref) (began, took float64) {
	start, startIsDate, startErr := b.logPoint(r, schema.Start)
	end, endIsDate, endErr := b.logPoint(r, schema.End)
	day := (24 * time.Hour).Seconds()
	_, startIsClock := r.Cell(r.row, schema.Start).TimeOfDay()
	inSeconds := hasClockOrDate(r.Cell(r.row, schema.Start))
	if end < start && inSeconds && startIsClock && !endIsDate {
		end += day // over midnight
	}
	switch {
	case startErr != nil || endErr != nil:
		b.fail(startErr, endErr)
	case startIsDate != endIsDate || inSeconds != hasClockOrDate(r.Cell(r.row, schema.End)):
		b.fail(r.errorf(schema.End, "the start and the end must both be dates, times of day, or numbers"))
	case end < start:
		b.fail(r.errorf(schema.End, "%q is before the start", r.Cell(r.row, schema.End).Text))
	case !inSeconds:
		return start, end - start
	case b.unit == 0:
		b.fail(r.errorf(schema.End, "the time from the start %w", cell.ErrNoUnit))
	default:
		if text, from := b.text(schema.Date, r); text != "" && !startIsDate {
			if date, isDate, _ := from.cells.Date(r.Cell(r.row, schema.Date)); isDate {
				return float64(date.Unix()) + start, (end - start) / b.unit.Seconds()
			}
		}
		return start, (end - start) / b.unit.Seconds()
	}
	return 0, 0
}

func hasClockOrDate(c cell.Cell) bool {
	return c.Kind >= cell.Date || !c.IsAmount() || strings.Contains(c.Text, ":")
}

// logPoint reads a start or an end: a date or a time of day in seconds, or a number in the shop's unit.
func (b *builder) logPoint(r ref, role schema.Role) (point float64, isDate bool, err error) {
	b.fail(r.Use(role)...)
	c := r.Cell(r.row, role)
	date, isDate, err := r.cells.Date(c)
	clock, isClock := c.TimeOfDay()
	switch {
	case c.IsBlank() && role == schema.End:
		err = errors.New("is blank, and a log has no time for a step that has not ended; fill in its expected end, or take the row out")
	case c.IsBlank():
		err = errors.New("is blank")
	case err != nil:
	case isDate:
		if second := r.Rival(role); second >= 0 {
			if clock, isClock = r.Rows[r.row].At(second).TimeOfDay(); !isClock {
				err = fmt.Errorf("both it and %q could be the %s; say which in shop.columns.%s", r.Columns[second].Header, role, role)
			}
			date.Time = date.Add(clock)
		}
		b.seeDate(date.Time)
		point = float64(date.Unix())
	case hasClockOrDate(c) && isClock:
		point = clock.Seconds()
	case hasClockOrDate(c):
		seconds := r.cells
		seconds.Unit = time.Second
		point, err = seconds.Duration(c, 0)
	default:
		point, err = r.cells.Duration(c, r.Unit(role))
	}
	if err != nil {
		err = r.errorf(role, "%w", err)
	}
	return point, isDate, err
}
