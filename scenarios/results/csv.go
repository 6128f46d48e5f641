package results

import (
	"io"
	"math"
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
	for _, c := range []byte(text) {
		if c != ' ' && c != '\'' {
			return strings.IndexByte(formulaStarts, c) >= 0
		}
	}
	return false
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

// Quantile returns the p-quantile of a sorted sample, interpolating between neighbors as R,
// NumPy and spreadsheets do. Gonum's two definitions give other medians for even sizes.
func Quantile(sorted []float64, p float64) float64 {
	position := p * float64(len(sorted)-1)
	below := int(position)
	above := min(below+1, len(sorted)-1)
	return sorted[below] + (position-float64(below))*(sorted[above]-sorted[below])
}
