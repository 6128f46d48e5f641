package orderbook

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

func (b *builder) addSetups() {
	var rows []models.Setup
	ofJobs, labelled := len(b.shop.Families), map[models.Family]bool{}
	for _, from := range b.source.setups {
		t := b.open(from, "setups", schema.From, schema.To, schema.Time)
		if !t.Has(schema.Time) {
			b.fail(lacks(from, schema.Time))
		}
		first := len(rows)
		rows = b.appendSetups(rows, t)
		for _, row := range rows[first:] {
			labelled[row.From], labelled[row.To] = true, true
		}
	}
	lacking := &tally{}
	toAny := slices.ContainsFunc(rows, func(row models.Setup) bool { return row.To == models.NoFamily })
	for f := 1; f <= ofJobs && len(b.source.setups) > 0 && !toAny; f++ {
		if !labelled[models.Family(f)] {
			lacking.add(b.shop.Families[f-1])
		}
	}
	if lacking.count > 0 {
		b.notef(b.source.setups[0], "it has no setups for %s, so changing to those takes no time", lacking)
	}
	if !b.failed() {
		b.shop.Setups = models.NewSetups(b.shop, rows)
	}
}

func (b *builder) appendSetups(rows []models.Setup, t *table) []models.Setup {
	owner, unknown, same, negative := b.machineInTitle(t), &tally{}, 0, map[[2]models.Family]bool{}
	label := func(r ref, role schema.Role) models.Family {
		name := b.name(r, role)
		if _, isFamily := b.families[name]; !isFamily && slices.Contains(anyFamily, strings.ToLower(name)) {
			return models.NoFamily
		}
		return b.familyNamed(name)
	}
	for row := 0; row < len(t.Rows) && len(b.errs) < mostErrors; row++ {
		r := ref{t, row}
		time, _ := b.value(schema.Time, r)
		setup := models.Setup{From: label(r, schema.From), To: label(r, schema.To), Time: models.TimeOf(or(time, 0))}
		switch {
		case math.IsNaN(time) && t.Has(schema.Time):
			b.fail(r.errorf(schema.Time, "is blank"))
		case setup.From == setup.To && setup.To != models.NoFamily:
			if time > 0 {
				same++
			}
		case time < 0:
			negative[[2]models.Family{setup.From, setup.To}] = true
		case !t.Has(schema.Machine):
			setup.Machine = owner
			rows = append(rows, setup)
		default:
			for _, setup.Machine = range b.machinesFor(r, unknown) {
				rows = append(rows, setup)
			}
		}
	}
	b.unmatched(t.Table, unknown, "row", "for a machine that no other table has")
	if same > 0 {
		b.notef(t.Table, "there is no setup from a family to itself, so such times are passed over (%d of them)", same)
	}
	if t.Layout != "" {
		b.noteMatrix(t, negative)
	} else if len(negative) > 0 {
		b.notef(t.Table, "negative times count as no setup (%d of them)", len(negative))
	}
	return rows
}

// noteMatrix says which way round a matrix was read. If it rules out a step's change to the next,
// and allows the opposite, it is likely the other way round.
func (b *builder) noteMatrix(t *table, negative map[[2]models.Family]bool) {
	forward, backward := 0, 0
	for _, job := range b.shop.Jobs {
		for i := 1; i < len(job.Operations) && len(negative) > 0; i++ {
			before, after := job.Operations[i-1].Family(), job.Operations[i].Family()
			if negative[[2]models.Family{before, after}] {
				forward++
			}
			if negative[[2]models.Family{after, before}] {
				backward++
			}
		}
	}
	text := fmt.Sprintf("%s are the families before a change, and %s those after", t.Header(schema.From), t.Header(schema.To))
	if len(negative) > 0 {
		text += fmt.Sprintf("; negative times count as no setup (%d of them)", len(negative))
	}
	if forward > 2*backward {
		text += ". They rule out going from a job's step to its next, so the matrix is likely the other way round"
	}
	if !t.Entry.Transposed || len(negative) > 0 {
		b.notef(t.Table, "%s; transposed = %t in [[shop.tables]] turns it", text, !t.Entry.Transposed)
	}
}

// machineInTitle returns the machine that a table of setups is named after, or AllMachines. Of several
// tables without a column of machines, each must have one.
func (b *builder) machineInTitle(t *table) int {
	if t.Has(schema.Machine) {
		return models.AllMachines
	}
	spaced := func(text string) string {
		isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
		return " " + strings.Join(strings.FieldsFunc(strings.ToLower(text), isSeparator), " ") + " "
	}
	several := len(where(b.source.setups, func(other *schema.Table) bool { return !other.Has(schema.Machine) })) > 1
	best, name := models.AllMachines, ""
	for m, machine := range b.shop.Machines {
		isInTitle := strings.Contains(spaced(t.Title()), spaced(machine.Name))
		if isInTitle && len(machine.Name) > len(name) && (several || len(machine.Name) > 1) {
			best, name = m, machine.Name
		}
	}
	if best != models.AllMachines {
		b.notef(t.Table, "by its name, it is taken for the setups of %q alone; machine in [[shop.tables]] names others", name)
	} else if b.generalSetups = cmp.Or(b.generalSetups, t.Table); b.generalSetups != t.Table {
		b.fail(fmt.Errorf("%s: both it and %s give the setups of every machine; say whose they are with machine in [[shop.tables]]",
			t.Where(), b.generalSetups.Where()))
	}
	return best
}
