package sim_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

func waitOf(length float64) models.Operation {
	return models.NewWait(models.Option{Time: at(length)}, 0)
}

func stepsFrom(release float64, steps ...models.Operation) models.Job {
	return models.Job{Release: at(release), Weight: 1, Operations: steps}
}

// The waits overlap, and end in another order than they began in. The first takes 9 and not its planned 4.
func TestWaitsAreReportedRecordedAndCounted(t *testing.T) {
	problem := problemOf([]int{1}, stepsFrom(1, waitOf(4), models.NewOperation(0, at(1), 0)), stepsFrom(2, waitOf(1), waitOf(4)), stepsFrom(2, waitOf(6)))
	var ends []string
	floor := run(t, problem, sim.Options{Actual: map[int]models.Time{0: at(9)}}, onlooker{look: func(s *sim.State, events []sim.Event) {
		for _, e := range events {
			if first := s.Job(0); e.Kind == sim.WaitEnd && first.Status == sim.Delayed {
				ends = append(ends, fmt.Sprintf("%c at %v, A from %v to %v as %v", 'A'+e.Job, s.Now(), first.Ready, s.WaitEnd(0), s.Approaching(nil, 0, at(99), nil)[0].Ready()))
			} else if e.Kind == sim.WaitEnd {
				ends = append(ends, fmt.Sprintf("%c at %v with %v left", 'A'+e.Job, s.Now(), s.Queue(0)[0].Left()))
			}
		}
	}})
	want := []string{"B at 3, A from 1 to 5 as 5", "B at 7, A from 1 to 7 as 7", "C at 8, A from 1 to 8 as 8", "A at 10 with 1 left"}
	if !slices.Equal(ends, want) || floor.Operations() != 5 || floor.State().Job(0).Start != at(1) || floor.State().Job(1).Start != at(2) {
		t.Errorf("got %q after %d steps", ends, floor.Operations())
	}
	first := models.Execution{Machine: -1, Unit: -1, Planned: at(4), Actual: at(9), Ready: at(1), Start: at(1), End: at(10)}
	if waits := floor.Schedule().Waits; len(waits) != 4 || waits[0] != first || waits[3].Step != 1 || waits[3].Operation != 3 || waits[3].End != at(7) {
		t.Errorf("the waits are %+v", waits)
	}
}

// The wait is triangular from 0 to 12, with 0 most likely. Once it has lasted 6, the rest is such a
// triangle from 0 to 6, with a mean of 2 and a standard deviation of √2.
func TestAWaitUnderWayIsDrawnGivenHowLongItHasLasted(t *testing.T) {
	const runs = 2000
	waiting := stepsFrom(0, models.NewWait(models.Option{Max: at(12), Ranged: true}, 0))
	waiting.Running, waiting.Worked = true, at(6)
	floor, mean := sim.NewFloor(problemOf([]int{1}, waiting), sim.Options{}), 0.0
	for n := range runs {
		if err := floor.Run(t.Context(), fifo, sim.Sample(sim.NewSeed(1).At(n))); err != nil {
			t.Fatal(err)
		}
		mean += floor.Value(models.Makespan) / runs
	}
	if math.Abs(mean-2) > 4*math.Sqrt(2.0/runs) {
		t.Errorf("it ends at %v on average", mean)
	}
}

// At time 1, A runs until 4 and B waits until 5. C is released at 6. Each then has a step on machine 1,
// and 2 more. D runs until 3, and can then take 7 there or 1 elsewhere.
func TestApproachingOperationsHaveTheirTimeAndWorkLeft(t *testing.T) {
	on := func(machine int, time float64) models.Operation { return models.NewOperation(machine, at(time), 0) }
	problem := problemOf([]int{2, 1}, job(0, 0, 0, 4, 1, 3, 0, 2), stepsFrom(1, waitOf(4), on(1, 4), on(0, 2)), job(6, 0, 1, 5, 0, 2),
		stepsFrom(0, on(0, 3), either(0, 0, 1, 1, 7).Operations[0], on(0, 2)))
	for _, c := range []struct {
		routing sim.Routing
		before  float64
		want    string
	}{
		{sim.EarliestFinish, 7, "[A 4 3 5 B 5 4 6 C 6 5 7]"},
		{sim.EarliestFinish, 5, "[A 4 3 5]"},
		{sim.FirstFree, 4, "[D 3 7 9]"},
	} {
		lookAfterEvents(t, problem, c.routing, 1, func(s *sim.State) {
			var got []string
			for _, w := range s.Approaching(nil, 1, at(c.before), nil) {
				got = append(got, fmt.Sprintf("%c %v %v %v", 'A'+w.Job(), w.Ready(), w.Time(), w.Left()))
				if w.Machine() != 1 {
					t.Errorf("%+v is for another machine", w)
				}
			}
			if slices.Sort(got); fmt.Sprint(got) != c.want {
				t.Errorf("before %v come %v, want %s", c.before, got, c.want)
			}
		})
	}
}

// Three jobs are said to run on two units, with 1 of 4 done, and the last waits for the first two.
func TestTheInitialStateHasWorkInProgressOnItsUnits(t *testing.T) {
	problem := problemOf([]int{1, 2}, inFamily(2, job(0, 0, 1, 4)), job(0, 0, 1, 4), job(0, 0, 1, 4), job(0, 0, 0, 1))
	withSetups(problem)
	jobs := problem.Shop.Jobs
	problem.Shop.InitialFamilies[1], jobs[3].After = 1, []int{0, 1}
	for j := range 3 {
		jobs[j].Running, jobs[j].Worked = true, at(1)
	}
	s := sim.InitialState(problem)
	for j, family := range []models.Family{2, 1} {
		if got, want := s.Unit(1+j), (sim.UnitState{Job: j, Worked: at(1), Family: family}); got != want || s.Job(j).Status != sim.Started || s.Job(j).Unit != 1+j || s.FreeAt(1+j) != at(3) {
			t.Errorf("job %d is %+v, on %+v", j, s.Job(j), got)
		}
	}
	if s.Job(2).Status != sim.Unreleased || s.Job(3).Ready != models.Never {
		t.Errorf("the others are %+v and %+v", s.Job(2), s.Job(3))
	}
	if got, want := story(run(t, problem, sim.Options{}, fifo).Schedule()), "A@1:0-3 B@2:0-3 D@0:3-4 C@1:3-7"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// At time 1 the second job is yet to be released, and takes 7 and not its planned 2.
func TestACopyWithForesightShowsTheTimesOfJobsYetToBeReleased(t *testing.T) {
	problem := problemOf([]int{1}, job(1, 0, 0, 3), job(2, 0, 0, 2))
	sandbox := sim.NewFloor(problem, sim.Options{Foresight: sim.SeesTimes, Actual: map[int]models.Time{1: at(7)}})
	lookAfterEvents(t, problem, sim.EarliestFinish, 1, func(s *sim.State) {
		if err := sandbox.Resume(t.Context(), s, fifo, sim.Future{}); err != nil || sandbox.State().Job(1).Work != at(7) || sandbox.Value(models.Makespan) != 11 {
			t.Errorf("got %+v and %v", sandbox.State().Job(1), err)
		}
	})
}

// With up times of one tick, 3 ticks of work meet two repairs.
func TestAnUpTimeCanBeAsShortAsATick(t *testing.T) {
	problem := problemOf([]int{1}, job(0, 0, 0, 3e-6))
	problem.Failures = []models.Failures{clockwork(1e-6, 1)}
	if got := run(t, problem, sim.Options{}, fifo).State().Now(); got != at(2)+3 {
		t.Errorf("it ends at %v", got)
	}
}
