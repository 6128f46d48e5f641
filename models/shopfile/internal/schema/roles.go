package schema

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// assignRoles gives each role the column whose header fits it best.
func (t *Table) assignRoles() {
	t.clearRoles()
	var ranks [RoleCount]int
	for i := range t.Columns {
		for _, m := range t.Entry.Columns.meaningsOf(t.Columns[i].Header, t.Columns[i].heading) {
			switch {
			case !t.Has(m.role) || m.rank < ranks[m.role]:
				t.Assign(m.role, i)
				ranks[m.role] = m.rank
			case m.rank == ranks[m.role]:
				t.rival[m.role] = i
			}
		}
	}
}

// refineRoles looks at the cells, and at the other roles, where a header alone may mislead.
func (t *Table) refineRoles() {
	t.refineSteps()
	t.refineRange()
	// "Done" is a status if it holds ticks, and "Released" or "Ready" is then no date.
	for i := range t.Columns {
		if IsDoneHeader(t.Columns[i].Header) && t.IsFree(i) && !t.Has(Status) && !t.Entry.Columns.LeavesOut(Status) &&
			t.All(i, func(c cell.Cell) bool { _, known := c.Yes(); return known }) {
			t.Assign(Status, i)
		}
	}
	// A guess from a longer header gives way where the cells do not bear it out.
	for _, role := range []Role{Time, PieceTime, FixedTime, MoveTime, Wait, Worked, Quantity, BaseQuantity, Speed, Units} {
		isGuess := t.Has(role) && !t.Named(role) && (role > FixedTime || t.Columns[t.column[role]].rank == qualifiedRank)
		if isGuess && !t.Most(t.column[role], isAmountOrError) {
			t.Assign(role, absent)
		}
	}
	// A date beside a time of day is one instant. Any other second column is a rival.
	for _, role := range []Role{Start, End} {
		isClock := func(c cell.Cell) bool { _, ok := c.TimeOfDay(); return ok }
		if rival := t.rival[role]; rival != absent && t.All(t.column[role], isClock) {
			t.column[role], t.rival[role] = rival, t.column[role]
		}
	}
	if t.IsLog() && !t.Named(Wait) {
		t.Assign(Wait, absent) // in a log, that is time spent in a queue
	}
}

func isAmountOrError(c cell.Cell) bool {
	return c.IsAmount() || c.Kind >= cell.Error || c.IsError() || strings.HasSuffix(c.Text, "%")
}

// IsDoneHeader reports whether a header asks if a step is done.
func IsDoneHeader(header string) bool {
	return slices.Contains([]string{"done", "complete", "completed", "finished", "isdone", "erledigt", "fertig"}, cell.Fold(header))
}

// StepNumber splits a text such as "OP-20" into its letters and its number.
func StepNumber(text string) (prefix string, number cell.Cell) {
	if text == "" || text[0] >= '0' && text[0] <= '9' {
		return "", cell.Cell{Text: text}
	}
	digits := strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsLetter(r) || r == ' ' || r == '#' })
	if digits != text {
		prefix, digits = strings.ToLower(strings.Trim(text[:len(text)-len(digits)], "# ")), strings.TrimLeft(digits, "-_. ")
	}
	return prefix, cell.Cell{Text: digits}
}

// refineSteps tells step numbers from the names of operations. Both come under headers such as "Task".
func (t *Table) refineSteps() {
	if rival := t.rival[Operation]; rival != absent {
		// An identifier says which operation it is, and not when it comes.
		orders := func(i int) bool {
			return t.holdsStepNumbers(i) && !strings.HasSuffix(cell.Fold(t.Columns[i].Header), "id")
		}
		if first, second := orders(t.column[Operation]), orders(rival); first && !second {
			t.Assign(Operation, t.column[Operation])
		} else if second && !first {
			t.Assign(Operation, rival)
		}
	}
	if t.Has(Operation) && t.rival[Operation] == absent && !t.holdsStepNumbers(t.column[Operation]) &&
		!t.Entry.Columns.LeavesOut(OperationName) && !t.Named(OperationName) && t.Distinct(t.column[Operation]) != nil {
		t.Assign(OperationName, t.column[Operation])
		t.Assign(Operation, absent)
	}
	for i := range t.Columns {
		if c := &t.Columns[i]; c.known && c.role == Operation && t.IsFree(i) && i != t.rival[Operation] && t.Has(Operation) &&
			!t.Named(OperationName) && !t.Entry.Columns.LeavesOut(OperationName) {
			t.Assign(OperationName, i)
			break
		}
	}
	t.Assign(OperationName, t.column[OperationName])
}

// holdsStepNumbers reports whether most cells are numbers, after letters that stay the same within a job.
func (t *Table) holdsStepNumbers(index int) bool {
	owner, prefixes := t.column[Job], map[string]string{}
	if owner == absent {
		owner = t.column[Product]
	}
	name := ""
	for _, row := range t.Rows {
		if text := row.At(owner).Text; text != "" {
			name = text
		}
		prefix, number := StepNumber(row.At(index).Text)
		if prefix != "" && number.Text != "" {
			other := prefixes[name]
			if prefixes[name] = prefix; other != "" && other != prefix {
				return false
			}
		}
	}
	return t.Most(index, func(c cell.Cell) bool {
		_, number := StepNumber(c.Text)
		// A spreadsheet may show 10 as 1E+01. Any other letter is a unit.
		hasUnit := strings.ContainsFunc(strings.Replace(number.Text, "E+", "", 1), unicode.IsLetter)
		return c.Kind >= cell.Error || number.IsAmount() && !hasUnit
	})
}

// isOutsideRange reports whether most times are outside what are then other limits, such as those of stock.
func (t *Table) isOutsideRange() bool {
	outside := 0
	for row := range t.Rows {
		var numbers [3]float64
		var errs [3]error
		for i, role := range []Role{Min, Time, Max} {
			numbers[i], errs[i] = strconv.ParseFloat(t.Cell(row, role).Text, 64)
		}
		if errs == [3]error{} && !slices.IsSorted(numbers[:]) {
			outside++
		}
	}
	return len(t.Rows) > 1 && 2*outside > len(t.Rows)
}

// refineRange keeps a least and a longest time only together, since "min" also means minutes.
func (t *Table) refineRange() {
	for i := range t.Columns {
		folded := cell.Fold(t.Columns[i].Header)
		if t.Has(Max) && !t.Has(Min) && (folded == "timemin" || folded == "durationmin") && !t.Entry.Columns.LeavesOut(Min) {
			t.Columns[i].role = Min
			t.assignRoles()
			t.refineSteps()
		}
	}
	switch {
	case t.Has(Min) && t.Has(Max) && (t.Named(Min) || t.Named(Max) || !t.isOutsideRange()):
		for i := range t.Columns {
			if folded := cell.Fold(t.Columns[i].Header); !t.Has(Time, PieceTime) && (folded == "mode" || folded == "likely") {
				t.Assign(Time, i)
			}
		}
		if least := &t.Columns[t.column[Min]]; least.unit == time.Minute && strings.Count(strings.ToLower(least.Header), "min") == 1 && !t.Named(Min) {
			least.unit = t.Unit(Max)
		}
	case t.Named(Min) || t.Named(Max):
	case t.Has(Min) && t.Unit(Min) == time.Minute && !t.Has(Time, PieceTime):
		t.Move(Min, Time)
	default:
		t.Assign(Min, absent)
		t.Assign(Max, absent)
	}
}
