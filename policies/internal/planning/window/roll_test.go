package window

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// repeated returns a shop's jobs so many times, each time later by a gap.
func repeated(shop *models.Shop, times int, gap models.Time) {
	jobs := shop.Jobs
	for n := 1; n < times; n++ {
		for _, job := range jobs {
			job.Release, job.Due, job.Running, job.After = job.Release+models.Time(n)*gap, job.Due+models.Time(n)*gap, false, slices.Clone(job.After)
			for i := range job.After {
				job.After[i] += n * len(jobs)
			}
			shop.Jobs = append(shop.Jobs, job)
		}
	}
}

func TestARollBooksEachOperationOnceAndInAValidOrder(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := plantest.Mixed(t, 4, 4, plantest.Objectives()...)
		shoptest.Disturb(t, problem)
		repeated(problem.Shop, 1+(leastSize+50)/problem.Shop.Operations(), shoptest.T(9))
		g := schedule.GraphOf(problem)
		roll := Roll{Problem: problem, Blocks: 1, Work: rapid.SampledFrom([]float64{1e3, 2e5}).Draw(t, "work"), Hot: 1, Cold: 1, Rounds: 1, Chains: 2, FirstOnly: rapid.Bool().Draw(t, "first only")}
		bookings := BookingsOf(g, inOrder(g))
		rolled := roll.Run(t.Context(), g, bookings, 1)
		if timed := rolled.Schedule(g); len(timed.Order) != len(g.Ops) || len(rolled.Bookings) != len(bookings) {
			t.Fatalf("%d of %d operations can be timed, with %d of %d bookings", len(timed.Order), len(g.Ops), len(rolled.Bookings), len(bookings))
		}
	})
}

// Every 10, jobs of 4, 3 and 1 come to one machine. Shortest first they take 1 + 4 + 8, and as listed 4 + 7 + 8.
func TestARollFindsTheOptimumOfEachStretchOfALongShop(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4), shoptest.Job(0, 0, 1, 0, 3), shoptest.Job(0, 0, 1, 0, 1))
	repeated(problem.Shop, 200, shoptest.T(10))
	g := schedule.GraphOf(problem)
	s := Roll{Blocks: 1, Work: 5e7, Hot: 0.1, Cold: 0.01, Rounds: 2, Chains: 2}.Run(t.Context(), g, BookingsOf(g, inOrder(g)), 1).Schedule(g)
	if cost := g.Cost(s.Start, s.End); !shoptest.Close(cost, 200*13) {
		t.Errorf("it costs %v", cost)
	}
}

// firstOf returns a window with the first operations of the schedule that takes one job after another.
func firstOf(g *schedule.Graph, size int) *Window {
	w := New(g, newFixed(g), nil, 1)
	w.Size = size
	w.Fill(BookingsOf(g, inOrder(g)))
	return w
}

// After the window, machine 0 has two jobs that are long overdue and weigh 2 and 3, and then a gap before
// one that weighs 50. Machine 1 has one that is far from late. A delay costs a mean weight of 12 for a mean time of 1.
func TestAUnitIsPricedByTheLateJobsThatWaitForItBeyondTheWindow(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, -99, 2, 0, 1), shoptest.Job(0, -99, 3, 0, 1), shoptest.Job(99, 0, 50, 0, 1), shoptest.Job(0, 99, 4, 1, 1))
	w := firstOf(schedule.GraphOf(problem), 1)
	// The job of the second waited for 1 and that of the third for 2, so that some of the delay goes their way.
	second, third := 1/(1+math.Exp(-1/slackScale)), 1/(1+math.Exp(-2/slackScale))
	for unit, want := range []float64{(3*third+2)*second + 12*leastPrice, 12 * leastPrice} {
		if got := w.rest.price[unit] * float64(models.TimeUnit); math.Abs(got-want) > 1e-6 {
			t.Errorf("unit %d is priced at %v, want %v", unit, got, want)
		}
	}
}

