// Package buffer reuses slices, so that searches do not allocate.
package buffer

import "slices"

// Resized returns a slice of some length, in the memory of another if that is enough. It is not cleared.
func Resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
