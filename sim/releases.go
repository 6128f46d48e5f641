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

func (h *releases) push(r release) {
	*h = append(*h, r)
	heap := *h
	for i := len(heap) - 1; i > 0 && heap[i].time < heap[(i-1)/2].time; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
}

func (h *releases) pop() int32 {
	heap := *h
	job, last := heap[0].job, len(heap)-1
	heap[0], heap = heap[last], heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].time < heap[child].time {
			child++
		}
		if heap[i].time <= heap[child].time {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	*h = heap
	return job
}

// approaching appends the first operations on a machine of the jobs released before a time,
// from the subtree at i.
func (h releases) approaching(s *State, list []Waiting, machine int, before models.Time, i int) []Waiting {
	if i >= len(h) || h[i].time >= before {
		return list
	}
	list = s.expect(list, h[i].job, s.jobs[h[i].job].op, machine, h[i].time)
	list = h.approaching(s, list, machine, before, 2*i+1)
	return h.approaching(s, list, machine, before, 2*i+2)
}
