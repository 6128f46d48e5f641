package results

import (
	"bufio"
	"bytes"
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
	if line, err := m.scan(newLineReader(file), visit); err != nil {
		return fmt.Errorf("%w %s: %s, line %d: %w", ErrBadFolder, dir, table, line, err)
	}
	return nil
}

func (m *Manifest) scan(reader *lineReader, visit func(*Record) error) (line int, err error) {
	header, err := reader.read()
	if err != nil || len(header) < len(m.Keys)+2 {
		return 1, errors.New("the header is missing or too short")
	}
	record, policies := &Record{columns: slices.Clone(header[len(m.Keys):]), first: len(m.Keys)}, map[string]int{}
	for i, p := range m.Policies {
		policies[p.Label] = i
	}
	levels := m.LevelNames(&m.Points[0])
	for line = 2; ; line++ {
		if record.cells, err = reader.read(); errors.Is(err, io.EOF) {
			return 0, nil
		} else if err != nil {
			return line, err
		} else if len(record.cells) != len(header) {
			return line, csv.ErrFieldCount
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

// lineReader reads CSV. It splits the lines without quotes itself, which takes a third of the time
// that package csv does.
type lineReader struct {
	source *bufio.Reader
	quoted *csv.Reader
	cells  []string
}

func newLineReader(file io.Reader) *lineReader {
	// Given a bufio.Reader, package csv adds no buffer, and reads no further than a record's end.
	source := bufio.NewReaderSize(file, 64<<10)
	r := &lineReader{source: source, quoted: csv.NewReader(source)}
	r.quoted.ReuseRecord, r.quoted.FieldsPerRecord = true, -1
	return r
}

// read returns the cells of the next record. The slice is valid until the next call.
func (r *lineReader) read() ([]string, error) {
	ahead, _ := r.source.Peek(r.source.Buffered())
	end := bytes.IndexByte(ahead, '\n')
	if end <= 0 || ahead[end-1] == '\r' || bytes.IndexByte(ahead[:end], '"') >= 0 {
		cells, err := r.quoted.Read()
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			err = syntax.Err // it has not counted the other lines
		}
		return cells, err
	}
	line, cells, first := string(ahead[:end]), r.cells[:0], 0
	for i := range len(line) {
		if line[i] == ',' {
			cells, first = append(cells, line[first:i]), i+1
		}
	}
	cells = append(cells, line[first:])
	r.cells = cells
	_, err := r.source.Discard(end + 1)
	return r.cells, err
}
