package schema

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

func (t *Table) weekdayColumns() (columns []int) {
	for i := range t.Columns[:min(len(t.Columns), mostRecognized)] {
		if _, err := cell.ParseDays(t.Columns[i].Header); err == nil && t.IsFree(i) {
			columns = append(columns, i)
		}
	}
	return columns
}

// gatherWeekdays rewrites a column of ticks for each day of the week as one list of days.
func (t *Table) gatherWeekdays() {
	columns := t.weekdayColumns()
	if t.Has(Days) || len(columns) < 2 {
		return
	}
	added := []gathered{{role: Days, header: t.span(columns)}}
	t.reshape("a column for each day", columns, added, func(row grid.Row, emit func(...cell.Cell)) {
		var days []string
		for _, i := range columns {
			if yes, known := row.At(i).Yes(); !known {
				emit(cell.Cell{Text: row.At(i).Text, Column: row.At(i).Column})
				return
			} else if yes {
				days = append(days, t.Columns[i].Header)
			}
		}
		if days != nil {
			emit(cell.Cell{Text: strings.Join(days, ","), Column: row.At(columns[0]).Column})
		}
	})
}

var fromTo = regexp.MustCompile(`(?i)^(\d{1,2}:\d\d(?: ?[ap]m)?) ?(?:-|–|to) ?(\d{1,2}:\d\d(?: ?[ap]m)?)$`)

// gatherHours rewrites cells such as "6:00-14:00", in one column or in one for each day, as a row for each shift.
func (t *Table) gatherHours() {
	if t.Has(Job, Product, Operation, From, Start) {
		return
	}
	isHours := func(i int) bool {
		return t.Most(i, func(c cell.Cell) bool { return fromTo.MatchString(listSeparator.Split(c.Text, 2)[0]) })
	}
	columns, added := t.weekdayColumns(), []gathered{{role: From}, {role: To}}
	if !slices.ContainsFunc(columns, isHours) {
		columns = nil
		for i := 0; i < min(len(t.Columns), mostRecognized) && columns == nil; i++ {
			if isHours(i) {
				columns = []int{i}
			}
		}
	} else {
		added = append(added, gathered{role: Days})
	}
	if columns == nil {
		return
	}
	for i := range added {
		added[i].header = t.span(columns)
	}
	t.reshape("hours such as 6:00-14:00", columns, added, func(row grid.Row, emit func(...cell.Cell)) {
		for _, i := range columns {
			for _, hours := range listSeparator.Split(row.At(i).Text, -1) {
				cells := []cell.Cell{row.At(i), row.At(i), t.header.At(i)}
				if match := fromTo.FindStringSubmatch(hours); match != nil {
					cells[0].Text, cells[1].Text = match[1], match[2]
				}
				if !row.At(i).IsBlank() {
					emit(cells[:len(added)]...)
				}
			}
		}
	})
}
