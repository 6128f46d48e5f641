package shopfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const (
	mostRows, mostColumns, mostCells = 1_000_000, 20_000, 20_000_000
	// headerWithin is how many rows, blank ones apart, are searched for the header.
	headerWithin = 30
	// leastScore is how many known headers make a row the header.
	leastScore = 2
	absent     = -1
)

var (
	errTooLarge   = fmt.Errorf("is beyond the limit of %d rows or %d cells", mostRows, mostCells)
	errTooWide    = fmt.Errorf("is beyond the limit of %d columns", mostColumns)
	errNoHeader   = errors.New("has no header row with columns such as job, operation, machine and time; name others in [shop.columns]")
	errIncomplete = errors.New("lacks a column")
)

// row is a row that is not blank, without padding and without blank cells at its end.
type row struct {
	number int
	cells  []string
}

func newRow(number int, cells []string) (r row, filled bool) {
	end := 0
	for i, cell := range cells {
		if cells[i] = tidy(cell); cells[i] != "" {
			end = i + 1
		}
	}
	return row{number, slices.Clone(cells[:end])}, end > 0
}

// tidy removes what cannot be seen, so that names that look the same are the same.
func tidy(cell string) string {
	cell = strings.TrimSpace(cell)
	if !strings.Contains(cell, "  ") && !strings.ContainsFunc(cell, func(r rune) bool { return r < ' ' || r > '~' }) {
		return cell
	}
	cell = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) || unicode.IsControl(r) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}, cell)
	return norm.NFC.String(strings.Join(strings.Fields(cell), " "))
}

// header is a row's reading as the header.
type header struct {
	row, score int
	// By role: its column, a second that could be it as well, and the time unit that it names.
	column, rival [roleCount]int
	unit          [roleCount]time.Duration
}

func (r *reader) findHeader(rows []row) (best header) {
	for i := range rows[:min(len(rows), headerWithin)] {
		if h := r.readHeader(rows[i].cells); h.score > best.score {
			best, best.row = h, i
		}
	}
	return best
}

func (r *reader) readHeader(cells []string) (h header) {
	var ranks [roleCount]int
	for role := range roleCount {
		h.column[role], h.rival[role] = absent, absent
	}
	for column, cell := range cells[:min(len(cells), 1000)] {
		m, unit, known := recognize(cell)
		if given, named := r.Options.Columns[vocabulary[m.role].key]; named && len(given) == 0 {
			known = false
		}
		for role := range roleCount {
			if slices.ContainsFunc(r.Options.Columns[vocabulary[role].key], func(name string) bool { return sameHeader(name, cell) }) {
				m, known = meaning{role, 0}, true
			}
		}
		switch {
		case !known:
		case h.column[m.role] == absent:
			h.score++
			fallthrough
		case m.rank < ranks[m.role]:
			h.column[m.role], h.rival[m.role], h.unit[m.role], ranks[m.role] = column, absent, unit, m.rank
		case m.rank == ranks[m.role]:
			h.rival[m.role] = column
		}
	}
	return h
}

func sameHeader(given, cell string) bool { return strings.EqualFold(tidy(given), cell) }

// table is a sheet or a text file, with its header found.
type table struct {
	path, sheet string
	rows        []row // below the header
	kinds       *cellKinds
	european    bool // separated by semicolons, so that a point may group thousands

	header
	headers []string
	values
}

func (t *table) has(r role) bool { return t.column[r] != absent }

// where names the table in messages.
func (t *table) where() string {
	if t.sheet == "" {
		return t.path
	}
	return fmt.Sprintf("%s, sheet %q", t.path, t.sheet)
}

func (t *table) isOrders() bool { return !t.has(machineRole) }

func (r *reader) newTable(t *table) (*table, error) {
	if t.header = r.findHeader(t.rows); t.score < leastScore {
		return nil, errNoHeader
	}
	top := t.rows[t.row]
	if t.headers, t.rows = top.cells, t.rows[t.row+1:]; len(t.rows) > mostRows {
		return nil, errTooLarge
	}
	if err := t.checkColumns(top.number); err != nil {
		return nil, err
	}
	for role := range roleCount {
		key := vocabulary[role].key
		if t.has(role) && slices.ContainsFunc(r.Options.Columns[key], func(name string) bool { return sameHeader(name, t.headers[t.column[role]]) }) {
			r.named[key] = true
		}
	}
	t.rows = slices.DeleteFunc(t.rows, func(row row) bool { return slices.Equal(row.cells, t.headers) })
	r.dropFooter(t)
	if len(t.rows) == 0 {
		return nil, fmt.Errorf("has no rows under its header in row %d", top.number)
	}
	return t, nil
}

