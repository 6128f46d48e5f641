package orderbook

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// account says what became of every table and column.
func (r *reading) account() {
	r.checkNamedAreUsed()
	for _, name := range r.Waits {
		if !r.waitsSeen[name] && len(r.Books) > 0 {
			r.fail(fmt.Errorf("%s: shop.waits names %q, but no step that is left has that machine", r.Books[0].Path, name))
		}
	}
	var first []string
	for _, t := range r.tables {
		first = append(first, t.Notes...)
		switch {
		case t.Kind == schema.Ignored:
			r.Descriptions = append(r.Descriptions, t.Where()+" is left out, as [[shop.tables]] says")
		case !isUsed(t) && !slices.Contains(r.listsSteps, t):
			r.checkUnused(t)
			r.notef(t, "is passed over: %s; [[shop.tables]] can say what it is", whyUnused(t))
			r.noteHeaderHints(t)
		default:
			r.describe(t)
			r.noteHeaderHints(t)
		}
	}
	r.Notes = append(first, r.Notes...)
}

// checkUnused refuses to pass over a table that was meant to count: by the user's word, by its title,
// or because it is empty, as after an export that failed.
func (r *reading) checkUnused(t *schema.Table) {
	sharesFile := func(other *schema.Table) bool { return other != t && other.Path == t.Path }
	isWholeFile := t.Name == "" && !slices.ContainsFunc(r.tables, sharesFile)
	wouldList := t.Has(schema.Job) && t.Has(schema.Product, schema.Machine)
	switch {
	case t.Entry.Kind != "":
		r.fail(fmt.Errorf("%s: [[shop.tables]] calls it %s, but %s", t.Where(), t.Entry.Kind, whyUnused(t)))
	case len(t.Rows) == 0 && (isWholeFile || wouldList), t.Kind == schema.Unknown && t.IsTitledSetups() && isWholeFile:
		r.fail(fmt.Errorf(`%s: cannot be read, since %s; kind = "ignore" in [[shop.tables]] leaves it out`, t.Where(), whyUnused(t)))
	}
}

// isUsed reports whether anything but a table's keys was read.
func isUsed(t *schema.Table) bool {
	for role := range schema.RoleCount {
		isKey := slices.Contains([]schema.Role{schema.Job, schema.Operation, schema.OperationName, schema.Instance}, role) ||
			role == schema.Machine && t.Kind == schema.Machines
		if t.Has(role) && t.Columns[t.Index(role)].UsedAs(role) && !isKey {
			return true
		}
	}
	return false
}

func whyUnused(t *schema.Table) string {
	switch headers := schema.Some(t.Headers(), 12); {
	case len(t.Rows) == 0:
		return "it has no rows under its header"
	case t.Kind == schema.Unknown:
		return "its headers (" + headers + ") make no known kind of table"
	case t.Kind == schema.List:
		return "it has no column of names, and its rows do not match the numbers of the jobs or machines"
	default:
		return "none of its columns (" + headers + ") adds to the shop"
	}
}

func ignoredColumns(t *schema.Table) (headers []string) {
	for i := range t.Columns {
		if c := &t.Columns[i]; !c.Used() && c.Header != "" {
			headers = append(headers, c.Header)
		}
	}
	return headers
}

// describe says which column was taken for what.
func (r *reading) describe(t *schema.Table) {
	var text strings.Builder
	fmt.Fprintf(&text, "%s (%s of %s", t.Where(), schema.Count(len(t.Rows), "row"), r.takenFor[t])
	if t.Layout != "" {
		text.WriteString(", from " + t.Layout)
	}
	text.WriteString("):\n")
	for role := range schema.RoleCount {
		if t.Has(role) && t.Columns[t.Index(role)].UsedAs(role) {
			fmt.Fprintf(&text, "  %s: %q\n", role, t.Header(role))
		}
	}
	ignored := schema.Some(ignoredColumns(t), mostListed)
	if r.Descriptions = append(r.Descriptions, text.String()+"  ignored: "+cmp.Or(ignored, "none")); ignored != "" {
		r.notef(t, "ignored columns: %s; [shop.columns] names any that should count", ignored)
	}
}

const mostListed = 30

// checkNamedHeaders refuses a role whose named headers no table has.
func (r *reading) checkNamedHeaders() {
	r.eachNamed(func(role schema.Role, given []string, tables []*schema.Table) {
		has := func(t *schema.Table) bool {
			isNamed := func(header string) bool { return schema.Columns{role.String(): given}.Names(role, header) }
			return slices.ContainsFunc(t.FileHeaders(), isNamed)
		}
		if tables = where(tables, func(t *schema.Table) bool { return t.Kind != schema.Ignored }); len(tables) > 0 && !slices.ContainsFunc(tables, has) {
			r.fail(fmt.Errorf("%s: shop.columns.%s is %s, but the headers are %s",
				tables[0].Where(), role, schema.Some(given, mostListed), schema.Some(tables[0].FileHeaders(), mostListed)))
		}
	})
}

// eachNamed calls visit with each role's named headers, and the tables that they are named for.
func (r *reading) eachNamed(visit func(role schema.Role, given []string, tables []*schema.Table)) {
	for role := range schema.RoleCount {
		var seen [][]string
		for _, t := range r.tables {
			given := t.Entry.Columns[role.String()]
			if isSame := func(other []string) bool { return slices.Equal(other, given) }; len(given) > 0 && !slices.ContainsFunc(seen, isSame) {
				seen = append(seen, given)
				visit(role, given, where(r.tables, func(other *schema.Table) bool { return isSame(other.Entry.Columns[role.String()]) }))
			}
		}
	}
}

// whatItNeeds says what a role's column counts with.
var whatItNeeds = map[schema.Role]string{
	schema.Quantity:     "it counts only for orders, with times per piece or speeds",
	schema.Start:        "it counts only with an end; for the earliest start of a job, name it as release",
	schema.End:          "it counts only with a start; for the latest end of a job, name it as due",
	schema.Product:      "no table of routings, options or setups goes by product",
	schema.Worked:       "it counts only in a table of a job's steps",
	schema.Units:        "it counts only in a table of machines",
	schema.BaseQuantity: "it counts only with times per piece",
}

// checkNamedAreUsed refuses a named role that was read in none of its columns.
func (r *reading) checkNamedAreUsed() {
	r.eachNamed(func(role schema.Role, given []string, tables []*schema.Table) {
		named := schema.Columns{role.String(): given}
		var unused error
		for _, t := range tables {
			for _, header := range t.FileHeaders() {
				if !named.Names(role, header) {
					continue
				}
				// A column that has been rewritten is gone, and an operation's name serves wherever it is needed.
				i := slices.Index(t.Headers(), header)
				namesSteps := role == schema.OperationName && t.Kind == schema.Steps
				if i < 0 || t.Columns[i].UsedAs(role) || t.Columns[i].Used() && role == schema.Operation || namesSteps {
					return
				}
				unused = cmp.Or(unused, fmt.Errorf("%s: shop.columns.%s names %q, which would not be used: %s", t.Where(), role, header,
					cmp.Or(whatItNeeds[role], "a table of "+r.kindOf(t)+" has no use for it here")))
			}
		}
		r.fail(unused)
	})
}
