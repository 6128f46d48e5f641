package orderbook

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// listJobs makes a job of each order or, without orders, of each route.
func (b *builder) listJobs() {
	if b.orders != nil {
		b.listOrders()
		return
	}
	t := b.routes[0]
	needsProduct := slices.ContainsFunc(slices.Concat(b.source.details, b.source.facts), func(other *schema.Table) bool {
		return other.Has(schema.Product) && !other.Has(schema.Job)
	})
	routes := b.chains(t)
	b.checkSpellings(routes, func(*chain) bool { return false })
	for _, c := range routes {
		j := &job{name: c.name, key: c.owner, route: c}
		for i := 0; j.product == "" && i < len(c.rows); i++ {
			if j.product = t.Cell(c.rows[i], schema.Product).Text; needsProduct {
				b.fail(t.Use(schema.Product)...)
			}
		}
		b.jobs = append(b.jobs, j)
	}
}

func (b *builder) listOrders() {
	var routings index[*chain]
	var routes []*chain
	for _, t := range b.routes {
		for _, c := range b.chains(t) {
			if other := routings.exact[c.name]; other != nil {
				b.fail(fmt.Errorf("%s: %q has a routing in %s too; leave one out", t.Where(), c.name, other.Where()))
			}
			routings.put(c.name, c)
			routes = append(routes, c)
		}
	}
	t, names, unrouted, ordered := b.orders, b.orderNames(), &tally{}, map[*chain]bool{}
	for row := 0; row < len(t.Rows) && !b.failed(); row++ {
		r := ref{t, row}
		j := &job{name: names[row], key: b.name(r, ownerRole(t.Table)), rows: record{r}}
		if j.product = j.key; t.Has(schema.Product) {
			j.product = b.name(r, schema.Product)
		}
		j.route, _ = routings.get(j.product)
		switch ordered[j.route] = true; {
		case b.isOver(r):
			j.gone = true
		case j.product == "":
			b.fail(r.errorf(schema.Product, "is blank"))
		case j.route == nil:
			unrouted.add(j.product)
			continue
		}
		b.jobs = append(b.jobs, j)
	}
	b.unmatched(t.Table, unrouted, "row", "with a product that "+b.routes[0].Where()+" has no routing for")
	b.checkSpellings(routes, func(c *chain) bool { return !ordered[c] })
	if delete(ordered, nil); (!t.Has(schema.Job) || !t.Has(schema.Product)) && len(ordered) < len(routings.exact) {
		b.notef(t.Table, "it lists %d of the %d routings in %s, and only those are made",
			len(ordered), len(routings.exact), b.routes[0].Where())
	}
}

// checkSpellings finds names that are almost the same, where a slip may have cut a route in two.
// That is an error if one of the two would be lost, and otherwise a note.
func (b *builder) checkSpellings(routes []*chain, isLost func(*chain) bool) {
	seen := make(map[string]*chain, len(routes))
	for _, c := range routes {
		key := withoutSlips(c.name)
		switch other := seen[key]; {
		case other == nil:
			seen[key] = c
		case isLost(c) != isLost(other):
			b.fail(ref{c.table, c.rows[0]}.errorf(ownerRole(c.Table), "%q, %q are almost the same; spell each one way", c.name, other.name))
		case b.isNew(c.Where() + " has slips"):
			b.notef(c.Table, "%q and %q are almost the same, and are taken for two routes", other.name, c.name)
		}
	}
}

// orderNames names the job of each row. The lines of one order are told apart by their position
// or product, and rows without an order by a count.
func (b *builder) orderNames() (names []string) {
	t, key := b.orders, ownerRole(b.orders.Table)
	lines, copies := map[string]int{}, map[string]int{}
	for row := range t.Rows {
		names = append(names, b.name(ref{t, row}, key))
		lines[names[row]]++
	}
	rowOf := make(map[string]int, len(names))
	for row, name := range names {
		r := ref{t, row}
		switch {
		case name == "":
			b.fail(r.errorf(key, "is blank"))
		case len(name) > longestName:
			b.fail(r.errorf(key, "a name has at most %d bytes", longestName))
		case lines[name] == 1 && key == schema.Job:
		case key == schema.Product || b.RepeatedRows == RowsAreJobs:
			names[row] = numbered(name, copies)
		case t.Has(schema.Operation):
			names[row] += "/" + b.name(r, schema.Operation)
		case t.Has(schema.Product):
			names[row] += "/" + b.name(r, schema.Product)
		}
		if first, seen := rowOf[names[row]]; seen && name != "" {
			b.fail(r.errorf(key, `%q is already in row %d; shop.repeated_rows = "jobs" makes a job of each row`, name, first))
		} else if rowOf[names[row]] = r.number(); names[row] != name && b.isNew(t.Where()+" has lines") {
			b.notef(t.Table, "some names are on several rows, and each row is a job of its own, such as %q", names[row])
		}
	}
	return names
}

// joinFacts adds to each job its row in the other tables of jobs or products.
func (b *builder) joinFacts() {
	for _, role := range []schema.Role{schema.Job, schema.Product} { // a job's row may give its product
		for _, t := range b.facts {
			if ownerRole(t.Table) == role {
				b.joinFactsOf(t, role)
			}
		}
	}
	for _, t := range b.source.lists {
		if t.Has(schema.Due, schema.Release, schema.Weight) || t.Has(schema.Quantity) && !t.Has(schema.Units, schema.Speed) {
			b.joinList(t)
		}
	}
}

