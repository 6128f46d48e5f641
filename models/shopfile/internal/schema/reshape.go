package schema

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// gathered is a column that takes the place of several.
type gathered struct {
	role Role
	// header describes it, and like is the heading of one of its sources.
	header string
	like   heading
}

// reshape replaces some columns by new ones, and each row by as many as expand emits for it.
func (t *Table) reshape(layout string, replaced []int, added []gathered, expand func(row grid.Row, emit func(...cell.Cell))) {
	isReplaced := make([]bool, len(t.Columns))
	for _, i := range replaced {
		isReplaced[i] = true
	}
	var kept []int
	var columns []Column
	for i := range t.Columns {
		if !isReplaced[i] {
			kept, columns = append(kept, i), append(columns, t.Columns[i])
		}
	}
	for role := range RoleCount {
		t.column[role], t.rival[role] = slices.Index(kept, t.column[role]), slices.Index(kept, t.rival[role])
	}
	for _, g := range added {
		t.Assign(g.role, len(columns))
		columns = append(columns, Column{Header: g.header, heading: g.like, gathered: true})
	}
	rows := make([]grid.Row, 0, min(len(t.Rows)*len(replaced), models.MaxOperations))
	for _, row := range t.Rows {
		expand(row, func(values ...cell.Cell) {
			if len(rows) >= models.MaxOperations || len(rows)*len(columns) > grid.MostCells {
				t.tooLarge = true
				return
			}
			cells := make([]cell.Cell, 0, len(columns))
			for _, i := range kept {
				cells = append(cells, row.At(i))
			}
			rows = append(rows, grid.Row{Number: row.Number, Cells: append(cells, values...)})
		})
	}
	t.Columns, t.Rows, t.Layout = columns, rows, layout
}

// span describes some columns by the first and the last.
func (t *Table) span(columns []int) string {
	if first, last := t.Columns[columns[0]].Header, t.Columns[columns[len(columns)-1]].Header; len(columns) > 1 {
		return first + " ... " + last
	}
	return t.Columns[columns[0]].Header
}

func numberCell(n int) cell.Cell { return cell.Cell{Text: strconv.Itoa(n), Kind: cell.Number} }

var numberInHeader = regexp.MustCompile(`(?i)(?:\b|_)?(?:(?:op|operation|step|task)[ _]*)?(\d{1,4})(?:st|nd|rd|th)?`)

// gatherNumberedColumns rewrites a row with "Machine 1", "Time 1", "Machine 2", "Time 2", ... as a row for each number.
func (t *Table) gatherNumberedColumns() {
	byRole, headings := map[Role]map[int]int{}, map[Role]heading{}
	for i := range t.Columns[:min(len(t.Columns), mostRecognized)] {
		header := t.Columns[i].Header
		match := numberInHeader.FindStringSubmatchIndex(header)
		if match == nil || !t.IsFree(i) {
			continue
		}
		rest := strings.Trim(header[:match[0]]+" "+header[match[1]:], " _-.")
		short := map[string]string{"m": "machine", "t": "time", "p": "time", "pt": "time", "": "machine"}
		h := recognize(cmp.Or(short[strings.ToLower(rest)], rest))
		if number, _ := strconv.Atoi(header[match[2]:match[3]]); h.known && slices.Contains([]Role{Machine, Time, PieceTime, FixedTime, MoveTime}, h.role) {
			if byRole[h.role] == nil {
				byRole[h.role] = map[int]int{}
			}
			byRole[h.role][number], headings[h.role] = i, h
		}
	}
	if t.Has(Machine) || len(byRole[Machine]) < 2 || max(len(byRole[Time]), len(byRole[PieceTime])) != len(byRole[Machine]) {
		return
	}
	numbers, roles := slices.Sorted(maps.Keys(byRole[Machine])), slices.Sorted(maps.Keys(byRole))
	var replaced []int
	var added []gathered
	for _, role := range roles {
		columns := slices.Sorted(maps.Values(byRole[role]))
		replaced, added = append(replaced, columns...), append(added, gathered{role, t.span(columns), headings[role]})
	}
	// A row that is one step already lists its alternatives so.
	isStep := t.Has(Operation)
	if !isStep {
		added = append(added, gathered{role: Operation, header: "the numbers in the headers"})
	}
	t.reshape("several machines and times in a row", replaced, added, func(row grid.Row, emit func(...cell.Cell)) {
		for _, number := range numbers {
			var cells []cell.Cell
			for _, role := range roles {
				column, present := byRole[role][number]
				if cells = append(cells, row.At(column)); !present {
					cells[len(cells)-1] = cell.Cell{}
				}
			}
			isFilled := func(c cell.Cell) bool { return !c.IsBlank() && cell.Key(c.Text) != "0" }
			unused := cells[0].IsBlank() && !slices.ContainsFunc(cells, isFilled)
			if !isStep {
				cells = append(cells, numberCell(number))
			}
			if !unused {
				emit(cells...)
			}
		}
	})
}

var dashedNumbers = regexp.MustCompile(`\d ?- ?\d`)

var listSeparator = regexp.MustCompile(`\s*(?:->|[,;|>→])\s*`)

// listItems splits a list. Dashes part its items only if dashed, since names have them too.
func listItems(text string, dashed bool) []string {
	if dashed {
		return routeSeparator.Split(text, -1)
	}
	if items := listSeparator.Split(strings.Trim(text, "[]() "), -1); len(items) > 1 || !strings.HasPrefix(text, "[") {
		return items
	}
	return strings.Fields(strings.Trim(text, "[]"))
}

// expandLists rewrites rows that list as many times as machines, such as "Saw, Mill" and "4, 6", as a row for each pair.
func (t *Table) expandLists() {
	machines, times := t.column[Machine], t.column[Time]
	if machines == absent || times == absent || machines == times || len(t.Rows) == 0 || t.All(times, cell.Cell.IsAmount) {
		return // "4,6" is one number
	}
	dashed := slices.ContainsFunc(t.Rows, func(row grid.Row) bool { return dashedNumbers.MatchString(row.At(times).Text) })
	for _, row := range t.Rows {
		items := listItems(row.At(times).Text, dashed)
		isWord := func(item string) bool { return !cell.Cell{Text: item}.IsAmount() }
		if len(items) != len(listItems(row.At(machines).Text, dashed)) || slices.ContainsFunc(items, isWord) {
			return
		}
	}
	added := []gathered{{role: Machine, header: t.Header(Machine)}, {Time, t.Header(Time), t.Columns[times].heading}}
	t.reshape("lists of machines and times", []int{machines, times}, added, func(row grid.Row, emit func(...cell.Cell)) {
		names := listItems(row.At(machines).Text, dashed)
		for i, time := range listItems(row.At(times).Text, dashed) {
			machine := cell.Cell{Text: strings.Trim(names[i], `'"`), Column: row.At(machines).Column}
			emit(machine, cell.Cell{Text: time, Column: row.At(times).Column})
		}
	})
}
