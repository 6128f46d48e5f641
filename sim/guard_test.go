package sim_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

func TestRunsThatCannotEndSayWhy(t *testing.T) {
	answer := func(d sim.Decision) choose { return func(*sim.State, int, []sim.Waiting) sim.Decision { return d } }
	restart := clockwork(1, 1)
	restart.Restart = true
	for _, c := range []struct {
		want       string
		shopsFault bool
		controller choose
		outages    []models.Outage
		failures   []models.Failures
	}{
		{"position 1 of a queue of 1", false, answer(sim.Start(1)), nil, nil},
		{"position -1", false, answer(sim.Start(-1)), nil, nil},
		{"neither starts nor waits", false, answer(sim.Decision{}), nil, nil},
		{"which is past", false, answer(sim.WaitUntil(0)), nil, nil},
		{"deadlock", false, answer(sim.Wait()), nil, nil},
		{"deadlock", false, answer(sim.Wait()), nil, []models.Failures{clockwork(1, 1)}},
		{"deadlock", false, answer(sim.WaitUntil(at(1))), nil, nil},
		{"at time 1: the policy panicked: oops", false, func(*sim.State, int, []sim.Waiting) sim.Decision { panic("oops") }, nil, nil},
		{"the policy failed: unsupported operation", false, func(*sim.State, int, []sim.Waiting) sim.Decision { panic(errors.ErrUnsupported) }, nil, nil},
		{"the policy panicked: runtime error", false, func(_ *sim.State, _ int, q []sim.Waiting) sim.Decision { return sim.Start(q[1].Job()) }, nil, nil},
		{`machine "M0" holds an operation and is never up again`, true, fifo, []models.Outage{repeating(stop(0, 2, 5), 3)}, nil},
		{`machine "M0" is never up`, true, fifo, []models.Outage{repeating(stop(0, 0, 5), 5)}, nil},
		{`machine "M0" is never up`, true, fifo, []models.Outage{repeating(stop(0, 0, 3), 6), repeating(stop(0, 3, 6), 6)}, nil},
		{"never gets through", true, fifo, nil, []models.Failures{restart}},
	} {
		problem := problemOf([]int{1}, job(1, 1, 0, 2))
		problem.Outages, problem.Failures = c.outages, c.failures
		err := sim.NewFloor(problem, sim.Options{}).Run(t.Context(), c.controller, sim.Sample(1))
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, sim.ErrCannotFinish) != c.shopsFault {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAnOverloadedShopIsStopped(t *testing.T) {
	first := choose(func(*sim.State, int, []sim.Waiting) sim.Decision { return sim.Start(0) })
	err := sim.NewFloor(queueing(2, 3, 1_000_000), sim.Options{}).Run(t.Context(), first, sim.Sample(1))
	if !errors.Is(err, sim.ErrCannotFinish) || !strings.Contains(err.Error(), "20200 jobs are in the shop at once") {
		t.Errorf("got %v", err)
	}
}

func TestARunEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := sim.NewFloor(queueing(1, 0.5, 1e9), sim.Options{}).Run(ctx, fifo, sim.Sample(1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

type withholding struct{ choose }

func (withholding) Release(*sim.State, int) models.Time { return models.Never }

func TestAStoppedRunNamesTheUnitOrThePolicy(t *testing.T) {
	forGood := func(machine, unit int) []models.Outage {
		return []models.Outage{{Machine: machine, Unit: unit, End: at(1), Every: at(1)}}
	}
	wait := choose(func(*sim.State, int, []sim.Waiting) sim.Decision { return sim.Wait() })
	twice := choose(func(_ *sim.State, _ int, queue []sim.Waiting) sim.Decision {
		queue[len(queue)-1] = queue[0]
		return sim.Start(0)
	})
	for _, c := range []struct {
		want       string
		shopsFault bool
		controller sim.Controller
		options    sim.Options
	}{
		{`an operation on unit 2 of machine "M1" does not end`, true, fifo, sim.Options{Actual: map[int]models.Time{1: models.Horizon}}},
		{`machine "M1" is never up`, true, fifo, sim.Options{Unannounced: forGood(1, models.AllUnits)}},
		{`waiting at machine "M1"`, false, wait, sim.Options{Unannounced: forGood(0, 0)}},
		{`unit 2 of machine "M1" can no longer run`, true, wait, sim.Options{Unannounced: forGood(1, 1)}},
		{"the policy does not release a job", false, withholding{fifo}, sim.Options{}},
		{`on unit 2 of machine "M1" the policy starts an operation that is not waiting there`, false, twice, sim.Options{}},
	} {
		problem := problemOf([]int{1, 2}, job(0, 0, 1, 2), job(0, 0, 1, 2), job(0, 0, 1, 2))
		err := sim.NewFloor(problem, c.options).Run(t.Context(), c.controller, sim.Future{})
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, sim.ErrCannotFinish) != c.shopsFault {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAReleaseBeyondTheHorizonIsTheShopsFault(t *testing.T) {
	err := sim.NewFloor(problemOf([]int{1}, job(1e12, 0, 0, 1)), sim.Options{}).Run(t.Context(), fifo, sim.Future{})
	if !errors.Is(err, sim.ErrCannotFinish) || !strings.Contains(err.Error(), "nothing more happens") {
		t.Errorf("got %v", err)
	}
}

func TestAJobThatIsPassedOverForGoodEndsTheRun(t *testing.T) {
	problem := queueing(1, 0.1, 1)
	problem.Noise, problem.Shop.Arrivals.Warmup = models.Noise{}, 0
	err := sim.NewFloor(problem, sim.Options{}).Run(t.Context(), choose(func(_ *sim.State, _ int, queue []sim.Waiting) sim.Decision {
		if last := len(queue) - 1; queue[last].Rank() > 0 {
			return sim.Start(last)
		}
		return sim.Wait()
	}), sim.Sample(1))
	if err == nil || !strings.Contains(err.Error(), "deadlock") || !strings.Contains(err.Error(), "(1000") {
		t.Errorf("got %v, want a deadlock after a million later jobs", err)
	}
}

func TestAFloorHasNoResultsAfterAnErrorAndRunsAgain(t *testing.T) {
	floor := sim.NewFloor(problemOf([]int{1}, job(0, 0, 0, 2), job(0, 0, 0, 3), job(9, 0, 0, 1)), sim.Options{Record: true})
	err := floor.Run(t.Context(), choose(func(s *sim.State, _ int, _ []sim.Waiting) sim.Decision { return sim.Start(int(s.Now())) }), sim.Future{})
	if err == nil || floor.Value(models.TotalTardiness) != 0 {
		t.Errorf("got %v, and a tardiness of %v", err, floor.Value(models.TotalTardiness))
	}
	err = floor.Run(t.Context(), fifo, sim.Future{})
	if got := story(floor.Schedule()); err != nil || got != "A@0:0-2 B@0:2-5 C@0:9-10" || floor.Operations() != 3 {
		t.Errorf("got %s and %v", got, err)
	}
}
