package given

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

const allFeatures = models.Ranges<<1 - 1

// book makes bookings from job, step, machine, unit and start.
func book(rows ...[5]int) (bookings []models.Booking) {
	for i, r := range rows {
		bookings = append(bookings, models.Booking{Job: r[0], Step: r[1], Machine: r[2], Unit: r[3], Start: shoptest.T(r[4]), Origin: fmt.Sprint("row ", i+2)})
	}
	return bookings
}

func run(t shoptest.Failer, problem *sim.Problem, bookings []models.Booking, mode Mode, future sim.Future) *models.Schedule {
	t.Helper()
	plan, err := Compile(problem, bookings, mode, "table")
	if err != nil {
		t.Fatal(err)
	}
	return shoptest.Run(t, problem, sim.Options{}, Follow(problem, plan, mode), future).Schedule()
}

// startsOf returns the starts by operation, in whole units.
func startsOf(schedule *models.Schedule) []int {
	starts := make([]int, len(shoptest.Steps(schedule)))
	for _, e := range shoptest.Steps(schedule) {
		starts[e.Operation] = int(e.Start / models.TimeUnit)
	}
	return starts
}

func awkward(t *rapid.T) *sim.Problem {
	problem := shoptest.Awkward(t, 5, 4)
	shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, allFeatures))
	shoptest.Disturb(t, problem)
	return problem
}

func TestARecordedRunIsRepeatedExactly(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem, active := awkward(t), rapid.Bool().Draw(t, "active")
		original := shoptest.Run(t, problem, sim.Options{}, dispatch.New(dispatch.SPT, active), sim.Future{}).Schedule()
		modes := []Mode{StartTimes, Sequence}
		if active {
			modes = modes[:1] // a unit may have been held in vain
		}
		byOperation := func(a, b models.Execution) int { return a.Operation - b.Operation }
		for _, mode := range modes {
			want, got := shoptest.Steps(original), shoptest.Steps(run(t, problem, shoptest.Bookings(problem.Shop, original), mode, sim.Future{}))
			slices.SortFunc(want, byOperation)
			slices.SortFunc(got, byOperation)
			if !slices.Equal(got, want) {
				t.Fatalf("%s gives %+v, want %+v", Modes[mode], got, want)
			}
		}
	})
}

// Starts are drawn at random, so many of these schedules contradict their routes.
func TestAScheduleIsRefusedExactlyIfTheFloorWouldDeadlock(t *testing.T) {
	refused := 0
	shoptest.Property(t, func(t *rapid.T) {
		problem := awkward(t)
		problem.Failures, problem.Outages = nil, nil // they would keep a deadlocked floor busy for long
		bookings := shoptest.Bookings(problem.Shop, shoptest.Run(t, problem, sim.Options{}, dispatch.SPT, sim.Future{}).Schedule())
		for i := range bookings {
			bookings[i].Start += shoptest.T(rapid.IntRange(0, 9).Draw(t, "delay"))
		}
		run(t, problem, bookings, Priority, sim.Sample(1))
		unchecked, _ := Compile(problem, bookings, Priority, "table")
		stuck := sim.NewFloor(problem, sim.Options{}).Run(t.Context(), Follow(problem, unchecked, Sequence), sim.Sample(1))
		_, err := Compile(problem, bookings, Sequence, "table")
		if (err != nil) != (stuck != nil) {
			t.Fatalf("the check gives %v, and the floor %v", err, stuck)
		} else if err != nil {
			refused++
		}
	})
	if refused == 0 {
		t.Error("no schedule would deadlock")
	}
}

// J1 needs 4 on M0 and then 1 on M1, and J2 needs 2 on M1. The schedule has J2 wait until J1 is through.
func TestEachModeOnAHandWorkedCase(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 4, 1, 1), shoptest.Job(0, 9, 1, 1, 2))
	bookings := book([5]int{1, 0, 1, 0, 8}, [5]int{0, 1, 1, 0, 6}, [5]int{0, 0, 0, 0, 1})
	for mode, want := range map[Mode][]int{Sequence: {0, 4, 5}, StartTimes: {1, 6, 8}, Priority: {0, 4, 0}} {
		if got := startsOf(run(t, problem, bookings, mode, sim.Future{})); !slices.Equal(got, want) {
			t.Errorf("%s starts at %v, want %v", Modes[mode], got, want)
		}
	}
}

