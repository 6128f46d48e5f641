// Package queue is a typed priority queue over container/heap.
package queue

import "container/heap"

// Queue yields its least item first.
type Queue[T any] struct {
	// Items are in heap order. After changing them, call Restore.
	Items   []T
	Compare func(a, b T) int
}

// order is the queue as container/heap sees it. Items enter and leave through the slice, so the
// embedded Push and Pop, which would box them, are never called.
type order[T any] struct {
	heap.Interface
	*Queue[T]
}

func (o *order[T]) Len() int           { return len(o.Items) }
func (o *order[T]) Less(i, j int) bool { return o.Compare(o.Items[i], o.Items[j]) < 0 }
func (o *order[T]) Swap(i, j int)      { o.Items[i], o.Items[j] = o.Items[j], o.Items[i] }

// Add adds an item.
func (q *Queue[T]) Add(item T) {
	q.Items = append(q.Items, item)
	heap.Fix(&order[T]{Queue: q}, len(q.Items)-1)
}

// Take removes and returns the least item.
func (q *Queue[T]) Take() T {
	least, last := q.Items[0], len(q.Items)-1
	q.Items[0], q.Items = q.Items[last], q.Items[:last]
	heap.Fix(&order[T]{Queue: q}, 0)
	return least
}

// Restore puts Items in heap order.
func (q *Queue[T]) Restore() { heap.Init(&order[T]{Queue: q}) }
