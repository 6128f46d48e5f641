package adapt

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// The machine is open from 0 to 8 each day, and the operation takes 4.
func TestEarliestEndsAndLatestStartsMeetClosings(t *testing.T) {
	late := shoptest.Daily(8, 16)
	late.Machine, late.Unit = 0, 1
	for name, c := range map[string]struct {
		atClose          models.AtClose
		units, limit     int
		endFrom6, latest models.Time
	}{
		"pause":                 {models.Pause, 1, 26, shoptest.T(26), shoptest.T(6)},
		"continue":              {models.Continue, 1, 26, shoptest.T(10), shoptest.T(8) - 1},
		"avoid":                 {models.Avoid, 1, 26, shoptest.T(28), shoptest.T(4)},
		"a unit's own hours":    {models.Pause, 2, 26, shoptest.T(12), shoptest.T(12)},
		"before the shop began": {models.Pause, 1, 2, shoptest.T(26), shoptest.T(-18)},
	} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4))
		shop := problem.Shop
		shop.Machines[0].Units, shop.Jobs[0].Operations[0] = c.units, shop.Jobs[0].Operations[0].WithAtClose(c.atClose)
		shoptest.WithShifts(shop, []models.Shift{shoptest.Daily(0, 8), late}[:c.units]...)
		g := schedule.GraphOf(problem)
		if end, start := EarliestEndOn(g, 0, g.Options(0)[0], shoptest.T(6)), LatestStart(g, 0, shoptest.T(c.limit)); end != c.endFrom6 || start != c.latest {
			t.Errorf("%s: got %v and %v, want %v and %v", name, end, start, c.endFrom6, c.latest)
		}
	}
}

func choice(times ...int) models.Operation {
	var options []models.Option
	for m, time := range times {
		options = append(options, models.Option{Machine: m, Time: shoptest.T(time)})
	}
	return models.NewChoice(options, 0)
}

// Machine 0 has 4 + 2 / 2 and is open for a third of the time. Machine 1 has 6 + 8 / 2 on two units.
func TestLoadsCountClosedTimeAndShareAlternatives(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 4, 1, 6))
	shop, shift := problem.Shop, shoptest.Daily(0, 8)
	shop.Jobs[0].Operations = append(shop.Jobs[0].Operations, choice(2, 8), models.NewWait(models.Option{Time: shoptest.T(99)}, 0))
	shop.Machines[1].Units, shift.Machine = 2, 0
	shoptest.WithShifts(shop, shift)
	if got := Loads(schedule.GraphOf(problem)); !slices.EqualFunc(got, []float64{15e6, 5e6}, shoptest.Close) {
		t.Errorf("got %v", got)
	}
}

// Jobs 0 and 1 must start by 15 and 12, and wait for component 2. Job 1 also waits for job 3, which is due earlier anyway.
func TestSeparateJobsTakeOnWhatTheyHoldUp(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 20, 2, 0, 5), shoptest.Job(0, 13, 3, 0, 1), shoptest.Job(1, 99, 9, 0, 4), shoptest.Job(0, 10, 1, 0, 7))
	jobs := problem.Shop.Jobs
	jobs[0].After, jobs[1].After, jobs[2].Component = []int{2}, []int{2, 3}, true
	g := schedule.GraphOf(problem)
	Separate(g)
	for j, want := range [][]float64{{5, 20, 2}, {7, 13, 3}, {1, 12, 5}, {0, 10, 1}} { // ready, target, weight
		if got := []float64{g.Jobs[j].Ready.Float(), g.Jobs[j].Target.Float(), g.Jobs[j].Weight * 1e6}; !slices.EqualFunc(got, want, shoptest.Close) {
			t.Errorf("job %d: got %v, want %v", j, got, want)
		}
	}
}

// Machine 0 is held by work in progress until 5, so the first step of job 1 goes to machine 1. Of its
// two steps with a family, one needs a setup of 3.
func TestAPilotGivesMachinesAndMeanSetups(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 5), shoptest.Job(0, 0, 1, 1, 1))
	shop := problem.Shop
	step := shop.Jobs[1].Operations[0]
	shop.Jobs[0].Running, shop.Families = true, models.NumberedFamilies(1)
	shop.Jobs[1].Operations = []models.Operation{choice(1, 2).WithFamily(1), step.WithFamily(1), step}
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, Time: shoptest.T(3)}})
	pilot, err := NewPilot(problem, dispatch.FIFO)
	if err != nil || !slices.Equal(pilot.Machines, []int{0, 1, 1, 1}) || pilot.End != shoptest.T(7) || pilot.Setup(step.WithFamily(1)).Float() != 1.5 || pilot.Setup(step) != 0 {
		t.Errorf("got %+v and %v", pilot, err)
	}
}
