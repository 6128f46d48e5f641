package orderbook

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	. "github.com/shopsim/shopsim/models/shopfile/internal/schema" //nolint:staticcheck // the roles are this package's vocabulary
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
		case t.Kind == Ignored:
			r.Descriptions = append(r.Descriptions, t.Where()+" is left out, as [[shop.tables]] says")
		case !isUsed(t):
			r.checkUnused(t)
			r.notef(t, "is passed over: %s; [[shop.tables]] can say what it is", whyUnused(t))
			r.noteTellingColumns(t)
		default:
			r.describe(t)
			r.noteTellingColumns(t)
		}
	}
	r.Notes = append(first, r.Notes...)
}

// checkUnused refuses to pass over a table that was meant to count: by the user's word, by its title,
// or because it is empty, as after an export that failed.
func (r *reading) checkUnused(t *Table) {
	switch {
	case t.Entry.Kind != "":
		r.fail(fmt.Errorf("%s: [[shop.tables]] calls it %s, but %s", t.Where(), t.Entry.Kind, whyUnused(t)))
	case len(t.Rows) == 0 && (t.Name == "" && len(where(r.tables, func(other *Table) bool { return other.Path == t.Path })) == 1 || t.Has(Job) && t.Has(Product, Machine)),
		t.Kind == Unknown && t.IsTitledSetups() && t.Name == "":
		r.fail(fmt.Errorf(`%s: cannot be read, since %s; kind = "ignore" in [[shop.tables]] leaves it out`, t.Where(), whyUnused(t)))
	}
}

// isUsed reports whether anything but a table's keys was read.
func isUsed(t *Table) bool {
	for role := range RoleCount {
		isKey := role == Job || role == Operation || role == OperationName || role == Instance || role == Machine && t.Kind == Machines
		if t.Has(role) && t.Columns[t.Index(role)].UsedAs(role) && !isKey {
			return true
		}
	}
	return false
}

func whyUnused(t *Table) string {
	switch headers := Some(t.Headers(), 12); {
	case len(t.Rows) == 0:
		return "it has no rows under its header"
	case t.Kind == Unknown:
		return "its headers (" + headers + ") make no known kind of table"
	case t.Kind == List:
		return "it has no column of names, and its rows do not match the numbers of the jobs or machines"
	default:
		return "none of its columns (" + headers + ") adds to the shop"
	}
}

func ignoredColumns(t *Table) (headers []string) {
	for i := range t.Columns {
		if c := &t.Columns[i]; !c.Used() && c.Header != "" {
			headers = append(headers, c.Header)
		}
	}
	return headers
}

// describe says which column was taken for what.
func (r *reading) describe(t *Table) {
	var text strings.Builder
	fmt.Fprintf(&text, "%s (%s of %s", t.Where(), Count(len(t.Rows), "row"), r.takenFor[t])
	if t.Layout != "" {
		text.WriteString(", from " + t.Layout)
	}
	text.WriteString("):\n")
	for role := range RoleCount {
		if t.Has(role) && t.Columns[t.Index(role)].UsedAs(role) {
			fmt.Fprintf(&text, "  %s: %q\n", role, t.Header(role))
		}
	}
	ignored := Some(ignoredColumns(t), mostListed)
	if r.Descriptions = append(r.Descriptions, text.String()+"  ignored: "+cmp.Or(ignored, "none")); ignored != "" {
		r.notef(t, "ignored columns: %s; [shop.columns] names any that should count", ignored)
	}
}

const mostListed = 30

// telling lists what a header may suggest, and what to say if its column is ignored. %q stands for the header.
var telling = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile(`status|^state$|done|complete|progress`), "may say what is done, running or out of service. For jobs and steps, shop.columns.status = %q reads it; a machine that is down needs [[outages]]"},
	{regexp.MustCompile(`^pred|preced|depend|prereq|prior(op|task|job)|previous`), "may say what must be finished first; shop.columns.after = %q reads it"},
	{regexp.MustCompile(`parent|succ|assembl|^next(op|task|job)`), "may say which job waits for this one; shop.columns.before = %q reads it"},
	{regexp.MustCompile(`altern|^alt|option|eligib|backup|variant|version`), "may give alternatives. Rows with the same step are a choice of machines, and shop.columns.alternatives = %q reads a column of further machines"},
	{regexp.MustCompile(`scrap|yield|rework|reject|defect|ausschuss`), "suggests scrap or rework, which is not modelled: every job is made once"},
	{regexp.MustCompile(`operator|worker|employee|labou?r|crew|staff|skill|personnel|mitarbeiter`), "suggests operators, who are not modelled: only machines limit the work"},
	{regexp.MustCompile(`^tool|fixture|mou?ld|overlap|buffer|^batch|transferbatch`), "suggests tools, buffers, batches or overlapping steps, which are not modelled"},
	{regexp.MustCompile(`prio|urgen|importan`), "may rank the jobs. If a higher number costs more when late, shop.columns.weight = %q reads it"},
	{regexp.MustCompile(`qty|quantity|pieces|^pcs|menge|lotsize`), "does not count, since the times are taken for the whole job. If they are for one piece, shop.columns.quantity = %q multiplies them"},
	{regexp.MustCompile(`setup|changeover|teardown`), "may be a time to set up; shop.columns.fixed_time = %q adds it to the operation"},
	{regexp.MustCompile(`wait|move|transport|delay|^lag`), "may be time between steps; shop.columns.wait = %q makes a wait of it. Time in queues comes from the simulation"},
	{regexp.MustCompile(`^start|arriv|earliest|^releas`), "may say when a job can begin; shop.columns.release = %q reads it"},
	{regexp.MustCompile(`due|deadline`), "may be a due date; shop.columns.due = %q reads it"},
	{regexp.MustCompile(`remaining|recover|downuntil`), "may describe the shop at the start; see shop.columns.worked for steps, and [[outages]] for machines"},
	{regexp.MustCompile(`capacity|efficien|speed`), "may say how much a machine can do; shop.columns.units = %q reads a number of identical units, and shop.columns.speed a speed"},
}

