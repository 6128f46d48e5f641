package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/scenarios/results"
)

// warningFact is the fact by which a plan says that it is not to be trusted.
const warningFact = "warning"

// facts are the numbers that belong to plans and not to replications, and the plans' warnings.
type facts struct {
	*results.Manifest
	wanted    func(name string) bool
	instances []map[string]int        // by point, each instance's position
	values    []map[string][]averages // by point, name and policy
	warnings  []planWarning
}

type planWarning struct {
	policy int
	text   string
	plans  int
}

func readFacts(ctx context.Context, m *results.Manifest, dir string, wanted func(name string) bool) (*facts, error) {
	f := &facts{Manifest: m, wanted: wanted}
	f.instances, f.values = make([]map[string]int, len(m.Points)), make([]map[string][]averages, len(m.Points))
	err := scan(ctx, m, dir, results.TimingsFile, func(r *results.Record) {
		f.add(r, results.PlanningSeconds, r.Number(results.PlanningSeconds))
		f.add(r, results.SimulationSeconds, r.Number(results.SimulationSeconds)/float64(m.Points[r.Point].Replications))
	})
	if err != nil {
		return nil, err
	}
	return f, scan(ctx, m, dir, results.PlansFile, func(r *results.Record) {
		name, value := r.Text("fact"), r.Text("value")
		if x, err := strconv.ParseFloat(value, 64); err == nil && !math.IsInf(x, 0) {
			f.add(r, name, x)
		} else if name == warningFact {
			f.warn(r.Policy, value)
		}
	})
}

// scan reads a table until it or the context ends.
func scan(ctx context.Context, m *results.Manifest, dir, table string, visit func(*results.Record)) error {
	err := m.Scan(dir, table, func(r *results.Record) error {
		visit(r)
		return ctx.Err()
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// add files a value under its instance or, if there is only one, under its plan.
func (f *facts) add(r *results.Record, name string, x float64) {
	if !f.wanted(name) {
		return
	}
	if f.values[r.Point] == nil {
		f.values[r.Point], f.instances[r.Point] = map[string][]averages{}, map[string]int{}
	}
	d, positions := designOf(f.Manifest, r.Point), f.instances[r.Point]
	if _, seen := positions[r.Instance]; !seen {
		positions[r.Instance] = len(positions)
	}
	place := positions[r.Instance]
	if plan := r.Number("plan"); d.instances == 1 && plan >= 1 {
		place = int(min(plan, float64(d.plans))) - 1
	}
	if f.values[r.Point][name] == nil {
		f.values[r.Point][name] = make([]averages, len(f.Policies))
	}
	a := &f.values[r.Point][name][r.Policy]
	if a.means == nil {
		*a = newAverages(d.size(across))
	}
	a.add(place%len(a.means), x)
}

// at returns a point's samples of a fact, by policy. Both questions have the same.
func (f *facts) at(point int, name string) []sample {
	byPolicy := make([]sample, len(f.Policies))
	for policy, a := range f.values[point][name] {
		byPolicy[policy] = sample{measure: name, values: [2][]float64{a.means, a.means}}
	}
	return byPolicy
}

func (f *facts) warn(policy int, text string) {
	const mostWarnings = 10
	if i := slices.IndexFunc(f.warnings, func(w planWarning) bool { return w.policy == policy && w.text == text }); i >= 0 {
		f.warnings[i].plans++
	} else if len(f.warnings) < mostWarnings {
		f.warnings = append(f.warnings, planWarning{policy, text, 1})
	}
}

func (f *facts) warningTexts() (texts []string) {
	for _, w := range f.warnings {
		label, warning := f.Policies[w.policy].Label, strings.TrimSuffix(w.text, ".")
		texts = append(texts, fmt.Sprintf("%s warns of %d of its plans: %s.", label, w.plans, warning))
	}
	return texts
}
