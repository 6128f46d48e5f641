package sim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

type choose func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision

func (c choose) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	return c(s, unit, queue)
}

func smallest(index func(w *sim.Waiting) models.Time) choose {
	return func(_ *sim.State, _ int, queue []sim.Waiting) sim.Decision {
		best := 0
		for i := range queue {
			if a, b := index(&queue[i]), index(&queue[best]); a < b || a == b && queue[i].Rank() < queue[best].Rank() {
				best = i
			}
		}
		return sim.Start(best)
	}
}

var (
	fifo = smallest((*sim.Waiting).Ready)
	edd  = smallest((*sim.Waiting).Due)
	at   = models.TimeOf
)

// job takes pairs of machine and time.
func job(release, due float64, pairs ...float64) models.Job {
	j := models.Job{Release: at(release), Due: at(due), Weight: 1}
	for i := 0; i < len(pairs); i += 2 {
		j.Operations = append(j.Operations, models.NewOperation(int(pairs[i]), at(pairs[i+1]), 0))
	}
	return j
}

func problemOf(units []int, jobs ...models.Job) *sim.Problem {
	shop := &models.Shop{Machines: models.NumberedMachines(len(units)), Jobs: jobs}
	for m := range units {
		shop.Machines[m].Units = units[m]
	}
	return &sim.Problem{Shop: shop}
}

func stop(machine int, start, end float64) models.Outage {
	return models.Outage{Machine: machine, Unit: models.AllUnits, Start: at(start), End: at(end)}
}

func repeating(o models.Outage, every float64) models.Outage {
	o.Every = at(every)
	return o
}

func clockwork(up, repair float64) models.Failures {
	return models.Failures{
		Up:     models.Spell{Distribution: models.Constant, Mean: at(up)},
		Repair: models.Spell{Distribution: models.Constant, Mean: at(repair)},
	}
}

// story lists operations in order of starting, as job@unit:start-end.
func story(schedule *models.Schedule) string {
	var words []string
	for _, e := range schedule.Operations {
		words = append(words, fmt.Sprintf("%c@%d:%v-%v", 'A'+e.Job, e.Unit, e.Start, e.End))
	}
	return strings.Join(words, " ")
}

func run(t *testing.T, problem *sim.Problem, options sim.Options, controller sim.Controller) *sim.Floor {
	t.Helper()
	options.Record = true
	floor := sim.NewFloor(problem, options)
	if err := floor.Run(t.Context(), controller, sim.Sample(sim.NewSeed(1))); err != nil {
		t.Fatal(err)
	}
	return floor
}

