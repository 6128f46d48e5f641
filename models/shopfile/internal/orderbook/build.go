package orderbook

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// builder makes one source's shop, in stages: list the jobs, join the other tables to them, order
// each job's steps, leave out what is done, and make the operations, hours and setups.
type builder struct {
	*reading
	source         *source
	failuresBefore int
	shop           *models.Shop
	unit           time.Duration
	firstDate      time.Time

	routes, facts []*table
	orders        *table
	details       []*detail
	// timeIsJobs says that no table of steps has times, so that a job's own row gives its time.
	timeIsJobs    bool
	notedQuantity bool
	// familyOf returns the name of a step's family, or "".
	familyOf func(*job, *step) string
	machines machineBook
	// families has each name as it is written, and familyKeys as it is compared.
	families, familyKeys map[string]models.Family
	// generalSetups is the table of setups that holds for every machine, if any.
	generalSetups *schema.Table
	jobs          []*job
	// alternatives counts those of all steps.
	alternatives int
	// arcs are those between jobs.
	arcs []arc
}

// job is a job on its way into the shop.
type job struct {
	// key is its name in other tables.
	name, key, product string
	// rows describe the job as a whole.
	rows  record
	route *chain
	steps []step
	after []*job
	// quantity is zero until it is needed.
	quantity float64
	// gone says that it is done or cancelled, and awaited that another job waits for it.
	gone, awaited      bool
	stepsDone, ordinal int
	// doneNames are those of the steps that are done.
	doneNames []string
}

// step is an operation on its way into the shop.
type step struct {
	// first is its first row in the table of routes.
	first ref
	// id is its position before predecessors put the steps in order.
	id int
	// rows describe it on any machine.
	rows         record
	alternatives []alternative
	state        state
}

// alternative is a machine that can run a step, or none for a wait, with the rows that hold for it.
type alternative struct {
	machine string
	rows    record
}

func (b *builder) failed() bool { return b.failures > b.failuresBefore }

func (r *reading) build(s *source) {
	b := &builder{reading: r, source: s, failuresBefore: r.failures, shop: &models.Shop{Name: s.name}}
	stages := []func(){b.openTables, b.readMachines, b.listJobs, b.joinFacts, b.joinSteps, b.followPredecessors, b.applyStatuses,
		b.chooseFamilies, b.addJobs, b.addUnits, b.addShifts, b.addSetups}
	for _, stage := range stages {
		if stage(); b.failed() {
			return
		}
	}
	r.Books = append(r.Books, Book{b.shop, s.lead().Path, b.unit, b.firstDate})
}

// chooseUnit takes that of the options or, failing that, the first that a header of times names.
func (b *builder) chooseUnit(tables []*schema.Table) {
	b.unit = b.Unit
	for _, role := range []schema.Role{schema.Time, schema.PieceTime, schema.Max, schema.Speed} {
		for _, t := range tables {
			b.unit = cmp.Or(b.unit, t.Unit(role))
		}
	}
	if i := slices.IndexFunc(tables, (*schema.Table).IsLog); i >= 0 && b.unit == 0 {
		if b.unit = max(tables[i].Unit(schema.Start), tables[i].Unit(schema.End)); b.unit == 0 && tables[i].Most(tables[i].Index(schema.Start), hasClockOrDate) {
			b.unit = time.Hour
			b.notef(tables[i], "times count in hours, since shop.time_unit is not set")
		}
	}
	if b.HasStart && b.unit > 0 {
		b.shop.Calendar = &models.Calendar{Start: b.Start, Unit: b.unit}
	}
}

