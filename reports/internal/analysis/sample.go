package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/scenarios/results"
)

// question is what an interval speaks of.
type question uint8

const (
	// onThese asks how a policy does on the very instances, with the plans that were made. Its sample
	// is the replications, each averaged over the instances, or with one replication the instances.
	onThese question = iota
	// across asks how it does on shops like them. Its sample is the instances, each averaged over its
	// replications, or with one instance the plans.
	across
)

// sample is one policy's values of one measure. The zero value has none.
type sample struct {
	measure string
	values  [2][]float64 // by question
	// exact says that the replications are copies, since nothing in them is random.
	exact bool
}

func (s sample) exists() bool { return s.values[onThese] != nil }

// bounds returns the range of a measure. That of a plan's fact is not known.
func bounds(measure string) (least, most float64) {
	switch measure {
	case models.TardyFraction.String(), models.Utilization.String(), models.DowntimeFraction.String(), results.ProvenOptimal:
		return 0, 1
	case results.PlanningSeconds, results.SimulationSeconds:
		return 0, math.Inf(1)
	}
	if slices.Contains(columns, measure) {
		return 0, math.Inf(1)
	}
	return math.Inf(-1), math.Inf(1)
}

// estimate has the same mean for both questions, although plans may have unequal shares of the replications.
func (s sample) estimate(q question) stats.Estimate {
	e := stats.Estimate95(s.values[q])
	if s.exact && q == onThese {
		return e.Exact()
	}
	if q == across {
		e = e.Around(stats.Estimate95(s.values[onThese]).Mean)
	}
	return e.Within(bounds(s.measure))
}

func (s sample) minus(baseline sample, q question) stats.Comparison {
	c := stats.Compare(s.values[q], baseline.values[q])
	if q == across {
		c.Estimate = c.Around(stats.Compare(s.values[onThese], baseline.values[onThese]).Mean)
	}
	least, most := bounds(s.measure)
	switch {
	case s.exact && baseline.exact && q == onThese:
		c.Estimate = c.Exact()
	case c.N > 1 && s.is(baseline):
		c.Low, c.High = 0, 0
	default:
		c.Estimate = c.Within(least-most, most-least)
	}
	return c
}

// is reports whether two samples are of one policy.
func (s sample) is(other sample) bool {
	return s.exists() && other.exists() && &s.values[onThese][0] == &other.values[onThese][0]
}

// averages holds a mean for each place of a sample. A mean is exact while its values are all the same.
type averages struct {
	means  []float64 // NaN where there is no value yet
	counts []uint32
}

func newAverages(size int) averages {
	return averages{slices.Repeat([]float64{math.NaN()}, size), make([]uint32, size)}
}

func (a averages) add(place int, x float64) {
	switch {
	case math.IsNaN(x):
	case a.counts[place] == 0:
		a.means[place], a.counts[place] = x, 1
	default:
		a.counts[place]++
		a.means[place] += (x - a.means[place]) / float64(a.counts[place])
	}
}

// design is what some points' samples are made of. Where the points differ it has the least.
type design struct {
	instances, replications, plans int
	generated                      bool
	several                        bool // some point has more than one instance
	// planned says that a policy which could be named the best prepares a plan.
	planned bool
}

func designOf(m *results.Manifest, points ...int) design {
	d := design{math.MaxInt, math.MaxInt, math.MaxInt, true, false, false}
	isPlanner := func(policy int) bool { return m.Policies[policy].Planner && !m.Policies[policy].Clairvoyant }
	for _, i := range points {
		p := &m.Points[i]
		d.instances, d.replications = min(d.instances, p.Instances), min(d.replications, p.Replications)
		d.plans = min(d.plans, max(1, p.Plans))
		d.generated, d.several = d.generated && p.Generated, d.several || p.Instances > 1
		d.planned = d.planned || slices.ContainsFunc(p.Policies, isPlanner)
	}
	return d
}

// question returns the one that is answered unless a view asks for the other.
func (d design) question(asked *bool) question {
	usual := d.instances > 1 && (d.generated || d.replications == 1) || d.instances == 1 && d.planned
	if d.size(across) > 1 && (asked == nil && usual || asked != nil && *asked) {
		return across
	}
	return onThese
}

// unit names the members of a question's sample, and size counts them.
func (d design) unit(q question) (name string, size int) {
	switch {
	case q == onThese && d.replications > 1:
		return "replications", d.replications
	case d.instances > 1:
		return "instances", d.instances
	case q == across:
		return "plans", d.plans
	}
	return "replications", 1
}

// places returns, by question, the member of the sample that a run belongs to.
func (d design) places(instance, replication int) [2]int {
	places := [2]int{onThese: replication, across: instance}
	if d.replications == 1 {
		places[onThese] = instance
	}
	if d.instances == 1 {
		places[across] = replication % d.plans
	}
	return places
}

func (d design) size(q question) int {
	_, size := d.unit(q)
	return size
}

// describe says in words what a question's sample is, or nothing if it has one member.
func (d design) describe(q question) string {
	switch name, size := d.unit(q); {
	case size == 1:
		return ""
	case name == "instances" && d.replications == 1:
		return fmt.Sprintf("%d instances, with one replication", size)
	case name == "instances":
		return fmt.Sprintf("%d instances, each averaged over %d replications", size, d.replications)
	case name == "plans":
		return fmt.Sprintf("%d plans, which share %d replications", size, d.replications)
	case d.instances > 1:
		return fmt.Sprintf("%d replications, each averaged over %d instances", size, d.instances)
	}
	return fmt.Sprintf("%d replications", d.replications)
}
