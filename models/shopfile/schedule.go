package shopfile

import (
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/booking"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// ScheduleOptions say how to read a schedule. The shop's calendar replaces the start and the unit.
type ScheduleOptions struct {
	Options
	// Sheets is a pattern for the sheets of a workbook. Without it, all that hold a schedule are read.
	Sheets string
	// Earlier says that the schedule was made for an earlier state of the shop, whose done steps it may no longer list.
	Earlier bool
}

// ScheduleTable is a table of job, operation, machine and start, matched with a shop.
type ScheduleTable struct {
	// Bookings are in order of starting. Whether they make a schedule that can be run is not checked.
	Bookings []models.Booking
	// Done counts the rows of steps that are done.
	Done int
	// Unmatched has an error for each row that names a job, a step or a machine that the shop lacks.
	Unmatched []error
	// Dated says that the starts are dates.
	Dated bool
	// Notes tell of what was assumed or passed over. A user should see them.
	Notes []string
}

// ReadSchedule reads a schedule for a static shop from CSV, TSV or xlsx.
func ReadSchedule(file File, shop *models.Shop, options ScheduleOptions) (*ScheduleTable, error) {
	r := &reader{Options: options.Options, settings: schema.Settings{Columns: schema.ScheduleColumns(options.Columns)}}
	entry := schema.Entry{Path: file.Path, Sheets: options.Sheets, Kind: schema.AsOperations}
	r.settings.Entries = []schema.Entry{entry}
	if err := r.read(file); err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	if r.sheets = slices.DeleteFunc(r.sheets, func(s *grid.Sheet) bool { return !entry.Covers(s) }); len(r.sheets) == 0 {
		return nil, fmt.Errorf("%s: no sheet is named %q", file.Path, options.Sheets)
	}
	tables, err := schema.RecognizeSchedules(r.sheets, r.settings.Columns, options.SkipHidden)
	if err != nil {
		return nil, err
	}
	conventions := r.conventions()
	if c := shop.Calendar; c != nil {
		conventions.Start, conventions.HasStart, conventions.Unit = c.Start, true, c.Unit
	}
	table, err := booking.Read(tables, shop, conventions, options.Earlier)
	if err != nil {
		return nil, err
	}
	table.Notes = append(r.Notes, table.Notes...)
	return (*ScheduleTable)(table), nil
}

func (o *Options) conventions() cell.Conventions {
	return cell.Conventions{
		Start: o.Start, HasStart: o.HasStart, Unit: o.Unit, DueTime: o.DueTime,
		Decimal: o.Decimal, DateOrder: o.DateOrder, SerialDates: o.SerialDates,
	}
}
