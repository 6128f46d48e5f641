package sim_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// lookAt runs jobs on machine 0, and shows the state at an instant at which machine 1 chooses.
func lookAt(t *testing.T, instant float64, problem *sim.Problem, options sim.Options, look func(*sim.State)) {
	t.Helper()
	problem.Shop.Jobs = append(problem.Shop.Jobs, job(instant, 0, 1, 0))
	looks := 0
	run(t, problem, options, choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
		if unit == 1 {
			looks++
			look(s)
		}
		return fifo(s, unit, queue)
	}))
	if looks != 1 {
		t.Fatalf("machine 1 chose %d times", looks)
	}
}

// An operation planned to take 6 starts at 1. The shop's mean time is 3.
func TestWhenAUnitIsExpectedToBeFree(t *testing.T) {
	rare := clockwork(1000, 10)
	rare.Repair.Distribution = models.Exponential
	for name, c := range map[string]struct {
		now, want float64
		failures  models.Failures
		options   sim.Options
		outages   []models.Outage
	}{
		"idle":                            {now: 0.5, want: 0.5},
		"idle in an outage":               {now: 0.5, want: 0.75, outages: []models.Outage{stop(0, 0, 0.75)}},
		"at work":                         {now: 2, want: 7, options: sim.Options{Actual: map[int]models.Time{0: at(20)}}},
		"overrun":                         {now: 9, want: 9, options: sim.Options{Actual: map[int]models.Time{0: at(20)}}},
		"in a repair from 3 to 7":         {now: 4, want: 7 + 4, failures: clockwork(3, 4)},
		"in a repair, and then an outage": {now: 4, want: 7 + 4 + 2, failures: clockwork(3, 4), outages: []models.Outage{stop(0, 8, 10)}},
		"to restart after an outage":      {now: 2, want: 5 + 6, failures: models.Failures{Restart: true}, outages: []models.Outage{stop(0, 4, 5)}},
		"done as the outage starts":       {now: 2, want: 7, failures: models.Failures{Restart: true}, outages: []models.Outage{stop(0, 7, 9)}},
		"down for no known time":          {now: 4, want: 4 + 3 + 4, options: sim.Options{Unannounced: []models.Outage{stop(0, 3, 50)}}},
		"down for longer than any repair": {now: 9, want: 9 + 3 + 4, failures: clockwork(1000, 6), options: sim.Options{Unannounced: []models.Outage{stop(0, 3, 50)}}},
		"in a repair without memory":      {now: 4, want: 4 + 10*math.Ln2 + 4, failures: rare, options: sim.Options{Unannounced: []models.Outage{stop(0, 3, 50)}}},
	} {
		t.Run(name, func(t *testing.T) {
			problem := problemOf([]int{1, 1}, job(1, 0, 0, 6), job(99, 0, 0, 3))
			problem.Outages, problem.Failures = c.outages, []models.Failures{c.failures, {}}
			lookAt(t, c.now, problem, c.options, func(s *sim.State) {
				if got := s.FreeAt(0).Float(); math.Abs(got-c.want) > 1e-5 {
					t.Errorf("got %v, want %v", got, c.want)
				}
				// A copy in which all goes as planned expects the same.
				sandbox := sim.NewFloor(problem, sim.Options{})
				if err := sandbox.Resume(t.Context(), s, fifo, sim.Future{}); err != nil {
					t.Fatal(err)
				}
				if got := sandbox.State().Job(0).Finish; s.Unit(0).Job == 0 && got != s.FreeAt(0) {
					t.Errorf("a copy ends it at %v, want %v", got, c.want)
				}
			})
		})
	}
}

func TestTheStateDescribesJobsAndUnits(t *testing.T) {
	problem := problemOf([]int{1, 1}, job(0, 5, 0, 1), job(0.5, 30, 0, 2, 0, 6), job(4, 7, 0, 3), job(20, 9, 0, 1))
	problem.Shop.Jobs[1].Weight, problem.Outages = 3, []models.Outage{stop(0, 4, 6), stop(1, 0, 1)}
	lookAt(t, 7, problem, sim.Options{}, func(s *sim.State) {
		want := sim.JobState{
			Status: sim.Started, Release: at(0.5), Due: at(30), Weight: 3, Work: at(8),
			Operations: problem.Shop.Jobs[1].Operations, First: 1, Step: 1, Ready: at(0.5), Start: at(1),
		}
		if got := s.Job(1); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
		if s.Job(0).Status != sim.Done || s.Job(0).Finish != at(1) || s.Job(2).Status != sim.Queued || s.Job(3).Status != sim.Unreleased || s.Job(3).Ready != at(20) {
			t.Errorf("the others are %+v, %+v and %+v", s.Job(0), s.Job(2), s.Job(3))
		}
		if got, want := s.Unit(0), (sim.UnitState{Job: 1, Since: at(6), Worked: at(2), Busy: at(5), Idled: at(2), Downtime: at(2)}); got != want { //nolint:staticcheck // released programs read Idled
			t.Errorf("got %+v, want %+v", got, want)
		}
		if got, want := s.Unit(1), (sim.UnitState{Job: -1, Since: at(1), Idled: at(1), Downtime: at(1)}); got != want { //nolint:staticcheck // likewise
			t.Errorf("got %+v, want %+v", got, want)
		}
	})
}