func (b *builder) openTables() {
	s := b.source
	ofSteps, ofJobs := slices.Concat(s.routes, s.details), s.facts
	if s.orders != nil {
		ofJobs = append([]*schema.Table{s.orders}, ofJobs...)
	}
	b.timeIsJobs = !slices.ContainsFunc(ofSteps, (*schema.Table).HasTime) &&
		slices.ContainsFunc(ofJobs, func(t *schema.Table) bool { return t.Has(schema.Time, schema.PieceTime) })
	b.chooseUnit(slices.Concat(ofSteps, s.machines, where(ofJobs, func(*schema.Table) bool { return b.timeIsJobs })))
	var all []*table
	for _, from := range ofSteps {
		// A routing's own status or due date is none of the orders'.
		roles, isOwn := stepRoles, from.Has(schema.Job) || s.orders == nil && !s.routes[0].Has(schema.Job)
		if isOwn {
			roles = slices.Concat(stepRoles, progressRoles, jobRoles)
		}
		t := b.open(from, "options or details of steps", roles...)
		if all = append(all, t); !slices.Contains(s.routes, from) {
			b.details = append(b.details, &detail{table: t})
		} else if b.routes, b.takenFor[from.Whole()] = append(b.routes, t), "routings"; isOwn {
			b.takenFor[from.Whole()] = "operations"
		}
	}
	for _, from := range ofJobs {
		roles, kind := jobRoles, "orders"
		hasJobs := s.orders != nil || s.routes[0].Has(schema.Job) && s.routes[0].Has(schema.Product)
		if from != s.orders && !from.Has(schema.Job) && hasJobs {
			roles, kind = []schema.Role{schema.Family, schema.Holding}, "products" // whose weight is in kilograms
			isUnasked := func(role schema.Role) bool { return role != schema.Due && !from.Named(role) }
			roles = append(roles, slices.DeleteFunc(slices.Clone(jobRoles), isUnasked)...)
		}
		if b.timeIsJobs {
			roles = slices.Concat(roles, []schema.Role{schema.Time, schema.PieceTime, schema.FixedTime, schema.Min, schema.Max})
		}
		t := b.open(from, kind, roles...)
		if all = append(all, t); from == s.orders {
			b.orders = t
		} else {
			b.facts = append(b.facts, t)
		}
	}
	for _, t := range s.routes {
		if !slices.Contains(b.listsSteps, t.Whole()) {
			b.listsSteps = append(b.listsSteps, t.Whole())
		}
	}
	b.chooseTimes(all)
}

func (b *builder) addJobs() {
	operations, undated := 0, ""
	var names []string
	b.shop.Jobs = make([]models.Job, 0, len(b.jobs))
	for _, j := range b.jobs {
		// What was released before the start is simply there.
		release := max(0, or(b.fact(j, schema.Release), 0))
		job := models.Job{
			Name: j.name, Release: models.TimeOf(release), Due: models.NoDue,
			Weight: or(b.fact(j, schema.Weight), NoWeight), StepsDone: j.stepsDone,
		}
		if due := b.fact(j, schema.Due); !math.IsNaN(due) {
			job.Due = models.TimeOf(due)
		} else if undated == "" && !j.awaited {
			undated = j.name
		}
		job.Operations = make([]models.Operation, 0, len(j.steps))
		names = append(names[:0], j.doneNames...)
		for i := range j.steps {
			job.Operations = b.appendOperations(job.Operations, j, &j.steps[i])
			names = j.steps[i].appendName(names, j.stepsDone+len(job.Operations))
		}
		job.StepNames = unlessPositions(names)
		if operations += len(job.Operations); operations > models.MaxOperations {
			b.fail(errTooManyOperations(b.source.lead()))
		}
		if len(b.errs) >= mostErrors || operations > models.MaxOperations {
			return
		} else if len(job.Operations) > 0 {
			job.Operations[0] = job.Operations[0].WithHolding(or(b.fact(j, schema.Holding), 0))
		}
		if job.Running = j.steps[0].state == running; job.Running {
			worked, _ := b.value(schema.Worked, j.steps[0].alternatives[0].rows...)
			job.Worked = models.TimeOf(or(worked, 0))
		}
		for _, before := range j.after {
			job.After = append(job.After, before.ordinal)
		}
		b.shop.Jobs = append(b.shop.Jobs, job)
	}
	if undated != "" && slices.ContainsFunc(b.shop.Jobs, func(job models.Job) bool { return job.Due != models.NoDue }) {
		b.notef(b.source.lead(), "not every job has a due date (%q has none); any rule in [shop.due_dates] fills them in", undated)
	}
}

func errTooManyOperations(t *schema.Table) error {
	return fmt.Errorf("%s: is beyond the limit of %d operations", t.Where(), models.MaxOperations)
}

// fact returns a value of a whole job. It may stand on any of the job's rows, which must then agree.
func (b *builder) fact(j *job, role schema.Role) float64 {
	fact, from := blank, ref{}
	see := func(r ref) {
		switch value, _ := b.value(role, r); {
		case math.IsNaN(value):
		case math.IsNaN(fact):
			fact, from = value, r
		case value != fact && (r.Has(schema.Job) || r.table == from.table):
			place := fmt.Sprint("row ", from.number())
			if r.table != from.table {
				place = from.Where() + ", " + place + ","
			}
			b.fail(r.errorf(role, "%q disagrees with %s of the same job, %q; shop.columns.%s = [] leaves the column out",
				r.Cell(r.row, role).Text, place, j.name, role))
		}
	}
	for i := 0; j.route.gives[role] && i < len(j.route.rows); i++ {
		// Most exports repeat the cell on each row.
		if t, rows := j.route.table, j.route.rows; i == 0 || b.failed() || t.Cell(rows[i], role) != t.Cell(rows[i-1], role) {
			see(ref{t, rows[i]})
		}
	}
	for _, r := range j.rows {
		see(r)
	}
	return fact
}
