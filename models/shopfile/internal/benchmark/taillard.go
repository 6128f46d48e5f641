package benchmark

import (
	"slices"

	"github.com/shopsim/shopsim/models"
)

// flowShopLabel stands above the times of Taillard's (1993) flow shops and open shops. His job
// shops have "Times".
const flowShopLabel = "processing times"

// parseLabelled reads the size, a label, and the matrices that follow.
func parseLabelled(name string, lines []line) (*models.Shop, error) {
	b, err := newBody(name, lines[0], slices.DeleteFunc(slices.Clone(lines[1:]), func(l line) bool { return !l.startsWithNumber() }))
	switch {
	case err != nil:
		return nil, err
	case lines[1].label() != flowShopLabel:
		return b.taillard()
	case slices.ContainsFunc(lines, func(l line) bool { return l.label() == "machines" }):
		return nil, lines[1].errorf("this is Taillard's layout of an open shop, whose jobs visit their machines in any order. " +
			`Open shops are not modelled. If it is a job shop, write "Times" on this line`)
	}
	return b.flowShop()
}

func (b *body) matrix(rows, columns int) ([][]string, error) {
	if err := b.checkRowCount(rows); err != nil {
		return nil, err
	}
	cells := make([][]string, rows)
	for i, row := range b.rows {
		if cells[i] = row.cells(); len(cells[i]) != columns {
			return nil, row.errorf("expected %d numbers, found %d", columns, len(cells[i]))
		}
	}
	return cells, nil
}

// taillard reads a matrix of times and a matrix of machines, each with a row for each job.
func (b *body) taillard() (*models.Shop, error) {
	cells, err := b.matrix(2*b.jobs, b.machines)
	if err != nil {
		return nil, err
	}
	routes := make([][]option, b.jobs)
	for j := range routes {
		for k := range b.machines {
			o, err := parseOption(b.rows[b.jobs+j], cells[b.jobs+j][k], b.rows[j], cells[j][k])
			if err != nil {
				return nil, err
			}
			routes[j] = append(routes[j], o)
		}
	}
	return b.shop(routes, 0)
}

// flowShop reads a row of times for each machine. Every job visits the machines in that order.
func (b *body) flowShop() (*models.Shop, error) {
	cells, err := b.matrix(b.machines, b.jobs)
	if err != nil {
		return nil, err
	}
	routes := make([][]option, b.jobs)
	for m, row := range b.rows {
		for j := range routes {
			time, err := parseTime(row, cells[m][j], 0)
			if err != nil {
				return nil, err
			}
			routes[j] = append(routes[j], option{row.number, m, time, true})
		}
	}
	return b.shop(routes, 0)
}
