package queue_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/policies/internal/queue"
)

func TestTheLeastItemComesFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	q := queue.Queue[int]{Items: random.Perm(30), Compare: cmp.Compare[int]}
	sorted := slices.Sorted(slices.Values(q.Items))
	q.Restore()
	for len(sorted) > 0 {
		if random.IntN(5) < 2 {
			item := random.IntN(40)
			q.Add(item)
			sorted = append(sorted, item)
			slices.Sort(sorted)
		} else if got := q.Take(); got == sorted[0] && len(q.Items) == len(sorted)-1 {
			sorted = sorted[1:]
		} else {
			t.Fatalf("took %d from %v, and left %v", got, sorted, q.Items)
		}
	}
}
