package orderbook

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// chain is the rows of one job or routing in a table of steps.
type chain struct {
	// owner is the name in its rows. name differs from it where one owner makes several jobs.
	name, owner string
	*table
	rows  []int
	links []link
	// steps are the links, cut where a new step begins.
	steps [][]link
}

// link is a row that gives a step, or one way to run it.
type link struct {
	row int
	// position is its step number, or else when it began, or else its row.
	position      float64
	name, machine string
}

const longestName = 200

// chains groups a table's rows by job or product, and each group's rows into steps.
func (b *builder) chains(t *table) []*chain {
	b.fail(t.Use(schema.Machine)...)
	t.hasSubsteps = hasSubsteps(t.Table)
	all, grouped := b.groupRows(t)
	if b.failed() {
		return nil
	}
	links := make([]link, len(t.Rows))
	for _, c := range all {
		c.links, links = links[:0:len(c.rows)], links[len(c.rows):]
		for _, row := range c.rows {
			if l, isStep := b.readLink(c, row); isStep {
				c.links = append(c.links, l)
			}
		}
		byPosition := func(a, b link) int { return cmp.Compare(a.position, b.position) }
		if !slices.IsSortedFunc(c.links, byPosition) {
			grouped = false
			slices.SortStableFunc(c.links, byPosition)
		}
	}
	// Scattered rows list no job first, and the result should not hang on how they fell.
	if !grouped {
		slices.SortFunc(all, func(a, b *chain) int { return cmp.Or(compareNaturally(a.name, b.name), cmp.Compare(a.name, b.name)) })
	}
	b.cutIntoSteps(t, all)
	return all
}

// groupRows also reports whether each owner's rows follow one another.
func (b *builder) groupRows(t *table) (all []*chain, grouped bool) {
	key, byName := ownerRole(t.Table), map[string]*chain{}
	sparse, byProduct, copies := t.namedOnce(key), t.mixesProducts(), map[string]int{}
	if grouped = true; byProduct {
		b.notef(t.Table, "some jobs have the same step for several products, so each product of a job is a job of its own")
	}
	var current *chain
	numbers := make([]int, len(t.Rows))
	for row := 0; row < len(t.Rows) && len(b.errs) < mostErrors; row++ {
		r := ref{t, row}
		owner := b.name(r, key)
		name := owner
		if byProduct && owner != "" {
			name += "/" + b.name(r, schema.Product)
		} else if b.RepeatedRows == RowsAreJobs && b.source.orders == nil && owner != "" {
			name = numbered(name, copies)
		}
		switch {
		case len(owner) > longestName:
			b.fail(r.errorf(key, "a name has at most %d bytes", longestName))
			continue
		case name == "" && (!sparse || current == nil):
			b.fail(r.errorf(key, "is blank"))
			continue
		case name == "" || current != nil && name == current.name:
		case byName[name] == nil:
			current = &chain{name: name, owner: owner, table: t, rows: numbers[row:row]}
			byName[name], all = current, append(all, current)
		default:
			grouped, current = grouped && byName[name] == current, byName[name]
		}
		// While its rows follow one another, a chain has its stretch of numbers.
		if count := len(current.rows); count > 0 && current.rows[count-1] != row-1 && &current.rows[0] == &numbers[current.rows[0]] {
			current.rows = slices.Clone(current.rows)
		}
		current.rows = append(current.rows, row)
	}
	return all, grouped
}

// numbered returns a name the first time, and then "name #2", "name #3", ...
func numbered(name string, copies map[string]int) string {
	if copies[name]++; copies[name] > 1 {
		return numbered(name+" #"+strconv.Itoa(copies[name]), copies)
	}
	return name
}

// namedOnce reports whether names stand only on their first row, as with merged cells.
func (t *table) namedOnce(key schema.Role) bool {
	filled, isSparse := 0, false
	for row := range t.Rows {
		// A row of the file may have become several.
		if t.Cell(row, key).Text == "" {
			isSparse = true
		} else if row == 0 || t.Rows[row].Number != t.Rows[row-1].Number {
			filled++
		}
	}
	return isSparse && filled == len(t.Distinct(t.Index(key)))
}

