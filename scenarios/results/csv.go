package results

import (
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

// The tables of an output folder. Each starts with a column for each swept key.
const (
	ResultsFile  = "results.csv"
	TimingsFile  = "timings.csv"
	PlansFile    = "plans.csv"
	JobsFile     = "jobs.csv"
	MachinesFile = "machines.csv"
)

// Names that plots and tables can show beside the measures of package models.
const (
	// PlannedCost is the objective's value before execution, a column of results.csv.
	PlannedCost = "planned_cost"
	// SimulationSeconds is a column of timings.csv. Plots and tables show it for one replication.
	SimulationSeconds = "simulation_seconds"
	// ProvenOptimal is 1 or 0 for a policy that sees all, and a column of results.csv.
	ProvenOptimal = "proven_optimal"
	// PlanningSeconds is a column of timings.csv.
	PlanningSeconds = "planning_seconds"
)

// Row is a line of a CSV table in the making. Each method returns it with more cells. It is
// built on a byte slice because a run may write a hundred million lines.
type Row []byte

// formulaStarts make a spreadsheet evaluate a cell.
const formulaStarts = "=+-@\t\r"

// Text adds cells of text. One that a spreadsheet would take for a formula gets an apostrophe first.
func (r Row) Text(cells ...string) Row {
	for _, text := range cells {
		if looksLikeFormula(text) {
			text = "'" + text
		}
		// Semicolons are quoted too: in some countries spreadsheets split at them.
		if strings.ContainsAny(text, "\",;\t\n\r") || strings.TrimSpace(text) != text {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		r = append(append(r, text...), ',')
	}
	return r
}

func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, " '")
	return text != "" && strings.ContainsRune(formulaStarts, rune(text[0]))
}

// Number adds numbers in full precision. NaN gives an empty cell.
func (r Row) Number(numbers ...float64) Row {
	for _, x := range numbers {
		switch {
		case math.IsNaN(x):
		case x == float64(int32(x)):
			r = strconv.AppendInt(r, int64(x), 10)
		default:
			r = strconv.AppendFloat(r, x, 'f', -1, 64)
		}
		r = append(r, ',')
	}
	return r
}

// WriteLine writes the row as a line.
func (r Row) WriteLine(w io.Writer) error {
	r[len(r)-1] = '\n'
	_, err := w.Write(r)
	r[len(r)-1] = ','
	return err
}

// Header returns the header of a table that has the given columns after the swept keys.
func (m *Manifest) Header(columns ...string) Row {
	var row Row
	for _, key := range m.Keys {
		row = row.Text(key.Name)
	}
	return row.Text(columns...)
}

// Lead returns the cells with which a point's rows start.
func (m *Manifest) Lead(point *Point) Row {
	var row Row
	for k, level := range m.LevelNames(point) {
		if _, err := strconv.ParseFloat(level, 64); err == nil && m.Keys[k].Numeric {
			row = append(append(row, level...), ',')
		} else {
			row = row.Text(level)
		}
	}
	return slices.Clip(row)
}

// Record is a line of a stored table. It is valid until the next is read.
type Record struct {
	// Point and Policy are positions in the manifest.
	Point, Policy int
	Instance      string

	cells   []string
	columns map[string]int
	err     error
}

// Text returns a cell as it was before [Row.Text], or "" if the table has no such column.
func (r *Record) Text(column string) string {
	i, known := r.columns[column]
	if !known {
		return ""
	}
	return unescape(r.cells[i])
}

func unescape(cell string) string {
	if strings.HasPrefix(cell, "'") && looksLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}

// Number returns a cell as a number, or NaN if it is empty. A cell that is neither ends the scan
// with an error.
func (r *Record) Number(column string) float64 {
	i, known := r.columns[column]
	if !known || r.cells[i] == "" {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(r.cells[i], 64)
	if err != nil || math.IsInf(x, 0) {
		r.err = fmt.Errorf("%s is %.40q, not a number", column, r.cells[i])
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
	reader := csv.NewReader(file)
	reader.ReuseRecord = true
	if line, err := m.scan(reader, visit); err != nil {
		return fmt.Errorf("%w %s: %s, line %d: %w", ErrBadFolder, dir, table, line, err)
	}
	return nil
}

func (m *Manifest) scan(reader *csv.Reader, visit func(*Record) error) (line int, err error) {
	header, err := reader.Read()
	if err != nil || len(header) < len(m.Keys)+2 {
		return 1, errors.New("the header is missing or too short")
	}
	record, policies := &Record{columns: map[string]int{}}, map[string]int{}
	for i, column := range header[len(m.Keys):] {
		record.columns[column] = len(m.Keys) + i
	}
	for i, p := range m.Policies {
		policies[p.Label] = i
	}
	levels := m.LevelNames(&m.Points[0])
	for line = 2; ; line++ {
		if record.cells, err = reader.Read(); errors.Is(err, io.EOF) {
			return 0, nil
		} else if err != nil {
			return line, err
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
		if err := errors.Join(visit(record), record.err); err != nil {
			return line, err
		}
	}
}

// Quantile returns the p-quantile of a sorted sample, interpolating between neighbors as R,
// NumPy and spreadsheets do. Gonum's two definitions give other medians for even sizes.
func Quantile(sorted []float64, p float64) float64 {
	position := p * float64(len(sorted)-1)
	below := int(position)
	above := min(below+1, len(sorted)-1)
	return sorted[below] + (position-float64(below))*(sorted[above]-sorted[below])
}