func TestARepairOfNoLengthInterruptsWorkButNotIdleness(t *testing.T) {
	problem := problemOf([]int{1, 1}, job(7, 0, 0, 4))
	problem.Failures = []models.Failures{clockwork(5, 0), {}}
	problem.Failures[0].Restart = true
	if e := run(t, problem, sim.Options{}, fifo).Schedule().Operations[0]; e.Lost != at(3) || e.End != at(14) {
		t.Errorf("got %+v", e)
	}
	lookAt(t, 6, problem, sim.Options{}, func(s *sim.State) {
		if since := s.Unit(0).Since; since != 0 {
			t.Errorf("idle since %v", since)
		}
	})
}

func TestDowntimeThatOutlastsTheRunEndsWithItsCauses(t *testing.T) {
	problem := problemOf([]int{1, 1, 1, 1}, job(0, 0, 0, 4))
	problem.Failures = []models.Failures{{}, clockwork(3, 5), {}, {}}
	problem.Outages = []models.Outage{stop(2, 6, 9), repeating(stop(3, 2, 3), 1)}
	got := run(t, problem, sim.Options{Unannounced: []models.Outage{stop(2, 1, 7)}}, fifo).Schedule().Downtimes
	// The unit that is never up again is down to the end of the run.
	want := []models.Downtime{{Unit: 2, Start: at(1), End: at(9)}, {Unit: 3, Start: at(2), End: at(4)}, {Unit: 1, Start: at(3), End: at(8)}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestACopyDrawsTheRestOfRepairsAndAttemptsGivenWhatWasSeen(t *testing.T) {
	// Both the repair and the operation are uniform on 5 to 15.
	uniform := clockwork(1e6, 10)
	uniform.Repair.Distribution, uniform.Repair.CV = models.Uniform, 0.5/math.Sqrt(3)
	for name, c := range map[string]struct {
		noise     float64
		failures  models.Failures
		announced []models.Outage
		options   sim.Options
		want      float64
	}{
		"a repair from 1 that has lasted 11": {0, uniform, nil, sim.Options{Unannounced: []models.Outage{stop(0, 1, 13)}}, 1 + 13 + 9},
		"an attempt that was undone at 11": {0.5, models.Failures{Restart: true}, []models.Outage{stop(0, 11, 20)},
			sim.Options{Actual: map[int]models.Time{0: at(12)}}, 20 + 13},
	} {
		t.Run(name, func(t *testing.T) {
			problem := problemOf([]int{1, 1}, job(0, 0, 0, 10))
			problem.Noise.Level, problem.Failures, problem.Outages = c.noise, []models.Failures{c.failures, {}}, c.announced
			lookAt(t, 12, problem, c.options, func(s *sim.State) {
				sandbox, sample := sim.NewFloor(problem, sim.Options{}), make([]float64, 1000)
				for r := range sample {
					if err := sandbox.Resume(t.Context(), s, fifo, sim.Sample(sim.NewSeed(1).At(r))); err != nil {
						t.Fatal(err)
					}
					sample[r] = sandbox.Value(models.Makespan)
				}
				agree(t, sample, c.want)
				if spread := slices.Max(sample) - slices.Min(sample); spread < 3.9 || spread > 4 {
					t.Errorf("the ends spread over %v, not 4", spread)
				}
			})
		})
	}
}

func TestTheUndisturbedProblemKeepsWhatOutagesDo(t *testing.T) {
	problem := problemOf([]int{1}, job(0, 0, 0, 4))
	problem.Objective, problem.Noise.Level, problem.Failures = models.MaxTardiness, 0.5, []models.Failures{clockwork(3, 1)}
	problem.Failures[0].Restart = true
	if got := problem.Undisturbed(); !reflect.DeepEqual(got, &sim.Problem{Shop: problem.Shop, Objective: models.MaxTardiness}) {
		t.Errorf("got %+v", got)
	}
	problem.Outages = []models.Outage{stop(0, 2, 3)}
	if got := story(run(t, problem.Undisturbed(), sim.Options{}, fifo).Schedule()); got != "A@0:0-7" {
		t.Errorf("got %s", got)
	}
}
