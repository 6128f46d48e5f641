// Package analysis reads a stored run, and works out its summary, verdicts, tables and the data
// of its plots. It holds the samples of one point at a time.
package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// samples are one point's values: by measure, then by policy, a sample or nil. The sample is the
// replications, each averaged over the instances, or with one replication the instances.
type samples map[string][][]float64

// columns returns the measures of results.csv.
func columns() []string {
	var names []string
	for _, m := range models.Measures() {
		names = append(names, m.String())
	}
	return append(names, results.PlannedCost, results.ProvenOptimal)
}

func sampleSize(point *results.Point) int {
	if point.Replications > 1 {
		return point.Replications
	}
	return point.Instances
}

// SampleKind says in words what a point's sample is.
func SampleKind(point *results.Point) string {
	switch {
	case point.Replications > 1 && point.Instances > 1:
		return fmt.Sprintf("%d replications, each averaged over %d instances", point.Replications, point.Instances)
	case point.Replications > 1:
		return fmt.Sprintf("%d replications", point.Replications)
	case point.Instances > 1:
		return fmt.Sprintf("%d instances, with one replication", point.Instances)
	}
	return ""
}

// mean adds up values one by one, and is exact while they are all the same.
type mean struct{ value, count float64 }

func (m *mean) add(x float64) {
	if !math.IsNaN(x) {
		m.count++
		m.value += (x - m.value) / m.count
	}
}

func values(means []mean) []float64 {
	if !slices.ContainsFunc(means, func(m mean) bool { return m.count > 0 }) {
		return nil
	}
	sample := make([]float64, len(means))
	for i, m := range means {
		if sample[i] = m.value; m.count == 0 {
			sample[i] = math.NaN()
		}
	}
	return sample
}

// scanPoints reads results.csv, and visits each point once all its rows are in.
func scanPoints(m *results.Manifest, dir string, visit func(point int, s samples) error) error {
	names := columns()
	var means [][][]mean // by column, policy and place in the sample
	point, row := 0, 0
	var visitErr error
	err := m.Scan(dir, results.ResultsFile, func(r *results.Record) error {
		if point == len(m.Points) {
			return errors.New("there are more rows than the run has")
		}
		p := &m.Points[point]
		replication, cell := row%p.Replications, row/p.Replications
		if r.Point != point || r.Policy != p.Policies[cell%len(p.Policies)] || r.Number("replication") != float64(replication+1) {
			return errors.New("a row is missing or out of order")
		}
		place := replication
		if p.Replications == 1 {
			place = cell / len(p.Policies)
		}
		if row == 0 {
			means = make([][][]mean, len(names))
			for c := range means {
				means[c] = make([][]mean, len(m.Policies))
			}
		}
		for c, name := range names {
			// Growing with the rows keeps a damaged manifest from asking for any amount of memory.
			if place == len(means[c][r.Policy]) {
				means[c][r.Policy] = append(means[c][r.Policy], mean{})
			}
			means[c][r.Policy][place].add(r.Number(name))
		}
		if row++; row < p.Instances*len(p.Policies)*p.Replications {
			return nil
		}
		s := samples{}
		for c, name := range names {
			for policy := range means[c] {
				s[name] = append(s[name], values(means[c][policy]))
				means[c][policy] = nil
			}
		}
		visitErr = visit(point, s)
		point, row = point+1, 0
		return visitErr
	})
	if visitErr != nil {
		return visitErr
	}
	if err == nil && point < len(m.Points) {
		err = fmt.Errorf("%w %s: %s ends before the run does", results.ErrBadFolder, dir, results.ResultsFile)
	}
	return err
}

// readFacts returns, by point, the wanted numbers that belong to plans. Their sample is the instances.
func readFacts(m *results.Manifest, dir string, wanted func(name string) bool) ([]samples, error) {
	facts := make([]samples, len(m.Points))
	add := func(r *results.Record, name, column string, per int) {
		if !wanted(name) {
			return
		}
		if facts[r.Point] == nil {
			facts[r.Point] = samples{}
		}
		if facts[r.Point][name] == nil {
			facts[r.Point][name] = make([][]float64, len(m.Policies))
		}
		facts[r.Point][name][r.Policy] = append(facts[r.Point][name][r.Policy], r.Number(column)/float64(per))
	}
	err := m.Scan(dir, results.TimingsFile, func(r *results.Record) error {
		add(r, results.PlanningSeconds, results.PlanningSeconds, 1)
		add(r, results.SimulationSeconds, results.SimulationSeconds, m.Points[r.Point].Replications)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return facts, m.Scan(dir, results.PlansFile, func(r *results.Record) error {
		add(r, r.Text("fact"), "value", 1)
		return nil
	})
}
