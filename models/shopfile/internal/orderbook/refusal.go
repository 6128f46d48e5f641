package orderbook

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// checkComplete refuses a source whose tables together lack machines or times.
func (r *reading) checkComplete(s *source) {
	ofSteps := slices.Concat(s.routes, s.details)
	if !slices.ContainsFunc(ofSteps, func(t *schema.Table) bool { return t.Has(schema.Machine) }) {
		r.fail(lacks(s.routes[0], schema.Machine))
	}
	hasTime := func(t *schema.Table) bool { return t.Has(schema.Time, schema.PieceTime) }
	hasSpeed := func(t *schema.Table) bool { return t.Has(schema.Speed) }
	if !slices.ContainsFunc(ofSteps, (*schema.Table).HasTime) && !slices.ContainsFunc(slices.Concat(s.machines, s.lists), hasSpeed) &&
		!slices.ContainsFunc(s.facts, hasTime) && (s.orders == nil || !hasTime(s.orders)) {
		r.fail(lacks(s.routes[0], schema.Time))
	}
}

// refuseAll says what the table that comes nearest to one of steps lacks.
func (r *reading) refuseAll(optional bool) {
	tables := where(r.tables, func(t *schema.Table) bool { return t.Kind != schema.Ignored })
	known := func(t *schema.Table) (points int) {
		for _, has := range []bool{t.Has(schema.Job, schema.Product), t.Has(schema.Machine), t.HasTime(), t.HasTime(), hasStep(t)} {
			if has {
				points++
			}
		}
		return points
	}
	if len(tables) == 0 {
		if !optional {
			r.fail(fmt.Errorf("%s: [[shop.tables]] leaves every table out", r.tables[0].Where()))
		}
		return
	}
	switch t := slices.MaxFunc(tables, func(a, b *schema.Table) int { return known(a) - known(b) }); {
	case optional && known(t) < 3:
	case len(t.Rows) == 0 && known(t) > 1:
		r.fail(fmt.Errorf("%s: has no rows under its header in row %d", t.Where(), t.HeaderRow))
	case known(t) == 0:
		const lack = "has no header row with columns such as job, operation, machine and time; name others in [shop.columns]"
		r.fail(cell.WithRemedy(fmt.Errorf("%s: %s", t.Where(), lack), suggestions(t, schema.Job, schema.Machine, schema.Time)...))
	case t.Kind == schema.Orders && !t.HasTime() && t.Has(schema.Due, schema.Quantity):
		r.fail(fmt.Errorf("%s: lists orders, which need one table of routings with product, operation, machine and time per piece, "+
			"or of operations with job, machine and time, as another file or sheet", t.Where()))
	default:
		var missing []schema.Role
		needed := map[schema.Role]bool{
			schema.Job: t.Has(schema.Job, schema.Product), schema.Machine: t.Has(schema.Machine), schema.Time: t.HasTime(),
		}
		for role, has := range needed {
			if !has {
				missing = append(missing, role)
			}
		}
		if slices.Sort(missing); missing == nil {
			r.fail(fmt.Errorf("%s: is taken for %s, and no table lists the jobs' steps", t.Where(), r.kindOf(t)))
		} else {
			r.fail(lacks(t, missing...))
		}
	}
}

// lacks returns the error for missing columns, with the likeliest headers for each.
func lacks(t *schema.Table, roles ...schema.Role) error {
	var keys []string
	for _, role := range roles {
		keys = append(keys, role.String())
	}
	advice := ""
	if slices.Contains(roles, schema.Machine) && hasSplitHeader(t) {
		return fmt.Errorf("%s: lacks a column for the machine, and its header in row %d seems to go on in another row; "+
			"give each column a header of its own in one row, such as the name of its machine", t.Where(), t.HeaderRow)
	} else if slices.Contains(roles, schema.Machine) {
		advice = `. If each machine has a column of times, list those in shop.columns.time. ` +
			`If all rows have the same machines, give them as machine in [[shop.tables]]`
	}
	err := fmt.Errorf("%s: lacks a column for the %s: the headers in row %d are %s; name it in shop.columns.%s%s",
		t.Where(), strings.Join(keys, " and for the "), t.HeaderRow, schema.Some(t.FileHeaders(), mostListed), keys[0], advice)
	return cell.WithRemedy(err, suggestions(t, roles...)...)
}

// hasSplitHeader reports whether the header of times stands twice, or has further headers below it.
func hasSplitHeader(t *schema.Table) bool {
	if !t.Has(schema.Time) {
		return false
	}
	headers := t.FileHeaders()
	if i := slices.Index(headers, t.Header(schema.Time)); i >= 0 && slices.Contains(headers[i+1:], headers[i]) {
		return true
	}
	return len(t.Rows) > 1 && !t.Cell(0, schema.Time).IsBlank() && !t.Cell(0, schema.Time).IsAmount() && t.Cell(1, schema.Time).IsAmount()
}