func TestPriorityTakesTheEarliestPlannedOnItsPlannedMachine(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 1), shoptest.Job(0, 9, 1, 0, 2), shoptest.Job(0, 9, 1, 1, 1))
	problem.Shop.Jobs[2].Operations[0] = models.NewChoice([]models.Option{{Machine: 1, Time: shoptest.T(1)}, {Machine: 0, Time: shoptest.T(3)}}, 0)
	bookings := book([5]int{0, 0, 0, 0, 30}, [5]int{1, 0, 0, 0, 10}, [5]int{2, 0, 0, 0, 20})
	if got := startsOf(run(t, problem, bookings, Priority, sim.Future{})); !slices.Equal(got, []int{5, 0, 2}) {
		t.Error("got", got)
	}
}

func TestAGroupSharesOneListUnlessUnitsAreNamed(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 5), shoptest.Job(0, 9, 1, 0, 1), shoptest.Job(0, 9, 1, 0, 1))
	problem.Shop.Machines[0].Units = 2
	for units, want := range map[[3]int][]int{{}: {0, 0, 1}, {1, 2, 1}: {0, 0, 5}} {
		bookings := book([5]int{0, 0, 0, units[0], 0}, [5]int{1, 0, 0, units[1], 0}, [5]int{2, 0, 0, units[2], 5})
		if got := startsOf(run(t, problem, bookings, Sequence, sim.Future{})); !slices.Equal(got, want) {
			t.Errorf("units %v start at %v, want %v", units, got, want)
		}
	}
	// The floor has J1 running on the first unit, where the schedule has it on the second.
	problem.Shop.Jobs[0].Running = true
	bookings := book([5]int{0, 0, 0, 2, 0}, [5]int{1, 0, 0, 1, 0}, [5]int{2, 0, 0, 2, 5})
	if got := startsOf(run(t, problem, bookings, Sequence, sim.Future{})); !slices.Equal(got, []int{0, 0, 5}) {
		t.Error("with work in progress the starts are", got)
	}
}

func TestMistakesNameTheirRows(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 1, 1, 1), shoptest.Job(0, 9, 1, 1, 1, 0, 1))
	problem.Shop.Machines[1].Units, problem.Shop.Jobs[0].Name, problem.Shop.Jobs[1].Name = 2, "A", "B"
	a1, a2, b1, b2 := [5]int{0, 0, 0, 0, 0}, [5]int{0, 1, 1, 0, 1}, [5]int{1, 0, 1, 0, 0}, [5]int{1, 1, 0, 0, 1}
	for want, rows := range map[string][][5]int{
		`table: the row for operation 2 of job "B" is missing; the step before it is row 4`: {a1, a2, b1},
		`row 6: operation 2 of job "A" is listed twice; the other is row 3`:                 {a1, a2, b1, b2, a2},
		`row 2: machine "M1" cannot run operation 1 of job "A", which needs "M0"`:           {{0, 0, 1, 0, 0}, a2, b1, b2},
		`row 3: machine "M1" has no unit 3`:                                                 {a1, {0, 1, 1, 3, 1}, b1, b2},
		`row 4: either all rows of machine "M1" name a unit or none does`:                   {a1, {0, 1, 1, 2, 1}, b1, b2},
		`row 2: names a job, an operation or a machine that the shop lacks`:                 {{0, 2, 0, 0, 0}},
		`row 3: this order would deadlock: operation 2 of job "A" starts before a step that it needs. It waits for operation 1 of job "A" (row 2), ` +
			`which waits for operation 2 of job "B" (row 5), which waits for operation 1 of job "B" (row 4), which waits for it`: {{0, 0, 0, 0, 9}, a2, {1, 0, 1, 0, 2}, {1, 1, 0, 0, 3}},
	} {
		if _, err := Compile(problem, book(rows...), Sequence, "table"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestThePolicyReadsItsFileWithoutAScenario(t *testing.T) {
	problem, dir := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2), shoptest.Job(0, 0, 1, 0, 3)), t.TempDir()
	problem.Shop.Name, problem.Shop.Jobs[0].Name, problem.Shop.Jobs[1].Name = "mine", "A", "B"
	if err := os.WriteFile(filepath.Join(dir, "mine.csv"), []byte("job,operation,machine,start\nA,1,M0,3\nB,1,M0,0\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if plan := shoptest.Prepare(t, &Policy{File: filepath.Join(dir, "{instance}.csv")}, problem); plan.Cost != 3+5 {
		t.Error("the cost is", plan.Cost)
	}
	if err := (&Policy{}).Check(problem); err == nil || !strings.Contains(err.Error(), "needs its table") {
		t.Error("without a file:", err)
	}
}
