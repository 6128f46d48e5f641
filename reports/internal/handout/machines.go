package handout

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

type step = results.TraceOperation

func (h *Handout) unitName(unit int) string {
	u := h.trace.Units[unit]
	if u.Of == 1 {
		return u.Machine
	}
	return u.Machine + ", unit " + strconv.Itoa(u.Number)
}

func (h *Handout) stepName(o step) string { return cmp.Or(h.plan.Step(o).Name, strconv.Itoa(o.Step)) }

func (h *Handout) machines() (machines []Machine) {
	byUnit, positions := make([][]step, len(h.trace.Units)), map[[2]int]int{}
	for _, o := range h.trace.Operations {
		byUnit[o.Unit] = append(byUnit[o.Unit], o)
		positions[[2]int{o.Job, o.Step}] = len(byUnit[o.Unit])
	}
	fields := h.stepFields(func(o step) Cell { return whole(positions[[2]int{o.Job, o.Step}]) })
	for first := 0; first < len(byUnit); first += h.trace.Units[first].Of {
		m := Machine{Name: h.trace.Units[first].Machine, Units: h.trace.Units[first].Of}
		all := slices.Concat(byUnit[first : first+m.Units]...)
		for i, steps := range byUnit[first : first+m.Units] {
			// A machine without work still has its empty list.
			if len(steps) > 0 || i == 0 && len(all) == 0 {
				list := tabulate(h, fields, steps, all, func(o step) int { return o.Job })
				list.Title, list.unit = h.unitName(first+i), i+1
				m.Lists = append(m.Lists, list)
			}
		}
		machines = append(machines, m)
	}
	// The shop's own order is that of first use, which changes from day to day.
	byName := collate.New(language.Und, collate.Numeric)
	slices.SortStableFunc(machines, func(a, b Machine) int { return byName.CompareString(a.Name, b.Name) })
	return machines
}

func (h *Handout) stepFields(position func(step) Cell) []field[step] {
	due := h.shortDates("Order due", func(o step) Cell { return h.due(o.Job) })
	due.optional = true
	return []field[step]{
		{column{"No.", Whole}, position, false},
		{column{"Order", OrderName}, func(o step) Cell { return text(h.trace.Jobs[o.Job].Name) }, false},
		{column{"Operation", Text}, func(o step) Cell { return text(h.stepName(o)) }, false},
		{column{"Family", Text}, func(o step) Cell { return text(h.plan.Step(o).Family) }, true},
		{h.durations("Setup"), func(o step) Cell { return duration(o.Setup.Float()) }, true},
		{h.durations("Work"), func(o step) Cell {
			left := max(0, o.Planned-o.Worked).Float()
			return number(words.Short(left, words.Nearest), left)
		}, false},
		h.shortDates("Planned start", func(o step) Cell { return h.instant(o.Start, words.Nearest) }),
		h.shortDates("Planned end", func(o step) Cell { return h.instant(o.End, words.Nearest) }),
		h.shortDates("Latest start", h.latest),
		due,
		{column{"Goes to", Text}, h.next, true},
		{column{"Note", Text}, func(o step) Cell { return text(h.note(o)) }, true},
	}
}

func (h *Handout) shortDates(heading string, instant func(step) Cell) field[step] {
	if h.trace.Calendar == nil {
		return field[step]{h.instants(heading), instant, false}
	}
	return field[step]{column{heading, ShortDate}, func(o step) Cell {
		cell := instant(o)
		if cell.Text != "" {
			cell.Text = time.Unix(int64(cell.Value), 0).UTC().Format("Mon 2 Jan ") + cell.Text[strings.LastIndex(cell.Text, " ")+1:]
		}
		return cell
	}, false}
}

func (h *Handout) latest(o step) Cell {
	if h.plan.Step(o).Running {
		return Cell{}
	}
	latest, planned := h.instant(h.plan.Step(o).Latest, words.Down), h.instant(o.Start, words.Nearest)
	if latest.Value <= planned.Value {
		return planned
	}
	return latest
}

func (h *Handout) next(o step) Cell {
	route := h.routes[o.Job]
	switch position := o.Step - route[0].Step + 1; {
	case position == len(route):
		return Cell{}
	case route[position].Unit < 0:
		return text("a wait")
	default:
		return text(h.unitName(route[position].Unit))
	}
}

var changeNotes = map[results.Change]string{results.Reordered: "moved in the list", results.Reassigned: "moved here", results.Added: "new"}

func (h *Handout) note(o step) string {
	var notes []string
	add := func(note string, applies bool) {
		if applies {
			notes = append(notes, note)
		}
	}
	planned := h.plan.Step(o)
	add("running", planned.Running)
	add("frozen", planned.Frozen)
	add(changeNotes[planned.Change], changeNotes[planned.Change] != "")
	add("at risk", h.atRisk(o.Job))
	return strings.Join(notes, ", ")
}

// when writes an instant for a sentence.
func (h *Handout) when(t models.Time) string {
	if h.trace.Calendar == nil {
		return "time " + h.instant(t, words.Nearest).Text
	}
	return h.instant(t, words.Nearest).Text
}
