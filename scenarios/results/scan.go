package results

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Record is a line of a stored table. It is valid until the next is read.
type Record struct {
	// Point and Policy are positions in the manifest.
	Point, Policy int
	Instance      string

	cells []string
	// columns name the cells from first on, which come after those of the swept keys.
	columns []string
	first   int
	err     error
}

func (r *Record) cell(column string) string {
	if i := slices.Index(r.columns, column); i >= 0 {
		return r.cells[r.first+i]
	}
	return ""
}

// Text returns a cell as it was before [Row.Text], or "" if the table has no such column.
func (r *Record) Text(column string) string { return unescape(r.cell(column)) }

func unescape(cell string) string {
	if strings.HasPrefix(cell, "'") && looksLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}

// Number returns a cell as a number, or NaN if it is empty. A cell that is neither ends the scan
// with an error.
func (r *Record) Number(column string) float64 {
	cell := r.cell(column)
	if cell == "" {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsInf(x, 0) {
		r.err = fmt.Errorf("%s is %.40q, not a number", column, cell)
		return math.NaN()
	}
	return x
}

// Scan calls visit for each line of one of a run's tables, in order.
func (m *Manifest) Scan(dir, table string, visit func(*Record) error) error {
	file, err := os.Open(filepath.Join(dir, table))
	if err != nil {
		return fmt.Errorf("%w %s: %w", ErrBadFolder, dir, err)
	}
	defer file.Close()
	if line, err := m.scan(file, visit); err != nil {
		return fmt.Errorf("%w %s: %s, line %d: %w", ErrBadFolder, dir, table, line, err)
	}
	return nil
}

func (m *Manifest) scan(file io.Reader, visit func(*Record) error) (line int, err error) {
	reader := csv.NewReader(bufio.NewReaderSize(file, 64<<10))
	header, err := reader.Read()
	if err != nil || len(header) < len(m.Keys)+2 {
		return 1, errors.New("the header is missing or too short")
	}
	reader.ReuseRecord = true
	record, policies := &Record{columns: header[len(m.Keys):], first: len(m.Keys)}, map[string]int{}
	for i, p := range m.Policies {
		policies[p.Label] = i
	}
	levels := m.LevelNames(&m.Points[0])
	for line = 2; ; line++ {
		record.cells, err = reader.Read()
		if errors.Is(err, io.EOF) {
			return 0, nil
		} else if err != nil {
			return line, cmp.Or(errors.Unwrap(err), err) // a csv.ParseError would give the line again
		}
		for !slices.EqualFunc(record.cells[:len(levels)], levels, func(cell, level string) bool { return unescape(cell) == level }) {
			if record.Point++; record.Point == len(m.Points) {
				return line, errors.New("its levels are not those of " + manifestFile)
			}
			levels = m.LevelNames(&m.Points[record.Point])
		}
		var known bool
		if record.Policy, known = policies[record.Text("policy")]; !known {
			return line, errors.New("its policy is not in " + manifestFile)
		}
		record.Instance = record.Text("instance")
		if err := visit(record); err != nil || record.err != nil {
			return line, errors.Join(err, record.err)
		}
	}
}
