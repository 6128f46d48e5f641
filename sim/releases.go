package sim

import "github.com/shopsim/shopsim/models"

// releases is a binary heap of the jobs that are known but not yet in the shop, or of those in a wait. It is written
// out because container/heap allocates for each element.
type releases []release

type release struct {
	time models.Time
	job  int32
}

func (h releases) next() models.Time {
	if len(h) == 0 {
		return models.Never
	}
	return h[0].time
}

func (h *releases) push(r release) { h.insert(r, nil) }

func (h *releases) pop() int32 { return h.remove(0, nil) }

// insert adds a job. Where tracked is not nil, each of its jobs is told its place in the heap.
func (h *releases) insert(r release, tracked []job) {
	*h = append(*h, r)
	h.place(r, len(*h)-1, tracked)
}

// remove takes out the job at a place, and returns it.
func (h *releases) remove(i int, tracked []job) int32 {
	heap := *h
	removed, last := heap[i].job, len(heap)-1
	if *h = heap[:last]; i < last {
		h.place(heap[last], i, tracked)
	}
	return removed
}

// place puts a job in the heap, up or down from a vacant place.
func (h releases) place(r release, i int, tracked []job) {
	for ; i > 0 && r.time < h[(i-1)/2].time; i = (i - 1) / 2 {
		h.set(i, h[(i-1)/2], tracked)
	}
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].time < h[child].time {
			child++
		}
		if r.time <= h[child].time {
			break
		}
		h.set(i, h[child], tracked)
	}
	h.set(i, r, tracked)
}

func (h releases) set(i int, r release, tracked []job) {
	if h[i] = r; tracked != nil {
		tracked[r.job].unit = int32(i)
	}
}

// approaching appends the operations on a machine of the jobs that are released, or whose waits end, before
// a time. It looks at the subtree at i.
func (h releases) approaching(s *State, list []Waiting, machine int, before models.Time, i int) []Waiting {
	if i >= len(h) || h[i].time >= before {
		return list
	}
	if j := &s.jobs[h[i].job]; j.status != Delayed {
		list = s.expect(list, h[i].job, j.op, machine, h[i].time)
	} else if s.now < before {
		list = s.expect(list, h[i].job, j.op+1, machine, max(s.now, h[i].time))
	}
	list = h.approaching(s, list, machine, before, 2*i+1)
	return h.approaching(s, list, machine, before, 2*i+2)
}
