package schedule_test

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// The first job holds inventory at 3, so it pays to delay it by 4 and make the second late. The last job
// holds inventory too, and can start just in time.
func TestIdleTimeIsInsertedBeforeTheLastOperationOfTheOrderToo(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 6, 1, 0, 1, 1, 1), shoptest.Job(0, 2, 1, 0, 1), shoptest.Job(0, 5, 9, 1, 5), shoptest.Job(0, 20, 1, 1, 1))
	jobs := problem.Shop.Jobs
	problem.Objective, jobs[0].Operations[0], jobs[3].Operations[0] = models.TotalCost, jobs[0].Operations[0].WithHolding(3), jobs[3].Operations[0].WithHolding(0.25)
	g, s := schedule.GraphOf(problem), &schedule.Schedule{}
	g.Arrange(s, [][]int{{0, 2}, {3, 1, 4}})
	g.InsertIdleTime(t.Context(), s)
	if got := g.Cost(s.Start, s.End); s.Start[4] != shoptest.T(19) || !shoptest.Close(got, 3*2+4+0.25) {
		t.Errorf("it costs %v, starting at %v", got, s.Start)
	}
}

// The job's lateness is free, and it fits no shift.
func TestAScheduleInWhichAJobNeverEndsIsNotFree(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 0, 0, 9))
	problem.Shop.Jobs[0].Operations[0] = problem.Shop.Jobs[0].Operations[0].WithAtClose(models.Avoid)
	shoptest.WithShifts(problem.Shop, shoptest.Daily(0, 8))
	g := schedule.GraphOf(problem)
	if s := g.Adopt(&schedule.Schedule{}, [][]int{{0}}); g.Cost(s.Start, s.End) < models.MaxCost*models.Horizon.Float() {
		t.Errorf("it costs %v", g.Cost(s.Start, s.End))
	}
}

// The wait is triangular from 0 to 12, with 0 most likely, and has lasted 4. Half of the rest of the
// triangle lies beyond 12 - 8 / √2.
func TestAStepWithARangeThatHasOverrunTakesTheMedianOfWhatIsLeft(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1))
	job := &problem.Shop.Jobs[0]
	job.Operations[0], job.Running, job.Worked = models.NewWait(models.Option{Max: shoptest.T(12), Ranged: true}, 0), true, shoptest.T(4)
	g := schedule.NewGraph(problem)
	g.Load(sim.InitialState(problem))
	if got := g.Jobs[0].Ready.Float(); got < 2.343 || got > 2.344 {
		t.Errorf("it is expected to end at %v", got)
	}
}

// The unit is down from 5 to 8, so the last instant at which it is up before 7 is a tick before 5.
func TestAnOperationOfNoLengthStartsAtTheLastTickBeforeAnOutage(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 0))
	problem.Outages = []models.Outage{{Start: shoptest.T(5), End: shoptest.T(8)}}
	if got := schedule.GraphOf(problem).Latest(0, 0, 0, 0, shoptest.T(7)); got != shoptest.T(5)-1 {
		t.Errorf("got %v", got)
	}
}
