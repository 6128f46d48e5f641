package kutanoglu

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func outage(machine, start, end, every int) models.Outage {
	return models.Outage{Machine: machine, Start: shoptest.T(start), End: shoptest.T(end), Every: shoptest.T(every)}
}

func scale(t shoptest.Failer, l *Lagrange, problem *sim.Problem) *scaledProblem {
	t.Helper()
	scaled, err := l.scale(context.Background(), problem)
	if err != nil {
		t.Fatal(err)
	}
	return scaled
}

// Uniform on 50 ± 20 and 100 ± 40 gives 62 and 124 at 80%, so a period is 12.4. Time counts from
// the first release.
func TestScalingAdjustsTimesAndShiftsDueDates(t *testing.T) {
	problem, l := shoptest.Problem(shoptest.Job(100, 400, 2, 0, 50, 0, 100, 0, 1, 0, 0), shoptest.Job(135, 90, 3, 0, 15)), headline()
	problem.Noise.Level, l.Shift = 0.4, shoptest.T(52)
	scaled := scale(t, l, problem)
	want := []models.Job{shoptest.Job(0, 20, 2, 0, 5, 0, 10, 0, 1, 0, 0), shoptest.Job(3, -5, 3, 0, 2)}
	if scaled.period != models.TimeOf(12.4) || !reflect.DeepEqual(scaled.Shop.Jobs, want) {
		t.Errorf("got %+v with period %v", scaled.Shop.Jobs, scaled.period)
	}
}

// An exponential time with mean 100 has the median 100 ln 2.
func TestMeanTimesIgnoreTheSkew(t *testing.T) {
	problem, l := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 100)), headline()
	problem.Noise, l.Confidence = models.Noise{Distribution: models.Exponential, Level: 1}, 0.5
	for mean, want := range map[bool]float64{false: 6.93, true: 10} {
		l.MeanTimes = mean
		if period := scale(t, l, problem).period.Float(); period < want-0.01 || period > want+0.01 {
			t.Errorf("mean %v: the period is %v", mean, period)
		}
	}
}

func TestACountOfLateJobsIsRelaxedAsTheirMeanTardiness(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 1, 7, 0, 1), shoptest.Job(0, 1, 3, 0, 1))
	problem.Objective = models.TardyFraction
	if jobs := scale(t, headline(), problem).Shop.Jobs; jobs[0].Weight != 0.5 || jobs[1].Weight != 0.5 {
		t.Errorf("got %+v", jobs)
	}
}

func TestWithoutScalingThePeriodDividesEveryTime(t *testing.T) {
	for want, c := range map[int]struct {
		job  models.Job
		stop models.Outage
	}{
		12: {shoptest.Job(12, 24, 1, 0, 36), outage(0, 24, 36, 0)},
		6:  {shoptest.Job(6, 24, 1, 0, 36), outage(0, 24, 36, 0)},
		4:  {shoptest.Job(12, -4, 1, 0, 36), outage(0, 24, 36, 0)},
		3:  {shoptest.Job(12, 24, 1, 0, 33), outage(0, 24, 36, 0)},
		2:  {shoptest.Job(12, 24, 1, 0, 36), outage(0, 22, 36, 0)},
		1:  {shoptest.Job(12, 24, 1, 0, 36), outage(0, 24, 35, 0)},
	} {
		problem, l := shoptest.Problem(c.job), headline()
		problem.Outages, l.Resolution = []models.Outage{c.stop}, 0
		if period := scale(t, l, problem).period; period != shoptest.T(want) {
			t.Errorf("got %v, want %v", period, want)
		}
	}
}

// One row of 30 cells is comfortable up to 166,666 periods.
func TestALongHorizonLengthensThePeriod(t *testing.T) {
	l := headline()
	l.Resolution = 0
	stopped := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 100))
	stopped.Outages = []models.Outage{outage(0, 50, 500_000, 0)}
	group := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 150_000), shoptest.Job(0, 1, 1, 0, 150_000))
	group.Shop.Machines[0].Units = 2
	for name, c := range map[string]struct {
		problem *sim.Problem
		want    int
	}{
		"at the limit":    {shoptest.Problem(shoptest.Job(0, 1, 1, 0, 166_666)), 1},
		"past it":         {shoptest.Problem(shoptest.Job(0, 1, 1, 0, 166_667)), 2},
		"a machine's sum": {shoptest.Problem(shoptest.Job(0, 1, 1, 0, 150_000), shoptest.Job(0, 1, 1, 0, 150_000)), 2},
		"two units":       {group, 1},
		"two steps":       {shoptest.Problem(shoptest.Job(0, 1, 1, 0, 50_000, 0, 50_000)), 2},
		"two machines":    {shoptest.Problem(shoptest.Job(0, 1, 1, 1, 100_000)), 2},
		"a late release":  {shoptest.Problem(shoptest.Job(0, 1, 1, 0, 100), shoptest.Job(500_000, 1, 1, 0, 100)), 4},
		"a late origin":   {shoptest.Problem(shoptest.Job(500_000, 1, 1, 0, 100)), 1},
		"a long stop":     {stopped, 4},
	} {
		if period := scale(t, l, c.problem).period; period != shoptest.T(c.want) {
			t.Errorf("%s: got %v, want %v", name, period, c.want)
		}
	}
}