func (t *table) checkColumns(row int) error {
	lacking := roleCount
	switch orders := t.has(productRole) && t.has(quantityRole) && !t.has(timeRole) && !t.has(pieceTimeRole); {
	case orders && !t.has(machineRole) && t.has(jobRole):
	case orders && !t.has(machineRole):
		lacking = jobRole
	case !t.has(machineRole) && t.has(productRole) && t.has(jobRole) && !t.has(operationRole):
		lacking = quantityRole
	case !t.has(machineRole):
		lacking = machineRole
	case !t.has(timeRole) && !t.has(pieceTimeRole):
		lacking = timeRole
	case !t.has(jobRole) && !t.has(productRole):
		lacking = jobRole
	}
	if lacking != roleCount {
		key := vocabulary[lacking].key
		return fmt.Errorf("%w for the %s: the headers in row %d are %.300s; name it in shop.columns.%s", errIncomplete, key, row, quoteAll(t.headers), key)
	}
	for role, rival := range t.rival {
		if key := vocabulary[role].key; rival != absent && (role != int(productRole) || !t.has(jobRole) || t.isOrders()) {
			return fmt.Errorf("row %d: both %q and %q could be the %s; say which in shop.columns.%s", row, t.headers[t.column[role]], t.headers[rival], key, key)
		}
	}
	return nil
}

func quoteAll(words []string) string {
	var quoted []string
	for _, word := range words {
		if word != "" {
			quoted = append(quoted, strconv.Quote(word))
		}
	}
	return strings.Join(quoted, ", ")
}

// dropFooter removes totals and remarks from the end of a table.
func (r *reader) dropFooter(t *table) {
	needed := machineRole
	if t.isOrders() {
		needed = productRole
	}
	for len(t.rows) > 0 {
		last := t.rows[len(t.rows)-1]
		first := slices.IndexFunc(last.cells, func(cell string) bool { return cell != "" })
		text, words := last.cells[first], strings.Fields(last.cells[first])
		total := slices.Contains([]string{"total", "totals", "sum", "summe", "grand"}, fold(words[0]))
		remark := first == len(last.cells)-1 && (len(words) > 2 || !strings.ContainsFunc(text[:1], isAlphanumeric))
		if !total && !remark || t.text(last, needed) != "" && t.column[needed] != first {
			return
		}
		r.notef("%s: row %d (%.40q) is taken for a footer", t.where(), last.number, text)
		t.rows = t.rows[:len(t.rows)-1]
	}
}

func (t *table) text(r row, role role) string {
	if column := t.column[role]; column != absent && column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

// errorAt names a cell.
func (t *table) errorAt(r row, role role, err error) error {
	return fmt.Errorf("%s, row %d, column %q: %w", t.where(), r.number, t.headers[t.column[role]], err)
}

// describe says which column was taken for what, given the roles that were used.
func (r *reader) describe(t *table, kind string, used ...role) {
	var taken, ignored []string
	roles := map[int]role{}
	for _, role := range used {
		if t.has(role) {
			roles[t.column[role]] = role
			taken = append(taken, fmt.Sprintf("  %s: %q", vocabulary[role].key, t.headers[t.column[role]]))
		}
	}
	for column, name := range t.headers {
		if _, isUsed := roles[column]; !isUsed && name != "" {
			ignored = append(ignored, name)
		}
	}
	description := fmt.Sprintf("%s (%d rows of %s):\n%s\n  ignored: %s", t.where(), len(t.rows), kind, strings.Join(taken, "\n"), cmp.Or(quoteAll(ignored), "none"))
	if slices.Contains(r.Reading.Columns, description) {
		return // routings that serve several tables of orders
	}
	if r.Reading.Columns = append(r.Reading.Columns, description); ignored != nil {
		r.notef("%s: ignored columns: %.300s; [shop.columns] names any that should count", t.where(), quoteAll(ignored))
	}
}

func isAlphanumeric(r rune) bool {
	return r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r)
}
