package bollapragada

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// moverOf returns a mover for some jobs, and their operations job by job.
func moverOf(jobs ...models.Job) (m *mover, order []int) {
	m = &mover{Graph: schedule.GraphOf(shoptest.Problem(jobs...)), random: sim.NewSeed(1).Rand()}
	for op := range m.Ops {
		order = append(order, op)
	}
	return m, order
}

func TestEveryMoveKeepsEachJobsOrder(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		m, order := moverOf(shoptest.Awkward(t, 5, 4).Shop.Jobs...)
		for step := range 100 {
			before := slices.Clone(order)
			switch step % 3 {
			case 0:
				m.pass(order, m.random.IntN(len(order)), m.random.IntN(len(order)))
			default:
				if !m.change(order) && !slices.Equal(order, before) {
					t.Fatalf("%v became %v, which was called no change", before, order)
				}
			}
			placed := map[int]bool{schedule.None: true}
			for _, op := range order {
				if placed[op] || !placed[m.Before(op)] {
					t.Fatalf("step %d made %v of %v", step, order, before)
				}
				placed[op] = true
			}
		}
	})
}

// Job 0 is operations 0 and 1, on machines 0 and 1. Job 1 is 2 and 3, on machines 1 and 2.
// Operation 4 is alone on machine 3, and 5 is on machine 0.
func TestAnOperationTakesAlongWhatDependsOnIt(t *testing.T) {
	m, _ := moverOf(shoptest.Job(0, 0, 1, 0, 1, 1, 1), shoptest.Job(0, 0, 1, 1, 1, 2, 1), shoptest.Job(0, 0, 1, 3, 1), shoptest.Job(0, 0, 1, 0, 1))
	for _, c := range []struct {
		at, past int
		want     []int
	}{
		{0, 5, []int{2, 3, 4, 5, 0, 1}},
		{3, 0, []int{2, 3, 0, 1, 4, 5}},
		{4, 1, []int{0, 4, 1, 2, 3, 5}},
		{2, 2, []int{0, 1, 2, 3, 4, 5}},
	} {
		order := []int{0, 1, 2, 3, 4, 5}
		if m.pass(order, c.at, c.past); !slices.Equal(order, c.want) {
			t.Errorf("%+v: got %v", c, order)
		}
	}
}

// Four jobs of one operation have 9 distinct shifts, and 3 swaps that are no shift.
func TestOneMoveReachesEveryShiftAndSwap(t *testing.T) {
	m, start := moverOf(slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 1)}, 4)...)
	want := []string{"[0 1 3 2]", "[0 2 1 3]", "[0 2 3 1]", "[0 3 1 2]", "[0 3 2 1]", "[1 0 2 3]", "[1 2 0 3]", "[1 2 3 0]", "[2 0 1 3]", "[2 1 0 3]", "[3 0 1 2]", "[3 1 2 0]"}
	var got []string
	for range 5000 {
		order := slices.Clone(start)
		if m.change(order); !slices.Equal(order, start) {
			got = append(got, fmt.Sprint(order))
		}
	}
	changed := len(got)
	if slices.Sort(got); !slices.Equal(slices.Compact(got), want) || changed < 5000/2 {
		t.Errorf("it changed the order %d times, to %v", changed, slices.Compact(got))
	}
}

func TestWholeJobsTradePlaces(t *testing.T) {
	m, _ := moverOf(shoptest.Job(0, 0, 1, 0, 1, 1, 1), shoptest.Job(0, 0, 1, 2, 1), shoptest.Job(0, 0, 1, 3, 1, 4, 1))
	// No two share a machine, and no shift gives this order.
	for range 1000 {
		order := []int{0, 1, 2, 3, 4}
		if m.change(order) && slices.Equal(order, []int{3, 4, 2, 0, 1}) {
			return
		}
	}
	t.Error("the first and the last job never traded places")
}

// Shifting a whole job also moves its first operation, which stands at the very start.
func TestAnOperationPassesOneToFourOthersOnItsMachine(t *testing.T) {
	jobs := append([]models.Job{shoptest.Job(0, 0, 1, 1, 1, 0, 1)}, slices.Repeat([]models.Job{shoptest.Job(0, 0, 1, 0, 1)}, 6)...)
	m, start := moverOf(jobs...)
	passed := map[int]bool{}
	for range 3000 {
		order := slices.Clone(start)
		m.change(order)
		if at := slices.Index(order, 1); order[0] == 0 && at > 1 && slices.IsSorted(slices.Delete(order, at, at+1)) {
			passed[at-1] = true
		}
	}
	if got := slices.Sorted(maps.Keys(passed)); !slices.Equal(got, []int{1, 2, 3, 4}) {
		t.Errorf("it passed %v", got)
	}
}
