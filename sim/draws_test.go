package sim_test

import (
	"context"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// inspector starts the first in the queue, after a look at the state.
type inspector func(*sim.State)

func (look inspector) Choose(s *sim.State, _ int, _ []sim.Waiting) sim.Decision {
	look(s)
	return sim.Start(0)
}

// apart returns a noisy shop in which each job has a machine of the same name to itself.
func apart(names ...string) *sim.Problem {
	problem := &sim.Problem{Shop: &models.Shop{}, Noise: models.Noise{Level: 0.5}}
	for m, name := range names {
		op := models.NewOperation(m, 10*models.TimeUnit, 0)
		problem.Shop.Machines = append(problem.Shop.Machines, models.Machine{Name: name, Units: 1})
		problem.Shop.Jobs = append(problem.Shop.Jobs, models.Job{Name: name, Operations: []models.Operation{op, op}})
		problem.Failures = append(problem.Failures, models.Failures{
			Up:     models.Spell{Distribution: models.Exponential, Mean: 3 * models.TimeUnit},
			Repair: models.Spell{Distribution: models.Exponential, Mean: models.TimeUnit},
		})
	}
	return problem
}

func sampledFinishes(t *testing.T, problem *sim.Problem) (finishes []models.Time) {
	t.Helper()
	floor := sim.NewFloor(problem, sim.Options{})
	if err := floor.Run(t.Context(), inspector(func(*sim.State) {}), sim.Sample(1)); err != nil {
		t.Fatal(err)
	}
	for j := range problem.Shop.Jobs {
		finishes = append(finishes, floor.State().Job(j).Finish)
	}
	return finishes
}

func TestDrawsGoWithNamesAndNotWithPositions(t *testing.T) {
	before, after := sampledFinishes(t, apart("a", "b")), sampledFinishes(t, apart("rush", "b", "a"))
	if before[0] != after[2] || before[1] != after[1] || slices.Contains(before, after[0]) || before[0] == before[1] {
		t.Errorf("a and b finish at %v; rush, b and a at %v", before, after)
	}
}

func TestEqualNamesHaveDrawsOfTheirOwn(t *testing.T) {
	noisy, failing := apart("", ""), apart("", "")
	noisy.Failures, failing.Noise = nil, models.Noise{}
	for _, problem := range []*sim.Problem{noisy, failing} {
		if finishes := sampledFinishes(t, problem); finishes[0] == finishes[1] {
			t.Errorf("both finish at %v", finishes[0])
		}
	}
}

func TestAFloorTellsWhetherItsControllerDrew(t *testing.T) {
	floor := sim.NewFloor(apart("a"), sim.Options{})
	for _, draws := range []bool{false, true, false} {
		err := floor.Run(t.Context(), inspector(func(s *sim.State) {
			if draws {
				s.Rand().Uint64()
			}
		}), sim.Sample(1))
		if err != nil || floor.ControllerDrew() != draws {
			t.Errorf("it draws: %v; the floor says %v, %v", draws, floor.ControllerDrew(), err)
		}
	}
}

func TestAProblemIsRandomOnlyIfFuturesCanDiffer(t *testing.T) {
	fixed, normal := models.Spell{Distribution: models.Constant, Mean: 5}, models.Spell{Distribution: models.Normal, Mean: 500, CV: 0.2}
	for i, c := range []struct {
		problem sim.Problem
		random  bool
	}{
		{sim.Problem{}, false},
		{sim.Problem{Noise: models.Noise{Whole: true, Minimum: 1}}, false},
		{sim.Problem{Noise: models.Noise{Level: 0.1}}, true},
		{sim.Problem{Noise: models.Noise{MTBF: 9, MTTR: 1}}, true},
		{sim.Problem{Failures: []models.Failures{{Repair: normal, Restart: true}}}, false},
		{sim.Problem{Failures: []models.Failures{{Up: fixed, Repair: fixed}}}, false},
		{sim.Problem{Failures: []models.Failures{{Up: fixed, Repair: normal}}}, true},
		{sim.Problem{Failures: []models.Failures{{Up: normal, Repair: fixed}}}, true},
		{sim.Problem{Shop: &models.Shop{Arrivals: &models.Arrivals{}}}, true},
	} {
		if c.problem.Shop == nil {
			c.problem.Shop = &models.Shop{}
		}
		if c.problem.IsRandom() != c.random {
			t.Errorf("case %d: random is %v", i+1, !c.random)
		}
	}
}

func TestAControllerSeesTheRunsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var seen []error
	_ = sim.NewFloor(apart("a"), sim.Options{}).Run(ctx, inspector(func(s *sim.State) {
		seen = append(seen, s.Context().Err())
		cancel()
	}), sim.Future{})
	if cancel(); !slices.Equal(seen, []error{nil, context.Canceled}) {
		t.Errorf("got %v", seen)
	}
}