// noteTellingColumns gives a note of its own to each ignored column whose name suggests that it changes the shop.
func (r *reading) noteTellingColumns(t *Table) {
	ignored := ignoredColumns(t)
	for _, topic := range telling {
		matches := func(header string) bool { return topic.pattern.MatchString(cell.Fold(header)) }
		if i := slices.IndexFunc(ignored, matches); i >= 0 && !t.IsLeftOut(ignored[i]) {
			r.notef(t, "the ignored column %q %s", ignored[i], strings.ReplaceAll(topic.advice, "%q", fmt.Sprintf("%q", ignored[i])))
			ignored = slices.DeleteFunc(ignored, matches)
		}
	}
}

// checkNamedHeaders refuses a role whose named headers no table has.
func (r *reading) checkNamedHeaders() {
	r.eachNamed(func(role Role, given []string, tables []*Table) {
		has := func(t *Table) bool {
			return t.Kind == Ignored || slices.ContainsFunc(t.FileHeaders(), func(header string) bool { return Columns{role.String(): given}.Names(role, header) })
		}
		if !slices.ContainsFunc(where(tables, func(t *Table) bool { return t.Kind != Ignored || len(tables) == 1 }), has) {
			r.fail(fmt.Errorf("%s: shop.columns.%s is %s, but the headers are %s", tables[0].Where(), role, Some(given, mostListed), Some(tables[0].FileHeaders(), mostListed)))
		}
	})
}

// eachNamed calls visit with each role's named headers, and the tables that they are named for.
func (r *reading) eachNamed(visit func(role Role, given []string, tables []*Table)) {
	for role := range RoleCount {
		var seen [][]string
		for _, t := range r.tables {
			given := t.Entry.Columns[role.String()]
			if isSame := func(other []string) bool { return slices.Equal(other, given) }; len(given) > 0 && !slices.ContainsFunc(seen, isSame) {
				seen = append(seen, given)
				visit(role, given, where(r.tables, func(other *Table) bool { return isSame(other.Entry.Columns[role.String()]) }))
			}
		}
	}
}

// whatItNeeds says what a role's column counts with.
var whatItNeeds = map[Role]string{
	Quantity: "it counts only for orders, with times per piece or speeds", Start: "it counts only with an end; for the earliest start of a job, name it as release",
	End: "it counts only with a start; for the latest end of a job, name it as due", Product: "no table of routings, options or setups goes by product",
	Worked: "it counts only in a table of a job's steps", Units: "it counts only in a table of machines", BaseQuantity: "it counts only with times per piece",
}

// checkNamedAreUsed refuses a named role that was read in none of its columns.
func (r *reading) checkNamedAreUsed() {
	r.eachNamed(func(role Role, given []string, tables []*Table) {
		named := Columns{role.String(): given}
		var unused error
		for _, t := range tables {
			for _, header := range t.FileHeaders() {
				if !named.Names(role, header) {
					continue
				}
				// A column that has been rewritten is gone, and an operation's name serves wherever it is needed.
				if i := slices.Index(t.Headers(), header); i < 0 || t.Columns[i].UsedAs(role) || t.Columns[i].Used() && role == Operation || role == OperationName && t.Kind == Steps {
					return
				}
				unused = cmp.Or(unused, fmt.Errorf("%s: shop.columns.%s names %q, which would not be used: %s", t.Where(), role, header,
					cmp.Or(whatItNeeds[role], "a table of "+r.kindOf(t)+" has no use for it here")))
			}
		}
		r.fail(unused)
	})
}