// Alone, the window would keep the machine for the job that comes at 1 and weighs 9. That saves it 9 x 4, and
// costs the other 2. But the machine then ends 1 later, which costs each of 100 jobs beyond the window 1.
func TestAWindowDoesNotIdleAUnitThatMuchLateWorkWaitsFor(t *testing.T) {
	for behind, want := range map[int]int{0: 1, 100: 0} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 5), shoptest.Job(1, 0, 9, 0, 1))
		problem.Shop.Jobs = append(problem.Shop.Jobs, slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 1)}, behind)...)
		w := firstOf(schedule.GraphOf(problem), 2)
		w.Load(1)
		if w.Anneal(t.Context(), 1e4, 1, 1); w.Tasks[0].Op != want {
			t.Errorf("with %d jobs behind the tasks are %v", behind, w.Tasks)
		}
	}
}

// The window has two jobs on machine 0. After it, the second has 3 on machine 1, which then has 4 of another job.
func TestForTheMakespanAJobIsChargedWithTheLongestPathBeyondTheWindow(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 0, 1, 0, 2, 1, 3), shoptest.Job(0, 0, 1, 1, 4))
	problem.Objective = models.Makespan
	w := firstOf(schedule.GraphOf(problem), 2)
	w.Load(1)
	if w.Anneal(t.Context(), 1e4, 1, 1); w.rest.jobTail[1] != shoptest.T(7) || w.Tasks[0].Op != 1 {
		t.Errorf("the tail is %v, and the tasks are %v", w.rest.jobTail[1], w.Tasks)
	}
}

// Job 0 would be late by 1 in any case. Putting it last makes it much later, and saves job 1.
func TestACountOfLateJobsGivesUpTheOneThatIsLateAnyway(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 4, 1, 0, 5), shoptest.Job(0, 20, 1, 0, 19))
	problem.Objective = models.TardyFraction
	w := firstOf(schedule.GraphOf(problem), 2)
	w.Load(1)
	if w.Anneal(t.Context(), 1e4, 1, 1); w.Tasks[0].Op != 1 {
		t.Errorf("the tasks are %v", w.Tasks)
	}
}

func TestAStepHasOneDrawForAllItsOptionsAndCorrelatedStepsShareIt(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 1, 1), shoptest.Job(0, 0, 1, 1, 1))
	for j := range problem.Shop.Jobs {
		problem.Shop.Jobs[j].Operations[0] = models.NewChoice([]models.Option{{Machine: 0, Time: shoptest.T(10)}, {Machine: 1, Time: shoptest.T(20)}}, 0)
	}
	for _, correlated := range []bool{false, true} {
		problem.Noise = models.Noise{Level: 0.5, Correlated: correlated}
		g := schedule.GraphOf(problem)
		w := whole(g, inOrder(g), problem, 2)
		for _, f := range w.blocks {
			quick, slow, other := f.Rows[w.options[0].row], f.Rows[w.options[1].row], f.Rows[w.options[2].row]
			if (quick == other) != correlated {
				t.Errorf("with %+v the times are %v and %v", problem.Noise, quick, other)
			}
			for lane := range quick {
				if math.Abs(float64(slow[lane]-2*quick[lane])) > 4 {
					t.Errorf("the options take %v and %v", quick, slow)
				}
			}
			// Each block has one time from each sixteenth of the range from 5 to 15.
			slices.Sort(quick[:])
			for k, time := range quick {
				if int((float64(time)*w.clock.beat/float64(models.TimeUnit)-5)*1.6) != k {
					t.Errorf("a block's times are %v", quick)
				}
			}
		}
	}
}

