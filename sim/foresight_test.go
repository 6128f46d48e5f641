package sim_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

func TestForesightShowsActualTimesAndChangesNothingElse(t *testing.T) {
	static := problemOf([]int{1, 1}, job(0, 9, 0, 4, 1, 8), job(3, 1, 1, 6, 0, 2))
	static.Noise.Level = 0.5
	for _, problem := range []*sim.Problem{static, smallDynamicShop()} {
		blind := run(t, problem, sim.Options{}, fifo)
		for _, foresight := range []sim.Foresight{sim.Blind, sim.SeesTimes, sim.SeesAll} {
			var shown []models.Time
			floor := run(t, problem, sim.Options{Foresight: foresight}, choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
				decision := fifo(s, unit, queue)
				for i, w := range queue {
					j := s.Job(w.Job())
					whole, rest := models.Job{Operations: j.Operations}, models.Job{Operations: j.Operations[j.Step:]}
					if j.Work != whole.Work() || w.Left() != rest.Work() {
						t.Errorf("%+v has %v left", j, w.Left())
					}
					if decision == sim.Start(i) {
						shown = append(shown, w.Time())
					}
				}
				return decision
			}))
			if !slices.Equal(floor.Schedule().Operations, blind.Schedule().Operations) || floor.Value(models.NormalizedTardiness) != blind.Value(models.NormalizedTardiness) {
				t.Fatalf("with foresight %d the run is %v, not %v", foresight, floor.Schedule(), blind.Schedule())
			}
			for i, e := range floor.Schedule().Operations {
				if e.Planned == e.Actual || (shown[i] == e.Actual) != (foresight == sim.SeesTimes) || shown[i] != e.Actual && shown[i] != e.Planned {
					t.Errorf("with foresight %d, %+v was shown as %v", foresight, e, shown[i])
				}
			}
		}
	}
}

// rehearsing is a prophet that runs its replication in advance.
type rehearsing struct {
	choose
	problem   *sim.Problem
	rehearsal *models.Schedule
	err       error
}

func (r *rehearsing) Foresee(ctx context.Context, options sim.Options, future sim.Future) (bool, error) {
	options.Record = true
	floor := sim.NewFloor(r.problem, options)
	r.rehearsal = floor.Schedule()
	return true, errors.Join(floor.Run(ctx, r.choose, future), r.err)
}

func TestOnlyAProphetThatMaySeeAllRehearsesItsRun(t *testing.T) {
	problem := problemOf([]int{1}, job(0, 9, 0, 4), job(0, 1, 0, 6))
	problem.Noise.Level, problem.Failures = 0.5, []models.Failures{poisson(4, 1)}
	options := sim.Options{Actual: map[int]models.Time{1: at(20)}, Unannounced: []models.Outage{stop(0, 1, 3)}}
	for _, options.Foresight = range []sim.Foresight{sim.Blind, sim.SeesTimes, sim.SeesAll} {
		prophet, seesAll := &rehearsing{choose: fifo, problem: problem}, options.Foresight == sim.SeesAll
		floor := run(t, problem, options, prophet)
		if floor.Proven() != seesAll || (prophet.rehearsal != nil) != seesAll || seesAll && !reflect.DeepEqual(prophet.rehearsal, floor.Schedule()) {
			t.Errorf("with foresight %d it rehearsed %v and ran %v; proven: %v", options.Foresight, prophet.rehearsal, floor.Schedule(), floor.Proven())
		}
		if err := floor.Run(t.Context(), fifo, sim.Future{}); err != nil || floor.Proven() {
			t.Errorf("the next run gives %v; proven: %v", err, floor.Proven())
		}
	}
	failing := &rehearsing{choose: fifo, problem: problem, err: errors.ErrUnsupported}
	if err := sim.NewFloor(problem, options).Run(t.Context(), failing, sim.Future{}); !errors.Is(err, failing.err) {
		t.Errorf("got %v", err)
	}
}
