// Package booking matches the rows of a schedule with a shop's jobs, steps and machines.
package booking

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// Table is shopfile.ScheduleTable, which says what its fields mean.
type Table struct {
	Bookings  []models.Booking
	Done      int
	Unmatched []error
	Dated     bool
	Notes     []string
}

// none is the position of what the shop lacks.
const none = -1

// row is a row of a schedule, and what it has been matched with.
type row struct {
	table                *schema.Table
	index                int
	jobName, machineName string
	start                models.Time

	job, machine int
	step         int // among all the job's steps, the done ones first
}

func (r *row) text(role schema.Role) string {
	if c := r.table.Cell(r.index, role); !c.IsBlank() {
		return c.Text
	}
	return ""
}

func (r *row) errorf(role schema.Role, format string, args ...any) error {
	return r.table.Errorf(r.index, role, format, args...)
}

// Read matches some tables with a shop. earlier allows for done steps that the shop no longer lists.
func Read(tables []*schema.Table, shop *models.Shop, conventions cell.Conventions, earlier bool) (*Table, error) {
	result := &Table{}
	var rows []row
	for _, t := range tables {
		more, dated, err := readRows(t, shop, conventions, earlier)
		if err != nil {
			return nil, err
		}
		rows, result.Dated, result.Notes = append(rows, more...), result.Dated || dated, append(result.Notes, t.Notes...)
	}
	path := tables[0].Path
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s: has no row for instance %q", path, shop.Name)
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.start, b.start) })
	for _, note := range []string{matchJobs(rows, shop), matchMachines(rows, shop), matchSteps(rows, shop, earlier)} {
		if note != "" {
			result.Notes = append(result.Notes, path+": "+note)
		}
	}
	for i := range rows {
		if err := result.add(&rows[i], shop); err != nil {
			return nil, err
		}
	}
	if result.Done > 0 && !earlier {
		note := fmt.Sprintf("%s: passed over, since the steps are done: %s", path, schema.Count(result.Done, "row"))
		result.Notes = append(result.Notes, note)
	}
	// Of two steps that start together on a unit, the first takes no time.
	slices.SortStableFunc(result.Bookings, func(a, b models.Booking) int {
		takesTime := func(b models.Booking) models.Time { return min(1, shop.Jobs[b.Job].Operations[b.Step].Time()) }
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(takesTime(a), takesTime(b)))
	})
	return result, nil
}

func readRows(t *schema.Table, shop *models.Shop, conventions cell.Conventions, earlier bool) (rows []row, dated bool, err error) {
	var errs []error
	for _, role := range []schema.Role{schema.Job, schema.Operation, schema.Machine, schema.Unit} {
		errs = append(errs, t.Use(role)...)
	}
	if parts := t.ByInstance(); len(parts) > 1 {
		if t = parts[shop.Name]; t == nil {
			return nil, false, nil
		}
	}
	if err := errors.Join(errs...); err != nil {
		return nil, false, err
	}
	starts, dated, err := readStarts(t, conventions, earlier)
	if err != nil {
		return nil, false, err
	}
	job := ""
	for i, start := range starts {
		r := row{table: t, index: i, start: start}
		// A report names a job on its first row only, and may have a sheet for each machine.
		job = cmp.Or(t.Cell(i, schema.Job).Text, job)
		if r.jobName, r.machineName = job, t.Cell(i, schema.Machine).Text; !t.Has(schema.Machine) {
			r.machineName = t.Name
		}
		// The position of a wait may since have become that of another step.
		if !earlier || !t.Has(schema.Machine) || r.text(schema.Machine) != "" {
			rows = append(rows, r)
		}
	}
	return rows, dated, nil
}

// add files a row under what it has turned out to be.
func (t *Table) add(r *row, shop *models.Shop) error {
	if r.jobName == "" {
		return r.errorf(schema.Job, "is blank")
	} else if r.job == none {
		t.Unmatched = append(t.Unmatched, r.errorf(schema.Job, "there is no open job %.60q", r.jobName))
		return nil
	}
	job := &shop.Jobs[r.job]
	origin := fmt.Sprintf("%s, row %d", r.table.Where(), r.table.Rows[r.index].Number)
	b := models.Booking{Job: r.job, Step: r.step - job.StepsDone, Start: r.start, Origin: origin}
	switch {
	case r.step == none && r.stepName() == "" && r.table.Has(schema.Operation, schema.OperationName):
		return r.errorf(schema.Operation, "is blank")
	case r.step == none:
		err := r.errorf(schema.Operation, "job %q has no operation %.40q; %s", job.Name, r.stepName(), describeSteps(job))
		t.Unmatched = append(t.Unmatched, err)
		return nil
	case b.Step < 0:
		t.Done++
		return nil
	}
	switch op := job.Operations[b.Step]; {
	case r.machine != none || op.IsWait(): // a wait's row may say what it is, such as a subcontractor
		b.Machine = r.machine
	case r.text(schema.Machine) != "":
		err := r.errorf(schema.Machine, "no open job uses a machine %.60q; this operation runs on %s",
			r.machineName, describeOptions(op, shop))
		t.Unmatched = append(t.Unmatched, err)
		return nil
	case op.Options() > 1:
		return r.errorf(schema.Machine, "names no machine, and the operation can run on %s", describeOptions(op, shop))
	default:
		b.Machine = op.Machine()
	}
	if text := r.text(schema.Unit); text != "" && b.Machine != none {
		var err error
		if b.Unit, err = strconv.Atoi(cell.Key(text)); err != nil || b.Unit < 1 {
			return r.errorf(schema.Unit, "%.40q is not the number of a unit, which counts from 1; correct it, or delete the column", text)
		}
	}
	t.Bookings = append(t.Bookings, b)
	return nil
}

func describeOptions(op models.Operation, shop *models.Shop) string {
	var names []string
	for i := range op.Options() {
		names = append(names, shop.Machines[op.Option(i).Machine].Name)
	}
	return schema.Some(names, 8)
}

func describeSteps(job *models.Job) string {
	if job.StepNames != nil {
		return "its operations are " + schema.Some(job.StepNames, 12)
	}
	return fmt.Sprintf("its operations count from 1 to %d", job.StepsDone+len(job.Operations))
}