func TestHandWorkedRuns(t *testing.T) {
	one, two := []int{1}, []int{1, 1}
	busy, restart := clockwork(3, 2), clockwork(5, 1)
	busy.BusyClock, restart.Restart = true, true
	for _, c := range []struct {
		name     string
		problem  *sim.Problem
		outages  []models.Outage
		failures []models.Failures
		want     string
	}{
		{"a failure, a completion and a release at one instant",
			problemOf(one, job(0, 9, 0, 4), job(1, 9, 0, 1), job(4, 5, 0, 1)), nil, []models.Failures{clockwork(4, 2)},
			"A@0:0-4 C@0:6-7 B@0:7-8"},
		{"a shift that ends exactly at a completion",
			problemOf(one, job(0, 1, 0, 8), job(0, 2, 0, 10)), []models.Outage{repeating(stop(0, 8, 24), 24)}, nil,
			"A@0:0-8 B@0:24-50"},
		{"all machines down at time 0",
			problemOf(two, job(0, 1, 0, 1), job(0, 1, 1, 0)), []models.Outage{stop(0, 0, 3), stop(1, 0, 2)}, nil,
			"B@1:2-2 A@0:3-4"},
		{"one unit down for the whole run",
			problemOf([]int{2}, job(0, 1, 0, 1), job(0, 2, 0, 1)), []models.Outage{repeating(models.Outage{End: at(5)}, 5)}, nil,
			"A@1:0-1 B@1:1-2"},
		{"overlapping outages and a failure merge",
			problemOf(one, job(0, 1, 0, 3)), []models.Outage{stop(0, 1, 4), stop(0, 2, 6), stop(0, 6, 11)},
			[]models.Failures{clockwork(10, 3)}, "A@0:0-15"},
		{"a job arrives during a repair",
			problemOf(one, job(6, 1, 0, 1)), nil, []models.Failures{clockwork(5, 3)}, "A@0:8-9"},
		{"an urgent job arrives as the machine comes free, at 0.1 + 0.2",
			problemOf(two, job(0.1, 9, 0, 0.2), job(0.2, 8, 0, 1), job(0, 1, 1, 0.3, 0, 1)), nil, nil,
			"C@1:0-0.3 A@0:0.1-0.3 C@0:0.3-1.3 B@0:1.3-2.3"},
		{"an operation of length zero completes after the round of choices",
			problemOf(two, job(0, 1, 0, 0, 1, 1), job(0, 9, 1, 2), job(0, 5, 0, 1)), nil, nil,
			"A@0:0-0 B@1:0-2 C@0:0-1 A@1:2-3"},
		{"ties go to the earlier release, then to the first listed",
			problemOf(one, job(0, 0, 0, 3), job(2, 9, 0, 1), job(1, 9, 0, 1), job(1, 9, 0, 1)), nil, nil,
			"A@0:0-3 C@0:3-4 D@0:4-5 B@0:5-6"},
		{"the busy clock stands still while the unit is idle",
			problemOf(one, job(0, 1, 0, 2), job(10, 1, 0, 4), job(10, 2, 0, 1)), nil, []models.Failures{busy},
			"A@0:0-2 B@0:10-16 C@0:18-19"},
		{"restart loses the work done",
			problemOf(one, job(2, 1, 0, 4)), nil, []models.Failures{restart}, "A@0:2-10"},
		{"no jobs", problemOf(one), nil, nil, ""},
		{"a job with no operations", problemOf(one, job(3, 1), job(0, 1, 0, 1)), nil, nil, "B@0:0-1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.problem.Failures = c.failures
			hidden := story(run(t, c.problem, sim.Options{Unannounced: c.outages}, edd).Schedule())
			c.problem.Outages = c.outages
			if got := story(run(t, c.problem, sim.Options{}, edd).Schedule()); got != c.want || hidden != c.want {
				t.Errorf("announced   %s\nunannounced %s\nwant        %s", got, hidden, c.want)
			}
		})
	}
}

// A runs 0-2, 2-5 and, after waiting for B, 7-11 with the outage: 7 of work, 2 of wait, 2 down.
func TestMeasuresOfAJobThatReturnsToAMachine(t *testing.T) {
	a, b := job(0, 8, 0, 2, 1, 3, 0, 2), job(1, 10, 0, 4)
	a.Weight = 3
	a.Operations[0], a.Operations[2] = models.NewOperation(0, at(2), 1), models.NewOperation(0, at(2), 0.5)
	b.Operations[0] = models.NewOperation(0, at(4), 2)
	problem := problemOf([]int{1, 1}, a, b)
	problem.Outages = []models.Outage{stop(0, 8, 10)}
	floor := run(t, problem, sim.Options{Actual: map[int]models.Time{3: at(5)}}, fifo)
	if got, want := story(floor.Schedule()), "A@0:0-2 B@0:2-7 A@1:2-5 A@0:7-11"; got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
	for measure, want := range map[models.Measure]float64{
		models.Makespan: 11, models.MeanFlowTime: (7 + 2 + 2 + 6) / 2.0, models.TotalTardiness: 3, models.MeanTardiness: 1.5,
		models.WeightedTardiness: 9, models.MaxTardiness: 3, models.TardyFraction: 0.5,
		models.InventoryCost: 11 + 0.5*4 + 2*8, models.TotalCost: 38, models.Utilization: 12.0 / 22, models.DowntimeFraction: 2.0 / 22,
		models.NormalizedTardiness: 3.0 / 11, models.MeanWeightedTardiness: 9.0 / 4,
		models.WeightedFlowTime: (11 + 2*5) / 3.0, models.WeightedSystemTime: (11 + 2*8) / 3.0,
	} {
		if got := floor.Value(measure); got != want {
			t.Errorf("%v = %v, want %v", measure, got, want)
		}
	}
}

type attentive struct {
	choose
	heard []string
}

func (a *attentive) Release(_ *sim.State, job int) models.Time { return at(float64(3 * job)) }

