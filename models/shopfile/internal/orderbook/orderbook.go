// Package orderbook builds shops from recognized tables. It decides which tables belong together,
// joins them on the columns that they share, and accounts for every table and column.
package orderbook

import (
	"fmt"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// NoWeight is the weight of a job whose tables give none.
const NoWeight = -1

// What the rows of one job are, where no step numbers say so.
const (
	RowsAreSteps        = "steps"
	RowsAreAlternatives = "alternatives"
	RowsAreJobs         = "jobs"
)

// Options are the keys of a scenario's [shop] table that bear on building.
type Options struct {
	cell.Conventions
	RepeatedRows  string
	SkipUnmatched bool
	// MachineLists is "true" or "false" if the user has said whether a cell such as "A, B" names several machines.
	MachineLists string
	// Waits names the machines whose steps are waits. WaitWithoutMachine makes one of a step that has no machine.
	Waits              []string
	WaitWithoutMachine bool
	// Statuses gives, by the key of a state, further words for it.
	Statuses map[string][]string
}

// Book is a shop, with the file that it is named after.
type Book struct {
	Shop *models.Shop
	Path string
	// Unit is that of its times, or zero.
	Unit time.Duration
	// FirstDate is the earliest date on which a job is released or a step began, or zero.
	FirstDate time.Time
}

// Result is what some tables hold, and how they were understood.
type Result struct {
	Books []Book
	// Descriptions say, for each table, which column was taken for what.
	Descriptions, Notes []string
}

// mostErrors bounds the errors of one reading.
const mostErrors = 10

// reading is the work on one set of tables.
type reading struct {
	// listsSteps has the tables of routes, which count even if they have nothing but keys.
	listsSteps []*schema.Table
	Options
	Result
	tables []*schema.Table
	// takenFor says what each table that is part of a shop was taken for.
	takenFor map[*schema.Table]string
	errs     []error
	// failures also counts the errors that repeat, or are beyond the most.
	failures int
	said     map[string]bool
	// waitsSeen has the names in Waits that some step has.
	waitsSeen map[string]bool
	// labelsMean says what the labels of a table of setups have matched in a shop so far.
	labelsMean map[*schema.Table]string
}

// Build returns the shops in some tables. After the errors, if there are any, comes one that
// shows what each table was taken for. optional says that other files hold shops, so that these need not.
func Build(tables []*schema.Table, options Options, optional bool) (Result, []error) {
	r := &reading{
		Options: options, tables: tables, said: map[string]bool{}, waitsSeen: map[string]bool{},
		takenFor: map[*schema.Table]string{}, labelsMean: map[*schema.Table]string{},
	}
	r.checkNamedHeaders()
	var sources []*source
	if r.errs == nil {
		sources = r.plan(optional)
	}
	for i, planned := 0, r.errs == nil; planned && i < len(sources) && len(r.errs) < mostErrors; i++ {
		r.build(sources[i])
	}
	if r.errs == nil {
		r.account()
	}
	if r.errs != nil {
		return Result{}, append(r.errs, r.explain())
	}
	return r.Result, nil
}

// isNew reports whether a message comes for the first time.
func (r *reading) isNew(message string) bool {
	isNew := !r.said[message]
	r.said[message] = true
	return isNew
}

func (r *reading) fail(errs ...error) {
	for _, err := range errs {
		if err == nil {
			continue
		}
		if r.failures++; len(r.errs) < mostErrors && r.isNew(err.Error()) {
			r.errs = append(r.errs, err)
		}
	}
}

func (r *reading) notef(t *schema.Table, format string, args ...any) {
	if note := t.Where() + ": " + fmt.Sprintf(format, args...); r.isNew(note) {
		r.Notes = append(r.Notes, note)
	}
}

// tally counts things of one sort, and keeps the names of the first few that differ.
type tally struct {
	count int
	names []string
}

const mostShown = 5

func (t *tally) add(name string) {
	if t.count++; len(t.names) <= mostShown && !slices.Contains(t.names, name) {
		t.names = append(t.names, name)
	}
}

// of writes the count with a noun, and the names.
func (t *tally) of(noun string) string {
	return fmt.Sprintf("%s (%s)", schema.Count(t.count, noun), t)
}

func (t *tally) String() string {
	if len(t.names) > mostShown {
		return schema.Some(t.names[:mostShown], mostShown) + ", ..."
	}
	return schema.Some(t.names, mostShown)
}

// unmatched refuses rows whose keys match nothing, unless the user has said to leave them out.
func (r *reading) unmatched(t *schema.Table, rows *tally, noun, lack string) {
	switch {
	case rows.count == 0:
	case r.SkipUnmatched:
		r.notef(t, "left out, as shop.unmatched_rows says: %s %s", rows.of(noun), lack)
	default:
		err := fmt.Errorf(`%s: has %s %s; correct them, or set shop.unmatched_rows = "skip" to leave them out`,
			t.Where(), rows.of(noun), lack)
		r.fail(cell.WithRemedy(err, `shop.unmatched_rows = "skip"`))
	}
}
