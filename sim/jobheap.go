package sim

import "github.com/shopsim/shopsim/models"

// jobHeap is a binary heap of jobs by time. It is written out because container/heap allocates for each element.
type jobHeap []timedJob

type timedJob struct {
	time models.Time
	job  int32
}

func (h jobHeap) next() models.Time {
	if len(h) == 0 {
		return models.Never
	}
	return h[0].time
}

func (h *jobHeap) push(r timedJob) { h.insert(r, nil) }

func (h *jobHeap) pop() int32 { return h.remove(0, nil) }

// insert adds a job. Where tracked is not nil, each of its jobs is told its place in the heap.
func (h *jobHeap) insert(r timedJob, tracked []job) {
	*h = append(*h, r)
	h.place(r, len(*h)-1, tracked)
}

// remove takes out the job at a place, and returns it.
func (h *jobHeap) remove(i int, tracked []job) int32 {
	heap := *h
	removed, last := heap[i].job, len(heap)-1
	if *h = heap[:last]; i < last {
		h.place(heap[last], i, tracked)
	}
	return removed
}

// place puts a job in the heap, up or down from a vacant place.
func (h jobHeap) place(r timedJob, i int, tracked []job) {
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

func (h jobHeap) set(i int, r timedJob, tracked []job) {
	if h[i] = r; tracked != nil {
		tracked[r.job].unit = int32(i)
	}
}

// approaching appends the operations on a machine of the jobs that are released, or whose waits end, before
// a time. It looks at the subtree at i.
func (h jobHeap) approaching(s *State, list []Waiting, machine int, before models.Time, i int) []Waiting {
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
