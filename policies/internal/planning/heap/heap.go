// Package heap is a typed binary heap over container/heap.
package heap

import "container/heap"

// Heap yields its least item first.
type Heap[T any] struct {
	// Items are in heap order. After changing them, call Restore.
	Items   []T
	Compare func(a, b T) int
}

// order is the heap as container/heap sees it. Items enter and leave through the slice, so the
// embedded Push and Pop, which would box them, are never called.
type order[T any] struct {
	heap.Interface
	*Heap[T]
}

func (o *order[T]) Len() int           { return len(o.Items) }
func (o *order[T]) Less(i, j int) bool { return o.Compare(o.Items[i], o.Items[j]) < 0 }
func (o *order[T]) Swap(i, j int)      { o.Items[i], o.Items[j] = o.Items[j], o.Items[i] }

// Add adds an item.
func (h *Heap[T]) Add(item T) {
	h.Items = append(h.Items, item)
	heap.Fix(&order[T]{Heap: h}, len(h.Items)-1)
}

// Take removes and returns the least item.
func (h *Heap[T]) Take() T {
	least, last := h.Items[0], len(h.Items)-1
	h.Items[0], h.Items = h.Items[last], h.Items[:last]
	heap.Fix(&order[T]{Heap: h}, 0)
	return least
}

// Restore puts Items in heap order.
func (h *Heap[T]) Restore() { heap.Init(&order[T]{Heap: h}) }