func (a *attentive) Observe(s *sim.State, events []sim.Event) {
	for _, e := range events {
		a.heard = append(a.heard, fmt.Sprint([]string{"arrival", "completion", "failure", "repair"}[e.Kind], "@", s.Now()))
	}
}

func TestAControllerCanWaitDelayAReleaseAndListen(t *testing.T) {
	controller := &attentive{choose: func(s *sim.State, _ int, _ []sim.Waiting) sim.Decision {
		if s.Now() < at(2) {
			return sim.WaitUntil(at(2))
		}
		return sim.Start(0)
	}}
	problem := problemOf([]int{1}, job(1, 9, 0, 2), job(0, 9, 0, 2))
	problem.Outages = []models.Outage{stop(0, 0, 0.5)}
	floor := run(t, problem, sim.Options{Unannounced: []models.Outage{stop(0, 5, 6)}}, controller)
	want := []string{"arrival@1", "arrival@3", "completion@4", "failure@5", "repair@6", "completion@7"}
	if got := story(floor.Schedule()); got != "A@0:2-4 B@0:4-7" || !slices.Equal(controller.heard, want) {
		t.Errorf("got %s, and heard %v", got, controller.heard)
	}
	if got := floor.Value(models.MeanFlowTime); got != (3+7)/2.0 {
		t.Errorf("flow time counts from the release date, but is %v", got)
	}
}

// At time 3, A has run 3 of its planned 4, and will really take 9. A copy must expect 4.
func TestACopyInMidRunGoesOnFromWhatIsKnown(t *testing.T) {
	problem := problemOf([]int{1, 1}, job(0, 9, 0, 4, 1, 1), job(3, 9, 1, 2), job(8, 9, 0, 1))
	sandbox, copied := sim.NewFloor(problem, sim.Options{Record: true}), ""
	real := run(t, problem, sim.Options{Actual: map[int]models.Time{0: at(9)}},
		choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
			if s.Now() == at(3) {
				if err := sandbox.Resume(t.Context(), s, fifo, sim.Future{}); err != nil {
					t.Fatal(err)
				}
				copied = story(sandbox.Schedule())
			}
			return fifo(s, unit, queue)
		}))
	if want := "A@0:3-4 B@1:3-5 A@1:5-6 C@0:8-9"; copied != want {
		t.Errorf("the copy ran %s, want %s", copied, want)
	}
	if got, want := story(real.Schedule()), "A@0:0-9 B@1:3-5 C@0:9-10 A@1:9-10"; got != want {
		t.Errorf("the original ran %s, want %s", got, want)
	}
}

func TestTheEventLoopDoesNotAllocate(t *testing.T) {
	problem := queueing(2, 0.7, 500)
	problem.Failures = []models.Failures{poisson(50, 3)}
	floor, sandbox := sim.NewFloor(problem, sim.Options{}), sim.NewFloor(problem, sim.Options{})
	var controller sim.Controller = choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
		if err := sandbox.Resume(t.Context(), s, fifo, sim.Sample(2)); err != nil {
			t.Fatal(err)
		}
		return fifo(s, unit, queue)
	})
	// The runtime fills its caches of type assertions at random moments, which a longer run averages out.
	allocations := testing.AllocsPerRun(20, func() {
		if err := floor.Run(t.Context(), controller, sim.Sample(1)); err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations in a run", allocations)
	}
}

// The second of three units stops from 1 to 6. If that is announced, it chooses last.
func TestAUnitThatIsAboutToStopChoosesLastAndKeepsItsOperation(t *testing.T) {
	problem := problemOf([]int{3}, job(0, 1, 0, 2), job(0, 2, 0, 2), job(0, 3, 0, 3), job(0, 4, 0, 2), job(0, 5, 0, 1))
	outages := []models.Outage{{Unit: 1, Start: at(1), End: at(6)}}
	hidden := story(run(t, problem, sim.Options{Unannounced: outages}, edd).Schedule())
	problem.Outages = outages
	announced := story(run(t, problem, sim.Options{}, edd).Schedule())
	if hidden != "A@0:0-2 B@1:0-7 C@2:0-3 D@0:2-4 E@2:3-4" || announced != "A@0:0-2 B@2:0-2 C@1:0-8 D@0:2-4 E@2:2-3" {
		t.Errorf("announced   %s\nunannounced %s", announced, hidden)
	}
}
