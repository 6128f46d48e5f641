package orderbook

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// detail is a table that says more about steps: their machines, times, or progress.
type detail struct {
	*table
	// Its rows are found by their owner, a job or a product, and by a column of its own that matches
	// one of the routes'. It may lack either.
	owner, own, theirs schema.Role
	rows               map[detailKey][]int
	matched            []bool
	// ofOwner counts each owner's rows, and joined those that the job in hand has matched.
	ofOwner map[string]int
	joined  int
	// partial has the jobs that lack some of their product's steps.
	partial tally
}

type detailKey struct{ owner, step string }

// noRole stands for a key that a table lacks.
const noRole = schema.RoleCount

// stepKey writes a step the same in every table, whether as 10, 0010 or OP10.
func stepKey(t *schema.Table, row int, role schema.Role) string {
	text := ""
	if role != noRole {
		text = t.Cell(row, role).Text
	}
	if _, number := schema.StepNumber(text); role == schema.Operation {
		text = strings.Replace(number.Text, ",", ".", 1)
	}
	return cell.Key(text)
}

// chooseKeys finds the pair of columns in which a table of details and the routes share most.
func (b *builder) chooseKeys(d *detail) {
	d.owner, d.own, d.theirs = noRole, noRole, noRole
	if d.Has(schema.Job, schema.Product) {
		d.owner = ownerRole(d.Table)
	}
	most := -1
	for _, own := range []schema.Role{schema.Operation, schema.OperationName, schema.Family} {
		for _, theirs := range []schema.Role{schema.Operation, schema.OperationName, schema.Family} {
			byFamily := own == schema.Family || theirs == schema.Family
			if !d.Has(own) || !b.routes[0].Has(theirs) || byFamily && (own != theirs || hasStep(d.Table) || d.owner != noRole) {
				continue
			}
			count := shared(d.Table, d.Index(own), b.routes[0].Table, theirs)
			if cell.Fold(d.Header(own)) == cell.Fold(b.routes[0].Header(theirs)) {
				count += len(d.Rows)
			}
			if count > most {
				d.own, d.theirs, most = own, theirs, count
			}
		}
	}
	if d.own == noRole && (hasStep(d.Table) || d.owner == noRole) {
		b.fail(fmt.Errorf("%s: names steps, but %s has no column of them to match; name it in shop.columns.operation",
			d.Where(), b.routes[0].Where()))
	}
}

// stepOf returns a step as both tables write it.
func (d *detail) stepOf(t *schema.Table, row int, role schema.Role) string {
	if d.own != d.theirs {
		return cell.Key(t.Cell(row, role).Text)
	}
	return stepKey(t, row, role)
}

func (b *builder) indexDetail(d *detail) {
	b.chooseKeys(d)
	d.rows, d.matched, d.ofOwner = map[detailKey][]int{}, make([]bool, len(d.Rows)), map[string]int{}
	owner := ""
	for row := range d.Rows {
		if d.owner != noRole {
			owner = cmp.Or(cell.Key(b.name(ref{d.table, row}, d.owner)), owner)
		}
		key := detailKey{owner, d.stepOf(d.Table, row, d.own)}
		d.rows[key] = append(d.rows[key], row)
		d.ofOwner[owner]++
	}
	if d.own != noRole {
		b.fail(d.Use(d.own)...)
		b.fail(b.routes[0].Use(d.theirs)...)
	}
}

func (d *detail) ownerOf(j *job) string {
	switch {
	case d.owner == noRole:
		return ""
	case d.owner == schema.Product && j.product != "":
		return cell.Key(j.product)
	}
	return cell.Key(j.key)
}

// joinSteps gives each job its steps, and each step its machines.
func (b *builder) joinSteps() {
	for _, d := range b.details {
		b.indexDetail(d)
	}
	operations, lacking := 0, &tally{}
	for _, j := range b.jobs {
		if j.gone = j.gone || slices.ContainsFunc(j.rows, b.isOver); j.gone {
			continue
		}
		switch operations += len(j.route.steps); {
		case len(b.errs) >= mostErrors:
			return
		case operations > models.MaxOperations:
			b.fail(errTooManyOperations(b.source.lead()))
			return
		case b.alternatives > mostAlternatives:
			b.fail(fmt.Errorf("%s: is beyond the limit of %d alternatives in all", b.source.lead().Where(), mostAlternatives))
			return
		}
		// Most steps have one row and one alternative, so a job's share two arrays.
		count := len(j.route.steps)
		rows, alternatives := make(record, count), make([]alternative, count)
		j.steps = make([]step, 0, count)
		for i, links := range j.route.steps {
			s := step{first: ref{j.route.table, links[0].row}, id: len(j.steps)}
			s.rows, s.alternatives = rows[i:i:i+1], alternatives[i:i:i+1]
			if b.joinStep(j, &s, links); len(s.alternatives) > 0 {
				j.steps = append(j.steps, s)
			} else if lacking.add(j.name + ", row " + strconv.Itoa(s.first.number())); s.first.Has(schema.Machine) && len(b.details) == 0 && !b.SkipUnmatched {
				err := s.first.errorf(schema.Machine, `is blank; if the step needs no machine, set shop.without_machine = "wait"`)
				b.fail(cell.WithRemedy(err, waitLine))
			}
		}
		for _, d := range b.details {
			timesByProduct := d.owner == schema.Product && d.own != noRole && d.HasTime()
			if timesByProduct && j.route.Has(schema.Job) && d.joined < d.ofOwner[d.ownerOf(j)] {
				d.partial.add(j.name)
			}
			d.joined = 0
		}
	}
	switch {
	case b.failed():
		return
	case lacking.count > 0 && !b.SkipUnmatched:
		err := fmt.Errorf(`%s: has %s with no machine in any table; shop.without_machine = "wait" makes them waits that need none, `+
			`and shop.unmatched_rows = "skip" leaves them out`, b.routes[0].Where(), lacking.of("step"))
		b.fail(cell.WithRemedy(err, waitLine))
	default:
		b.unmatched(b.routes[0].Table, lacking, "step", "with no machine")
	}
	for _, d := range b.details {
		if b.checkMatched(d); d.partial.count > 0 {
			b.notef(d.Table, "has steps that %s does not list for %s, and those are not run", b.routes[0].Where(), d.partial.of("job"))
		}
	}
}

