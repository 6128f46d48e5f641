package results

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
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
		if isPlain(text) {
			r = append(append(r, text...), ',')
			continue
		}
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

// isPlain reports whether a text is a simple name, which needs neither quotes nor an apostrophe.
func isPlain(text string) bool {
	for i := range len(text) {
		c := text[i]
		if (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z') && (i == 0 || c != '-' && c != '_') {
			return false
		}
	}
	return true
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
		case math.Abs(x) < fewDigits && models.TimeOf(x).Float() == x:
			r = appendTime(r, models.TimeOf(x))
		default:
			r = strconv.AppendFloat(r, x, 'f', -1, 64)
		}
		r = append(r, ',')
	}
	return r
}

// fewDigits bounds the times that have at most 15 digits. No shorter decimal gives the same float64.
const fewDigits = 1e9

// appendTime writes what [models.Time.String] returns.
func appendTime(r Row, t models.Time) Row {
	if t < 0 {
		r, t = append(r, '-'), -t
	}
	r = strconv.AppendInt(r, int64(t/models.TimeUnit), 10)
	if t%models.TimeUnit == 0 {
		return r
	}
	point := len(r)
	r = strconv.AppendInt(r, int64(models.TimeUnit+t%models.TimeUnit), 10)
	r[point] = '.'
	for r[len(r)-1] == '0' {
		r = r[:len(r)-1]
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

// Quantile returns the p-quantile of a sorted sample, interpolating between neighbors as R,
// NumPy and spreadsheets do. Gonum's two definitions give other medians for even sizes.
func Quantile(sorted []float64, p float64) float64 {
	position := p * float64(len(sorted)-1)
	below := int(position)
	above := min(below+1, len(sorted)-1)
	return sorted[below] + (position-float64(below))*(sorted[above]-sorted[below])
}
