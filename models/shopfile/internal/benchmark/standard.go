package benchmark

import (
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
)

// pairs reads a row of machine and time pairs for each job. Routes may differ in length. Then every
// row may start with its number of pairs, and a row may be filled up with -1.
func (b *body) pairs() (*models.Shop, error) {
	if err := b.checkRowCount(b.jobs); err != nil {
		return nil, err
	}
	counted := !slices.ContainsFunc(b.rows, func(row line) bool {
		cells := row.cells()
		return len(cells)%2 == 0 || cells[0] != strconv.Itoa(len(cells)/2)
	})
	routes := make([][]option, b.jobs)
	var buffer []string
	for j, row := range b.rows {
		buffer = slices.AppendSeq(buffer[:0], strings.FieldsSeq(row.text))
		cells := buffer
		if counted {
			cells = cells[1:]
		}
		for n := len(cells); n > 2 && cells[n-2] == "-1" && cells[n-1] == "-1"; n -= 2 {
			cells = cells[:n-2]
		}
		if len(cells)%2 == 1 || len(cells) == 0 {
			return nil, row.errorf("expected %d numbers, found %d; a job has a machine and a time for each operation",
				len(cells)/2*2+2, len(cells))
		}
		routes[j] = make([]option, 0, len(cells)/2)
		for pair := range slices.Chunk(cells, 2) {
			o, err := parseOption(row, pair[0], row, pair[1])
			if err != nil {
				return nil, err
			}
			routes[j] = append(routes[j], o)
		}
	}
	return b.shop(routes, 0)
}
