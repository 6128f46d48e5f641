package schema

import (
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// Title is the name of the table's sheet, or else of its file, with any caption above the table.
func (t *Table) Title() string {
	if t.Name != "" {
		return strings.TrimSpace(t.Name + " " + t.caption)
	}
	base := filepath.Base(t.Path)
	return strings.TrimSpace(strings.TrimSuffix(base, filepath.Ext(base)) + " " + t.caption)
}

func (t *Table) titled(pattern *regexp.Regexp) bool { return pattern.MatchString(cell.Fold(t.Title())) }

// titleUnit returns the unit that a title such as "Setups (h)" or "times_minutes" names. "Week 6" names none.
func (t *Table) titleUnit() (unit time.Duration) {
	for _, word := range words(t.Title()) {
		named := cell.ParseUnit(word)
		isPlain := named <= time.Hour && len(word) > 2 && word != "std" && word != "second"
		if named > 0 && (isPlain || strings.Contains(t.Title(), "("+word+")")) {
			unit = named
		}
	}
	return unit
}

var (
	optionsTitle  = regexp.MustCompile(`option|altern|eligib`)
	machinesTitle = regexp.MustCompile(`machine|maschine|resource|workcent|equipment|station`)
	setupsTitle   = regexp.MustCompile(`setup|changeover|^rust|rustzeit|rustmatrix`)
	closedTitle   = regexp.MustCompile(`break|lunch|pause|maint|down|outage|holiday|closed|unavail`)
	plainID       = regexp.MustCompile(`^(id|name|no|nr|number|code)?$`)
)

// IsTitledSetups reports whether the table's title promises setups.
func (t *Table) IsTitledSetups() bool { return t.titled(setupsTitle) }

// IsOptions reports whether the user, or the table's title, says that it lists alternatives for steps given elsewhere.
func (t *Table) IsOptions() bool {
	return t.Entry.Kind == AsOptions || t.Entry.Kind == "" && t.titled(optionsTitle)
}

// classify goes by the user's word, or else by the roles that the table has.
func (t *Table) classify() {
	hasOwner, hasStep := t.Has(Job, Product), t.Has(Operation, OperationName)
	switch declared := t.Entry.Kind; {
	case len(t.Rows) == 0 || declared == AsMachineOrder:
	case declared == AsShifts || declared == "" && !hasOwner && t.holdsShifts():
		t.Kind = Shifts
		t.Move(Start, From)
		t.Move(End, To)
		t.gatherWeekdays()
	case declared == AsSetups ||
		declared == "" && !hasStep && !hasOwner && (t.Has(To) && t.Has(Time, FixedTime) || t.Has(Family) && t.Has(FixedTime)):
		t.Kind = Setups
		t.Move(FixedTime, Time)
		t.Move(Family, To)
		t.Move(Product, To)
	case declared == AsMachines || declared == "" && !hasOwner && !hasStep && t.holdsMachines():
		t.classifyMachines()
	case declared == AsOrders || declared == "" && hasOwner && !t.Has(Machine) && (!hasStep || t.holdsOrderLines()):
		t.takeFirstColumnAs(Job, t.Has(Due, Quantity))
		if t.Kind = Orders; !t.Has(Job, Product) {
			t.Kind = List
		}
	case hasOwner && (hasStep || t.Has(Machine)) || (hasStep || t.Has(Family)) && t.Has(Machine) || hasStep && t.Has(After, Before):
		t.Kind = Steps
		if declared == AsRoutings && !t.Has(Product) {
			t.column[Product] = t.column[Job]
			t.Assign(Job, absent)
		}
	case declared == "" && !t.Has(Machine) && t.Has(Due, Release, Weight, Quantity, Units, Speed):
		if t.takeFirstColumnAs(Job, true); t.Has(Job) {
			t.Kind = Orders
		} else if t.Has(Units, Speed) || len(t.Columns) <= 4 {
			t.Kind = List
		}
	}
}

// holdsOrderLines tells orders with a position from the steps of orders.
func (t *Table) holdsOrderLines() bool {
	return t.Has(Job) && t.Has(Product) && !t.HasTime() && (t.IsUnique(t.column[Job]) && (t.Has(Quantity) || !t.Has(Status)) ||
		t.Has(Quantity) && !t.Has(Status) && cell.Fold(t.Header(Operation)) == "position")
}

func (t *Table) holdsShifts() bool {
	from, to := max(t.column[From], t.column[Start]), max(t.column[To], t.column[End])
	isClock := func(c cell.Cell) bool { _, ok := c.TimeOfDay(); return ok }
	hasColon := func(c cell.Cell) bool { return c.Kind >= cell.Date || strings.ContainsAny(c.Text, ":mM") }
	sure := t.Has(Days) || t.Most(from, hasColon) || strings.Contains(cell.Fold(t.Title()+strings.Join(t.Headers(), "")), "shift")
	return t.Most(from, isClock) && t.Most(to, isClock) && sure && !t.Has(Operation, OperationName) && !t.titled(closedTitle)
}

func (t *Table) holdsMachines() bool {
	if !t.Has(Machine) {
		return t.Has(Units, Speed) && !t.Has(Due, Release, Weight) || t.titled(machinesTitle) && t.Has(Quantity)
	}
	return !t.Has(Time, PieceTime, Start, From, Due, Family) || t.Has(Units) && t.IsUnique(t.column[Machine])
}

func (t *Table) classifyMachines() {
	t.takeFirstColumnAs(Machine, true)
	if rival := t.rival[Machine]; rival != absent && !t.IsUnique(t.column[Machine]) {
		t.Assign(Machine, rival)
	}
	t.Assign(Machine, t.column[Machine])
	t.Move(Quantity, Units)
	for i := range t.Columns {
		if c := &t.Columns[i]; !t.Has(Units) && c.lists && t.IsFree(i) && t.All(i, cell.Cell.IsAmount) && !t.Entry.Columns.LeavesOut(Units) {
			t.Assign(Units, i) // "Machines", beside the name of a work center
		}
	}
	if t.Kind = Machines; !t.Has(Machine) {
		t.Kind = List
	}
}

// takeFirstColumnAs gives a missing role to a first column of distinct names under a header such as "ID".
func (t *Table) takeFirstColumnAs(role Role, likely bool) {
	if likely && !t.Has(role) && !t.Entry.Columns.LeavesOut(role) && t.IsFree(0) &&
		plainID.MatchString(cell.Fold(t.Columns[0].Header)) && t.IsUnique(0) && (t.Columns[0].Header != "" || !t.Has(Product)) {
		t.Assign(role, 0)
	}
}
