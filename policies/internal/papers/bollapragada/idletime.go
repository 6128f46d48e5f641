package bollapragada

import (
	"context"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// IdleTime says on which durations idle time is inserted before the hand-over (A.4).
type IdleTime string

// The choices.
const (
	NoIdleTime       IdleTime = "none"
	ExpectedIdleTime IdleTime = "expected"
	SampledIdleTime  IdleTime = "sampled"
)

// idleTimeSamples are averaged in open time, since one sample would pass its luck on to the release dates.
const idleTimeSamples = 10

// idleTimeWork is the most for one schedule, in nodes settled. The need grows with the square of the operations, and
// one insertion in the paper's shops takes less than 5,000.
const idleTimeWork = 1e6

func (i IdleTime) insert(ctx context.Context, s *setting, timed *schedule.Schedule, seed sim.Seed) {
	switch i {
	case ExpectedIdleTime:
		s.graph.InsertIdleTimeWithin(ctx, timed, idleTimeWork)
	case SampledIdleTime:
		insertSampledIdleTime(ctx, s, timed, seed)
	case NoIdleTime:
	}
}

func insertSampledIdleTime(ctx context.Context, s *setting, timed *schedule.Schedule, seed sim.Seed) {
	sums, samples, random := make([]float64, len(timed.Start)), 0, seed.For("durations").Rand()
	for ; samples < idleTimeSamples && (samples == 0 || ctx.Err() == nil); samples++ {
		sampled := schedule.GraphOf(s.real)
		sampled.Retime(func(_ int, step models.Operation) models.Time {
			return s.durations.ThreePoint(step, random.Float64())
		})
		sampled.InsertIdleTimeWithin(ctx, timed, idleTimeWork/idleTimeSamples)
		for op, start := range timed.Start {
			sums[op] += float64(s.graph.Hours(timed.Unit[op]).OpenTime(start))
		}
	}
	for op, sum := range sums {
		timed.Start[op] = s.graph.Hours(timed.Unit[op]).Reach(models.Time(1).Scale(sum / float64(samples)))
	}
	s.graph.Settle(timed)
}
