package kutanoglu

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func dayShift(jobs ...models.Job) *sim.Problem {
	problem := shoptest.Problem(jobs...)
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	return problem
}

func TestClosedTimeAndOutagesAreBothStops(t *testing.T) {
	problem, late := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 1)), shoptest.Daily(6, 14)
	problem.Shop.Machines[0].Units, late.Machine, late.Unit = 2, 0, 1
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8), late)
	problem.Outages = []models.Outage{outage(0, 20, 26, 0), outage(0, 28, 29, 0)}
	at := func(start, end int) stop { return stop{shoptest.T(start), shoptest.T(end)} }
	want := []timetable{{0, []int{0}, []stop{at(8, 26), at(28, 29), at(32, 40)}}, {0, []int{1}, []stop{at(2, 6), at(14, 30), at(38, 40)}}}
	if got, _ := readTimetables(problem, shoptest.T(2), shoptest.T(40)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

// Each job takes a day. The second is late anyway, so the third goes before it: 56 - 18. Without the
// nights all would be on time in their own order, which costs 14 + 1.5 x 24.
func TestTheRankingAllowsForNights(t *testing.T) {
	problem, l := dayShift(shoptest.Job(0, 8, 10, 0, 8), shoptest.Job(0, 18, 1, 0, 8), shoptest.Job(0, 32, 1.5, 0, 8)), headline()
	l.Resolution = 0
	if plan := shoptest.Prepare(t, l, problem); plan.Cost != 38 || shoptest.Fact(t, plan, "upper_bound") != 38 || shoptest.Fact(t, plan, "lower_bound") <= 14 {
		t.Errorf("got %+v", plan)
	}
}

// Two overdue jobs of 6 share a machine. The first ends at 6.
func TestTheRelaxationKnowsWhatHappensAtClosing(t *testing.T) {
	for atClose, secondEnd := range map[models.AtClose]float64{models.Pause: 28, models.Continue: 12, models.Avoid: 30} {
		problem, l := dayShift(shoptest.Job(0, 0, 1, 0, 6), shoptest.Job(0, 0, 1, 0, 6)), headline()
		problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithAtClose(atClose) })
		l.Resolution = 0
		plan := shoptest.Prepare(t, l, problem)
		if lower, upper := shoptest.Fact(t, plan, "lower_bound"), shoptest.Fact(t, plan, "upper_bound"); !shoptest.Close(upper, 6+secondEnd) || lower < upper-1.9 {
			t.Errorf("%v: got %v to %v, want %v", atClose, lower, upper, 6+secondEnd)
		}
	}
}

func TestASurrogateDueDateIsEarlierByOpenTime(t *testing.T) {
	problem, l := dayShift(shoptest.Job(0, 26, 1, 0, 1)), headline()
	l.Shift = shoptest.T(5)
	if got := scale(t, l, problem).Shop.Jobs[0].Due; got != shoptest.T(5) {
		t.Errorf("got %v", got)
	}
}

// Machine 0 is held until 7 by job 0. So job 1 goes to machine 1, where it takes 3 and a setup of 1.
func TestTheScaledProblemHasThePilotsMachinesAndSetups(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 9, 1, 1), shoptest.Job(0, 9, 1, 1, 1))
	shop, wait := problem.Shop, models.NewWait(models.Option{Time: shoptest.T(40)}, 0)
	shop.Jobs[0].Running, shop.Jobs[0].Worked, shop.Families = true, shoptest.T(2), models.NumberedFamilies(1)
	shop.Jobs[1].Operations = []models.Operation{models.NewChoice([]models.Option{{Time: shoptest.T(2)}, {Machine: 1, Time: shoptest.T(3)}}, 0).WithFamily(1), wait}
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(1)}})
	want := []models.Job{shoptest.Job(7, 9, 1, 0, 0, 1, 1), shoptest.Job(0, 9, 1, 1, 4, 0, 0)}
	want[0].Operations[0], want[1].Operations[1] = models.NewWait(models.Option{}, 0), wait
	if got := scale(t, headline(), problem); !reflect.DeepEqual(got.Shop.Jobs, want) || !slices.Equal(got.Outages, []models.Outage{outage(0, 0, 7, 0)}) {
		t.Errorf("got %+v and %v", got.Shop.Jobs, got.Outages)
	}
}

func TestTheBoundsAreInOrderWithEveryFeature(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		l := headline()
		l.Iterations, l.Resolution = 15, 3
		plan := shoptest.Prepare(t, l, plantest.Mixed(t, 4, 3, shoptest.Regular...))
		if lower, upper := shoptest.Fact(t, plan, "lower_bound"), shoptest.Fact(t, plan, "upper_bound"); !(lower <= upper+1e-6) {
			t.Fatalf("got %v and %v", lower, upper)
		}
	})
}
