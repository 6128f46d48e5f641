package heap_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/policies/internal/planning/heap"
)

func TestTheLeastItemComesFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	h := heap.Heap[int]{Items: random.Perm(30), Compare: cmp.Compare[int]}
	sorted := slices.Sorted(slices.Values(h.Items))
	h.Restore()
	for len(sorted) > 0 {
		if random.IntN(5) < 2 {
			item := random.IntN(40)
			h.Add(item)
			sorted = append(sorted, item)
			slices.Sort(sorted)
		} else if got := h.Take(); got == sorted[0] && len(h.Items) == len(sorted)-1 {
			sorted = sorted[1:]
		} else {
			t.Fatalf("took %d from %v, and left %v", got, sorted, h.Items)
		}
	}
}
