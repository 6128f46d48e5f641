package orderbook

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

const (
	alternativesAdvice = "may give alternatives. " +
		"Rows with the same step are a choice of machines, and shop.columns.alternatives = %q reads a column of further machines"
	waitAdvice = "may be time between steps; shop.columns.wait = %q makes a wait of it. Time in queues comes from the simulation"
)

// headerHints lists what a header may suggest, and what to say if its column is ignored. %q stands for the header.
var headerHints = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{regexp.MustCompile(`(qty|quantity)(complete|done|remaining|open)|(completed?|done|remaining|open)(qty|quantity)`),
		"may say how many pieces are made already. All are simulated, unless shop.columns.quantity names those that are left"},
	{regexp.MustCompile(`status|^state$|done|complete|progress`),
		"may say what is done, running or out of service. For jobs and steps, shop.columns.status = %q reads it; " +
			"a machine that is down needs [[outages]]"},
	{regexp.MustCompile(`^pred|preced|depend|prereq|prior(op|task|job)|previous`),
		"may say what must be finished first; shop.columns.after = %q reads it"},
	{regexp.MustCompile(`parent|succ|assembl|^next(op|task|job)`),
		"may say which job waits for this one; shop.columns.before = %q reads it"},
	{regexp.MustCompile(`^(alt|backup).*(time|duration|hours|minutes)`),
		"may be the time on another machine. Alternatives in a column take the step's own time; " +
			"a row with the same step gives one a time of its own"},
	{regexp.MustCompile(`altern|^alt|option|eligib|backup|variant|version`),
		alternativesAdvice},
	{regexp.MustCompile(`scrap|yield|rework|reject|defect|ausschuss`),
		"suggests scrap or rework, which is not modelled: every job is made once"},
	{regexp.MustCompile(`operator|worker|employee|labou?r|crew|staff|skill|personnel|mitarbeiter`),
		"suggests operators, who are not modelled: only machines limit the work"},
	{regexp.MustCompile(`^tool|fixture|mou?ld|overlap|buffer|^batch|transferbatch`),
		"suggests tools, buffers, batches or overlapping steps, which are not modelled"},
	{regexp.MustCompile(`prio|urgen|importan`),
		"may rank the jobs. If a higher number costs more when late, shop.columns.weight = %q reads it"},
	{regexp.MustCompile(`qty|quantity|pieces|^pcs|menge|lotsize`),
		"does not count, since the times are taken for the whole job. " +
			"If they are for one piece, shop.columns.quantity = %q multiplies them"},
	{regexp.MustCompile(`(current|initial|last)(setup|family)`),
		"may say what a machine is set up for at the start, which shop.initial_family gives"},
	{regexp.MustCompile(`setup|changeover|teardown`),
		"may be a time to set up; shop.columns.fixed_time = %q adds it to the operation"},
	{regexp.MustCompile(`wait|queue|move|transport|delay|^lag`),
		waitAdvice},
	{regexp.MustCompile(`^start|arriv|earliest|^releas`),
		"may say when a job can begin; shop.columns.release = %q reads it"},
	{regexp.MustCompile(`due|deadline`),
		"may be a due date; shop.columns.due = %q reads it"},
	{regexp.MustCompile(`remaining|recover|downuntil|^avail`),
		"may describe the shop at the start; see shop.columns.worked for steps, and [[outages]] for machines"},
	{regexp.MustCompile(`shift|perday|perweek|calendar`),
		"may give working hours, which need [[shifts]] or a table with from and to"},
	{regexp.MustCompile(`component|^child|^bom`),
		"may list the parts of an assembly. If they are jobs, shop.columns.after = %q makes this one wait for them; " +
			"products are not broken down into parts"},
	{regexp.MustCompile(`capacity|efficien|speed`),
		"may say how much a machine can do; shop.columns.units = %q reads a number of identical units, and shop.columns.speed a speed"},
}

// noteHeaderHints gives a note of its own to each ignored column whose name suggests that it changes the shop.
func (r *reading) noteHeaderHints(t *schema.Table) {
	ignored := ignoredColumns(t)
	for _, hint := range headerHints {
		matches := func(header string) bool { return hint.pattern.MatchString(cell.Fold(header)) }
		if i := slices.IndexFunc(ignored, matches); i >= 0 && !t.IsLeftOut(ignored[i]) {
			advice := strings.ReplaceAll(adviceFor(t, hint.advice), "%q", fmt.Sprintf("%q", ignored[i]))
			r.notef(t, "the ignored column %q %s", ignored[i], advice)
			ignored = slices.DeleteFunc(ignored, matches)
		}
	}
}

// adviceFor replaces advice that would not work on a table of this kind.
func adviceFor(t *schema.Table, advice string) string {
	switch {
	case advice == alternativesAdvice && t.Kind == schema.Steps && !t.Has(schema.Machine):
		return `may give alternatives; kind = "options" and columns.machine = %q in this file's [[shop.tables]] read it`
	case advice == waitAdvice && t.Kind != schema.Steps:
		return "may be time between steps, which is read only from a table of steps"
	}
	return advice
}