func TestAComponentStartsInTimeInEveryFuture(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 50, 1, 0, 1), shoptest.Job(0, 50, 1, 0, 1))
	problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithHolding(3) })
	problem.Objective, problem.Shop.Jobs[1].After = models.TotalCost, []int{0}
	if g := schedule.GraphOf(problem); startQuantile(g, 0) != 0 || !shoptest.Close(startQuantile(g, 1), 3.0/4*startCaution) {
		t.Errorf("the quantiles are %v and %v", startQuantile(g, 0), startQuantile(g, 1))
	}
}

// Each load has 40 options for each operation, and takes more than a window's share of the work.
func TestARollThatCannotPayForItsLoadsStopsEarly(t *testing.T) {
	const work = 1e5
	problem, options := shoptest.Problem(shoptest.Job(0, 0, 1, 39, 1)), make([]models.Option, 40)
	for m := range options {
		options[m] = models.Option{Machine: m, Time: shoptest.T(1 + m)}
	}
	problem.Shop.Jobs[0].Operations[0] = models.NewChoice(options, 0)
	repeated(problem.Shop, 3000, 0)
	g := schedule.GraphOf(problem)
	rolled := Roll{Blocks: 1, Work: work, Hot: 1, Cold: 1, Rounds: 4, Chains: 4}.Run(t.Context(), g, BookingsOf(g, inOrder(g)), 1)
	if oneLoad := workToSample * mostOptions * 2.0; rolled.Work > mostOverrun*work+oneLoad || len(rolled.Bookings) != len(g.Ops) {
		t.Errorf("it books %d operations with %v of work", len(rolled.Bookings), rolled.Work)
	}
}

// Jobs of 4, 3 and 1 take 1 + 4 + 8 shortest first, and 4 + 7 + 8 as listed.
func TestADistantTimeDoesNotBlurTheOthers(t *testing.T) {
	const far = 1e10
	for name, c := range map[string]struct {
		change func(*sim.Problem)
		want   float64
	}{
		"the same jobs come again": {func(p *sim.Problem) { repeated(p.Shop, 2, shoptest.T(far)) }, 2 * 13},
		"they do so with hours": {func(p *sim.Problem) {
			repeated(p.Shop, 2, shoptest.T(24*far))
			shoptest.WithShifts(p.Shop, shoptest.Daily(0, 8))
		}, 2 * 13},
		"a second unit is down": {func(p *sim.Problem) {
			p.Shop.Machines[0].Units, p.Outages = 2, []models.Outage{{Unit: 1, End: shoptest.T(far)}}
		}, 13},
		"a second unit goes down": {func(p *sim.Problem) {
			p.Shop.Machines[0].Units, p.Outages = 2, []models.Outage{{Unit: 1, Start: shoptest.T(1), End: shoptest.T(far)}}
		}, 1 + 3 + 7},
	} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4), shoptest.Job(0, 0, 1, 0, 3), shoptest.Job(0, 0, 1, 0, 1))
		c.change(problem)
		g := schedule.GraphOf(problem)
		rolled := Roll{Blocks: 1, Work: 2e5, Hot: 0.1, Cold: 0.01, Rounds: 1, Chains: 1}.Run(t.Context(), g, BookingsOf(g, inOrder(g)), 1)
		s := rolled.Schedule(g)
		if cost := g.Cost(s.Start, s.End); cost != c.want || slices.ContainsFunc(rolled.Bookings, func(b Booking) bool { return b.End != s.End[b.Op] }) {
			t.Errorf("where %s it costs %v, with %v", name, cost, rolled.Bookings)
		}
	}
}

func TestInventoryIsHeldBackUntilADistantDueDate(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 1e10, 9, 0, 10))
	problem.Objective, problem.Shop.Jobs[0].Operations[0] = models.TotalCost, models.NewOperation(0, shoptest.T(10), 1)
	g := schedule.GraphOf(problem)
	if start := whole(g, inOrder(g), nil, 1).NotBefore()[0]; start != shoptest.T(1e10-10) {
		t.Errorf("it starts at %v", start)
	}
}
