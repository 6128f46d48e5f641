package orderbook

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// appendName fills a job's list of names up to a length: with the step's own, and an empty one for a wait after it.
func (s *step) appendName(names []string, length int) []string {
	t, row := s.first.Table, s.first.row
	for name := cmp.Or(t.Cell(row, schema.Operation).Text, t.Cell(row, schema.OperationName).Text); len(names) < length; name = "" {
		names = append(names, name)
	}
	return names
}

// unlessPositions returns a copy of some names, or nil if they say no more than 1, 2, 3.
func unlessPositions(names []string) []string {
	for i, name := range names {
		if name != "" && name != strconv.Itoa(i+1) {
			return slices.Clone(names)
		}
	}
	return nil
}
