package sim_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// smallDynamicShop has jobs of one to three operations, due three times their work after they arrive.
func smallDynamicShop() *sim.Problem {
	problem := problemOf([]int{1, 1, 1})
	problem.Shop.Arrivals = &models.Arrivals{
		Routing: models.Routing{Machines: 3, Operations: [2]int{1, 3}, Times: [2]int{1, 9}},
		MeanGap: at(5), Warmup: 7, Measured: 40, Due: &models.WorkContent{Factor: 3}, Weights: models.Weights{Min: 1, Max: 5},
	}
	problem.Noise.Level = 0.4
	return problem
}

// ledger notes each job as it arrives, and again as it leaves.
type ledger struct {
	choose
	jobs   []sim.JobState
	serial map[int]int // by index
}

func (l *ledger) Observe(s *sim.State, events []sim.Event) {
	for _, e := range events {
		switch job := s.Job(max(0, e.Job)); e.Kind {
		case sim.Arrival:
			l.serial[e.Job], l.jobs = len(l.jobs), append(l.jobs, job)
		case sim.Completion:
			l.jobs[l.serial[e.Job]].Finish = job.Finish
		case sim.Failure, sim.Repair:
		}
	}
}

func TestADynamicShopMeasuresTheJobsAfterTheWarmup(t *testing.T) {
	problem, book := smallDynamicShop(), &ledger{choose: edd, serial: map[int]int{}}
	problem.Outages = []models.Outage{repeating(stop(0, 2, 5), 20)}
	floor := run(t, problem, sim.Options{}, book)
	schedule, measured := floor.Schedule(), book.jobs[7:47]
	work, ends := make([]models.Time, len(book.jobs)), make([]models.Time, len(book.jobs))
	from, to := measured[0].Release, floor.State().Now()
	within := func(start, end models.Time) float64 { return max(0, min(end, to)-max(start, from)).Float() }
	var busy, down, flow, tardiness float64
	for _, e := range schedule.Operations {
		work[e.Job], ends[e.Job] = work[e.Job]+e.Planned, e.End
		busy += within(e.Start, e.End)
		for _, d := range schedule.Downtimes {
			if d.Unit == e.Unit {
				busy -= within(max(d.Start, e.Start), min(d.End, e.End))
			}
		}
	}
	for _, d := range schedule.Downtimes {
		down += within(d.Start, d.End)
	}
	weights := map[float64]bool{}
	for i, j := range measured {
		if j.Work != work[7+i] || j.Due != j.Release+3*j.Work || j.Due != schedule.Due[7+i] || j.Finish != ends[7+i] {
			t.Errorf("job %d is %+v, but did %v of work and ended at %v", 7+i, j, work[7+i], ends[7+i])
		}
		flow += (j.Finish - j.Release).Float()
		tardiness += j.Weight * max(0, j.Finish-j.Due).Float()
		weights[j.Weight] = true
	}
	capacity := 3 * (to - from).Float()
	for measure, want := range map[models.Measure]float64{
		models.MeanFlowTime: flow / 40, models.WeightedTardiness: tardiness, models.Utilization: busy / capacity, models.DowntimeFraction: down / capacity,
	} {
		if got := floor.Value(measure); !(math.Abs(got-want) < 1e-9) || want == 0 {
			t.Errorf("%v is %v, want %v", measure, got, want)
		}
	}
	if last := slices.Max(ends[7:47]); to != last || !math.IsNaN(floor.Value(models.Makespan)) {
		t.Errorf("the run ends at %v with makespan %v, and its last measured job at %v", to, floor.Value(models.Makespan), last)
	}
	if len(weights) != 5 || floor.State().Jobs() > len(book.jobs)/2 {
		t.Errorf("%d jobs had the weights %v, and took %d indexes", len(book.jobs), weights, floor.State().Jobs())
	}
}

// delaying releases each job two time units after it arrives.
type delaying struct{ choose }

func (delaying) Release(s *sim.State, job int) models.Time { return s.Job(job).Release + at(2) }

func TestEveryControllerMeetsTheSameJobs(t *testing.T) {
	times := func(floor *sim.Floor) map[[2]int][3]models.Time {
		byStep := map[[2]int][3]models.Time{}
		for _, e := range floor.Schedule().Operations {
			if e.Job >= 7 && e.Job < 47 {
				byStep[[2]int{e.Job, e.Step}] = [3]models.Time{floor.Schedule().Due[e.Job], e.Planned, e.Actual}
			}
		}
		return byStep
	}
	floor := run(t, smallDynamicShop(), sim.Options{}, fifo)
	want, first, utilization := times(floor), floor.Schedule().Operations[0].Start, floor.Value(models.Utilization)
	for _, seed := range []int64{2, 1} {
		if err := floor.Run(t.Context(), fifo, sim.Sample(sim.NewSeed(seed))); err != nil {
			t.Fatal(err)
		}
		if same := reflect.DeepEqual(times(floor), want) && floor.Value(models.Utilization) == utilization; same != (seed == 1) {
			t.Errorf("on a used floor, seed %d gives the run of seed 1: %v", seed, same)
		}
	}
	delayed := run(t, smallDynamicShop(), sim.Options{}, delaying{edd})
	if !reflect.DeepEqual(times(delayed), want) || delayed.Schedule().Operations[0].Start != first+at(2) {
		t.Errorf("with delayed releases the run is %s", story(delayed.Schedule()))
	}
}

func TestACopyOfADynamicShopFinishesTheJobsPresentAndNoOthers(t *testing.T) {
	problem := smallDynamicShop()
	sandbox := run(t, problem, sim.Options{}, fifo)
	run(t, problem, sim.Options{}, choose(func(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
		left := 0
		for j := range s.Jobs() {
			left += len(s.Job(j).Operations) - s.Job(j).Step
		}
		if err := sandbox.Resume(t.Context(), s, fifo, sim.Sample(2)); err != nil || sandbox.Operations() != left {
			t.Fatalf("the copy did %d operations, of %d; %v", sandbox.Operations(), left, err)
		}
		return fifo(s, unit, queue)
	}))
}