func (b *builder) joinFactsOf(t *table, key schema.Role) {
	var rows index[int]
	for row := range t.Rows {
		r := ref{t, row}
		name := b.name(r, key)
		if first, seen := rows.exact[name]; name == "" {
			b.fail(r.errorf(key, "is blank"))
		} else if seen && !t.Rows[first].SameText(t.Rows[row]) && !t.Has(schema.After, schema.Before) {
			b.fail(b.errRepeatedKey(r, key, first))
		}
		rows.put(name, row)
	}
	// A table of what waits for what has a row for each pair.
	earlier := map[string][]int{}
	for row := 0; t.Has(schema.After, schema.Before) && row < len(t.Rows); row++ {
		earlier[t.Cell(row, key).Text] = append(earlier[t.Cell(row, key).Text], row)
	}
	matched, absent := map[string]bool{}, &tally{}
	b.jobs = slices.DeleteFunc(b.jobs, func(j *job) bool {
		name := j.key
		if key == schema.Product && j.product != "" {
			name = j.product
		}
		row, found := rows.get(name)
		if !found {
			// Only a table of all orders must have every job.
			if isAll := key == schema.Job && t.Has(schema.Due, schema.Release, schema.Quantity) && !j.gone && b.orders == nil; isAll {
				absent.add(name)
				return b.SkipUnmatched
			}
			return false
		}
		name = t.Cell(row, key).Text
		matched[name], j.rows = true, append(j.rows, ref{t, row})
		for _, other := range earlier[name] {
			if other != row {
				j.rows = append(j.rows, ref{t, other})
			}
		}
		if j.product == "" && t.Has(schema.Product) {
			j.product = t.Cell(row, schema.Product).Text
		}
		return false
	})
	isByProduct := func(other *schema.Table) bool { return !other.Has(schema.Job) && other.Has(schema.Product) }
	if key == schema.Job && slices.ContainsFunc(b.source.details, isByProduct) {
		b.fail(t.Use(schema.Product)...)
	}
	unknown := &tally{}
	for row := range t.Rows {
		// A list of all products has many that are not ordered.
		isOwn := len(matched) == 0 || !b.source.shares && b.takenFor[t.Whole()] == "orders"
		if name := t.Cell(row, key).Text; !matched[name] && isOwn && !b.isOver(ref{t, row}) {
			unknown.add(name)
		}
	}
	b.unmatched(t.Table, unknown, "row", fmt.Sprintf("with a %s that is not in %s", key, b.source.lead().Where()))
	b.unmatched(b.source.lead(), absent, "job", "with no row in "+t.Where())
}

// errRepeatedKey takes a table with several rows for a job for one of steps that lacks its machines.
func (b *builder) errRepeatedKey(r ref, key schema.Role, first int) error {
	if r.HasTime() {
		return lacks(r.Table, schema.Machine)
	}
	return r.errorf(key, "%q is already in row %d", r.Cell(r.row, key).Text, r.Rows[first].Number)
}

// joinList gives the rows of a table without names to the jobs, by their numbers.
func (b *builder) joinList(from *schema.Table) {
	names := make([]string, len(b.jobs))
	for i, j := range b.jobs {
		names[i] = j.key
	}
	if rows := b.rowsByNumber(from, names, "job"); rows != nil {
		t := b.open(from, "orders, without names", schema.Due, schema.Release, schema.Weight, schema.Holding, schema.Quantity)
		for i, j := range b.jobs {
			j.rows = append(j.rows, ref{t, rows[i]})
		}
	}
}

// rowsByNumber returns the row of a table without names that each of some things has. They must be
// numbered from 0 or 1, with a row for each, unless the user has said what the table is: then their order counts.
func (b *builder) rowsByNumber(t *schema.Table, names []string, noun string) []int {
	rows, lowest, isNumbered := make([]int, len(names)), 1, true
	for i, name := range names {
		_, digits := schema.StepNumber(name)
		number, err := strconv.Atoi(cell.Key(digits.Text))
		rows[i], lowest, isNumbered = number, min(lowest, number), isNumbered && err == nil && number >= 0
	}
	for i := range rows {
		rows[i] -= lowest
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(rows)))
	byRow := isNumbered && len(rows) > 0 && len(distinct) == len(rows) && distinct[len(rows)-1] < len(t.Rows)
	switch {
	case byRow && (noun != "job" || len(rows) == len(t.Rows)):
		b.notef(t, "it has no names, so its first row is taken for %s number %d, and so on", noun, lowest)
	case t.Entry.Kind != "" && len(names) == len(t.Rows):
		for i := range rows {
			rows[i] = i
		}
		b.notef(t, "it has no names, so its rows are taken for the %ss in this order: %s", noun, schema.Some(names, mostShown))
	case t.Entry.Kind != "":
		b.fail(fmt.Errorf("%s: has no names, and %s for %s; add a column of names",
			t.Where(), schema.Count(len(t.Rows), "row"), schema.Count(len(names), noun)))
		return nil
	default:
		return nil
	}
	return rows
}
