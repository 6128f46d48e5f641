package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// columns are the measures of results.csv.
var columns = func() (names []string) {
	for _, m := range models.Measures() {
		names = append(names, m.String())
	}
	return append(names, results.PlannedCost, results.ProvenOptimal)
}()

// valuesAtOnce bounds the values of a point that are in memory, unless one column has more.
var valuesAtOnce = 4 << 20

// columnBatches splits the columns so that one reading of results.csv has room for a batch.
// Exact quantiles need all values of a column.
func columnBatches(m *results.Manifest) [][]string {
	largest := 1
	for i := range m.Points {
		d := designOf(m, i)
		largest = max(largest, len(m.Points[i].Policies)*(d.size(onThese)+d.size(across)))
	}
	return slices.Collect(slices.Chunk(columns, max(1, valuesAtOnce/largest)))
}

func rowCount(m *results.Manifest) (rows int) {
	for _, p := range m.Points {
		rows += p.Instances * len(p.Policies) * p.Replications
	}
	return rows
}

// samples are one point's, by measure and then by policy.
type samples map[string][]sample

// pointReader gathers some columns of one point's rows.
type pointReader struct {
	*results.Manifest
	names      []string
	point, row int
	design     design
	gathered   [][][2]averages // by column, policy and question
}

// add takes in a row, and reports whether it was the point's last.
func (p *pointReader) add(r *results.Record) (last bool, err error) {
	if p.point == len(p.Points) {
		return false, errors.New("there are more rows than the run has")
	}
	point := &p.Points[p.point]
	replication, cell := p.row%point.Replications, p.row/point.Replications
	if r.Point != p.point || r.Policy != point.Policies[cell%len(point.Policies)] || r.Number("replication") != float64(replication+1) {
		return false, errors.New("a row is missing or out of order")
	}
	if p.row == 0 {
		p.design, p.gathered = designOf(p.Manifest, p.point), make([][][2]averages, len(p.names))
		for c := range p.gathered {
			p.gathered[c] = make([][2]averages, len(p.Policies))
		}
	}
	places := p.design.places(cell/len(point.Policies), replication)
	for c, name := range p.names {
		x, byQuestion := r.Number(name), &p.gathered[c][r.Policy]
		for q := onThese; q <= across && !math.IsNaN(x); q++ {
			if byQuestion[q].means == nil {
				byQuestion[q] = newAverages(p.design.size(q))
			}
			byQuestion[q].add(places[q], x)
		}
	}
	p.row++
	return p.row == point.Instances*len(point.Policies)*point.Replications, nil
}

// take returns the point's samples, and goes on to the next.
func (p *pointReader) take() samples {
	s := samples{}
	for c, name := range p.names {
		for policy, a := range p.gathered[c] {
			exact := p.design.replications > 1 && slices.Contains(p.Certain[p.point], policy)
			s[name] = append(s[name], sample{name, [2][]float64{a[onThese].means, a[across].means}, exact})
		}
	}
	p.point, p.row, p.gathered = p.point+1, 0, nil
	return s
}

// scanPoints reads some columns of results.csv, and visits each point once all its rows are in.
// progress hears how many rows have been read.
func scanPoints(ctx context.Context, m *results.Manifest, dir string, names []string,
	progress func(rows int), visit func(point int, s samples) error) error {
	const rowsPerCheck = 4096
	reader, rows := pointReader{Manifest: m, names: names}, 0
	var stopped error // for a reason that is not the folder's fault
	err := m.Scan(dir, results.ResultsFile, func(r *results.Record) error {
		last, err := reader.add(r)
		if rows++; last {
			stopped = cmp.Or(visit(r.Point, reader.take()), ctx.Err())
		} else if rows%rowsPerCheck == 0 {
			stopped = ctx.Err()
		}
		if rows%rowsPerCheck == 0 {
			progress(rows)
		}
		return cmp.Or(err, stopped)
	})
	if err == nil && reader.point < len(m.Points) {
		err = endsEarly(dir)
	}
	return cmp.Or(stopped, err)
}

func endsEarly(dir string) error {
	return fmt.Errorf("%w %s: %s ends before the run does", results.ErrBadFolder, dir, results.ResultsFile)
}

// checkSize keeps a damaged manifest from asking for any amount of memory: each row has some bytes.
func checkSize(m *results.Manifest, dir string) error {
	info, err := os.Stat(filepath.Join(dir, results.ResultsFile))
	if err != nil {
		return fmt.Errorf("%w %s: %w", results.ErrBadFolder, dir, err)
	}
	rows := 0.0
	for _, p := range m.Points {
		rows += float64(p.Instances) * float64(len(p.Policies)) * float64(p.Replications)
	}
	if 4*rows > float64(info.Size()) {
		return endsEarly(dir)
	}
	return nil
}