func TestAHorizonThatNoPeriodFitsIsRefused(t *testing.T) {
	if err := headline().Check(shoptest.Problem(shoptest.Job(0, 1, 1, 0, 1), shoptest.Job(999_999, 1, 1, 0, 1))); err != nil {
		t.Error(err)
	}
	problem := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 1), shoptest.Job(1e6, 1, 1, 0, 1))
	_, hedged := headline().Hedge(t.Context(), problem, nil, 0)
	for _, err := range []error{headline().Check(problem), hedged} {
		if err == nil || !strings.Contains(err.Error(), "horizon") {
			t.Errorf("got %v", err)
		}
	}
}

func TestUnitsWithTheSameStopsShareATimetable(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 1, 1, 1, 1))
	problem.Shop.Machines[0].Units, problem.Shop.Machines[1].Units = 2, 3
	problem.Outages = []models.Outage{{Machine: 1, Unit: models.AllUnits, Start: 8, End: 24, Every: 24}, {Machine: 1, Unit: 1, Start: 20, End: 27}}
	want := []timetable{{0, []int{0, 1}, nil}, {1, []int{0, 2}, []stop{{10, 24}, {32, 40}}}, {1, []int{1}, []stop{{10, 27}, {32, 40}}}}
	if got, until := readTimetables(problem, 10, 40); !reflect.DeepEqual(got, want) || until != 40 {
		t.Errorf("got %v until %v", got, until)
	}
}

func TestStopsShorterThanAPeriodAddUp(t *testing.T) {
	// From 100 on, 2 of every 10 are lost: by the end of the third break 24 are open, which rounds
	// to 2 periods of 3. The long stop finds 32 open, and is cut off at period 7.
	table := timetable{machine: 1, units: []int{0}, stops: []stop{{108, 110}, {118, 120}, {128, 130}, {138, 200}}}
	if got := table.outages(100, 10, 7); !slices.Equal(got, []models.Outage{outage(1, 2, 3, 0), outage(1, 4, 7, 0)}) {
		t.Errorf("got %v", got)
	}
}

// The job is planned to end 2 after its release, and is allowed 2.6. Stops are read four times as far.
func TestStopsAreReadBeyondTheScheduleOfTheAllowedTimes(t *testing.T) {
	problem, l := shoptest.Problem(shoptest.Job(100, 100, 1, 0, 2)), headline()
	problem.Noise.Level, l.Resolution = 0.5, 26
	problem.Outages = []models.Outage{outage(0, 50, 60, 0), outage(0, 109, 120, 0)}
	if scaled := scale(t, l, problem); scaled.period != models.TimeOf(0.2) || !slices.Equal(scaled.Outages, []models.Outage{outage(0, 45, 52, 0)}) || scaled.lacksStops {
		t.Errorf("got %+v with period %v", scaled.Problem, scaled.period)
	}
}

func TestStopsThatCannotBeKeptAreReported(t *testing.T) {
	far := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2))
	far.Outages = []models.Outage{outage(0, 1, 1e9, 0)}
	// With 20,000 units, 100 stops of each are read.
	many := shoptest.Problem(shoptest.Job(1000, 0, 1, 0, 110), shoptest.Job(1000, 0, 1, 1, 1))
	many.Shop.Machines[1].Units, many.Outages = models.MaxUnits-1, []models.Outage{outage(0, 1, 2, 2)}
	l := headline()
	l.Iterations = 1
	for _, problem := range []*sim.Problem{far, many} {
		if got := warning(shoptest.Prepare(t, l, problem)); got != stopsWarning {
			t.Errorf("got %q", got)
		}
	}
}
