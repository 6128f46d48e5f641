package kutanoglu

import (
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/duration"
	"github.com/shopsim/shopsim/policies/internal/graph"
	"github.com/shopsim/shopsim/sim"
)

// The relaxation's work and memory go with operations x periods. Beyond the first size periods
// are made longer, and beyond the second the shop is refused.
const comfortableCells, mostCells, mostPeriods = 5e6, 2e8, 1e6

// periodsOf rounds a time to periods. What takes any time takes at least one.
func periodsOf(time, period models.Time) models.Time {
	return max(min(time, 1), (time+period/2)/period)
}

// period returns the length of a period (section 3.3), or why no length will do.
func (l *Lagrange) period(g *graph.Graph) (models.Time, error) {
	longest, common := models.Time(1), models.Time(0)
	for _, op := range g.Ops {
		job := g.Jobs[op.Job]
		longest, common = max(longest, op.Time), gcd(gcd(common, op.Time), gcd(job.Ready, job.Target))
	}
	period := max(1, common)
	if l.Resolution > 0 {
		period = max(period, longest/models.Time(l.Resolution))
	}
	// The multipliers and one job's table are what is held in memory.
	rows := len(g.Machines)
	for _, job := range g.Jobs {
		rows = max(rows, job.End-job.First)
	}
	for ; ; period *= 2 {
		periods := float64(leastSpan(g, period))
		cells := periods * float64(max(len(g.Ops), 30*rows))
		switch {
		case periods <= mostPeriods && (cells <= comfortableCells || period >= longest && cells <= mostCells):
			return period, nil
		case period >= longest:
			return 0, fmt.Errorf("the horizon is too large for the relaxation: %d operations over %.0f periods, "+
				"even with a period as long as the longest operation", len(g.Ops), periods)
		}
	}
}

func gcd(a, b models.Time) models.Time {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func origin(g *graph.Graph) models.Time {
	first := models.Never
	for _, job := range g.Jobs {
		first = min(first, job.Ready)
	}
	return first
}

// leastSpan returns how many periods any schedule needs at least.
func leastSpan(g *graph.Graph, period models.Time) (span models.Time) {
	loads, start := make([]models.Time, len(g.Machines)), origin(g)
	for _, job := range g.Jobs {
		end := (job.Ready - start) / period
		for _, op := range g.Ops[job.First:job.End] {
			end, loads[op.Machine] = end+periodsOf(op.Time, period), loads[op.Machine]+periodsOf(op.Time, period)
			span = max(span, end, loads[op.Machine]/models.Time(g.Machines[op.Machine].Units()))
		}
	}
	return span
}

// scale returns the problem that is relaxed (step 2): weighted tardiness, with the times that
// meet the chance constraints, and one time unit for each period. Other objectives are written as
// weighted tardiness, which for a maximum or a count is only a guide.
func (l *Lagrange) scale(problem *sim.Problem) (*sim.Problem, models.Time, error) {
	g := graph.Of(problem)
	g.Retime(duration.New(problem).Quantiles(l.Confidence))
	period, err := l.period(g)
	if err != nil {
		return nil, 0, err
	}
	start, perWeight := origin(g), float64(models.TimeUnit)
	if g.Flat {
		perWeight = 1
	}
	instant := func(t models.Time) models.Time {
		return models.TimeOf(math.Round(float64(min(t, models.Horizon)-start) / float64(period)))
	}
	shop := &models.Shop{Machines: slices.Clone(problem.Shop.Machines)}
	for _, job := range g.Jobs {
		scaled := models.Job{Release: instant(job.Ready), Due: instant(job.Target - l.Shift), Weight: job.Weight * perWeight}
		for _, op := range g.Ops[job.First:job.End] {
			scaled.Operations = append(scaled.Operations, models.NewOperation(op.Machine, periodsOf(op.Time, period)*models.TimeUnit, 0))
		}
		shop.Jobs = append(shop.Jobs, scaled)
	}
	return &sim.Problem{Shop: shop, Objective: models.WeightedTardiness}, period, nil
}