// suggestions proposes a spare column for each role: one of numbers for a time, and for a machine the
// one of text with the fewest names.
func suggestions(t *schema.Table, roles ...schema.Role) (lines []string) {
	var spare []int
	for i, c := range t.Columns[:min(len(t.Columns), mostGuessed)] {
		isSpare := t.IsFree(i) || i == t.Index(schema.OperationName) || i == t.Index(schema.Operation) && slices.Contains(roles, schema.Job)
		if c.Header != "" && isSpare {
			spare = append(spare, i)
		}
	}
	for _, role := range roles {
		fit := func(i int) (points int) {
			names := len(t.Distinct(i))
			switch isNumbers := t.All(i, cell.Cell.IsAmount); {
			case role == schema.Job:
				return -i
			case isNumbers != (role == schema.Time) || names < 2:
				points = -2 * len(t.Rows)
			}
			if role == schema.Time {
				return points + names
			}
			return points - names
		}
		slices.SortStableFunc(spare, func(a, b int) int { return fit(b) - fit(a) })
		line := fmt.Sprintf(`shop.columns.%s = "..."`, role)
		if len(spare) == 0 && role == schema.Machine {
			// The brackets make it an entry of a list of tables.
			file := strings.TrimSuffix(filepath.Base(t.Path)+"#"+t.Name, "#")
			lines = append(lines, fmt.Sprintf("[shop.tables].file = %q", file))
			line = `[shop.tables].machine = ["M1"]   # those that can run every row`
		} else if len(spare) > 0 {
			var others []string
			for _, i := range spare[1:] {
				others = append(others, t.Columns[i].Header)
			}
			if line = fmt.Sprintf("shop.columns.%s = %q   # a guess", role, t.Columns[spare[0]].Header); others != nil {
				line += "; or " + schema.Some(others, 4)
			}
			spare = spare[1:]
		}
		lines = append(lines, line)
	}
	return lines
}

func (r *reading) kindOf(t *schema.Table) string {
	byKind := map[schema.Kind]string{
		schema.Unknown: "no known kind", schema.Steps: "steps", schema.Orders: "orders", schema.Machines: "machines",
		schema.Shifts: "shifts", schema.Setups: "setups", schema.List: "values without names",
		schema.Ignored: "nothing, as [[shop.tables]] says",
	}
	return cmp.Or(r.takenFor[t], byKind[t.Kind])
}

// explain shows what each table was taken for, and the lines that would settle the errors.
func (r *reading) explain() error {
	var text strings.Builder
	text.WriteString("the tables were taken for:")
	for _, t := range r.tables[:min(len(r.tables), mostListed)] {
		var roles, others []string
		for role := range schema.RoleCount {
			if t.Has(role) {
				roles = append(roles, fmt.Sprintf("%s = %.60q", role, t.Header(role)))
			}
		}
		for i, c := range t.Columns {
			if t.IsFree(i) {
				others = append(others, c.Header)
			}
		}
		if fmt.Fprintf(&text, "\n  %s: %s", t.Where(), r.kindOf(t)); roles != nil {
			fmt.Fprintf(&text, ", with %s", strings.Join(roles, ", "))
		}
		if unknown := schema.Some(others, 12); unknown != "" {
			text.WriteString("; no role for " + unknown)
		}
	}
	byTable := map[string][]string{}
	for _, err := range r.errs {
		if remedy := (*cell.Remedy)(nil); errors.As(err, &remedy) {
			for _, line := range remedy.Lines {
				key, _, _ := strings.Cut(line, " ")
				table := key[:strings.LastIndex(key, ".")]
				hasKey := func(other string) bool { return strings.HasPrefix(other, key[len(table)+1:]+" ") }
				if own := line[len(table)+1:]; !slices.ContainsFunc(byTable[table], hasKey) {
					byTable[table] = append(byTable[table], own)
				}
			}
		}
	}
	if len(byTable) > 0 {
		text.WriteString("\nCheck these lines, and put them in the scenario (or each after --set, with its table in front):")
	}
	byName := func(a, b string) int { return cmp.Compare(strings.Trim(a, "["), strings.Trim(b, "[")) }
	for _, table := range slices.SortedFunc(maps.Keys(byTable), byName) {
		fmt.Fprintf(&text, "\n  [%s]\n  %s", table, strings.Join(byTable[table], "\n  "))
	}
	return errors.New(text.String())
}
