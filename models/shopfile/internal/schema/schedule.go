package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// ScheduleColumns returns those of the user's headers that may also be in a schedule.
func ScheduleColumns(named Columns) Columns {
	own := Columns{}
	for _, role := range []Role{Job, Operation, OperationName, Machine, Unit, Start} {
		if headers := named[role.String()]; len(headers) > 0 {
			own[role.String()] = headers
		}
	}
	return own
}

// RecognizeSchedules returns the tables that have jobs and starts. It is an error if there is none.
func RecognizeSchedules(sheets []*grid.Sheet, named Columns, skipHidden bool) (tables []*Table, err error) {
	var lack error
	for _, sheet := range sheets {
		if len(sheet.Rows) == 0 {
			continue
		}
		for _, p := range split(sheet.Rows, named) {
			t := newTable(sheet, Entry{Columns: named}, p.header, p.rows)
			t.caption = p.caption
			t.leaveHiddenRows(skipHidden)
			t.readUnitsRow()
			t.assignRoles()
			t.Move(Product, Job)
			t.dropRemarks(p.header)
			t.refineSteps()
			if missing := t.lacksForSchedule(); missing != "" {
				lack = cmp.Or(lack, fmt.Errorf("%s, row %d: a schedule has the columns job, operation, "+
					"machine and start, and none of %s is the %s; rename one, or name it in shop.columns.%[4]s",
					t.Where(), t.HeaderRow, Some(t.Headers(), 12), missing))
			} else if err := t.checkWidth(); err != nil {
				return nil, err
			} else {
				tables = append(tables, t)
			}
		}
	}
	if tables == nil {
		return nil, cmp.Or(lack, fmt.Errorf("%s: is empty", sheets[0].Path))
	}
	return tables, nil
}

func (t *Table) lacksForSchedule() string {
	switch {
	case !t.Has(Job):
		return Job.String()
	case t.StartColumns() == nil:
		return Start.String()
	case !t.Has(Operation, OperationName, Machine):
		return Operation.String()
	}
	return ""
}

// StartColumns returns the positions of the columns that say when a step is planned to start.
func (t *Table) StartColumns() []int {
	says := func(c *Column, some ...string) bool {
		return slices.ContainsFunc(some, func(word string) bool { return strings.Contains(cell.Fold(c.Header), word) })
	}
	for _, fits := range []func(*Column) bool{
		func(c *Column) bool {
			isStart := c.known && c.role == Start || says(c, "start", "begin")
			return isStart && !says(c, "actual", "latest", "earliest") || t.Entry.Columns.Names(Start, c.Header)
		},
		func(c *Column) bool { return c.known && (c.role == Start || c.role == From) },
	} {
		var found []int
		for i := range t.Columns {
			if fits(&t.Columns[i]) && t.Distinct(i) != nil {
				found = append(found, i)
			}
		}
		if found != nil || len(t.Rows) == 0 && t.Has(Start) {
			return append([]int{}, found...)
		}
	}
	return nil
}