// mixesProducts reports whether some job has one step for two products, as an order with several lines does.
func (t *table) mixesProducts() bool {
	if !t.Has(schema.Job) || !t.Has(schema.Product) || !t.Has(schema.Operation) || t.hasOneProductForEachJob() {
		return false
	}
	products := map[[2]string]string{}
	for row := range t.Rows {
		step, product := [2]string{t.Cell(row, schema.Job).Text, t.Cell(row, schema.Operation).Text}, t.Cell(row, schema.Product).Text
		if other := products[step]; other != "" && product != "" && step[0] != "" && other != product {
			return true
		}
		products[step] = product
	}
	return false
}

func (t *table) hasOneProductForEachJob() bool {
	products := map[string]string{}
	for row := range t.Rows {
		job, product := t.Cell(row, schema.Job).Text, t.Cell(row, schema.Product).Text
		if other, seen := products[job]; !seen {
			products[job] = product
		} else if other != product {
			return false
		}
	}
	return true
}

// readLink returns false for a row that only heads a job, with its name and facts.
func (b *builder) readLink(c *chain, row int) (l link, isStep bool) {
	r := ref{c.table, row}
	l = link{row: row, position: float64(row), machine: r.Cell(row, schema.Machine).Text}
	isFilled := func(role schema.Role) bool { return r.Cell(row, role).Text != "" }
	stepRoles := []schema.Role{schema.Operation, schema.Machine, schema.Time, schema.PieceTime, schema.Start, schema.Wait}
	if row == c.rows[0] && len(c.rows) > 1 && r.Cell(c.rows[1], ownerRole(r.Table)).Text == "" &&
		!slices.ContainsFunc(stepRoles, isFilled) && r.Has(schema.Machine) {
		return l, false
	}
	if !r.Has(schema.Operation) {
		l.name = b.name(r, schema.OperationName)
		if r.IsLog() {
			l.position, _ = b.logged(r)
		}
		return l, true
	}
	var err error
	if !isFilled(schema.Operation) && len(c.links) > 0 {
		if l.position = c.links[len(c.links)-1].position; b.RepeatedRows != RowsAreAlternatives {
			b.fail(r.errorf(schema.Operation, `is blank; if the row is another way to run the step above, `+
				`set shop.repeated_rows = "alternatives"`))
		}
	} else if l.position, err = b.stepNumber(r); err != nil {
		b.fail(r.errorf(schema.Operation, "%.40q is not a step number; name the column of those in shop.columns.operation",
			r.Cell(row, schema.Operation).Text))
	} else if !isFilled(ownerRole(r.Table)) && len(c.links) > 0 && l.position < c.links[len(c.links)-1].position {
		b.fail(r.errorf(schema.Operation, "the row has no name, and its step does not follow on those of %q", c.name))
	} else if !isFilled(ownerRole(r.Table)) && len(c.links) == 1 && l.position == c.links[0].position &&
		b.RepeatedRows != RowsAreAlternatives {
		b.fail(r.errorf(schema.Operation, `the row has no name, and the same step as %q; `+
			`name it, or set shop.repeated_rows = "alternatives"`, c.name))
	}
	l.name = r.Cell(row, schema.OperationName).Text
	return l, true
}

func (b *builder) stepNumber(r ref) (float64, error) {
	_, number := schema.StepNumber(b.name(r, schema.Operation))
	if c := r.Cell(r.row, schema.Operation); c.Kind == cell.Number {
		number = c
	} else if r.hasSubsteps && strings.ContainsAny(number.Text, ".,") {
		major, minor, _ := strings.Cut(strings.Replace(number.Text, ",", ".", 1), ".")
		const minorDigits = 6
		return strconv.ParseFloat(major+"."+strings.Repeat("0", max(0, minorDigits-len(minor)))+minor, 64)
	}
	return r.cells.Number(number)
}

// hasSubsteps reports whether a table has steps such as 1.1 and 1.10, which then are no decimals.
func hasSubsteps(t *schema.Table) bool {
	texts, seen := t.Distinct(t.Index(schema.Operation)), map[string]bool{}
	for _, text := range texts {
		seen[text] = true
	}
	return slices.ContainsFunc(texts, func(text string) bool {
		_, number := schema.StepNumber(text)
		return strings.ContainsAny(number.Text, ".,") && seen[text+"0"]
	})
}

