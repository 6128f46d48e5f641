package sim

import (
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
)

// Each test here adds a feature that the floor does not have, through its points alone.

type firstCome struct{}

func (firstCome) Choose(_ *State, _ int, queue []Waiting) Decision {
	first := slices.MinFunc(queue, func(a, b Waiting) int { return a.Rank() - b.Rank() })
	return Start(slices.Index(queue, first))
}

// expectFinishes runs jobs, each given as pairs of machine and time, on two machines with one more feature.
func expectFinishes(t *testing.T, added func(*Floor) feature, routes [][]int, want ...int) {
	t.Helper()
	shop := &models.Shop{Machines: models.NumberedMachines(2)}
	for _, route := range routes {
		var job models.Job
		for pair := range slices.Chunk(route, 2) {
			job.Operations = append(job.Operations, models.NewOperation(pair[0], models.TimeOf(float64(pair[1])), 0))
		}
		shop.Jobs = append(shop.Jobs, job)
	}
	f := NewFloor(&Problem{Shop: shop}, Options{})
	f.all = append(f.all, added(f))
	if err := f.Run(t.Context(), firstCome{}, Future{}); err != nil {
		t.Fatal(err)
	}
	for index, finish := range want {
		if got := f.State().Job(index).Finish; got != models.TimeOf(float64(finish)) {
			t.Errorf("job %d ends at %v, want %d", index, got, finish)
		}
	}
}

// oven runs all that waits for it together.
type oven struct {
	*Floor
	others []int32
}

func (o *oven) begin(p *points) {
	p.setUp.add(o)
	p.worked.add(o)
}

func (o *oven) setUp(c *clock) {
	for m := c.machine; m.number == 0 && len(m.queue) > 0; m.remove(0) {
		w := &m.queue[0]
		c.take(&o.state.jobs[w.job], o.state.now)
		c.actual, o.others = max(c.actual, w.time), append(o.others, w.job)
	}
}

func (o *oven) worked(c *clock) {
	for ; c.number == 0 && len(o.others) > 0; o.others = o.others[1:] {
		o.ready(o.handOn(o.others[0]), o.others[0])
	}
}

func TestAUnitCanHoldSeveralJobs(t *testing.T) {
	// Both leave the oven at 5, and then take turns.
	expectFinishes(t, func(f *Floor) feature { return &oven{Floor: f} }, [][]int{{0, 3, 1, 1}, {0, 5, 1, 2}}, 6, 8)
}

// allOrNothing is the part of a gate that has no use for single operations.
type allOrNothing struct{}

func (allOrNothing) admits(*clock, models.Task) bool { return true }

func (allOrNothing) keptIdle(*clock, bool) {}

func accessIf(open bool) access {
	if open {
		return toAll
	}
	return toNone
}

// operator is one person whom every operation needs.
type operator struct {
	allOrNothing
	busy bool
}

func (o *operator) begin(p *points) {
	p.gates.add(o)
	p.taken.add(o)
	p.worked.add(o)
}

func (o *operator) access(*clock) access { return accessIf(!o.busy) }

func (o *operator) taken(*clock, *Waiting) { o.busy = true }

func (o *operator) worked(*clock) { o.busy = false }

func TestAnOperationCanNeedMoreThanItsUnit(t *testing.T) {
	expectFinishes(t, func(*Floor) feature { return &operator{} }, [][]int{{0, 3}, {1, 4}}, 3, 7)
}

// blocking keeps a job on its unit until the next takes it.
type blocking struct {
	*Floor
	allOrNothing
	holder [2]*job
}

func (b *blocking) begin(p *points) {
	p.gates.add(b)
	p.worked.add(b)
}

func (b *blocking) admits(*clock, models.Task) bool { return true }

func (b *blocking) worked(c *clock) { b.holder[c.number] = &b.state.jobs[c.unit.job] }

func (b *blocking) access(c *clock) access {
	j := b.holder[c.number]
	return accessIf(j == nil || j.status != Queued)
}

func TestAJobCanBeKeptFromLeaving(t *testing.T) {
	// The second job waits on machine 1 from 2 until machine 0 is free at 5. Only then can the third begin.
	expectFinishes(t, func(f *Floor) feature { return &blocking{Floor: f} }, [][]int{{0, 5}, {1, 2, 0, 1}, {1, 3}}, 5, 6, 8)
}

// rework sends the first job back to its first step once, when it comes to its third.
type rework struct {
	*Floor
	done bool
}

func (r *rework) begin(p *points) {
	p.ready.add(r)
}

func (r *rework) diverts(index int32) bool {
	j := &r.state.jobs[index]
	if index > 0 || j.op != j.first+2 || r.done {
		return false
	}
	j.op, j.left, r.done = j.first, j.work, true
	r.ready(j, index)
	return true
}

func TestARouteCanGoBack(t *testing.T) {
	expectFinishes(t, func(f *Floor) feature { return &rework{Floor: f} }, [][]int{{0, 2, 1, 3, 0, 1}}, 11)
}
