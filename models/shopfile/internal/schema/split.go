package schema

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// part is one table of a sheet.
type part struct {
	caption string
	header  grid.Row
	rows    []grid.Row
}

// mostParts bounds the tables that one sheet is cut into, either way.
const mostParts = 50

// split finds the tables of a sheet: those below one another, and those side by side.
func split(rows []grid.Row, named Columns) (parts []part) {
	position, score := named.FindHeader(rows)
	starts := stackedHeaders(rows, named, position, score)
	for n, start := range starts {
		p, end := part{header: rows[start]}, len(rows)
		if n+1 < len(starts) {
			if end = starts[n+1]; end-1 > start && filled(rows[end-1]) == 1 {
				end-- // the next table's caption
			}
		}
		if p.rows = rows[start+1 : end]; len(starts) > 1 && start > 0 && filled(rows[start-1]) == 1 {
			p.caption = rows[start-1].Cells[firstFilled(rows[start-1])].Text
		}
		parts = append(parts, p.sideBySide(named)...)
	}
	return parts
}

// stackedHeaders returns the positions of a sheet's headers. Another table starts after an empty row
// or a caption, with a header of its own, or with the same header and the same first column again.
func stackedHeaders(rows []grid.Row, named Columns, best, score int) []int {
	opens := func(i int) bool {
		return i == 0 || rows[i].Number > rows[i-1].Number+1 || filled(rows[i-1]) == 1 && (i == 1 || rows[i-1].Number > rows[i-2].Number+1)
	}
	isWords := func(row grid.Row) bool { return filled(row) > 1 && !slices.ContainsFunc(row.Cells, cell.Cell.IsAmount) }
	hasData := func(i int) bool {
		return i+1 < len(rows) && filled(rows[i+1]) > 1 && named.score(rows[i+1].Cells) < SureScore
	}
	var starts []int
	for i := 0; i < len(rows) && (len(starts) < mostParts || i <= best); i++ {
		last := len(starts) - 1
		switch {
		case i == best:
		case !opens(i):
			continue
		case last >= 0 && rows[i].SameText(rows[starts[last]]):
			// A header that a report repeats on each page has other rows under it.
			if score >= SureScore || i+1 == len(rows) || rows[i+1].At(0).Text != rows[starts[last]+1].At(0).Text {
				continue
			}
		case !isWords(rows[i]) || !hasData(i) || i < best && rows[i+1].Number > rows[i].Number+1:
			continue
		case named.score(rows[i].Cells) < SureScore &&
			(last < 0 || score >= SureScore || rows[i+1].At(0).Text != rows[starts[last]+1].At(0).Text):
			continue
		}
		starts = append(starts, i)
	}
	return starts
}

// sideBySide cuts a table at an empty column, if the headers after it repeat one before it.
func (p part) sideBySide(named Columns) (parts []part) {
	isEmpty := func(column int) bool {
		return p.header.At(column).Text == "" && !slices.ContainsFunc(p.rows, func(row grid.Row) bool { return row.At(column).Text != "" })
	}
	// Drop the empty columns of a table that does not start at the sheet's edge.
	margin := 0
	for margin < len(p.header.Cells) && isEmpty(margin) {
		margin++
	}
	for gap := margin + 2; gap < min(len(p.header.Cells), mostRecognized) && len(parts) < mostParts; gap++ {
		next := gap + 1
		if !isEmpty(gap) || isEmpty(next) {
			continue
		}
		left, right := p.header.Slice(margin, gap), p.header.Slice(next, math.MaxInt)
		if repeatsKey, repeatsAll := repeats(left, right, named); repeatsKey {
			parts, margin = append(parts, p.columns(margin, gap)), next
		} else if repeatsAll {
			// A second matrix without names of its own shares those of the first.
			return append(parts, p.columns(margin, gap), p.columnsAfter(margin, next))
		}
	}
	if margin == 0 {
		return []part{p}
	}
	return append(parts, p.columns(margin, math.MaxInt))
}

// repeats reports whether a block of headers starts a table of its own, by naming jobs, products or
// machines again; or whether it repeats all of the other's headers after the first.
func repeats(left, right grid.Row, named Columns) (key, all bool) {
	keys := func(row grid.Row) (roles []Role) {
		for _, c := range row.Cells {
			for _, m := range named.meaningsOf(c.Text, recognize(c.Text)) {
				if m.role == Job || m.role == Product || m.role == Machine {
					roles = append(roles, m.role)
				}
			}
		}
		return roles
	}
	end := slices.IndexFunc(right.Cells, func(c cell.Cell) bool { return c.Text == "" })
	if end > 0 {
		right = right.Slice(0, end)
	}
	before := keys(left)
	recurs := func(role Role) bool { return slices.Contains(before, role) }
	key = len(right.Cells) > 1 && slices.ContainsFunc(keys(right), recurs) || left.SameText(right)
	return key, left.Slice(1, math.MaxInt).SameText(right)
}

func (p part) columns(from, to int) part {
	cut := part{caption: p.caption, header: p.header.Slice(from, to)}
	for _, row := range p.rows {
		if row = row.Slice(from, to); len(row.Cells) > 0 {
			cut.rows = append(cut.rows, row)
		}
	}
	return cut
}

// columnsAfter returns the column of names, followed by all columns from another on.
func (p part) columnsAfter(names, from int) part {
	join := func(row grid.Row) grid.Row {
		row.Cells = append([]cell.Cell{row.At(names)}, row.Slice(from, math.MaxInt).Cells...)
		return row
	}
	cut := part{header: join(p.header)}
	for _, row := range p.rows {
		if len(row.Cells) > from {
			cut.rows = append(cut.rows, join(row))
		}
	}
	return cut
}