// cutIntoSteps decides which rows are alternatives: those with the same step number or, without
// numbers, those with the same operation name one after another.
func (b *builder) cutIntoSteps(t *table, all []*chain) {
	numbered, inSeries := t.Has(schema.Operation), b.RepeatedRows == RowsAreSteps || t.IsLog()
	if numbered && !inSeries && slices.ContainsFunc(all, (*chain).hasTasksSideBySide) {
		inSeries = true
		b.fail(t.Use(schema.OperationName)...)
		b.notef(t.Table, "rows with the same %q and another %q are different operations, "+
			"and run one after another in the order of their rows",
			t.Header(schema.Operation), t.Header(schema.OperationName))
	}
	// Where the time belongs to the job, its rows can only be the machines that may run it.
	allOne := !hasStep(t.Table) && !inSeries && (b.RepeatedRows == RowsAreAlternatives || b.timeIsJobs || t.Entry.Kind == schema.AsOptions)
	byName, chained, equal := 0, 0, 0
	steps := make([][]link, len(t.Rows))
	for _, c := range all {
		c.steps, steps = steps[:0:len(c.links)], steps[len(c.links):]
		first := 0
		for i := 1; i <= len(c.links); i++ {
			if i < len(c.links) {
				l, before := c.links[i], c.links[i-1]
				switch sameName := l.name != "" && l.name == before.name && !usesMachine(c.links[first:i], l.machine); {
				case numbered && l.position == before.position && !inSeries, allOne:
					if l.machine == "" || usesMachine(c.links[first:i], l.machine) {
						b.fail(ref{t, l.row}.errorf(schema.Operation, `%q has this step in row %d too; `+
							`take one row out or, if it is to run twice, set shop.repeated_rows = "steps"`,
							c.name, t.Rows[c.links[first].row].Number))
					}
					continue
				case sameName && !inSeries && (!numbered || b.RepeatedRows == RowsAreAlternatives):
					byName++
					continue
				case t.Rows[l.row].SameText(t.Rows[before.row]):
					equal++
				}
				chained++
			}
			c.steps, first = append(c.steps, c.links[first:i]), i
		}
	}
	b.noteSeries(t, byName, chained, equal)
}

func usesMachine(links []link, machine string) bool {
	return slices.ContainsFunc(links[max(0, len(links)-models.MaxOptions):], func(l link) bool { return l.machine == machine })
}

// hasTasksSideBySide reports whether two rows with one step number are named differently, and cannot
// be alternatives, since they share a machine or each is a choice already.
func (c *chain) hasTasksSideBySide() bool {
	for i := 1; i < len(c.links); i++ {
		l, before := c.links[i], c.links[i-1]
		mayShareMachine := l.machine == before.machine || strings.HasPrefix(l.machine, "[") || c.ListsMachines()
		if l.position == before.position && l.name != before.name && mayShareMachine {
			return true
		}
	}
	return false
}

func (b *builder) noteSeries(t *table, byName, chained, equal int) {
	const others = `shop.repeated_rows = "alternatives" makes them a choice of machines`
	switch {
	case b.RepeatedRows != "" && t.Layout != schema.ColumnForEachMachine || t.Has(schema.Operation):
	case t.Layout == schema.ColumnForEachMachine:
		if chained > 0 && !t.Has(schema.OperationName) {
			columns := schema.Some(t.Distinct(t.Index(schema.Machine)), 12)
			b.notef(t.Table, "the columns %s are taken for machines, which each job visits in that order; %s", columns, others)
		}
	case t.IsLog():
	case chained == 0 && byName == 0 || t.gives[schema.After] || t.gives[schema.Before]:
	case byName > 0:
		b.notef(t.Table, `rows with the same %q, one after another, are alternatives, and other rows are steps in series; `+
			`shop.repeated_rows = "steps" runs them all`,
			t.Header(schema.OperationName))
	default:
		b.notef(t.Table, "there is no column of step numbers, so operations run in the order of their rows; %s", others)
	}
	if equal > 0 && b.RepeatedRows == "" {
		b.notef(t.Table, `equal rows are chained as steps of one job (%d of them); `+
			`shop.repeated_rows = "jobs" makes a job of each row`, equal)
	}
}

// compareNaturally puts J2 before J10.
func compareNaturally(a, b string) int {
	const digits = "0123456789"
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, digits), strings.TrimLeft(b, digits)
		if len(restA) == len(a) || len(restB) == len(b) {
			if a[0] != b[0] {
				return cmp.Compare(a[0], b[0])
			}
			a, b = a[1:], b[1:]
			continue
		}
		x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
		if order := cmp.Or(len(x)-len(y), cmp.Compare(x, y)); order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return len(a) - len(b)
}
