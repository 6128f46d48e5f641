package orderbook

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

func (b *builder) addShifts() {
	var shifts []models.Shift
	for _, from := range b.source.shifts {
		t, unknown := b.open(from, "shifts", schema.From, schema.To, schema.Days, schema.Date, schema.Unit), &tally{}
		switch {
		case !t.Has(schema.From):
			b.fail(lacks(from, schema.From))
		case !t.Has(schema.To):
			b.fail(lacks(from, schema.To))
		case !b.HasStart:
			someMonday := time.Date(2030, 1, 7, 0, 0, 0, 0, time.UTC)
			err := fmt.Errorf("%s: shifts need shop.start, which says when the schedule begins, and shop.time_unit", t.Where())
			b.fail(b.NeedsStart(err, someMonday))
		case b.unit == 0:
			b.fail(fmt.Errorf("%s: a table of shifts %w", t.Where(), cell.ErrNoUnit))
		}
		for row := 0; row < len(t.Rows) && !b.failed(); row++ {
			shifts = b.appendShifts(shifts, ref{t, row}, unknown)
		}
		b.unmatched(from, unknown, "row", "for a machine that no other table has")
	}
	if !b.failed() {
		b.shop.Hours = models.NewWorkingHours(b.shop, shifts, nil)
	}
}

var (
	everyDay    = []string{"", "all", "daily", "everyday", "any"}
	closedWords = []string{"closed", "off", "frei"}
)

func (b *builder) appendShifts(shifts []models.Shift, r ref, unknown *tally) []models.Shift {
	shift := models.Shift{Unit: models.AllUnits}
	from, _ := b.text(schema.From, r)
	to, _ := b.text(schema.To, r)
	if from == "" && to == "" || slices.Contains(closedWords, strings.ToLower(from)) {
		return shifts // a day off
	}
	shift.From, shift.To = b.timeOfDay(r, schema.From), b.timeOfDay(r, schema.To)
	days, _ := b.text(schema.Days, r)
	date, _ := b.text(schema.Date, r)
	dateRole := schema.Date
	if _, isDate, _ := r.cells.Date(r.Cell(r.row, schema.Days)); isDate && date == "" {
		date, dateRole = days, schema.Days
	}
	var err error
	switch {
	case date != "":
		day, isDate, err := r.cells.Date(r.Cell(r.row, dateRole))
		if shift.Date = day.Truncate(24 * time.Hour); err != nil {
			b.fail(r.errorf(dateRole, "%w", err))
		} else if !isDate {
			b.fail(r.errorf(dateRole, "%.40q is not a date", date))
		}
		b.seeDate(shift.Date)
	case slices.Contains(everyDay, cell.Fold(days)):
		shift.Days, err = cell.ParseDays("mon-sun")
	default:
		ranges := strings.NewReplacer("weekdays", "mon-fri", "weekends", "sat-sun", "weekend", "sat-sun")
		shift.Days, err = cell.ParseDays(ranges.Replace(strings.ToLower(days)))
	}
	if err != nil {
		b.fail(r.errorf(schema.Days, "%w", err))
	}
	unit, _ := b.text(schema.Unit, r)
	for _, shift.Machine = range b.machinesFor(r, unknown) {
		if number, err := strconv.ParseFloat(unit, 64); unit != "" {
			isWhole := err == nil && number >= 1 && number == math.Trunc(number)
			if !isWhole || shift.Machine == models.AllMachines || number > float64(b.shop.Machines[shift.Machine].Units) {
				b.fail(r.errorf(schema.Unit, "%.40q is not the number of one of the machine's units, "+
					"from 1, by the table of machines", unit))
			}
			shift.Unit = int(number) - 1
		}
		shifts = append(shifts, shift)
	}
	return shifts
}

func (b *builder) timeOfDay(r ref, role schema.Role) time.Duration {
	clock, ok := r.Cell(r.row, role).TimeOfDay()
	if !ok {
		b.fail(r.errorf(role, "%.40q is not a time of day, such as 6:00", r.Cell(r.row, role).Text))
	}
	return clock
}
