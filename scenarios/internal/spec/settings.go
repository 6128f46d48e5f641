// Package spec turns one point of a scenario's sweep into typed, checked settings, and those
// into shops and problems.
package spec

import (
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// MaxRuns bounds the simulated runs of a scenario, and so its replications.
const MaxRuns = 100_000_000

const mostPlans = 10_000

// Settings are a scenario's values at one point of its sweep, apart from the shop.
type Settings struct {
	Title        string
	Seed         int64
	Replications int
	Plans        int
	Objective    models.Measure
	Baseline     string
	Policies     []Policy

	noise    noise
	failures failures
	outages  []outage
}

// Read reads the settings from a scenario's root table, and leaves the reader open.
func Read(r *tree.Reader, clock Clock) *Settings {
	objectives := slices.DeleteFunc(models.Measures(), func(m models.Measure) bool { return !m.IsObjective() })
	s := &Settings{
		Title:        r.Text("title", ""),
		Seed:         int64(r.Whole("seed", 1, 0, math.MaxInt)),
		Replications: r.Whole("replications", 100, 1, MaxRuns),
		Plans:        r.Whole("plans", 1, 1, mostPlans),
		Objective:    choose(r, "objective", models.WeightedTardiness, objectives...),
		noise:        readNoise(r.Table("noise")),
		failures:     readFailures(r.Table("failures"), clock),
		Policies:     readPolicies(r),
	}
	for _, o := range r.Tables("outages") {
		s.outages = append(s.outages, readOutage(o, clock))
	}
	if labels := s.Labels(); len(labels) > 0 {
		s.Baseline = r.Choice("baseline", labels[0], labels...)
	} else {
		r.Has("baseline")
	}
	return s
}

// PlansOf returns how many plans a policy makes for an instance. One that prepares nothing has one, which is empty.
func (s *Settings) PlansOf(policy *Policy) int {
	if policy.Plans() {
		return s.Plans
	}
	return 1
}

// Labels returns the policies' labels.
func (s *Settings) Labels() []string {
	labels := make([]string, len(s.Policies))
	for i, p := range s.Policies {
		labels[i] = p.Label
	}
	return labels
}

// choose reads one of some values by its name.
func choose[T interface{ String() string }](r *tree.Reader, key string, fallback T, values ...T) T {
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = v.String()
	}
	return values[slices.Index(names, r.Choice(key, fallback.String(), names...))]
}

// readTime reads a time of at least least, which is in the user's units.
func readTime(r *tree.Reader, key string, fallback, least float64) models.Time {
	units := r.Number(key, fallback, least, models.MaxTime.Float())
	time := models.TimeOf(units)
	if time == 0 && units != 0 {
		r.Errorf(key, "%v is below the resolution of 0.000001; use a smaller time unit", units)
	}
	return time
}

// tick is the shortest positive time, in the user's units.
const tick = 1.0 / float64(models.TimeUnit)