// mostAlternatives bounds the machines of all steps together.
const mostAlternatives = 2 * models.MaxOperations

const waitLine = `shop.without_machine = "wait"`

func (b *builder) joinStep(j *job, s *step, links []link) {
	// byMachine has, for each table that lists machines, its rows for this step.
	var byMachine []record
	for _, d := range b.details {
		var rows record
		for _, row := range d.rows[detailKey{d.ownerOf(j), d.stepOf(j.route.Table, links[0].row, d.theirs)}] {
			rows, d.matched[row] = append(rows, ref{d.table, row}), true
			d.joined++
		}
		switch {
		case d.Has(schema.Machine):
			byMachine = append(byMachine, rows)
		case len(rows) > 1 && !d.Has(schema.After, schema.Before) && !d.Rows[rows[0].row].SameText(d.Rows[rows[1].row]):
			b.fail(rows[1].errorf(d.own, "this step is in row %d too", rows[0].number()))
		default:
			s.rows = append(s.rows, rows...)
		}
	}
	shared := len(s.rows)
	for _, l := range links {
		r := ref{j.route.table, l.row}
		s.rows = append(s.rows, r)
		rows := s.rows
		if len(links) > 1 {
			rows = slices.Concat(s.rows[:shared], record{r})
		}
		b.addAlternatives(s, b.machinesOf(r), rows, r)
	}
	for _, rows := range byMachine {
		b.joinOptions(s, rows)
	}
	if len(s.alternatives) == 0 && (b.WaitWithoutMachine || b.isOnlyWait(s.rows) || slices.ContainsFunc(s.rows, b.isOver)) {
		s.alternatives = []alternative{{"", s.rows}}
	}
}

// addAlternatives gives a step further machines, with the rows that hold for them.
func (b *builder) addAlternatives(s *step, machines []string, rows record, from ref) {
	before := s.alternatives
	if b.alternatives += len(machines); len(before)+len(machines) > models.MaxOptions {
		b.fail(from.errorf(schema.Machine, "the step is beyond the limit of %d machines", models.MaxOptions))
		return
	}
	for _, machine := range machines {
		if slices.ContainsFunc(before, func(other alternative) bool { return other.machine == machine }) {
			b.fail(from.errorf(schema.Machine, "the step has the machine %q twice", machine))
		}
		s.alternatives = append(s.alternatives, alternative{machine, rows})
	}
}

// joinOptions adds a table's rows to the machines that they name. The others are further
// alternatives, unless the step has its machines and only looks up what it takes on them.
func (b *builder) joinOptions(s *step, rows record) {
	listed := len(s.alternatives)
	for _, r := range rows {
		adds := listed == 0 || s.first.HasTime() && (hasStep(r.Table) || r.IsOptions())
		for _, machine := range b.machinesOf(r) {
			isSame := func(alt alternative) bool { return cell.Key(alt.machine) == cell.Key(machine) }
			if i := slices.IndexFunc(s.alternatives[:listed], isSame); i >= 0 {
				s.alternatives[i].rows = append(record{r}, s.alternatives[i].rows...)
			} else if adds {
				b.addAlternatives(s, []string{machine}, append(record{r}, s.rows...), r)
			}
		}
	}
}

// isOnlyWait reports whether a row has a time to wait or to move, and no work.
func (b *builder) isOnlyWait(rows record) bool {
	has := func(role schema.Role) bool { value, _ := b.value(role, rows...); return value > 0 }
	return (has(schema.Wait) || has(schema.MoveTime)) && !has(schema.Time) && !has(schema.PieceTime)
}

// checkMatched refuses the rows that are for no step. Rows for products that nobody has ordered, or
// for kinds of operation that no job has, are no mistake.
func (b *builder) checkMatched(d *detail) {
	wanted, gone := map[string]bool{}, map[string]bool{}
	for _, j := range b.jobs {
		wanted[d.ownerOf(j)], gone[d.ownerOf(j)] = wanted[d.ownerOf(j)] || !j.gone, j.gone
	}
	none, unknown := !slices.Contains(d.matched, true), make([]bool, len(d.Rows))
	for key, rows := range d.rows {
		isOurs := d.owner != noRole && wanted[key.owner] || !gone[key.owner] && (none || d.owner == schema.Job && !b.source.shares)
		for _, row := range rows {
			unknown[row] = !d.matched[row] && isOurs
		}
	}
	rows := &tally{}
	for row := range d.Rows {
		if unknown[row] {
			var key []string
			for _, role := range []schema.Role{d.owner, d.own} {
				if role != noRole {
					key = append(key, d.Cell(row, role).Text)
				}
			}
			rows.add(strings.Join(key, ", "))
		}
	}
	b.unmatched(d.Table, rows, "row", "for no step in "+b.routes[0].Where())
}
