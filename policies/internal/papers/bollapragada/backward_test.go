package bollapragada

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

func TestBackwardScheduling(t *testing.T) {
	twins := []models.Job{heldJob(20, 5, 1, 0, 5), heldJob(20, 9, 1, 0, 5)}
	// The first job books 10-19. The second can run 8-10 and be held for 12, or run 19-21, be held for 2 and be 1 late.
	blocked := func(weight, rate float64) []models.Job {
		return []models.Job{heldJob(19, 100, 1, 0, 9), heldJob(20, weight, rate, 0, 2)}
	}
	notBefore12 := heldJob(20, 5, 1, 0, 5)
	notBefore12.Release = shoptest.T(12)
	for name, c := range map[string]struct {
		jobs                   []models.Job
		ends, allowances, want []models.Time
	}{
		"the late job books first":    {twins, times(30, 20), times(0, 0), times(15, 10)},
		"tardiness is weighted":       {twins, times(23, 22), times(0, 0), times(10, 15)},
		"among equals the heavier":    {twins, times(5, 10), times(0, 0), times(10, 15)},
		"the allowance leaves slack":  {twins, times(30, 20), times(3, 4), times(12, 6)},
		"not before the release date": {[]models.Job{notBefore12}, times(0), times(9), times(12)},
		"no inventory, no delay":      {[]models.Job{heldJob(20, 9, 0, 0, 5), twins[0]}, times(0, 0), times(0, 0), times(0, 10)},
		"ending later is cheaper":     {blocked(9, 1), times(0, 0), times(0, 0), times(10, 19)},
		"starting sooner is cheaper":  {blocked(11, 1), times(0, 0), times(0, 0), times(10, 8)},
		"a tie is on time":            {blocked(10, 1), times(0, 0), times(0, 0), times(10, 8)},
		"holding decides":             {blocked(19, 2), times(0, 0), times(0, 0), times(10, 19)},
		// The second job books 4-10 and 10-12, and the first 1-4. The third fits no gap before 10.
		"too late for any gap": {
			[]models.Job{heldJob(9, 4, 1, 0, 3), heldJob(12, 5, 1, 0, 6, 1, 2), heldJob(5, 0, 1, 0, 2)}, times(0, 0, 0, 0), times(0, 0, 0), times(1, 4, 10),
		},
		// Just in time is 16-18 and 18-20. Machine 1 is booked for 5-19, so that becomes 17-19 and 19-21.
		"a late job's first step moves up to its second": {
			[]models.Job{heldJob(19, 100, 1, 1, 14), heldJob(20, 2, 1, 0, 2, 1, 2)}, times(0, 0, 0), times(0, 0), times(5, 17),
		},
	} {
		if got := backward(t.Context(), schedule.GraphOf(totalCost(c.jobs...)), &schedule.Schedule{End: c.ends}, c.allowances); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if got := backward(ended(), schedule.GraphOf(totalCost(twins...)), &schedule.Schedule{End: times(0, 0)}, times(0, 0)); !slices.Equal(got, times(0, 0)) {
		t.Errorf("booked %v after the context ended", got)
	}
}

// freeStarts tries every whole start of an operation on every unit.
func freeStarts(g *schedule.Graph, op int, booked []booking) (starts []models.Time) {
	machine := g.Machines[g.Ops[op].Machine]
	for start := shoptest.T(0); start < shoptest.T(200); start += models.TimeUnit {
		for unit := machine.First; unit < machine.End; unit++ {
			if isFree(booking{unit, start, start + g.Ops[op].Time}, booked) {
				starts = append(starts, start)
			}
		}
	}
	return starts
}

func isFree(b booking, booked []booking) bool {
	return !slices.ContainsFunc(booked, func(other booking) bool { return other.unit == b.unit && other.start < b.end && b.start < other.end })
}

func TestBookingsEqualBruteForce(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		g := schedule.GraphOf(shoptest.Awkward(t, 7, 3))
		book, booked := newBook(g), []booking{}
		for _, job := range g.Jobs {
			limit := job.Ready
			for op := job.First; op < job.End; op++ {
				starts := freeStarts(g, op, booked)
				first, _ := slices.BinarySearch(starts, limit)
				limit = starts[first] + g.Ops[op].Time
			}
			limit = max(limit, job.Target)
			got := book.fit(job, job.Ready)
			for op := job.End - 1; op >= job.First; op-- {
				starts, b := freeStarts(g, op, booked), got[op-job.First]
				beyond, _ := slices.BinarySearch(starts, limit-g.Ops[op].Time+1)
				limit = starts[beyond-1]
				if b.start != limit || b.end != limit+g.Ops[op].Time || !isFree(b, booked) {
					t.Fatalf("operation %d has %+v among %+v, want a start at %v", op, b, booked, limit)
				}
			}
			book.reserve(got)
			booked = append(booked, got...)
		}
	})
}
