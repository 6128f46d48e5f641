package schema

import (
	"slices"
	"strings"
	"unicode"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
)

// gatherPair rewrites a matrix of times and the matrix that gives its jobs' order of machines.
func gatherPair(times, order *matrix) {
	headers := times.valueHeaders()
	sameHeaders := order.alignWith(headers)
	isName := func(header string) bool { return !strings.ContainsFunc(header, unicode.IsDigit) }
	switch {
	case !sameHeaders || times.isByStep() || !order.isNumeric():
		// Headers such as M1 name machines, unless both matrices have them.
		times.gatherTimes(sameHeaders || times.isByStep())
		order.gatherMachines()
	case !slices.ContainsFunc(headers, isName):
		order.Notef("the columns %s are taken for steps, and the numbers for machines. If the numbers say when a job visits each machine, "+
			"give both matrices the machines' names as headers", Some(headers, 4))
		times.gatherTimes(true)
		order.gatherMachines()
	default:
		order.Notef("the numbers are taken to say when a job visits the machines %s", Some(headers, 4))
		order.gatherPositions(times.machineNames())
		times.gatherTimes(false)
	}
}

// alignWith puts the columns of values in the order of some headers, if it has just those.
func (m *matrix) alignWith(headers []string) bool {
	if !slices.Equal(slices.Sorted(slices.Values(m.valueHeaders())), slices.Sorted(slices.Values(headers))) {
		return false
	}
	if !slices.Equal(m.valueHeaders(), headers) {
		slices.SortStableFunc(m.values, func(a, b int) int {
			return slices.Index(headers, m.Columns[a].Header) - slices.Index(headers, m.Columns[b].Header)
		})
	}
	return true
}

func (m *matrix) gatherMachines() {
	added := []gathered{stepsByPosition, {role: Machine, header: m.span(m.values)}}
	m.reshape("a matrix of machines", m.values, added, func(row grid.Row, emit func(...cell.Cell)) {
		for step, i := range m.values {
			if !row.At(i).IsBlank() {
				emit(numberCell(step+1), row.At(i))
			}
		}
	})
	m.Kind = Steps
}

// gatherPositions takes each value for the step at which a job visits its column's machine.
func (m *matrix) gatherPositions(machines []cell.Cell) {
	added := []gathered{{role: Operation, header: m.span(m.values)}, {role: Machine, header: "the headers " + m.span(m.values)}}
	m.reshape("a matrix of positions", m.values, added, func(row grid.Row, emit func(...cell.Cell)) {
		for k, i := range m.values {
			if !row.At(i).IsBlank() {
				emit(row.At(i), machines[k])
			}
		}
	})
	m.Kind = Steps
}
